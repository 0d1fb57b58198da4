//! Finds the source of a game, and imports as few worlds as it can to do so.

mod cache;
mod description;
mod source;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use serde_json::json;
use serde_json::value::RawValue;
use tombolo_games::{Game, PythonGames};
use tombolo_options::{Problem, closest};

use self::cache::{Cache, Edition};
pub(crate) use self::description::Description;
use self::source::{Rank, Source};
use crate::game::PythonGame;
use crate::process::{Interpreter, Process};
use crate::{Launch, PythonError};

/// The Python games of an Archipelago folder, and any others that it is to run. Give it to a catalog.
///
/// Python starts when it is first needed.
pub struct Archipelago {
    interpreter: Arc<Interpreter>,
    given: Vec<Source>,
    index: OnceLock<Mutex<Index>>,
}

struct Index {
    interpreter: Arc<Interpreter>,
    cache: Cache,
    /// By rank.
    entries: Vec<Entry>,
    games: BTreeMap<String, Arc<dyn Game>>,
}

struct Entry {
    source: Source,
    /// What it held in an earlier run, and its stamp then.
    cached: Option<(Vec<Edition>, u64)>,
    /// What it is known to hold now, or why it cannot be imported.
    games: Option<Result<Vec<Edition>, Problem>>,
    /// Of its games, if Python has given them in this run.
    descriptions: Option<Box<RawValue>>,
}

impl Archipelago {
    /// Fails if the folder is not Archipelago's source.
    pub fn new(launch: Launch) -> Result<Self, Problem> {
        Ok(Self { interpreter: Arc::new(Interpreter::new(launch)?), given: Vec::new(), index: OnceLock::new() })
    }

    fn index(&self) -> std::sync::MutexGuard<'_, Index> {
        let index = self.index.get_or_init(|| Mutex::new(Index::new(self.interpreter.clone(), self.given.clone())));
        index.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl PythonGames for Archipelago {
    fn add(&mut self, path: &Path) {
        self.given.push(Source::given(path));
        self.index = OnceLock::new();
    }

    fn list(&self, warn: &dyn Fn(Problem)) -> Result<Vec<(String, PathBuf)>, Problem> {
        let mut index = self.index();
        index.learn(|_| true)?;
        let outcomes = || index.entries.iter().filter_map(|entry| entry.games.as_ref());
        outcomes().filter_map(|games| games.clone().err()).for_each(|problem| warn(problem.into_warning()));
        let names: BTreeSet<_> = outcomes().flatten().flatten().map(|(name, _)| name).collect();
        Ok(names.into_iter().filter_map(|name| Some((name.clone(), index.holder(name)?.source.path.clone()))).collect())
    }

    fn game(&self, name: &str) -> Result<Option<Arc<dyn Game>>, Problem> {
        let mut index = self.index();
        if !index.games.contains_key(name) {
            let Some(path) = index.find(name)? else { return index.failure(name).map_or(Ok(None), Err) };
            index.load(name, &path)?;
        }
        Ok(index.games.get(name).cloned())
    }

    fn game_at(&self, name: &str, path: &Path) -> Result<Arc<dyn Game>, Problem> {
        let (mut index, source) = (self.index(), Source::given(path));
        let entry = Entry::new(source.clone(), &index.cache);
        index.entries.retain(|other| other.source.module() != source.module());
        index.entries.insert(0, entry);
        index.learn(|entry| entry.source.path == source.path)?;
        index.load(name, &source.path)
    }
}

impl Index {
    fn new(interpreter: Arc<Interpreter>, mut sources: Vec<Source>) -> Self {
        let (cache, mut modules) = (Cache::new(&interpreter.launch), BTreeSet::new());
        sources.extend(Source::all_in(&interpreter.launch.folder));
        sources.sort_by_key(|source| source.rank);
        sources.retain(|source| modules.insert(source.module()));
        let entries = sources.into_iter().map(|source| Entry::new(source, &cache)).collect();
        Self { interpreter, cache, entries, games: BTreeMap::new() }
    }

    /// Looks at the sources in the order of their ranks, and stops as soon as no other could take the game's place.
    fn find(&mut self, name: &str) -> Result<Option<PathBuf>, PythonError> {
        self.learn(|entry| entry.source.rank == Rank::Given)?;
        let held = |entry: &Entry| entry.cached.iter().flat_map(|(games, _)| games).any(|(game, _)| game == name);
        let seems_to = |entry: &Entry| entry.cached.is_none() && entry.source.seems_to_hold(name);
        for guess in [&held as &dyn Fn(&Entry) -> bool, &seems_to] {
            if self.holder(name).is_none() {
                self.learn_likely(|entry| entry.source.rank == Rank::Folder && guess(entry))?;
            }
        }
        if self.holder(name).is_none_or(|entry| entry.source.rank == Rank::Archive) {
            self.learn(|_| true)?;
        }
        Ok(self.holder(name).map(|entry| entry.source.path.clone()))
    }

    /// Of the sources known to hold a game: the first in rank, and among those the newest.
    fn holder(&self, name: &str) -> Option<&Entry> {
        let version = |entry: &Entry| Some(entry.games.iter().flatten().flatten().find(|(game, _)| game == name)?.1);
        let holders = self.entries.iter().filter_map(|entry| Some((entry, version(entry)?)));
        holders.min_by_key(|&(entry, version)| (entry.source.rank, Reverse(version))).map(|(entry, _)| entry)
    }

    /// Why the source that probably holds a game cannot be imported.
    fn failure(&self, name: &str) -> Option<Problem> {
        let failures = self.entries.iter().filter_map(|entry| Some((&entry.source, entry.games.clone()?.err()?)));
        let is_likely = |source: &Source| source.seems_to_hold(name) || closest(name, [&*source.module()]).is_some();
        failures.into_iter().find(|(source, _)| is_likely(source)).map(|(_, problem)| problem)
    }

    /// Imports in the process that will go on to generate, which then has the game at hand.
    fn learn_likely(&mut self, wanted: impl Fn(&Entry) -> bool) -> Result<(), PythonError> {
        for entry in self.entries.iter_mut().filter(|entry| entry.games.is_none() && wanted(entry)) {
            if !entry.recall(&self.cache) {
                let mut process = self.interpreter.take()?;
                if entry.import(&mut process, &self.cache) {
                    self.interpreter.give_back(process);
                }
            }
        }
        Ok(())
    }

    /// Imports in a process of its own, because worlds change Archipelago's classes when they are imported.
    fn learn(&mut self, wanted: impl Fn(&Entry) -> bool) -> Result<(), PythonError> {
        let unknown = self.entries.iter_mut().filter(|entry| entry.games.is_none() && wanted(entry));
        let unknown: Vec<_> = unknown.filter_map(|entry| (!entry.recall(&self.cache)).then_some(entry)).collect();
        if unknown.len() > 10 {
            tracing::info!("Reading {} Python worlds; later runs will remember them", unknown.len());
        }
        let mut shared: Option<Process> = None;
        for entry in unknown {
            // A world that fails in company may only clash with another, so it is tried alone.
            if !shared.as_mut().is_some_and(|process| entry.import(process, &self.cache)) {
                entry.import(shared.insert(self.interpreter.start()?), &self.cache);
            }
        }
        Ok(())
    }

    fn load(&mut self, name: &str, path: &Path) -> Result<Arc<dyn Game>, Problem> {
        let missing = || Problem::error(format!("{} does not define a game of this name", path.display()));
        let entry = self.entries.iter_mut().find(|entry| entry.source.path == path).ok_or_else(missing)?;
        let mut descriptions = entry.descriptions(&self.cache);
        if descriptions.is_none() && entry.games.as_ref().is_some_and(Result::is_ok) {
            // Its file in the cache is damaged.
            entry.import(&mut self.interpreter.start()?, &self.cache);
            descriptions = entry.descriptions(&self.cache);
        }
        entry.games.clone().transpose()?;
        let description = descriptions.into_iter().flatten().find(|game| game.name == name).ok_or_else(missing)?;
        let game = Arc::new(PythonGame::new(description, path.into(), self.interpreter.clone()));
        self.games.insert(name.to_owned(), game.clone());
        Ok(game)
    }
}

impl Entry {
    fn new(source: Source, cache: &Cache) -> Self {
        Self { cached: cache.games(&source.path), source, games: None, descriptions: None }
    }

    /// Whether what was cached still holds.
    fn recall(&mut self, cache: &Cache) -> bool {
        let fresh = self.cached.take().filter(|&(_, stamp)| stamp == cache.stamp(&self.source.path));
        self.games = fresh.map(|(games, _)| Ok(games));
        self.games.is_some()
    }

    /// Whether it worked.
    fn import(&mut self, process: &mut Process, cache: &Cache) -> bool {
        let (path, stamp) = (&self.source.path, cache.stamp(&self.source.path));
        let mut describe = || -> Result<_, PythonError> {
            let text: Box<RawValue> = process.ask("describe", json!({ "source": path.to_string_lossy() }))?;
            let games = serde_json::from_str::<Vec<Description>>(text.get());
            let games = games.map_err(|error| PythonError::Garbled(error.to_string()))?;
            let games: Vec<_> = games.into_iter().map(|game| (game.name, game.version)).collect();
            cache.store(path, stamp, &games, text.get());
            self.descriptions = Some(text);
            Ok(games)
        };
        let games = describe().map_err(|error| {
            let cause = Problem::from(error);
            let problem = Problem::error(format!("{} cannot be imported: {}", path.display(), cause.message()));
            cause.advice().into_iter().fold(problem, Problem::with_help)
        });
        self.games.insert(games).is_ok()
    }

    fn descriptions(&self, cache: &Cache) -> Option<Vec<Description>> {
        match &self.descriptions {
            Some(text) => serde_json::from_str(text.get()).ok(),
            None => serde_json::from_str(&cache.descriptions(&self.source.path)?).ok(),
        }
    }
}
