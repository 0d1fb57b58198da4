//! Assertions for the tests of a game.

use std::collections::BTreeSet;
use std::sync::Arc;

use tombolo_games::Game;
use tombolo_generate::Preview;
use tombolo_logic::{ItemIdx, LocationIdx, World};
use tombolo_options::yaml::Node;
use tombolo_options::{Options, Problem, Problems};

use crate::holding::{Holding, supply};
use crate::survey::Survey;
use crate::words::with_causes;
use crate::{Lint, Subject};

/// One world of a game, to make assertions about. Every method panics where a test should fail.
///
/// ```
/// use tombolo_authoring::Trial;
/// # let game = tombolo_games::Catalog::bundled().game("Saltmarsh Light").unwrap();
///
/// let trial = Trial::new(game).option("tide", "high");
/// trial.assert_sound();
/// trial.assert_needs(&["Quay - Reason with the gulls"], &[&["Frying Pan"], &["Foghorn"]]);
/// assert!(trial.reaches("Inn - Cover for the cook", &["Frying Pan"]));
/// ```
///
/// In a list of items, a name that stands twice means two copies. Events are granted as they come into reach.
pub struct Trial {
    subject: Subject,
    values: Vec<(String, Node)>,
    seed: u128,
}

impl Trial {
    /// With the default options and the seed 0.
    #[track_caller]
    pub fn new(game: Arc<dyn Game>) -> Self {
        Self { subject: sound(Subject::of(game)), values: Vec::new(), seed: 0 }
    }

    /// Sets an option, as a player file would.
    pub fn option(mut self, name: &str, value: impl Into<Node>) -> Self {
        self.values.retain(|(known, _)| known != name);
        self.values.push((name.to_owned(), value.into()));
        self
    }

    /// Sets the seed, for a game that draws its map or pool at random.
    pub fn seed(mut self, seed: u128) -> Self {
        self.seed = seed;
        self
    }

    /// The world, for assertions of your own.
    #[track_caller]
    pub fn build(&self) -> Preview {
        match self.subject.build(&self.options(), self.seed) {
            Ok(world) => world,
            Err(error) => panic!("{}", with_causes(&error)),
        }
    }

    /// Whether a location is in logic with these items and those held from the start.
    #[track_caller]
    pub fn reaches(&self, location: &str, items: &[&str]) -> bool {
        let built = self.build();
        let world = &built.world;
        holding(world, &[], &kinds(world, items)).state.reaches(place(world, location))
    }

    /// Asserts that these locations need exactly one of these sets of items.
    ///
    /// With every item but those named, each location is shut. Each set then opens it, and does not with any one item
    /// taken out.
    #[track_caller]
    pub fn assert_needs(&self, locations: &[&str], alternatives: &[&[&str]]) {
        let built = self.build();
        let world = &built.world;
        let others = supply_without(world, alternatives);
        for &name in locations {
            let location = place(world, name);
            let opens = |items: &[ItemIdx]| holding(world, &others, items).state.reaches(location);
            assert!(!opens(&[]), "{name:?} can be reached with none of {alternatives:?}");
            for &names in alternatives {
                let items = kinds(world, names);
                assert!(opens(&items), "{name:?} cannot be reached with {names:?}");
                for (position, spare) in names.iter().enumerate() {
                    let fewer = [&items[..position], &items[position + 1..]].concat();
                    assert!(!opens(&fewer), "{name:?} can be reached with one {spare:?} less than {names:?}");
                }
            }
        }
    }

    /// As [`assert_needs`](Self::assert_needs), and no other location needs any of these items.
    #[track_caller]
    pub fn assert_only_these_need(&self, locations: &[&str], alternatives: &[&[&str]]) {
        self.assert_needs(locations, alternatives);
        let built = self.build();
        let world = &built.world;
        let (graph, state) = (world.graph(), holding(world, &supply_without(world, alternatives), &[]).state);
        let shut = graph.locations().filter(|&location| graph[location].id.is_some() && !state.reaches(location));
        let others: BTreeSet<_> =
            shut.map(|at| &**graph.location_name(at)).filter(|name| !locations.contains(name)).collect();
        assert!(others.is_empty(), "without {alternatives:?}, these are shut too: {others:?}");
    }

    /// Asserts that with every item, every location and the goal can be reached.
    #[track_caller]
    pub fn assert_all_reachable(&self) {
        let built = self.build();
        let world = &built.world;
        let (graph, survey) = (world.graph(), Survey::new(world));
        if let Some(location) = graph.locations().find(|&location| !survey.state.reaches(location)) {
            panic!(
                "{:?} cannot be reached with every item: {}",
                graph.location_name(location),
                survey.why_location(location)
            );
        }
        assert!(
            survey.state.is_finished(),
            "the goal cannot be reached with every item: {}",
            survey.why_rule(&graph.goal)
        );
    }

    /// Asserts that some location can be reached with nothing but what is held from the start.
    #[track_caller]
    pub fn assert_something_reachable(&self) {
        let built = self.build();
        let world = &built.world;
        let (graph, state) = (world.graph(), Holding::new(world).state);
        let is_open = |location: LocationIdx| graph[location].id.is_some() && state.reaches(location);
        assert!(graph.locations().any(is_open), "no location can be reached without items");
    }

    /// Asserts that the pool fits the locations, and that a game of one player generates and passes the final check.
    #[track_caller]
    pub fn assert_fills(&self) {
        let built = self.build();
        let world = &built.world;
        let (items, room) = (world.pool.len(), world.sites.iter().filter(|site| site.item.is_none()).count());
        assert!(items == room, "the pool has {items} items for {room} empty locations");
        if let Err(error) = self.subject.fill(&self.options(), 1, self.seed) {
            panic!("{}", with_causes(&error));
        }
    }

    /// The three assertions that every world should pass: all is reachable, something is at once, and it fills.
    #[track_caller]
    pub fn assert_sound(&self) {
        self.assert_all_reachable();
        self.assert_something_reachable();
        self.assert_fills();
    }

    /// Asserts that [`Lint`] has no finding. It tries options of its own.
    #[track_caller]
    pub fn assert_lints_clean(&self) {
        let findings = Lint::default().run(&self.subject).findings;
        assert!(findings.is_empty(), "{}", lines(findings.iter().map(|finding| &finding.problem)));
    }

    #[track_caller]
    fn options(&self) -> Options {
        sound(self.subject.options(self.values.iter().map(|(name, value)| (name.as_str(), value.clone()))))
    }
}

fn holding<'a>(world: &'a World, counts: &[u32], items: &[ItemIdx]) -> Holding<'a> {
    let mut holding = Holding::new(world);
    world.graph().items().zip(counts).for_each(|(item, &copies)| holding.give(item, copies));
    items.iter().for_each(|&item| holding.give(item, 1));
    holding
}

#[track_caller]
fn supply_without(world: &World, alternatives: &[&[&str]]) -> Vec<u32> {
    let mut supply = supply(world);
    kinds(world, &alternatives.concat()).into_iter().for_each(|item| supply[item.get()] = 0);
    supply
}

#[track_caller]
fn kinds(world: &World, names: &[&str]) -> Vec<ItemIdx> {
    let graph = world.graph();
    let known = || graph.items().map(|item| graph.item_name(item));
    let find = |&name: &&str| {
        graph.item(name).map_err(|error| Problem::error(error.to_string()).suggest(name, known()).into())
    };
    sound(names.iter().map(find).collect())
}

#[track_caller]
fn place(world: &World, name: &str) -> LocationIdx {
    let graph = world.graph();
    let known = graph.locations().map(|location| graph.location_name(location));
    sound(graph.location(name).map_err(|error| Problem::error(error.to_string()).suggest(name, known).into()))
}

#[track_caller]
fn sound<T>(result: Result<T, Problems>) -> T {
    match result {
        Ok(value) => value,
        Err(problems) => panic!("{}", lines(problems.iter())),
    }
}

fn lines<'a>(problems: impl Iterator<Item = &'a Problem>) -> String {
    let line =
        |problem: &Problem| problem.advice().map_or(format!("{problem}\n"), |advice| format!("{problem} ({advice})\n"));
    problems.map(line).collect()
}
