//! Every game that a run can use, by name.

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use tombolo_options::{GameSchema, Games, Problem, Problems};

use crate::manual::Refusal;
use crate::{Document, Files, Game, PythonGames, bundled, data, manual};

/// The bundled games and those found on disk.
///
/// A game is loaded when it is first asked for, so a broken one fails only those who want it.
pub struct Catalog {
    games: BTreeMap<String, Entry>,
    python: Option<Box<dyn PythonGames>>,
    python_list: OnceLock<Result<Vec<(String, PathBuf)>, Problem>>,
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
    /// A world for Archipelago, which runs in Python.
    Python,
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
        let mut catalog =
            Self { games: BTreeMap::new(), python: None, python_list: OnceLock::new(), warn: Box::new(drop) };
        bundled::GAMES.iter().for_each(|&(name, load)| catalog.insert(name.to_owned(), Recipe::Bundled(load)));
        catalog
    }

    /// Has `report` called with each warning from finding and loading games.
    pub fn on_warning(mut self, report: impl Fn(Problem) + Send + Sync + 'static) -> Self {
        self.warn = Box::new(report);
        self
    }

    /// Runs in Python the games that nothing else can. Give it before any path is added.
    pub fn with_python(mut self, games: impl PythonGames + 'static) -> Self {
        self.python = Some(Box::new(games));
        self
    }

    /// Forgets every game that is not written in Python, the bundled ones too.
    pub fn clear(&mut self) {
        self.games.clear();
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

    /// Every game, in the order of their names. This may have to import every Python world.
    pub fn listings(&self) -> impl Iterator<Item = Listing<'_>> {
        let own = self.games.iter().filter_map(|(name, entry)| {
            let recipe = entry.recipes.last()?;
            Some(Listing { name, source: recipe.source(), path: recipe.path() })
        });
        let python = self.python_list().unwrap_or_default().iter().filter(|(name, _)| !self.games.contains_key(name));
        let python = python.map(|(name, path)| Listing { name, source: GameSource::Python, path: Some(path) });
        let mut listings: Vec<_> = own.chain(python).collect();
        listings.sort_by_key(|listing| listing.name);
        listings.into_iter()
    }

    /// Why [`listings`](Self::listings) lacks the Python games, if Python cannot be started.
    pub fn python_problem(&self) -> Option<&Problem> {
        self.python_list().err()
    }

    /// The game of this exact name. A Python game has the name only if no other does.
    pub fn game(&self, name: &str) -> Result<Arc<dyn Game>, LoadError> {
        self.find(name)?.ok_or_else(|| {
            let problem = Problem::error("it is neither bundled nor given with `--worlds` or `--archipelago`");
            LoadError { game: name.to_owned(), problems: vec![problem.suggest(name, self.names())] }
        })
    }

    /// A game's documents for players, the overview first. Those that cannot be read are left out with a warning.
    pub fn documents(&self, name: &str) -> Vec<Document> {
        let files = match self.games.get(name).and_then(|entry| entry.recipes.last()) {
            Some(Recipe::Data(files) | Recipe::Manual(files)) => Ok(files.clone()),
            Some(Recipe::Bundled(_)) => Ok(Files::embedded(name, bundled::documents(name))),
            Some(Recipe::Given(_)) => return Vec::new(),
            None => match self.python_list().unwrap_or_default().iter().find(|(game, _)| game == name) {
                Some((_, path)) => Files::open(path),
                None => return Vec::new(),
            },
        };
        Document::all_in(files, name, &|problem| (self.warn)(problem.into_warning()))
    }

    fn find(&self, name: &str) -> Result<Option<Arc<dyn Game>>, LoadError> {
        let failure = |problems: Problems| LoadError { game: name.to_owned(), problems: problems.to_vec() };
        match (self.games.get(name), &self.python) {
            (Some(entry), _) => {
                entry.loaded.get_or_init(|| self.load(name, &entry.recipes).map_err(failure)).clone().map(Some)
            }
            (None, Some(python)) => python.game(name).map_err(|problem| failure(problem.into())),
            (None, None) => Ok(None),
        }
    }

    fn python_list(&self) -> Result<&[(String, PathBuf)], &Problem> {
        let Some(python) = &self.python else { return Ok(&[]) };
        self.python_list.get_or_init(|| python.list(&self.warn)).as_deref()
    }

    fn load(&self, name: &str, recipes: &[Recipe]) -> Result<Arc<dyn Game>, Problems> {
        let (game, warnings) = match recipes {
            [Recipe::Bundled(load)] => return load(),
            [Recipe::Given(game)] => return Ok(game.clone()),
            [Recipe::Data(files)] => data::load(files)?,
            [Recipe::Manual(files)] => match (manual::load(files), &self.python) {
                (Err(Refusal::NeedsPython(_)), Some(python)) => return Ok(python.game_at(name, files.origin())?),
                (loaded, _) => loaded?,
            },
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
            let Some(python) = &mut self.python else {
                let message = format!("{} is a game written in Python", files.origin().display());
                return Err(Problem::error(message).with_help("to run it, add `--archipelago DIR`"));
            };
            python.add(files.origin());
            self.python_list = OnceLock::new();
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
        Ok(self.find(name).map_err(|error| error.causes())?.map(|game| game.info().schema.clone()))
    }

    fn names(&self) -> Vec<String> {
        self.listings().map(|listing| listing.name.to_owned()).collect()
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
            Self::Python => "python",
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
