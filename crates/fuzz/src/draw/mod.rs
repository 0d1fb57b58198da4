//! Draws the player files of each run.

mod constraints;
mod given;
mod meta;
mod placement;
mod values;

use std::ops::RangeInclusive;
use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng as Random;
use tombolo_games::{Catalog, Listing};
use tombolo_options::yaml::{Node, Source};
use tombolo_options::{GameSchema, Games, Problem, Problems, Visibility};
use tombolo_protocol::GamePackage;

use self::meta::Meta;
use crate::case::{Case, PlayerFile, SLOT_NAME};
use crate::{FuzzError, Plan, Vary};

/// All that runs are drawn from.
pub(crate) struct Deck {
    seed: u64,
    slots: RangeInclusive<u16>,
    vary: Vary,
    lineup: Lineup,
    games: Vec<Entry>,
    statics: Vec<Source>,
}

/// Who plays in a run.
enum Lineup {
    OneGame,
    EveryGame,
    Mixed,
    /// Some of these files, each a list of documents.
    Samples(Vec<Vec<Node>>),
}

struct Entry {
    /// Its name in the output.
    label: Arc<str>,
    schema: Arc<GameSchema>,
    meta: Meta,
}

impl Deck {
    pub fn new(plan: &Plan, catalog: &Catalog, found: &mut Problems) -> Result<Self, FuzzError> {
        let statics = plan.static_worlds.as_deref().map(|folder| given::statics(folder, catalog, found)).transpose()?;
        if plan.slots.is_empty() || (*plan.slots.start() == 0 && statics.is_none()) {
            return Err(Problem::error("a run needs at least one slot").into());
        }
        let lineup = match &plan.sample_from {
            Some(folder) => Lineup::Samples(given::samples(folder, *plan.slots.end())?),
            None if plan.mix => Lineup::Mixed,
            None if plan.games.is_empty() => Lineup::OneGame,
            None => Lineup::EveryGame,
        };
        let games = if plan.sample_from.is_some() { Vec::new() } else { games(plan, catalog, found)? };
        let (seed, slots, vary, statics) = (plan.seed, plan.slots.clone(), plan.vary, statics.unwrap_or_default());
        Ok(Self { seed, slots, vary, lineup, games, statics })
    }

    /// The case of this run, which depends on no other run.
    pub fn case(&self, run: u64) -> Case {
        let random = &mut Random::seed_from_u64(self.seed);
        random.set_stream(run);
        let (seed, count) = (random.random_range(0..1_000_000_000), random.random_range(self.slots.clone()).into());
        let mut any_game = || random.random_range(0..self.games.len());
        let mut documents = Vec::new();
        let games: Vec<usize> = match &self.lineup {
            Lineup::OneGame => vec![any_game(); count],
            Lineup::EveryGame => (0..self.games.len()).flat_map(|game| std::iter::repeat_n(game, count)).collect(),
            Lineup::Mixed => std::iter::repeat_with(any_game).take(count).collect(),
            Lineup::Samples(files) => {
                documents.extend(files.sample(random, count).flatten().cloned());
                Vec::new()
            }
        };
        let subject = match games.first() {
            Some(&first) if games.iter().all(|&game| game == first) => self.games[first].label.clone(),
            None if !documents.is_empty() => "sample".into(),
            _ => "multi".into(),
        };
        documents.extend(games.into_iter().map(|game| self.document(game, random)));
        let statics = self.statics.iter().cloned().map(PlayerFile::Static);
        Case { seed, subject, files: documents.into_iter().map(PlayerFile::Document).chain(statics).collect() }
    }

    fn document(&self, game: usize, random: &mut Random) -> Node {
        let Entry { schema, meta, .. } = &self.games[game];
        let mut section = Section { schema, values: Vec::new() };
        for option in schema.options().filter(|option| option.visibility.contains(Visibility::TEMPLATE)) {
            let value =
                values::draw(option, random).or_else(|| placement::draw(option, schema, game, self.vary, random));
            section.values.extend(value.map(|value| (option.name.as_str(), value)));
        }
        meta.fixed.iter().for_each(|(name, value)| section.set(name, value.clone()));
        constraints::apply(&meta.constraints, &mut section, random);

        let triggers = |list: &[Node]| (!list.is_empty()).then(|| ("triggers", Node::list(list.iter().cloned())));
        let options = Node::map(section.values.into_iter().chain(triggers(&meta.game_triggers)));
        let name = schema.name.as_str();
        let root = [("name", SLOT_NAME.into()), ("game", name.into()), (name, options)];
        Node::map(root.into_iter().chain(triggers(&meta.root_triggers)))
    }
}

/// One slot's options while they are drawn.
struct Section<'a> {
    schema: &'a GameSchema,
    values: Vec<(&'a str, Node)>,
}

impl<'a> Section<'a> {
    /// What is written, or else the default.
    fn get(&self, name: &str) -> Option<&Node> {
        let written = self.values.iter().find(|(known, _)| *known == name).map(|(_, value)| value);
        written.or_else(|| Some(&self.schema.option(name)?.default))
    }

    fn set(&mut self, name: &'a str, value: Node) {
        match self.values.iter_mut().find(|(known, _)| *known == name) {
            Some((_, old)) => *old = value,
            None => self.values.push((name, value)),
        }
    }
}

fn games(plan: &Plan, catalog: &Catalog, found: &mut Problems) -> Result<Vec<Entry>, FuzzError> {
    let mut games: Vec<(String, Arc<GameSchema>)> = Vec::new();
    for typed in &plan.games {
        let schema = catalog.game(&resolve(typed, catalog))?.info().schema.clone();
        if games.iter().all(|(_, known)| known.name != schema.name) {
            games.push((label(typed), schema));
        }
    }
    if plan.games.is_empty() {
        for listing in catalog.listings().filter(|listing| listing.name != GamePackage::ARCHIPELAGO) {
            games.push((label(listing.name), catalog.game(listing.name)?.info().schema.clone()));
        }
    }
    if games.is_empty() {
        return Err(Problem::error("there is no game to fuzz").into());
    }
    let root = plan.meta.as_ref().map(|path| Source::read(path)?.document()).transpose()?.unwrap_or_default();
    meta::check_sections(&root, games.iter().map(|(_, schema)| &**schema), found)?;
    let entry =
        |(label, schema): (String, _)| Entry { label: label.into(), meta: Meta::read(&root, &schema, found), schema };
    Ok(games.into_iter().map(entry).collect())
}

/// The game that is meant by its name in any case or spacing, or by its folder's or archive's name.
fn resolve(typed: &str, catalog: &Catalog) -> String {
    if !matches!(catalog.schema(typed), Ok(None)) {
        return typed.to_owned();
    }
    let has_name = |listing: &Listing| label(listing.name) == label(typed);
    let has_folder = |listing: &Listing| listing.path.and_then(|path| path.file_stem()).is_some_and(|it| it == typed);
    let listing = catalog.listings().find(has_name).or_else(|| catalog.listings().find(has_folder));
    listing.map_or(typed, |listing| listing.name).to_owned()
}

/// A name that any file system takes.
fn label(game: &str) -> String {
    let words: Vec<_> = game.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    if words.is_empty() { "game".into() } else { words.join("_").to_lowercase().chars().take(60).collect() }
}
