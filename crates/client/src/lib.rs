//! A client for Archipelago rooms, for game mods and tools.
