//! The incremental engine against a sweep that starts from nothing each time and knows only names.

use std::collections::BTreeSet;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tombolo_logic::{
    Classification, Graph, Item, ItemIdx, Logic, PlainState, Rule, Spot, State, Sweep, World, WorldIdx, Worlds,
};

use crate::random::{ITEMS, graph, wander};

/// The names of everything that `held` opens, and "goal".
pub fn naive(graph: &Graph, held: &[ItemIdx]) -> BTreeSet<String> {
    fn holds(rule: &Rule, count: &dyn Fn(&str) -> u32, open: &BTreeSet<String>) -> bool {
        match rule {
            Rule::Always => true,
            Rule::Never => false,
            Rule::Has(item, wanted) => count(item) >= *wanted,
            Rule::Sum(sum, wanted) => {
                sum.terms().iter().map(|term| count(&term.item).min(term.cap) * term.weight).sum::<u32>() >= *wanted
            }
            Rule::AtLeast(wanted, rules) => {
                rules.iter().filter(|rule| holds(rule, count, open)).count() >= *wanted as usize
            }
            Rule::Region(name) | Rule::Entrance(name) | Rule::Location(name) | Rule::Named(name) => {
                open.contains(&**name)
            }
            other => panic!("the oracle does not know {other:?}"),
        }
    }
    let count = |name: &str| held.iter().filter(|&&item| &**graph.item_name(item) == name).count() as u32;
    let mut open = BTreeSet::new();
    loop {
        let passes = |region, rule| open.contains(&**graph.region_name(region)) && holds(rule, &count, &open);
        let mut next = BTreeSet::from(["r0".to_owned()]);
        for entrance in graph.entrances().filter(|&entrance| passes(graph[entrance].from, &graph[entrance].rule)) {
            next.extend(
                [graph.entrance_name(entrance), graph.region_name(graph[entrance].to.unwrap())]
                    .map(|name| name.to_string()),
            );
        }
        let locations = graph.locations().filter(|&location| passes(graph[location].region, &graph[location].rule));
        next.extend(locations.map(|location| graph.location_name(location).to_string()));
        next.extend(
            graph.named_rules().filter(|(_, rule)| holds(rule, &count, &open)).map(|(name, _)| name.to_string()),
        );
        next.extend(holds(&graph.goal, &count, &open).then(|| "goal".to_owned()));
        if next == open {
            return open;
        }
        open = next;
    }
}

#[test]
fn collecting_and_undoing_agree_with_a_naive_sweep() {
    let mut opened = 0;
    for seed in 0..200 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let graph = graph(random);
        let mut state = State::new(Logic::compile(graph.clone()).unwrap());
        let (mut held, mut marks) = (Vec::new(), Vec::new());
        for _ in 0..25 {
            wander(&mut state, &mut held, &mut marks, 0.2, random);
            let open = naive(&graph, &held);
            let mut plain = PlainState::new(&graph);
            plain.collect(held.iter().copied());
            let listed: BTreeSet<_> = state.opened_since(Default::default()).collect();
            for location in graph.locations() {
                let expected = open.contains(&**graph.location_name(location));
                assert_eq!(
                    [state.reaches(location), listed.contains(&location), plain.reaches(location)],
                    [expected; 3],
                    "seed {seed}"
                );
                opened += usize::from(expected);
            }
            assert!(
                graph
                    .regions()
                    .all(|region| state.reaches_region(region) == open.contains(&**graph.region_name(region)))
            );
            assert!(
                graph.entrances().all(|way| state.reaches_entrance(way) == open.contains(&**graph.entrance_name(way)))
            );
            assert_eq!([state.is_finished(), plain.is_finished()], [open.contains("goal"); 2], "seed {seed}");
        }
    }
    assert!((10_000..60_000).contains(&opened), "the graphs are too tight or too loose to tell much: {opened}");
}

#[test]
fn a_sweep_across_worlds_agrees_with_naive_sweeps_in_turn() {
    for seed in 0..100 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut worlds: Worlds = (0..3).map(|_| World::new("w", Logic::compile(graph(random)).unwrap())).collect();
        for spot in worlds.spots().collect::<Vec<_>>() {
            let class = if random.random_bool(0.8) { Classification::PROGRESSION } else { Classification::USEFUL };
            let (owner, kind) = (WorldIdx::new(random.random_range(0..3)), ItemIdx::new(random.random_range(0..ITEMS)));
            worlds[spot].item = Some(Item::new(owner, kind, class));
        }
        let mut expected: Vec<Spot> = Vec::new();
        loop {
            let found = || expected.iter().filter_map(|&spot| worlds[spot].progression());
            let held = |world| found().filter(|item| item.owner == world).map(|item| item.kind).collect::<Vec<_>>();
            let open: Vec<_> = worlds.indices().map(|world| naive(worlds[world].graph(), &held(world))).collect();
            let next: Vec<Spot> =
                worlds.spots().filter(|&spot| open[spot.world.get()].contains(&**worlds.spot_name(spot))).collect();
            if std::mem::replace(&mut expected, next) == expected {
                break;
            }
        }
        let mut sweep = Sweep::new(&worlds);
        let start = sweep.mark_all();
        for _ in 0..2 {
            sweep.run(&worlds);
            assert_eq!(worlds.spots().filter(|&spot| sweep.reaches(spot)).collect::<Vec<_>>(), expected, "seed {seed}");
            sweep.undo_all(&start);
        }
    }
}

#[test]
fn the_way_into_a_region_leads_back_to_the_origin() {
    for seed in 0..100 {
        let graph = graph(&mut ChaCha8Rng::seed_from_u64(seed));
        let mut state = State::new(Logic::compile(graph.clone()).unwrap());
        graph.items().for_each(|item| state.collect(item));
        let ways = state.ways_in();
        for region in graph.regions().filter(|&region| state.reaches_region(region)) {
            let back = std::iter::successors(Some(region), |region| ways[region.get()].map(|way| graph[way].from));
            assert_eq!(back.take(100).last(), Some(Graph::ORIGIN), "seed {seed}");
        }
    }
}
