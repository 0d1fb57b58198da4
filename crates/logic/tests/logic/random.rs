//! Random graphs that use every kind of rule, with cycles and indirect conditions.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use tombolo_logic::{Counter, Graph, ItemIdx, ItemTable, Mark, RegionIdx, Rule, State, Term};
use tombolo_protocol::{ItemId, LocationId};

pub const ITEMS: usize = 6;
const REGIONS: usize = 6;
const ENTRANCES: usize = 12;
const LOCATIONS: usize = 14;
const NAMED: usize = 3;

pub fn graph(random: &mut ChaCha8Rng) -> Graph {
    let mut graph = Graph::new(ItemTable::new((0..ITEMS).map(|n| (format!("i{n}"), ItemId(n as i64)))), "r0");
    (1..REGIONS).for_each(|n| _ = graph.add_region(format!("r{n}")).unwrap());
    let region = |random: &mut ChaCha8Rng| RegionIdx::new(random.random_range(0..REGIONS));
    for n in 0..ENTRANCES {
        graph.add_entrance(format!("e{n}"), region(random), region(random), rule(random, 2)).unwrap();
    }
    for n in 0..LOCATIONS {
        graph.add_location(format!("l{n}"), region(random), Some(LocationId(n as i64)), rule(random, 2)).unwrap();
    }
    (0..NAMED).for_each(|n| graph.define(format!("n{n}"), rule(random, 2)).unwrap());
    graph.goal = rule(random, 2);
    graph
}

/// Collects a random item or, by `undo_chance`, goes back to an earlier moment. `marks` has one for each item held.
pub fn wander(
    state: &mut State,
    held: &mut Vec<ItemIdx>,
    marks: &mut Vec<Mark>,
    undo_chance: f64,
    random: &mut ChaCha8Rng,
) {
    if random.random_bool(undo_chance) && !held.is_empty() {
        let kept = random.random_range(0..held.len());
        state.undo(marks[kept]);
        held.truncate(kept);
        marks.truncate(kept);
    } else {
        marks.push(state.mark());
        held.push(ItemIdx::new(random.random_range(0..ITEMS)));
        state.collect(*held.last().unwrap());
    }
}

/// Built without the folding constructors, so that the compiler meets constants and zeros too.
fn rule(random: &mut ChaCha8Rng, depth: u32) -> Rule {
    let mut name = |prefix: &str, count: usize| format!("{prefix}{}", random.random_range(0..count)).into();
    let names = [name("i", ITEMS), name("r", REGIONS), name("e", ENTRANCES), name("l", LOCATIONS), name("n", NAMED)];
    let [item, region, entrance, location, named] = names;
    match random.random_range(0..if depth == 0 { 13 } else { 20 }) {
        0..3 => Rule::Always,
        3 => Rule::Never,
        4..8 => Rule::Has(item, random.random_range(0..3)),
        8 => {
            let term = |n| Term {
                item: format!("i{n}").into(),
                weight: random.random_range(0..4),
                cap: random.random_range(1..4),
            };
            let counter = Counter::new("sum", (0..ITEMS).chain([0]).map(term));
            Rule::Sum(counter, random.random_range(0..12))
        }
        9 => Rule::Region(region),
        10 => Rule::Entrance(entrance),
        11 => Rule::Location(location),
        12 => Rule::Named(named),
        _ => {
            let rules: Vec<_> = (0..random.random_range(0..5)).map(|_| rule(random, depth - 1)).collect();
            Rule::AtLeast(random.random_range(0..4), rules.into())
        }
    }
}
