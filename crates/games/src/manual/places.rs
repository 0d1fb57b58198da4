//! `regions.json`, `locations.json` and `events.json`.

use std::sync::Arc;

use tombolo_logic::{Graph, ItemIdx, ItemRule, Name, RegionIdx};
use tombolo_options::yaml::Node;
use tombolo_options::{Problem, Problems};
use tombolo_protocol::{GamePackage, LocationId};

use super::fields::{self, Gate, quoted};
use super::items::{Items, sorted};
use super::release::Release;
use super::requires::{RequiresIdx, Written};
use super::tables::{ByName, Tables};

/// The region where every game starts.
pub(super) const ORIGIN: &str = "Manual";
const UNNAMED_GOAL: &str = "__Manual Game Complete__";
const REGION_KEYS: &[&str] = &["requires", "connects_to", "starting", "entrance_requires", "exit_requires"];
const EVENT_KEYS: &[&str] = &["name", "category", "requires", "region", "visible", "copy_location", "location_name"];
const LOCATION_KEYS: &[&str] = &[
    "name",
    "category",
    "requires",
    "region",
    "victory",
    "place_item",
    "place_item_category",
    "dont_place_item",
    "dont_place_item_category",
    "prehint",
    "hint_entrance",
    "id",
    "sort-key",
];

/// A game's map.
#[derive(Default)]
pub(super) struct Places {
    /// What entering each region needs. A region's position is its [`RegionIdx`].
    pub regions: ByName<RequiresIdx>,
    pub entrances: ByName<Entrance>,
    pub locations: ByName<Location>,
    /// The positions of the victory locations. Never empty in a game that loads.
    pub goals: Vec<usize>,
    /// By the name of their place.
    pub events: ByName<Event>,
    /// Every distinct `requires`.
    pub written: Written,
}

pub(super) struct Entrance {
    pub from: RegionIdx,
    pub to: RegionIdx,
    pub requires: Vec<RequiresIdx>,
}

pub(super) struct Location {
    pub id: LocationId,
    pub entry: Node,
    pub region: RegionIdx,
    pub requires: RequiresIdx,
    pub gate: Gate,
    pub is_goal: bool,
    pub is_hinted: bool,
    pub hint_entrance: Option<Name>,
    /// One of these, sorted, must lie here.
    pub holds: Option<Vec<ItemIdx>>,
    /// What may lie here.
    pub admits: Option<Arc<ItemRule>>,
}

pub(super) struct Event {
    pub name: Name,
    pub region: RegionIdx,
    pub requires: RequiresIdx,
    pub gate: Gate,
    pub categories: Vec<Name>,
    pub is_visible: bool,
}

impl Places {
    /// Reads the map, and enters the ids and groups of its locations in `package`.
    pub fn read(tables: &Tables, items: &Items, package: &mut GamePackage, problems: &mut Problems) -> Self {
        let mut places = Self::default();
        places.read_regions(tables, problems);

        let mut next_id = tables.first_id + if tables.has(Release::SAME_FIRST_ID) { 0 } else { 500 };
        let is_goal = |entry: &&Node| fields::flag(entry, "victory");
        let renamed_goal = tables.locations.iter().rfind(is_goal).filter(|_| !tables.has(Release::NAMED_GOALS));
        for entry in tables.locations.iter().filter(|entry| renamed_goal.is_none() || !is_goal(entry)) {
            fields::check_keys(entry, LOCATION_KEYS, problems);
            let id = problems.keep(tables.take_id(entry, &mut next_id)).unwrap_or_default();
            let added = places.add_location(tables, items, entry, LocationId(id), package, problems);
            problems.keep(added);
        }
        if places.goals.is_empty() {
            let field = |key: &str, default| renamed_goal.and_then(|goal| goal.get(key).cloned()).unwrap_or(default);
            let (region, requires) = (field("region", ORIGIN.into()), field("requires", Node::list([false; 0])));
            let entry = Node::map([("name", UNNAMED_GOAL.into()), ("region", region), ("requires", requires)]);
            let added = places.add_location(tables, items, &entry, LocationId(next_id + 1), package, problems);
            if let Some((position, _, goal)) = problems.keep(added).and(places.locations.get_full_mut(UNNAMED_GOAL)) {
                goal.is_goal = true;
                places.goals.push(position);
            }
        }

        let mut number = 0;
        for entry in &tables.events {
            fields::check_keys(entry, EVENT_KEYS, problems);
            let added = places.add_event(tables, entry, &mut number, problems);
            problems.keep(added);
        }
        places
    }

    fn read_regions(&mut self, tables: &Tables, problems: &mut Problems) {
        self.regions.insert(ORIGIN.into(), RequiresIdx::NOTHING);
        let mut listed = Vec::new();
        for (key, entry) in tables.regions.as_map().unwrap_or_default() {
            let Some(name) = problems.keep(fields::members(entry).and(fields::text(key))) else { continue };
            if **name == *ORIGIN {
                let warning = key.warning(format!("this entry has no effect: `{ORIGIN}` is where every game starts"));
                problems.push(warning.with_help("give the region another name"));
                continue;
            }
            fields::check_keys(entry, REGION_KEYS, problems);
            listed.push((RegionIdx::new(self.regions.len()), entry));
            self.regions.insert(name.clone(), self.written.add(entry.get("requires")));
        }
        let has_start = listed.iter().any(|(_, entry)| fields::flag(entry, "starting"));
        for &(region, entry) in &listed {
            if !has_start || fields::flag(entry, "starting") {
                self.connect(Graph::ORIGIN, region);
            }
            for target in fields::elements(entry, "connects_to") {
                if let Some(to) = problems.keep(self.region(target)) {
                    self.connect(region, to);
                }
            }
        }
        for (region, entry) in listed.into_iter().filter(|_| tables.has(Release::ENTRANCE_RULES)) {
            for (key, is_exit) in [("entrance_requires", false), ("exit_requires", true)] {
                for (other, requires) in problems.keep(fields::members_of(entry, key)).unwrap_or_default() {
                    problems.keep(self.guard(region, other, is_exit, requires));
                }
            }
        }
    }

    fn region(&self, node: &Node) -> Result<RegionIdx, Problem> {
        let name = fields::text(node)?;
        let position = self.regions.get_index_of(name);
        position.map(RegionIdx::new).ok_or_else(|| fields::unknown(node, "region", name, self.regions.keys()))
    }

    fn region_of(&self, entry: &Node, problems: &mut Problems) -> RegionIdx {
        entry.get("region").and_then(|node| problems.keep(self.region(node))).unwrap_or(Graph::ORIGIN)
    }

    /// Manual joins the names of the two regions with `To`, so two entrances could share a name; the later gets primes.
    fn entrance_name(&self, from: RegionIdx, to: RegionIdx) -> Name {
        let name = |region: RegionIdx| self.regions.get_index(region.get()).map_or("", |(name, _)| name);
        let mut joined = format!("{}To{}", name(from), name(to));
        while self.entrances.get(joined.as_str()).is_some_and(|known| (known.from, known.to) != (from, to)) {
            joined.push('\'');
        }
        joined.into()
    }

    fn connect(&mut self, from: RegionIdx, to: RegionIdx) {
        let requires = vec![self.regions[to.get()]];
        self.entrances.insert(self.entrance_name(from, to), Entrance { from, to, requires });
    }

    fn guard(&mut self, region: RegionIdx, other: &Node, is_exit: bool, requires: &Node) -> Result<(), Problem> {
        let (from, to) = if is_exit { (region, self.region(other)?) } else { (self.region(other)?, region) };
        let name = self.entrance_name(from, to);
        let Some(entrance) = self.entrances.get_mut(&name) else {
            let problem = other.error(format!("there is no entrance {}", quoted(&name)));
            return Err(problem.with_help("list the second region in the first one's `connects_to`"));
        };
        entrance.requires.push(self.written.add(Some(requires)));
        Ok(())
    }

    fn add_location(
        &mut self,
        tables: &Tables,
        items: &Items,
        entry: &Node,
        id: LocationId,
        package: &mut GamePackage,
        problems: &mut Problems,
    ) -> Result<(), Problem> {
        let name = fields::text(entry.require("name")?)?;
        if let Some(first) = self.locations.get(name) {
            let problem = entry.error(format!("the location {} is listed twice", quoted(name)));
            return Err(problem.with_help(format!("rename this one or the one at line {}", first.entry.span().line())));
        }
        let categories = tables.categories_of(entry)?;
        let (holds, admits) = placement(tables, items, entry, problems);
        let hint_entrance = tables.since(Release::HINT_ENTRANCE, entry, "hint_entrance");
        let location = Location {
            id,
            entry: entry.clone(),
            region: self.region_of(entry, problems),
            requires: self.written.add(entry.get("requires")),
            gate: tables.gate_of(&categories),
            is_goal: fields::flag(entry, "victory"),
            is_hinted: tables.since(Release::PREHINT, entry, "prehint").is_some(),
            hint_entrance: hint_entrance.map(fields::text).transpose()?.cloned(),
            holds,
            admits,
        };
        self.goals.extend(location.is_goal.then_some(self.locations.len()));
        self.locations.insert(name.clone(), location);
        package.location_name_to_id.insert(name.to_string(), id);
        for category in categories {
            package.location_name_groups.entry(category.to_string()).or_default().push(name.to_string());
        }
        Ok(())
    }

    fn add_event(
        &mut self,
        tables: &Tables,
        own: &Node,
        number: &mut usize,
        problems: &mut Problems,
    ) -> Result<(), Problem> {
        let mut entry = own.clone();
        if let Some(node) = own.get("copy_location") {
            let name = fields::text(node)?;
            let copied = self.locations.get(name);
            let copied = copied.ok_or_else(|| fields::unknown(node, "location", name, self.locations.keys()))?;
            // A lookup finds the first of two equal keys.
            entry = Node::map([fields::members(own)?, fields::members(&copied.entry)?].concat()).at(own.span().clone());
        }
        let name = fields::text(entry.require("name")?)?.clone();
        let mut place = loop {
            let numbered = Name::from(format!("{number}_{name}").to_uppercase().replace(' ', "_"));
            *number += 1;
            if !self.locations.contains_key(&numbered) {
                break numbered;
            }
        };
        if let Some(node) = entry.get("location_name") {
            place = fields::text(node)?.clone();
        }
        if self.locations.contains_key(&place) || self.events.contains_key(&place) {
            let problem = entry.error(format!("there already is a location called {}", quoted(&place)));
            return Err(problem.with_help("give this event another `location_name`"));
        }
        let categories = fields::names(&entry, "category")?;
        let event = Event {
            name,
            region: self.region_of(&entry, problems),
            requires: self.written.add(entry.get("requires")),
            gate: if tables.has(Release::OPTIONAL_EVENTS) { tables.gate_of(&categories) } else { Gate::default() },
            categories,
            is_visible: fields::flag(&entry, "visible"),
        };
        self.events.insert(place, event);
        Ok(())
    }
}

/// What a location must hold, and what it may.
fn placement(
    tables: &Tables,
    items: &Items,
    entry: &Node,
    problems: &mut Problems,
) -> (Option<Vec<ItemIdx>>, Option<Arc<ItemRule>>) {
    // Manual passes over unknown names among those that it is not to place.
    let mut barred = items.named(entry, "dont_place_item", |problem| problems.push(problem.into_warning()));
    barred.extend(
        items.in_categories(entry, "dont_place_item_category", |problem| problems.push(problem.into_warning())),
    );
    let mut wanted = items.in_categories(entry, "place_item_category", |problem| problems.push(problem));
    if wanted.is_empty() || tables.has(Release::JOINED_PLACEMENT) {
        wanted.extend(items.named(entry, "place_item", |problem| problems.push(problem)));
    }
    let holds = (!wanted.is_empty()).then(|| sorted(wanted.into_iter().filter(|kind| !barred.contains(kind))));
    (holds, (!barred.is_empty()).then(|| Arc::new(!ItemRule::OwnKinds(barred.into()))))
}
