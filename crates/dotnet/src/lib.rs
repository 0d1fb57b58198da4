//! Makes a .NET game load a mod first.
//!
//! ```no_run
//! use std::path::Path;
//!
//! let (game, library) = (Path::new("Game/Game.exe"), Path::new("Game/Mods/Music.dll"));
//! let installed = tombolo_dotnet::install(game, library, None)?;
//! println!("{} runs before the game", installed.mods[0]);
//! tombolo_dotnet::uninstall(game, Some(library))?;
//! # Ok::<(), tombolo_dotnet::DotnetError>(())
//! ```
//!
//! A changed game lists its own mods, and is always made afresh from the original that is kept beside it. So a game
//! without a list is an original, whether it was never changed or has been updated since.

mod assembly;
mod error;
mod game;
mod identity;
mod library;
mod prologue;
mod record;

use std::path::{Path, PathBuf};

pub use error::DotnetError;
pub use record::Mod;

use game::Game;

type Result<T, E = DotnetError> = std::result::Result<T, E>;

/// How a game stands after [`install`] or [`uninstall`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The mods that it loads, in order.
    pub mods: Vec<Mod>,
    /// Whether its executable had to be changed.
    pub changed: bool,
    /// Whether it had been replaced since mods were installed. The new version is now the original.
    pub was_updated: bool,
    /// Where its original is kept, while it has mods.
    pub original: Option<PathBuf>,
}

/// Makes the game's entry point start by calling a method of the mod, after those of the mods that it has already.
///
/// `entry` names that method as `Namespace.Class.Method`. The default is the one called `LoadMod`, or else the mod's
/// only method that is public and static, takes nothing and returns nothing.
pub fn install(game: &Path, library: &Path, entry: Option<&str>) -> Result<Outcome> {
    let game = Game::open(game)?;
    let (class, method) = library::entry(library, entry)?;
    let new = Mod { path: game.path_to(library)?, class, method };
    let mut mods = game.mods().to_vec();
    match mods.iter_mut().find(|old| old.path == new.path) {
        Some(old) => *old = new,
        None => mods.push(new),
    }
    game.set_mods(mods)
}

/// Takes out one mod, or all. With the last one gone, the game is its original again, byte for byte.
pub fn uninstall(game: &Path, library: Option<&Path>) -> Result<Outcome> {
    let game = Game::open(game)?;
    let unwanted = library.map(|library| game.path_to(library)).transpose()?;
    let kept = game.mods().iter().filter(|old| unwanted.as_ref().is_some_and(|unwanted| *unwanted != old.path));
    game.set_mods(kept.cloned().collect())
}
