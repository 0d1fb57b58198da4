//! What is in logic with given items, and what a place still lacks.

mod cheapest;
mod text;

use serde::Serialize;
use tombolo_logic::{EntranceIdx, Graph, LocationIdx, RegionIdx, Rule, State, World};
use tombolo_options::Problem;

use crate::holding::{Holding, event_at, is_outside_logic, supply};
use crate::survey::Survey;

const MAX_COPIES: u32 = 1_000_000;

/// One world with some items in hand, besides those that it starts with. Events are granted as they come into reach.
pub struct Reach<'a> {
    holding: Holding<'a>,
    /// By item: how many progression copies have not been given.
    left: Vec<u32>,
}

/// Every location, and whether it is in logic. Displays as a list by region.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Listing {
    /// The locations that can be checked.
    pub in_logic: Vec<Place>,
    /// The others.
    pub out_of_logic: Vec<Place>,
    /// The events that have been granted.
    pub events: Vec<String>,
    /// How far off the goal is.
    pub goal: Explanation,
}

/// A location and its region.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Place {
    pub name: String,
    pub region: String,
}

/// What a place still lacks, and the way there.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The place, or `The goal`.
    pub name: String,
    /// The fewest further items that open it: none if it is in logic, `None` if the world's items cannot open it.
    pub missing: Option<Vec<Missing>>,
    /// False if the search was cut short, so that fewer items might do. No item of `missing` is ever spare.
    pub is_cheapest: bool,
    /// With those items: the entrances from the origin, and last the place itself.
    pub way: Vec<Step>,
    /// Why the world's items cannot open it.
    pub obstacles: Vec<String>,
}

/// Further copies of an item.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Missing {
    /// Its name.
    pub item: String,
    /// How many more are needed.
    pub count: u32,
    /// How many are held.
    pub held: u32,
}

/// An entrance on the way, or the place at its end.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// Its name.
    pub name: String,
    /// The region that it leads to, if it is an entrance.
    pub to: Option<String>,
    /// Its rule, if it has one.
    pub rule: Option<String>,
    /// Whether it is in logic already.
    pub in_logic: bool,
}

#[derive(Clone, Copy)]
enum Target {
    Goal,
    Location(LocationIdx),
    Region(RegionIdx),
    Entrance(EntranceIdx),
}

impl Target {
    fn is_open(self, state: &State) -> bool {
        match self {
            Self::Goal => state.is_finished(),
            Self::Location(location) => state.reaches(location),
            Self::Region(region) => state.reaches_region(region),
            Self::Entrance(entrance) => state.reaches_entrance(entrance),
        }
    }

    fn name(self, graph: &Graph) -> &str {
        match self {
            Self::Goal => "The goal",
            Self::Location(location) => graph.location_name(location),
            Self::Region(region) => graph.region_name(region),
            Self::Entrance(entrance) => graph.entrance_name(entrance),
        }
    }

    fn step(self, state: &State) -> Step {
        let graph = state.logic().graph();
        let (to, rule) = match self {
            Self::Goal => (None, &graph.goal),
            Self::Location(location) => (None, &graph[location].rule),
            Self::Region(_) => (None, &Rule::Always),
            Self::Entrance(entrance) => (graph[entrance].to, &graph[entrance].rule),
        };
        Step {
            name: self.name(graph).to_owned(),
            to: to.map(|region| graph.region_name(region).to_string()),
            rule: (*rule != Rule::Always).then(|| rule.to_string()),
            in_logic: self.is_open(state),
        }
    }
}

impl<'a> Reach<'a> {
    /// With only what the world holds from the start.
    pub fn new(world: &'a World) -> Self {
        Self { holding: Holding::new(world), left: supply(world) }
    }

    /// Adds copies of an item or event, whose name may be in any case. Gives a warning if rules do not see that item.
    pub fn give(&mut self, name: &str, copies: u32) -> Result<Option<Problem>, Problem> {
        let graph = self.holding.world.graph();
        let item = find("item or event", name, graph.items().map(|item| (&**graph.item_name(item), item)).collect())?;
        if copies > MAX_COPIES {
            return Err(Problem::error(format!("{copies} copies of `{name}` are more than {MAX_COPIES}")));
        }
        if is_outside_logic(self.holding.world, item) {
            return Ok(Some(Problem::warning(format!("`{name}` is not progression, so it opens nothing"))));
        }
        self.left[item.get()] = self.left[item.get()].saturating_sub(copies);
        self.holding.give(item, copies);
        Ok(None)
    }

    /// Adds every item of the world that has not been given.
    pub fn give_everything(&mut self) {
        for (item, left) in self.holding.world.graph().items().zip(&mut self.left) {
            self.holding.give(item, std::mem::take(left));
        }
    }

    /// What is in logic.
    pub fn listing(&mut self) -> Listing {
        let (goal, world, state) = (self.explain_goal(), self.holding.world, &self.holding.state);
        let graph = world.graph();
        let mut real: Vec<_> = graph.locations().filter(|&location| graph[location].id.is_some()).collect();
        real.sort_by_key(|&location| graph[location].region);
        let place = |&location: &LocationIdx| Place {
            name: graph.location_name(location).to_string(),
            region: graph.region_name(graph[location].region).to_string(),
        };
        let places = |is_open| real.iter().filter(|&&location| state.reaches(location) == is_open).map(place).collect();
        let events = graph.locations().filter(|&at| state.reaches(at)).filter_map(|at| event_at(world, at));
        let events: indexmap::IndexSet<_> = events.map(|event| graph.item_name(event.kind).to_string()).collect();
        Listing { in_logic: places(true), out_of_logic: places(false), events: events.into_iter().collect(), goal }
    }

    /// Explains a location, the place of an event, a region or an entrance, whose name may be in any case.
    pub fn explain(&mut self, name: &str) -> Result<Explanation, Problem> {
        let graph = self.holding.world.graph();
        let targets = graph.locations().map(Target::Location).chain(graph.regions().map(Target::Region));
        let targets = targets.chain(graph.entrances().map(Target::Entrance));
        let what = "location, region or entrance with these options";
        let target = find(what, name, targets.map(|target| (target.name(graph), target)).collect())?;
        Ok(self.explain_target(target))
    }

    /// Explains the goal.
    pub fn explain_goal(&mut self) -> Explanation {
        self.explain_target(Target::Goal)
    }

    fn explain_target(&mut self, target: Target) -> Explanation {
        let graph = self.holding.world.graph();
        let name = target.name(graph).to_owned();
        let available: Vec<_> = graph.items().zip(self.left.iter().copied()).filter(|&(_, left)| left > 0).collect();
        let Some(found) = cheapest::cheapest(&mut self.holding, &available, &|state| target.is_open(state)) else {
            return Explanation {
                name,
                missing: None,
                is_cheapest: true,
                way: Vec::new(),
                obstacles: self.obstacles(target),
            };
        };
        let before = self.holding.state.mark();
        found.items.iter().for_each(|&(item, copies)| self.holding.give(item, copies));
        let ways_in = self.holding.state.ways_in();
        self.holding.state.undo(before);

        let state = &self.holding.state;
        let region = match target {
            Target::Goal => Graph::ORIGIN,
            Target::Location(location) => graph[location].region,
            Target::Region(region) => region,
            Target::Entrance(entrance) => graph[entrance].from,
        };
        let entrances = std::iter::successors(ways_in[region.get()], |&entrance| ways_in[graph[entrance].from.get()]);
        let mut way: Vec<_> = entrances.map(|entrance| Target::Entrance(entrance).step(state)).collect();
        way.reverse();
        way.push(target.step(state));
        let missing =
            |(item, count)| Missing { item: graph.item_name(item).to_string(), count, held: state.count(item) };
        let missing = Some(found.items.into_iter().map(missing).collect());
        Explanation { name, missing, is_cheapest: found.is_least, way, obstacles: Vec::new() }
    }

    fn obstacles(&self, target: Target) -> Vec<String> {
        let survey = Survey::new(self.holding.world);
        let reasons = match target {
            Target::Goal => survey.why_rule(&survey.world.graph().goal),
            Target::Location(location) => survey.why_location(location),
            Target::Region(region) => survey.why_region(region),
            Target::Entrance(entrance) => survey.why_entrance(entrance),
        };
        reasons.to_string().lines().map(str::to_owned).collect()
    }
}

/// The thing of exactly this name, or else of this name in another case.
fn find<T: Copy>(what: &str, typed: &str, known: Vec<(&str, T)>) -> Result<T, Problem> {
    let lower = typed.trim().to_lowercase();
    let found = known.iter().find(|(name, _)| *name == typed);
    let found = found.or_else(|| known.iter().find(|(name, _)| name.to_lowercase() == lower));
    found.map(|&(_, thing)| thing).ok_or_else(|| {
        Problem::error(format!("`{typed}` is no {what}")).suggest(typed, known.iter().map(|(name, _)| name))
    })
}
