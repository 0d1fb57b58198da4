//! Lints, explains, draws and packs games.
