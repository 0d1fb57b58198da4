//! Reads and writes Archipelago's multiworld and save files.
