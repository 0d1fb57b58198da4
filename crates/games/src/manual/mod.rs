//! Manual games (ManualForArchipelago), read from their JSON. No Python is run.

mod client_file;
mod fields;
mod game;
mod items;
mod json;
mod options;
mod places;
mod pool;
mod python;
mod release;
mod requires;
mod tables;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use tombolo_options::{Problem, Problems};

use self::game::ManualGame;
use self::python::Python;
use self::tables::Tables;
use crate::{Files, Game};

/// Why a Manual game cannot be loaded.
#[derive(Debug)]
pub(crate) enum Refusal {
    /// Its files have mistakes.
    Invalid(Problems),
    /// It may well be sound, but part of it is Python of its own.
    NeedsPython(Problems),
}

/// The name of the Manual game in these files, or nothing if they are not one.
pub(crate) fn name(files: &Files) -> Result<Option<String>, Problem> {
    let Some(source) = files.source("data/game.json")? else { return Ok(None) };
    let settings = json::parse(&source, &mut Problems::default())?;
    // Other Python games have a file of this name too.
    let is_foreign = settings.get("game").is_none() && !files.contains("data/locations.json");
    if is_foreign { Ok(None) } else { tables::game_name(&settings).map(Some) }
}

/// The game, with the warnings that reading it gave.
pub(crate) fn load(files: &Files) -> Result<(Arc<dyn Game>, Problems), Refusal> {
    // Hooks come first: data that they would have completed may look wrong without them.
    load_data(files, &python::inspect(files)?)
}

fn load_data(files: &Files, python: &Python) -> Result<(Arc<dyn Game>, Problems), Refusal> {
    let mut problems = Problems::default();
    let tables = Tables::read(files, python.release, &mut problems)?;
    let game = ManualGame::new(tables, &python.own_functions, &mut problems)?;
    if problems.has_errors() { Err(Refusal::Invalid(problems)) } else { Ok((Arc::new(game), problems)) }
}

impl From<Problem> for Refusal {
    fn from(problem: Problem) -> Self {
        Self::Invalid(problem.into())
    }
}

impl From<Refusal> for Problems {
    fn from(refusal: Refusal) -> Self {
        let (Refusal::Invalid(problems) | Refusal::NeedsPython(problems)) = refusal;
        problems
    }
}
