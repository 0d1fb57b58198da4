//! Mods and a multiworld bridge for a game that is running in Dolphin.
