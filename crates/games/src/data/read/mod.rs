//! Reads and checks a game's files.
//!
//! The first pass collects every name, so that the second can read expressions in any order. A mistake is noted and
//! passed over, so that one run reports them all.

mod fields;
mod items;
mod keys;
mod map;
mod options;
mod origins;
mod outline;
mod region_data;

use indexmap::IndexSet;
use tombolo_logic::Name;
use tombolo_options::yaml::Node;
use tombolo_options::{Problem, Problems, Version};

use super::definition::{BossDef, Definition, Label};
use super::formula::{Formula, Scope, Type};
use super::slot_data::SlotData;
use crate::{Files, GameInfo};
use fields::{Entry, Taken};
pub use keys::data_format_words;
use outline::Outline;
use region_data::RegionData;
pub(super) use region_data::is_region_data;

/// The newest format that can be read.
const FORMAT: i64 = 1;

struct Reader {
    /// `game.yaml`, then what it includes.
    documents: Vec<Node>,
    /// Every file that has been read.
    paths: IndexSet<String>,
    region_data: RegionData,
    scope: Scope,
    problems: Problems,
}

/// Windows and macOS ignore the case of file names, so this does too.
pub(super) fn main_file(files: &Files) -> Option<String> {
    let is_main = |path: &String| ["game.yaml", "game.yml"].iter().any(|name| path.eq_ignore_ascii_case(name));
    files.list("").ok()?.into_iter().find(is_main)
}

pub(super) fn document(files: &Files, path: &str) -> Result<Node, Problem> {
    files.source(path)?.ok_or_else(|| Problem::error(format!("{} is missing", files.label(path))))?.document()
}

pub(super) fn game_name(main: &Node) -> Result<String, Problem> {
    Ok(fields::label(main.require("name")?)?.name.to_string())
}

pub(super) fn definition(files: &Files) -> Result<(Definition, Problems), Problems> {
    let main_path = main_file(files).unwrap_or_else(|| "game.yaml".into());
    let main = document(files, &main_path)?;
    check_format(&main)?;
    read(files, &main, Some(main_path))
}

/// A folder of region data as a game with no rules.
pub(super) fn bare_definition(files: &Files, origin: Option<&str>) -> Result<(Definition, Problems), Problems> {
    let mut main = vec![
        ("name", Node::from("Region data")),
        ("region_data", Node::list(region_data::json_files(files, ""))),
        ("goal", "always".into()),
        ("items", Node::list(["Nothing"])),
        ("filler", Node::list(["Nothing"])),
    ];
    main.extend(origin.map(|origin| ("origin", origin.into())));
    read(files, &Node::map(main), None)
}

fn read(files: &Files, main: &Node, main_path: Option<String>) -> Result<(Definition, Problems), Problems> {
    let mut reader = Reader {
        documents: vec![main.clone()],
        paths: main_path.iter().cloned().collect(),
        region_data: RegionData::default(),
        scope: Scope::new(),
        problems: Problems::default(),
    };
    // Without all its files, a game would seem to lack many names.
    let is_whole =
        main_path.is_none_or(|path| reader.include(files, main, &path)) & reader.read_region_data(files, main);
    let definition = is_whole.then(|| reader.definition(main));

    let mut problems = reader.problems.to_vec();
    problems.sort_by_key(|problem| {
        (problem.span().source().map(|source| source.name().to_owned()), problem.span().range().start)
    });
    let mut sorted = Problems::default();
    sorted.extend(problems);
    match definition {
        Some(definition) if !sorted.has_errors() => Ok((definition, sorted)),
        _ => Err(sorted),
    }
}

fn check_format(main: &Node) -> Result<(), Problem> {
    let format = main.require("format").map_err(|error| error.with_help(format!("start with `format: {FORMAT}`")))?;
    match format.to_int()? {
        FORMAT => Ok(()),
        other => Err(format
            .error(format!("this game is in format {other}, and this program reads format {FORMAT}"))
            .with_help("a newer format needs a newer Tombolo")),
    }
}

/// Hidden files have none.
fn has_extension(path: &str, extensions: &[&str]) -> bool {
    let name = path.rsplit('/').next().unwrap_or(path).to_lowercase();
    !name.starts_with('.') && name.rsplit_once('.').is_some_and(|(_, extension)| extensions.contains(&extension))
}

impl Reader {
    /// Reads the other files, and says whether all could be read.
    fn include(&mut self, files: &Files, main: &Node, main_path: &str) -> bool {
        const YAML: &[&str] = &["yaml", "yml"];
        let included = self.documents_at(files, main.get("include"), "YAML", YAML);
        self.documents.extend(included);
        let is_whole = !self.problems.has_errors();
        for path in files.list("").unwrap_or_default() {
            if has_extension(&path, YAML) && !self.paths.contains(&path) {
                let problem = Problem::warning(format!("{} is not part of the game", files.label(&path)));
                self.problems.push(problem.with_help(format!("list it under `include` in {main_path}, or move it")));
            }
        }
        for (position, document) in self.documents.iter().enumerate() {
            let header = if position == 0 { keys::HEADER } else { &[] };
            self.problems.extend(document.unknown_keys(&[header, keys::SINGLE, keys::SHARED].concat()));
        }
        self.problems.extend(main.span().source().and_then(|source| source.encoding_warning()));
        is_whole
    }

    /// Reads the files and folders that a key names, leaving out any file that was read before.
    fn documents_at(&mut self, files: &Files, named: Option<&Node>, format: &str, extensions: &[&str]) -> Vec<Node> {
        let within = |folder: &str| {
            let paths = files.list(folder).unwrap_or_default();
            paths.into_iter().filter(|path| has_extension(path, extensions)).collect::<Vec<_>>()
        };
        let mut documents = Vec::new();
        for label in self.labels(named) {
            let path = label.name.replace('\\', "/");
            let path = path.trim_start_matches("./");
            let found = if files.contains(path) { vec![path.to_owned()] } else { within(path) };
            if found.is_empty() {
                let problem =
                    label.error(format!("the game's folder has no file or folder of {format} called `{path}`"));
                self.problems.push(problem.suggest(path, within("")));
            }
            for path in found.into_iter().filter(|path| self.paths.insert(path.clone())) {
                let Some(document) = self.problems.keep(document(files, &path)) else { continue };
                self.problems.extend(document.span().source().and_then(|source| source.encoding_warning()));
                documents.extend(self.problems.keep(document.to_map()).is_some().then_some(document));
            }
        }
        documents
    }

    fn definition(&mut self, main: &Node) -> Definition {
        let outline = self.outline();
        self.header(main);
        let package = self.package(&outline);
        let boss_option = self.options(&outline);
        let mut info = GameInfo::new(self.scope.schema.clone(), package);
        self.problems.extend(info.schema.problems());
        self.scope.schema = (*info.schema).clone();

        let numbers = self.named(&outline.numbers, Type::Number, |scope| scope.ready.0 += 1);
        let counters = self.named(&outline.counters, Type::Amount, |scope| scope.ready.1 += 1);
        let origin = self.origin(main, &outline);
        if let Some(region) = outline.regions.get(origin) {
            info.origin = region.label.name.clone();
        }
        if let Some(Version(major, minor, build)) = self.version(main.get("minimum_client_version")) {
            info.minimum_client_version = tombolo_protocol::Version::new(major, minor, build);
        }
        info.has_paths = outline.regions.len() > 1;
        let (filler, (traps, trap_percent)) = (self.filler(main), self.traps());
        let mut definition = Definition {
            numbers,
            counters,
            rules: self.named(&outline.rules, Type::Rule, |_| ()),
            conflicts: self.conflicts(),
            items: self.items(&outline, &info, &filler, &traps),
            filler,
            traps,
            trap_percent,
            regions: self.regions(&outline),
            origin,
            entrances: self.entrances(&outline),
            locations: self.locations(&outline, &info),
            events: self.events(&outline),
            shuffle: self.shuffle(&outline),
            bosses: self.bosses(&outline),
            boss_option,
            texts: outline.texts.iter().map(|text| (text.label.clone(), self.text(Some(&text.body)))).collect(),
            goal: self.goal(main),
            slot_data: self.slot_data(),
            info,
        };
        self.warn_of_items_outside_logic(&definition.items);
        definition.info.origins = self.origins(&definition, main).into();
        definition
    }

    fn header(&mut self, main: &Node) {
        self.scope.schema.name = self.problems.keep(game_name(main)).unwrap_or_default();
        self.scope.schema.description = self.text(main.get("description"));
        self.scope.schema.version = self.version(main.get("version")).unwrap_or_default();
    }

    fn version(&mut self, node: Option<&Node>) -> Option<Version> {
        let node = node?;
        self.problems.keep(node.to_text().and_then(|text| text.parse().map_err(|error: Problem| error.at(node.span()))))
    }

    fn named(&mut self, entries: &[Entry], kind: Type, done: fn(&mut Scope)) -> Vec<(Label, Formula)> {
        let read = |entry: &Entry| {
            let formula = self.scope.formula(&entry.body, kind, &mut self.problems);
            done(&mut self.scope);
            (entry.label.clone(), formula)
        };
        entries.iter().map(read).collect()
    }

    fn goal(&mut self, main: &Node) -> Formula {
        let Some(goal) = self.single("goal") else {
            self.problems.push(main.error("`goal` is missing").with_help("add the rule that wins, as `goal: Victory`"));
            return Formula::constant(1);
        };
        self.scope.formula(&goal, Type::Rule, &mut self.problems)
    }

    fn conflicts(&mut self) -> Vec<(Formula, String)> {
        let list = self.single("conflicts").unwrap_or_default();
        let conflicts = self.problems.keep(list.to_list()).unwrap_or_default();
        let read = |conflict: &Node| {
            self.check_keys(conflict, keys::CONFLICT);
            self.problems.keep(conflict.require("if"));
            let message = self.problems.keep(conflict.require("message"));
            (self.flag(conflict, "if", false), self.text(message).replace(char::is_control, " "))
        };
        conflicts.iter().map(read).collect()
    }

    fn bosses(&mut self, outline: &Outline) -> Vec<BossDef> {
        let read = |(boss, arena): &(Entry, Name)| BossDef {
            label: boss.label.clone(),
            arena: arena.clone(),
            requires: self.requires(&boss.body),
            never_at: self.never_at(boss),
        };
        outline.bosses.iter().map(read).collect()
    }

    fn never_at(&mut self, boss: &Entry) -> Vec<usize> {
        let arenas = self.labels(boss.body.get("never_at"));
        arenas.iter().filter_map(|arena| self.problems.keep(arena.among("arena", &self.scope.arenas))).collect()
    }

    fn slot_data(&mut self) -> Vec<(String, SlotData)> {
        let entries = self.section("slot_data");
        let read = |entry: &Entry| {
            (entry.label.name.to_string(), SlotData::read(&entry.body, &self.scope, &mut self.problems))
        };
        entries.iter().map(read).collect()
    }
}
