//! The Game trait, data-defined games, Manual games and the bundled games.

mod context;
mod draft;
mod finished;
mod game;
mod info;

pub use context::{Context, Random};
pub use draft::{Built, Confinement, Connection, Draft};
pub use finished::{Find, Finished, OutputFile};
pub use game::{Game, GameError};
pub use info::GameInfo;
