//! Rules that an oracle decides behave like the same rules as data.

use std::sync::{Arc, Mutex};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tombolo_logic::{
    Classification, Graph, Item, ItemIdx, ItemTable, LocationIdx, Logic, Oracle, PlainState, QuestionIdx, Rule, State,
    Sweep, World, WorldIdx, Worlds,
};
use tombolo_protocol::ItemId;

use crate::oracle::naive;
use crate::random::{ITEMS, graph, wander};

/// Answers question `n` with whether location `n` of its graph can be reached, and keeps the questions.
struct Reader(Graph, Mutex<Vec<Vec<usize>>>);

impl Oracle for Reader {
    fn answer(&self, counts: &[u32], questions: &[QuestionIdx]) -> Vec<bool> {
        self.1.lock().unwrap().push(questions.iter().map(|question| question.get()).collect());
        let held: Vec<_> = self.0.items().flat_map(|item| vec![item; counts[item.get()] as usize]).collect();
        let open = naive(&self.0, &held);
        questions
            .iter()
            .map(|question| open.contains(&**self.0.location_name(LocationIdx::new(question.get()))))
            .collect()
    }
}

/// The same world, with the rule of every second location left to an oracle.
fn veiled(graph: &Graph) -> (Graph, Arc<Reader>) {
    let (mut veiled, reader) = (graph.clone(), Arc::new(Reader(graph.clone(), Mutex::default())));
    for location in graph.locations().step_by(2) {
        veiled[location].rule = Rule::Asked(QuestionIdx::new(location.get()));
    }
    veiled.set_oracle(reader.clone());
    (veiled, reader)
}

#[test]
fn a_settled_state_agrees_with_a_naive_sweep_through_collecting_and_undoing() {
    for seed in 0..60 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let graph = graph(random);
        let (veiled, _) = veiled(&graph);
        let mut state = State::new(Logic::compile(veiled.clone()).unwrap());
        let (mut held, mut marks) = (Vec::new(), Vec::new());
        for _ in 0..20 {
            wander(&mut state, &mut held, &mut marks, 0.25, random);
            if random.random_bool(0.6) {
                state.settle();
                let (open, mut plain) = (naive(&graph, &held), PlainState::new(&veiled));
                plain.collect(held.iter().copied());
                for location in graph.locations() {
                    let expected = open.contains(&**graph.location_name(location));
                    assert_eq!([state.reaches(location), plain.reaches(location)], [expected; 2], "seed {seed}");
                }
            }
        }
    }
}

#[test]
fn sweeps_find_the_same_with_an_oracle_as_without() {
    for seed in 0..60 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let graphs = [graph(random), graph(random)];
        let world = |graph: Graph| World::new("w", Logic::compile(graph).unwrap());
        let mut open: Worlds = graphs.iter().cloned().map(world).collect();
        let mut hidden: Worlds = graphs.iter().map(|graph| world(veiled(graph).0)).collect();
        for spot in open.spots().collect::<Vec<_>>() {
            let (owner, kind) = (WorldIdx::new(random.random_range(0..2)), ItemIdx::new(random.random_range(0..ITEMS)));
            open[spot].item = Some(Item::new(owner, kind, Classification::PROGRESSION));
            hidden[spot].item = open[spot].item;
        }
        let findings = |worlds: &Worlds| {
            let reached = |sweep: &Sweep| worlds.spots().filter(|&spot| sweep.reaches(spot)).collect::<Vec<_>>();
            let mut sweep = Sweep::new(worlds);
            let start = sweep.mark_all();
            sweep.run(worlds);
            let everywhere = reached(&sweep);
            sweep.undo_all(&start);
            let mut first_sphere = sweep.next_sphere();
            first_sphere.sort();
            sweep.undo_all(&start);
            sweep.run_within(WorldIdx::new(0), |spot| worlds[spot].item);
            let at_home: Vec<_> = reached(&sweep).into_iter().filter(|spot| spot.world.get() == 0).collect();
            (everywhere, first_sphere, at_home)
        };
        assert_eq!(findings(&hidden), findings(&open), "seed {seed}");
    }
}

#[test]
fn the_oracle_is_asked_only_about_closed_places_in_open_regions_and_only_after_a_change() {
    let mut graph = Graph::new(ItemTable::new([("Key", ItemId(1))]), "r0");
    let tower = graph.add_region("Tower").unwrap();
    graph.add_entrance("Door", Graph::ORIGIN, tower, Rule::has("Key")).unwrap();
    for (name, region) in [("Shell", Graph::ORIGIN), ("Rock", Graph::ORIGIN), ("Lamp", tower)] {
        graph.add_location(name, region, None, Rule::Always).unwrap();
    }
    let (veiled, reader) = veiled(&graph);
    let mut state = State::new(Logic::compile(veiled).unwrap());
    state.settle();
    state.settle();
    state.collect(ItemIdx::new(0));
    state.settle();
    assert_eq!(*reader.1.lock().unwrap(), [[0], [2]]);
}
