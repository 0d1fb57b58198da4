//! Data games: a folder of YAML with no code. `docs/data-games.md` describes the format.
//!
//! [`read`] checks the files once and gives a [`Definition`](definition::Definition), which keeps the place of
//! every name and expression.
//! [`build`] works that out for each slot's options.

mod bosses;
mod build;
mod definition;
mod formula;
mod read;
mod slot_data;

use std::sync::Arc;

use tombolo_options::{Problem, Problems};

use crate::{Files, Game};

/// The name of the data game in these files, or nothing if they are not one.
pub(crate) fn name(files: &Files) -> Result<Option<String>, Problem> {
    read::main_file(files).map(|path| read::game_name(&read::document(files, &path)?)).transpose()
}

/// The game, with the warnings that reading it gave.
pub(crate) fn load(files: &Files) -> Result<(Arc<dyn Game>, Problems), Problems> {
    let (definition, warnings) = read::definition(files)?;
    Ok((Arc::new(definition), warnings))
}
