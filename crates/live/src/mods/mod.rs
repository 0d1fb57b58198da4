//! Mods that run beside the game.

mod code;
mod command;
mod file;
mod game;
mod session;

pub use file::ModFile;
pub use game::Game;
pub use session::Session;

use crate::Error;

/// How much of a mod is at work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// It steps, and its code changes are in the game.
    Enabled,
    /// It steps, and its code changes are taken out.
    CodeDisabled,
    /// It does nothing.
    Disabled,
}

impl State {
    fn from_name(name: &str) -> Option<Self> {
        match name {
            "enabled" => Some(Self::Enabled),
            "code-disabled" | "code_disabled" => Some(Self::CodeDisabled),
            "disabled" => Some(Self::Disabled),
            _ => None,
        }
    }
}

/// A change to a running game.
pub trait Mod {
    /// Adds the mod's code changes and variables, in the first frame in which it is not disabled.
    ///
    /// `false` means that the game is not ready. The code changes are then forgotten, and it is called again next frame.
    fn init(&mut self, game: &mut Game) -> Result<bool, Error>;

    /// Called each frame after a successful `init`, unless the mod is disabled.
    fn step(&mut self, game: &mut Game) -> Result<(), Error> {
        _ = game;
        Ok(())
    }

    /// Called when the state of an initialised mod has become [`Game::state`].
    fn state_changed(&mut self, game: &mut Game, old: State) -> Result<(), Error> {
        _ = (game, old);
        Ok(())
    }
}
