//! The Game trait, data-defined games, Manual games and the bundled games.
