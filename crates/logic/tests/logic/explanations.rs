use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use tombolo_logic::{Explainer, Graph, ItemTable, Logic, Needed, Rule, State};
use tombolo_protocol::ItemId;

use crate::random::graph;

#[test]
fn the_cheaper_of_two_ways_is_given() {
    let mut graph = Graph::new(ItemTable::new([("Key", ItemId(1)), ("Boat", ItemId(2)), ("Lamp", ItemId(3))]), "Shore");
    let island = graph.add_region("Island").unwrap();
    graph.add_entrance("Tunnel", Graph::ORIGIN, island, Rule::count("Key", 3)).unwrap();
    graph.add_entrance("Sea", Graph::ORIGIN, island, Rule::has("Boat")).unwrap();
    let cave = graph.add_location("Cave", island, None, Rule::has("Lamp")).unwrap();
    let moon = graph.add_location("Moon", island, None, Rule::Never).unwrap();
    let state = State::new(Logic::compile(graph).unwrap());

    let explainer = Explainer::new(&state);
    assert_eq!(explainer.location(cave).unwrap().iter().map(ToString::to_string).collect::<Vec<_>>(), ["Boat", "Lamp"]);
    assert_eq!(explainer.location(moon), None);
}

#[test]
fn supplying_what_is_said_to_be_missing_opens_the_location() {
    let mut supplied = 0;
    for seed in 0..200 {
        let graph = graph(&mut ChaCha8Rng::seed_from_u64(seed));
        let state = State::new(Logic::compile(graph.clone()).unwrap());
        let explainer = Explainer::new(&state);
        for (location, needs) in
            graph.locations().filter_map(|location| Some((location, explainer.location(location)?)))
        {
            assert_eq!(needs.is_empty(), state.reaches(location), "seed {seed}");
            let items = needs
                .iter()
                .map(|need| if let Needed::Item(name) = &need.what { Some((name, need.wanted)) } else { None });
            let Some(items) = items.collect::<Option<Vec<_>>>() else { continue };
            let mut richer = state.clone();
            for (name, wanted) in items {
                (0..wanted).for_each(|_| richer.collect(graph.item(name).unwrap()));
                supplied += 1;
            }
            assert!(richer.reaches(location), "seed {seed}");
        }
    }
    assert!(supplied > 200);
}
