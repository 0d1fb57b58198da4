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
pub use read::data_format_words;

/// The name of the data game in these files, or nothing if they are not one.
pub(crate) fn name(files: &Files) -> Result<Option<String>, Problem> {
    read::main_file(files).map(|path| read::game_name(&read::document(files, &path)?)).transpose()
}

/// The game, with the warnings that reading it gave.
pub(crate) fn load(files: &Files) -> Result<(Arc<dyn Game>, Problems), Problems> {
    let (definition, warnings) = read::definition(files)?;
    Ok((Arc::new(definition), warnings))
}

/// Whether the JSON files at the top of a folder are region data in Pokémon Emerald's form.
pub fn is_region_data(files: &Files) -> bool {
    read::is_region_data(files)
}

/// A folder of region data as a game with no rules, to check or draw it, with the warnings that reading it gave.
///
/// The player starts in `origin`, or else in the first region.
pub fn load_region_data(files: &Files, origin: Option<&str>) -> Result<(Arc<dyn Game>, Problems), Problems> {
    let (definition, warnings) = read::bare_definition(files, origin)?;
    Ok((Arc::new(definition), warnings))
}
