//! A game's JSON files, and what `game.json` and `categories.json` say.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use tombolo_logic::Name;
use tombolo_options::yaml::Node;
use tombolo_options::{Problem, Problems};

use super::fields::{self, Gate, quoted};
use super::release::Release;
use super::{Refusal, json};
use crate::Files;

/// Clients read ids as floating-point numbers.
const MAX_ID: i64 = (1 << 53) - 1;
const GAME_KEYS: &[&str] = &[
    "game",
    "creator",
    "player",
    "filler_item_name",
    "starting_items",
    "death_link",
    "starting_index",
    "unused_goals_are_locations",
];

/// Things by name, in the order written.
pub(super) type ByName<T> = IndexMap<Name, T, FxBuildHasher>;

/// The files in `data/`. One that is absent, or that the game's release does not read, is empty.
pub(super) struct Tables {
    pub name: String,
    pub release: Release,
    pub settings: Node,
    pub items: Vec<Node>,
    pub locations: Vec<Node>,
    pub events: Vec<Node>,
    pub regions: Node,
    pub categories: Node,
    pub options: Node,
    pub meta: Node,
    /// The `archipelago.json` beside `data/`.
    pub manifest: Node,
    /// What each category's `yaml_option` says.
    pub gates: ByName<Gate>,
    pub first_id: i64,
}

impl Tables {
    /// Reads the files of a game on `release`, or with none, of a game that is only data.
    pub fn read(files: &Files, release: Option<Release>, problems: &mut Problems) -> Result<Self, Refusal> {
        let mut read = |name: &str, is_read: bool| {
            let path = format!("data/{name}.json");
            let is_needed = matches!(name, "game" | "items" | "locations");
            let node = match is_read.then(|| files.source(&path)).transpose().map(Option::flatten) {
                Ok(Some(source)) => json::parse(&source, problems),
                Ok(None) if is_needed => Err(Problem::error(format!("{} is missing", files.label(&path)))),
                Ok(None) => Ok(Node::null()),
                Err(problem) => Err(problem),
            };
            problems.keep(node).unwrap_or_default()
        };
        let settings = read("game", true);
        let release = release.unwrap_or_else(|| presumed_release(&settings));
        let [items, locations, regions, categories, meta] =
            ["items", "locations", "regions", "categories", "meta"].map(|name| read(name, true));
        let events = read("events", release.contains(Release::EVENTS));
        let options = read("options", release.contains(Release::OPTIONS_FILE));
        let progressive = read("progressive_items", !release.contains(Release::COUNTS_POOL));
        if problems.has_errors() {
            return Err(Refusal::Invalid(std::mem::take(problems)));
        }
        if fields::is_truthy(&progressive) {
            let problem = progressive.error("this file is not supported, and Manual dropped it in 2024");
            return Err(problem.with_help("list each progressive item in items.json with a `count`").into());
        }
        fields::check_keys(&settings, GAME_KEYS, problems);
        let (regions, categories) = (without_schema(&regions)?, without_schema(&categories)?);
        let gate = |(name, entry): &(Node, Node)| {
            fields::check_keys(entry, &["hidden", "yaml_option"], problems);
            Ok((fields::text(name)?.clone(), Gate::read(entry)?))
        };
        let manifest = files.source("archipelago.json").ok().flatten();
        Ok(Self {
            name: game_name(&settings)?,
            first_id: first_id(&settings, release)?,
            gates: fields::members(&categories)?.iter().map(gate).collect::<Result<_, Problem>>()?,
            items: entries(&items, Some("items"))?,
            locations: entries(&locations, Some("locations"))?,
            events: entries(&events, None)?,
            manifest: manifest.and_then(|file| json::parse(&file, &mut Problems::default()).ok()).unwrap_or_default(),
            release,
            settings,
            regions,
            categories,
            options,
            meta,
        })
    }

    /// Whether the game's release has this behaviour.
    pub fn has(&self, behaviour: Release) -> bool {
        self.release.contains(behaviour)
    }

    /// A field that is given, if the game's release knows it.
    pub fn since<'a>(&self, behaviour: Release, entry: &'a Node, key: &str) -> Option<&'a Node> {
        fields::given(entry, key).filter(|_| self.has(behaviour))
    }

    /// An entry's categories, as the game's release forms groups and applies options.
    pub fn categories_of(&self, entry: &Node) -> Result<Vec<Name>, Problem> {
        let mut names = match entry.get("category").and_then(Node::as_str) {
            Some(text) if !self.has(Release::TEXT_CATEGORY) => text.chars().map(|c| c.to_string().into()).collect(),
            _ => fields::names(entry, "category")?,
        };
        names.sort_unstable();
        names.dedup();
        Ok(names)
    }

    /// What must hold for something in these categories to exist.
    pub fn gate_of(&self, categories: &[Name]) -> Gate {
        Gate::all(categories.iter().filter_map(|category| self.gates.get(category)))
    }

    /// Gives an entry the id `next`, or the later one that it asks for, and moves `next` on.
    pub fn take_id(&self, entry: &Node, next: &mut i64) -> Result<i64, Problem> {
        if let Some(node) = entry.get("id").filter(|_| self.has(Release::OWN_IDS)) {
            let id = id(node)?;
            if id < *next {
                let problem = node.error(format!("the id {id} is too low, because ids rise through the file"));
                return Err(problem.with_help(format!("use {next} or more, or move this entry up")));
            }
            *next = id;
        }
        *next += 1;
        Ok(*next - 1)
    }
}

/// The name that player files use.
pub(super) fn game_name(settings: &Node) -> Result<String, Problem> {
    let (title, creator) = title_and_creator(settings)?;
    Ok(format!("Manual_{title}_{creator}"))
}

fn title_and_creator(settings: &Node) -> Result<(String, String), Problem> {
    fields::members(settings)?;
    let creator =
        if settings.get("creator").is_none() && settings.get("player").is_some() { "player" } else { "creator" };
    Ok((settings.require("game")?.to_text()?, settings.require(creator)?.to_text()?))
}

/// Data alone is read as the newest release reads it. But every stable release groups `and` and `or` from the left,
/// so that holds unless the data uses something that came with the change.
fn presumed_release(settings: &Node) -> Release {
    let has_fillers = settings.get("filler_item_name").is_some_and(|names| names.as_list().is_some());
    let is_newest = has_fillers || settings.get("unused_goals_are_locations").is_some();
    if is_newest { Release::all() } else { Release::all() - Release::GROUPS_FROM_RIGHT }
}

fn first_id(settings: &Node, release: Release) -> Result<i64, Problem> {
    if release.contains(Release::STARTING_INDEX) {
        return settings.get("starting_index").map_or(Ok(1), id);
    }
    let (title, creator) = title_and_creator(settings)?;
    let code = |c: char| i64::from(u32::from(c));
    let letters: Vec<_> = title.chars().map(code).collect();
    let (&[first, second, ..], Some(last)) = (&letters[..], letters.last()) else {
        return Err(settings.error(format!("the game's name {} needs at least two letters", quoted(&title))));
    };
    let middle: i64 = letters.get(2..letters.len() - 1).unwrap_or_default().iter().sum();
    let thousands = first * 100_000 + second * 70_000 + last * 10_000 + middle * 100;
    Ok((thousands + creator.chars().map(code).sum::<i64>()) * 1000)
}

fn id(node: &Node) -> Result<i64, Problem> {
    let id = fields::integer(node)?;
    if (1..=MAX_ID).contains(&id) { Ok(id) } else { Err(fields::expected(node, &format!("an id from 1 to {MAX_ID}"))) }
}

/// The objects in a file that is a list, bare or under `data`. If `needed` names them, there must be some.
fn entries(file: &Node, needed: Option<&str>) -> Result<Vec<Node>, Problem> {
    let list = file.get("data").unwrap_or(file);
    let is_blank = !fields::is_truthy(&without_schema(list).unwrap_or_else(|_| list.clone()));
    let entries =
        list.as_list().or(is_blank.then_some(&[])).ok_or_else(|| fields::expected(list, "a list in `[ ]`"))?;
    match (entries.iter().find(|entry| entry.as_map().is_none()), needed) {
        (Some(stray), _) => Err(fields::expected(stray, "an object in `{ }`")),
        (None, Some(kind)) if entries.is_empty() => Err(file.error(format!("the game has no {kind}"))),
        _ => Ok(entries.to_vec()),
    }
}

fn without_schema(file: &Node) -> Result<Node, Problem> {
    Ok(Node::map(fields::members(file)?.iter().filter(|(key, _)| key.as_str() != Some("$schema")).cloned()))
}
