//! Turns player files into a multiworld.
