//! How a catalog reaches games that are written in Python.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tombolo_options::Problem;

use crate::Game;

/// Finds and loads Python games. A catalog asks it only for a name that none of its own games has.
pub trait PythonGames: Send + Sync {
    /// Adds a world's folder or `.apworld`.
    fn add(&mut self, path: &Path);

    /// Every game's name and source. `warn` hears of the worlds that cannot be imported.
    fn list(&self, warn: &dyn Fn(Problem)) -> Result<Vec<(String, PathBuf)>, Problem>;

    /// The game of this name, if there is one.
    fn game(&self, name: &str) -> Result<Option<Arc<dyn Game>>, Problem>;

    /// The game of this name in a folder or `.apworld` that was not added.
    fn game_at(&self, name: &str, path: &Path) -> Result<Arc<dyn Game>, Problem>;
}
