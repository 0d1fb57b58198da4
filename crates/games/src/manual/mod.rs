//! Manual games (ManualForArchipelago), read from their JSON.

use std::sync::Arc;

use tombolo_options::{Problem, Problems};

use crate::{Files, Game};

/// The name of the Manual game in these files, or nothing if they are not one.
pub(crate) fn name(_files: &Files) -> Result<Option<String>, Problem> {
    Ok(None)
}

/// The game, with the warnings that reading it gave.
pub(crate) fn load(files: &Files) -> Result<(Arc<dyn Game>, Problems), Problems> {
    Err(Problem::error(format!("{} is not a Manual game", files.origin().display())).into())
}
