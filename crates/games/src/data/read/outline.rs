//! The first pass: every name, id and group.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;
use tombolo_logic::Name;
use tombolo_options::yaml::Node;
use tombolo_protocol::{GamePackage, ItemId, LocationId};

use super::fields::{Entry, Taken};
use super::{Reader, keys};
use crate::data::definition::Label;
use crate::data::formula::Meaning;

/// Clients written in JavaScript hold no larger whole number.
const MAX_ID: i64 = (1 << 53) - 1;
const MAX_BOSSES: usize = 500;

/// The entries of every file, each name once. A number is the position of a region.
#[derive(Default)]
pub(super) struct Outline {
    pub items: Vec<Entry>,
    pub regions: Vec<Entry>,
    pub exits: Vec<Exit>,
    pub locations: Vec<(usize, Entry)>,
    /// With the name of what each gives.
    pub events: Vec<(usize, Entry, Name)>,
    pub numbers: Vec<Entry>,
    pub counters: Vec<Entry>,
    pub rules: Vec<Entry>,
    /// With their arenas.
    pub bosses: Vec<(Entry, Name)>,
    pub texts: Vec<Entry>,
    pub shuffle: Node,
    pub shuffle_groups: Vec<Entry>,
}

pub(super) struct Exit {
    pub from: usize,
    pub to: usize,
    pub forth: Entry,
    pub back: Option<Entry>,
    /// What a one-way exit's far end is called.
    pub arrival: Name,
}

impl Reader {
    pub(super) fn outline(&mut self) -> Outline {
        let mut outline = Outline {
            items: self.section("items").into_iter().map(|item| self.expand(item, keys::ITEM)).collect(),
            regions: self.region_entries(),
            numbers: self.section("numbers"),
            counters: self.section("counters"),
            rules: self.section("rules"),
            texts: self.section("texts"),
            shuffle: self.single("shuffle").unwrap_or_default(),
            ..Outline::default()
        };
        self.check_keys(&outline.shuffle, keys::SHUFFLE);
        let groups = self.entries(outline.shuffle.get("groups"));
        outline.shuffle_groups = groups.into_iter().map(|group| self.expand(group, keys::SHUFFLE_GROUP)).collect();
        self.outline_map(&mut outline);
        self.outline_bosses(&mut outline);
        self.declare(&outline);
        outline
    }

    /// Those written by hand come first.
    fn region_entries(&mut self) -> Vec<Entry> {
        let (mut regions, mut taken) = ([self.section("regions"), self.imported_regions()].concat(), Taken::default());
        let help = "to add to a region of `region_data`, list it under `details`";
        regions.retain(|region| {
            self.problems.keep(taken.take(&region.label).map_err(|error| error.with_help(help))).is_some()
        });
        regions
    }

    fn outline_map(&mut self, outline: &mut Outline) {
        self.scope.regions = outline.regions.iter().map(|region| region.label.name.clone()).collect();
        let (mut places, mut entrances, mut arrivals) = (Taken::default(), Taken::default(), Taken::default());
        for (position, region) in outline.regions.iter().enumerate() {
            self.check_keys(&region.body, keys::REGION);
            for location in self.entries(region.body.get("locations")) {
                let location = self.expand(location, keys::LOCATION);
                if self.problems.keep(places.take(&location.label)).is_some() {
                    self.scope.locations.insert(location.label.name.clone());
                    outline.locations.push((position, location));
                }
            }
            for event in self.entries(region.body.get("events")) {
                let event = self.expand(event, keys::EVENT);
                self.problems.keep(places.take(&event.label));
                self.scope.locations.insert(event.label.name.clone());
                let gives = self.label(&event.body, "gives").unwrap_or_else(|| event.label.clone());
                outline.events.push((position, event, gives.name));
            }
            for exit in self.entries(region.body.get("exits")) {
                let exit = self.exit(position, &region.label.name, exit);
                for way in [&exit.forth].into_iter().chain(&exit.back) {
                    self.problems.keep(entrances.take(&way.label));
                    self.scope.entrances.insert(way.label.name.clone());
                }
                let arrival = Label { name: exit.arrival.clone(), span: exit.forth.label.span.clone() };
                self.problems.keep(arrivals.take(&arrival));
                exit.back.as_ref().map(|back| self.problems.keep(arrivals.take(&back.label)));
                outline.exits.push(exit);
            }
        }
    }

    /// An exit is listed under its own name if it has `to`, and otherwise under the region that it leads to.
    fn exit(&mut self, from: usize, from_name: &str, entry: Entry) -> Exit {
        let mut forth = self.expand(entry, keys::EXIT);
        let target = self.label(&forth.body, "to").unwrap_or_else(|| {
            let name = format!("{from_name} -> {}", forth.label.name).into();
            Label { name: std::mem::replace(&mut forth.label.name, name), span: forth.label.span.clone() }
        });
        let back = forth.body.get("back").filter(|back| back.as_bool() != Some(false)).map(|back| {
            let label = Label { name: format!("{} -> {from_name}", target.name).into(), span: back.span().clone() };
            let body = if back.as_bool().is_some() { Node::null() } else { back.clone() };
            let back = self.expand(Entry { label, body }, keys::BACK);
            Entry { label: self.label(&back.body, "name").unwrap_or(back.label), body: back.body }
        });
        let arrival = self.label(&forth.body, "arrival");
        if let Some(arrival) = arrival.as_ref().filter(|_| back.is_some()) {
            self.problems.push(arrival.error("only a one-way exit has an `arrival`").with_help("remove it, or `back`"));
        }
        Exit {
            from,
            to: self.problems.keep(target.among("region", &self.scope.regions)).unwrap_or(from),
            arrival: arrival.map_or_else(|| forth.label.name.clone(), |arrival| arrival.name),
            forth,
            back,
        }
    }

    fn outline_bosses(&mut self, outline: &mut Outline) {
        let mut arenas = Taken::default();
        for boss in self.section("bosses") {
            let boss = self.expand(boss, keys::BOSS);
            self.problems.keep(boss.body.require("arena"));
            let Some(arena) = self.label(&boss.body, "arena") else { continue };
            for label in [&boss.label, &arena].into_iter().filter(|label| label.name.contains(['-', ';'])) {
                let problem = label.error("the name of a boss or arena cannot hold `-` or `;`");
                self.problems.push(problem.with_help("players write `arena-boss;arena-boss` to place bosses"));
            }
            if outline.bosses.len() == MAX_BOSSES {
                return self.problems.push(boss.label.error(format!("a game may have {MAX_BOSSES} bosses at most")));
            }
            if self.problems.keep(arenas.take(&arena)).is_some() {
                self.scope.bosses.insert(boss.label.name.clone());
                self.scope.arenas.insert(arena.name.clone());
                outline.bosses.push((boss, arena.name));
            }
        }
    }

    /// Gives each name that an expression can use its meaning. Several events may give the same thing.
    fn declare(&mut self, outline: &Outline) {
        let mut taken = Taken::default();
        let mut declare = |label: Label, meaning| {
            let is_repeat = meaning == Meaning::Event && self.scope.names.get(&label.name) == Some(&meaning);
            if !is_repeat && self.problems.keep(taken.take(&label)).is_some() {
                self.scope.names.insert(label.name, meaning);
            }
        };
        // Items come first, so that an item's position among the names is its index.
        outline.items.iter().for_each(|item| declare(item.label.clone(), Meaning::Item));
        for (_, event, gives) in &outline.events {
            declare(Label { name: gives.clone(), span: event.label.span.clone() }, Meaning::Event);
        }
        outline.rules.iter().for_each(|rule| declare(rule.label.clone(), Meaning::Rule));
        outline.counters.iter().zip(0..).for_each(|(entry, at)| declare(entry.label.clone(), Meaning::Counter(at)));
        outline.numbers.iter().zip(0..).for_each(|(entry, at)| declare(entry.label.clone(), Meaning::Number(at)));
    }

    /// The ids and groups that clients see. Rules also see the events in a group.
    pub(super) fn package(&mut self, outline: &Outline) -> GamePackage {
        let mut package = GamePackage {
            item_name_to_id: self.ids(outline.items.iter(), ItemId),
            location_name_to_id: self.ids(outline.locations.iter().map(|(_, location)| location), LocationId),
            ..GamePackage::default()
        };
        for item in &outline.items {
            for group in self.groups(&[&item.body], "Everything", &package.item_name_to_id) {
                package.item_name_groups.entry(group.to_string()).or_default().push(item.label.name.to_string());
                self.scope.groups.entry(group).or_default().push(item.label.name.clone());
            }
        }
        for (_, event, gives) in &outline.events {
            for group in self.groups(&[&event.body], "Everything", &package.item_name_to_id) {
                let members = self.scope.groups.entry(group).or_default();
                members.extend(Some(gives.clone()).filter(|gives| !members.contains(gives)));
            }
        }
        for (region, location) in &outline.locations {
            let bodies = [&outline.regions[*region].body, &location.body];
            for group in self.groups(&bodies, "Everywhere", &package.location_name_to_id) {
                package
                    .location_name_groups
                    .entry(group.to_string())
                    .or_default()
                    .push(location.label.name.to_string());
            }
        }
        package
    }

    /// An entry with no `id` has the one after the entry above it.
    fn ids<'a, Id>(&mut self, entries: impl Iterator<Item = &'a Entry>, make: fn(i64) -> Id) -> IndexMap<String, Id> {
        let (mut owners, mut last) = (FxHashMap::<i64, &Label>::default(), 0);
        let assign = |entry: &'a Entry| {
            let id = self.integer(&entry.body, "id").unwrap_or(last + 1);
            let error = |message| entry.body.get("id").map_or(entry.label.error(&message), |id| id.error(&message));
            if !(1..=MAX_ID).contains(&id) {
                self.problems.push(error(format!("an id must be from 1 to {MAX_ID}")));
            } else if let Some(owner) = owners.insert(id, &entry.label) {
                let (name, other) = (&entry.label.name, &owner.name);
                let problem = error(format!("`{name}` has the id {id}, and so has `{other}` at {}", owner.span));
                self.problems.push(problem.with_help("an entry with no `id` has the one after the entry above it"));
            }
            last = id.clamp(0, MAX_ID);
            (entry.label.name.to_string(), make(id))
        };
        entries.map(assign).collect()
    }

    /// Player files name groups and their members in the same lists, so the names must differ.
    fn groups<Id>(&mut self, bodies: &[&Node], of_all: &str, members: &IndexMap<String, Id>) -> IndexSet<Name> {
        let groups: Vec<_> = bodies.iter().flat_map(|body| self.labels(body.get("groups"))).collect();
        for group in groups.iter().filter(|group| *group.name == *of_all || members.contains_key(&*group.name)) {
            let problem = group.error(format!("`{}` already means something else in player files", group.name));
            self.problems.push(problem.with_help("give the group another name"));
        }
        groups.into_iter().map(|group| group.name).collect()
    }
}
