//! Every game that a run can use, by name.

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use tombolo_options::{GameSchema, Games, Problem, Problems};

use crate::{Files, Game, bundled, data, manual};

/// The bundled games and those found on disk.
///
/// A game is loaded when it is first asked for, so a broken one fails only those who want it.
pub struct Catalog {
    games: BTreeMap<String, Entry>,
    warn: Box<dyn Fn(Problem) + Send + Sync>,
}

struct Entry {
    /// More than one is a clash of names.
    recipes: Vec<Recipe>,
    loaded: OnceLock<Result<Arc<dyn Game>, LoadError>>,
}

enum Recipe {
    Bundled(fn() -> Result<Arc<dyn Game>, Problems>),
    Given(Arc<dyn Game>),
    Data(Files),
    Manual(Files),
}

/// How a game is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GameSource {
    /// It is part of the program.
    Bundled,
    /// A folder of YAML.
    Data,
    /// The JSON of a Manual game.
    Manual,
}

/// What is known of a game before it is loaded.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Listing<'a> {
    /// The name that player files use.
    pub name: &'a str,
    /// How it is written.
    pub source: GameSource,
    /// Its folder or archive, unless it is bundled.
    pub path: Option<&'a Path>,
}

/// Why a game cannot be used. As a diagnostic, it shows every problem.
#[derive(Clone, Debug, thiserror::Error, miette::Diagnostic)]
#[error("the game {game:?} cannot be used")]
pub struct LoadError {
    game: String,
    #[related]
    problems: Vec<Problem>,
}

impl Catalog {
    /// The bundled games.
    pub fn bundled() -> Self {
        let mut catalog = Self { games: BTreeMap::new(), warn: Box::new(drop) };
        bundled::GAMES.iter().for_each(|&(name, load)| catalog.insert(name.to_owned(), Recipe::Bundled(load)));
        catalog
    }

    /// Has `report` called with each warning from finding and loading games.
    pub fn on_warning(mut self, report: impl Fn(Problem) + Send + Sync + 'static) -> Self {
        self.warn = Box::new(report);
        self
    }

    /// Adds a game that is written in Rust.
    pub fn add(&mut self, game: Arc<dyn Game>) {
        self.insert(game.info().name().to_owned(), Recipe::Given(game));
    }

    /// Adds a game's folder or archive, or every game in a folder.
    ///
    /// Within a folder of games, one whose name cannot be read is left out with a warning.
    pub fn add_path(&mut self, path: impl AsRef<Path>) -> Result<(), Problem> {
        let path = path.as_ref();
        if self.add_files(Files::open(path)?)? {
            return Ok(());
        }
        let mut is_empty = true;
        for child in candidates(path)? {
            match Files::open(&child).and_then(|files| self.add_files(files)) {
                Ok(true) => is_empty = false,
                Ok(false) if child.is_dir() => {}
                Ok(false) => (self.warn)(no_game(&child).into_warning()),
                Err(problem) => (self.warn)(problem.into_warning()),
            }
        }
        if is_empty {
            (self.warn)(no_game(path).into_warning());
        }
        Ok(())
    }

    /// Every game, in the order of their names.
    pub fn listings(&self) -> impl Iterator<Item = Listing<'_>> {
        self.games.iter().filter_map(|(name, entry)| {
            let recipe = entry.recipes.last()?;
            Some(Listing { name, source: recipe.source(), path: recipe.path() })
        })
    }

    /// The game of this exact name.
    pub fn game(&self, name: &str) -> Result<Arc<dyn Game>, LoadError> {
        let failure = |problems: Problems| LoadError { game: name.to_owned(), problems: problems.to_vec() };
        let Some(entry) = self.games.get(name) else {
            let problem = Problem::error("it is neither bundled nor in a folder given with `--worlds`");
            return Err(failure(problem.suggest(name, self.games.keys()).into()));
        };
        entry.loaded.get_or_init(|| self.load(&entry.recipes).map_err(failure)).clone()
    }

    fn load(&self, recipes: &[Recipe]) -> Result<Arc<dyn Game>, Problems> {
        let (game, warnings) = match recipes {
            [Recipe::Bundled(load)] => return load(),
            [Recipe::Given(game)] => return Ok(game.clone()),
            [Recipe::Data(files)] => data::load(files)?,
            [Recipe::Manual(files)] => manual::load(files)?,
            _ => return Err(clash(recipes).into()),
        };
        warnings.into_iter().for_each(&self.warn);
        Ok(game)
    }

    /// Whether the files are a game.
    fn add_files(&mut self, files: Files) -> Result<bool, Problem> {
        if let Some(name) = data::name(&files)? {
            self.insert(name, Recipe::Data(files));
        } else if let Some(name) = manual::name(&files)? {
            self.insert(name, Recipe::Manual(files));
        } else if files.contains("__init__.py") && !files.contains("AutoWorld.py") {
            // Archipelago's own `worlds` folder is a Python package too, but a folder of games.
            let message = format!("{} is a game written in Python, which cannot be run", files.origin().display());
            return Err(Problem::error(message).with_help("use data games and Manual games"));
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn insert(&mut self, name: String, recipe: Recipe) {
        let entry = self.games.entry(name).or_insert_with(|| Entry { recipes: Vec::new(), loaded: OnceLock::new() });
        let real_path = |recipe: &Recipe| recipe.path()?.canonicalize().ok();
        let path = real_path(&recipe);
        if path.is_none() || entry.recipes.iter().all(|known| real_path(known) != path) {
            entry.recipes.push(recipe);
            entry.loaded = OnceLock::new();
        }
    }
}

impl Games for Catalog {
    fn schema(&self, name: &str) -> Result<Option<Arc<GameSchema>>, Box<dyn Error + Send + Sync>> {
        if !self.games.contains_key(name) {
            return Ok(None);
        }
        Ok(Some(self.game(name).map_err(|error| error.causes())?.info().schema.clone()))
    }

    fn names(&self) -> Vec<String> {
        self.games.keys().cloned().collect()
    }
}

impl Recipe {
    fn source(&self) -> GameSource {
        match self {
            Self::Bundled(_) | Self::Given(_) => GameSource::Bundled,
            Self::Data(_) => GameSource::Data,
            Self::Manual(_) => GameSource::Manual,
        }
    }

    fn path(&self) -> Option<&Path> {
        match self {
            Self::Bundled(_) | Self::Given(_) => None,
            Self::Data(files) | Self::Manual(files) => Some(files.origin()),
        }
    }
}

impl fmt::Display for GameSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Bundled => "bundled",
            Self::Data => "data",
            Self::Manual => "manual",
        })
    }
}

impl LoadError {
    /// What is wrong.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// The errors as plain text, one a line.
    fn causes(&self) -> String {
        let mut text = String::new();
        for problem in self.problems.iter().filter(|problem| problem.is_error()) {
            let advice = problem.advice().map(|advice| format!(" ({advice})")).unwrap_or_default();
            let _ = writeln!(text, "{problem}{advice}");
        }
        text.trim_end().to_owned()
    }
}

/// The folders and archives in a folder, in the same order on every platform.
fn candidates(folder: &Path) -> Result<Vec<PathBuf>, Problem> {
    if !folder.is_dir() {
        return Err(no_game(folder));
    }
    let mut paths = std::fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>())
        .map_err(|error| Problem::error(format!("cannot read {}: {error}", folder.display())))?;
    paths.retain(|path| {
        let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        let has_extension = |known| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(known));
        !is_hidden && (path.is_dir() || has_extension("apworld") || has_extension("zip"))
    });
    paths.sort();
    Ok(paths)
}

fn no_game(path: &Path) -> Problem {
    Problem::error(format!("{} holds no game", path.display()))
        .with_help("a data game has a `game.yaml`, and a Manual game a `data/game.json`")
}

fn clash(recipes: &[Recipe]) -> Problem {
    let place = |recipe: &Recipe| recipe.path().map_or("the bundled one".to_owned(), |path| path.display().to_string());
    let places: Vec<_> = recipes.iter().map(place).collect();
    Problem::error(format!("{} games have this name: {}", places.len(), places.join(" and ")))
        .with_help("remove or rename all but one")
}
