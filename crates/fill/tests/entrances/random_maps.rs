use std::collections::BTreeSet;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tombolo_logic::{Graph, ItemIdx, Rule};

use crate::{KEYS, Map};

const SIDES: [[&str; 2]; 5] = [["any", "any"], ["left", "right"], ["right", "left"], ["up", "down"], ["down", "up"]];

/// A map that can be finished as it stands: each room hangs on an earlier one, behind earlier events at most.
fn random_map(seed: u64, rooms: usize) -> Map {
    let (random, mut map) = (&mut ChaCha8Rng::seed_from_u64(seed), Map::new());
    let (mut regions, mut needs) = (vec![Graph::ORIGIN], KEYS.map(Rule::has).to_vec());
    let sides = &SIDES[..*[1, 3, 5].choose(random).unwrap()];
    for number in 0..rooms + random.random_range(0..=rooms / 3) {
        let (from, name) = (*regions.choose(random).unwrap(), format!("Way {number}"));
        let to = if number < rooms { map.room(&format!("Room {number}")) } else { *regions.choose(random).unwrap() };
        let rule = if random.random_bool(0.3) { needs.choose(random).unwrap().clone() } else { Rule::Always };
        match random.random_range(0..6) {
            0 => map.chute(&name, from, to, rule),
            1 => _ = map.way(&name, from, to, rule),
            _ => map.door(&name, from, to, rule, *sides.choose(random).unwrap()),
        }
        match random.random_range(0..8) {
            0 => {
                map.event(&format!("Lever {number}"), to);
                needs.push(Rule::has(format!("Lever {number}")));
            }
            1 => needs.push(Rule::Region(map.graph.region_name(to).clone())),
            _ => {}
        }
        regions.push(to);
    }
    KEYS.into_iter().for_each(|key| map.key(key));
    for [group, opposite] in SIDES {
        map.shuffle.allow(group, [opposite]);
    }
    map.shuffle.coupled(seed.is_multiple_of(2));
    map.graph.goal = Rule::all(needs);
    map
}

/// Whether the keys can be found in some order, each in a chest that is open without it.
fn can_be_filled(map: &Map, graph: &Graph, held: &[ItemIdx]) -> bool {
    let state = map.play(graph, held);
    let open = map.inventory.vacant.iter().filter(|&&chest| state.reaches(chest)).count();
    let mut missing = map.inventory.pool.iter().filter(|key| !held.contains(key));
    open >= map.inventory.pool.len()
        || open > held.len() && missing.any(|&key| can_be_filled(map, graph, &[held, &[key]].concat()))
}

#[test]
fn every_location_and_the_goal_stay_within_reach() {
    for seed in 0..400 {
        let map = random_map(seed, 4 + seed as usize % 30);
        let (graph, _) = map.shuffled(seed).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert!(map.is_complete(&graph), "seed {seed}");
        assert!(can_be_filled(&map, &graph, &[]) || !can_be_filled(&map, &map.graph, &[]), "seed {seed}");
    }
}

#[test]
fn each_place_to_come_out_is_used_once_and_ways_keep_their_kind() {
    for seed in 0..100 {
        let map = random_map(seed, 15);
        let (graph, layout) = map.shuffled(seed).unwrap();
        assert_eq!(layout.links.iter().map(|link| &link.exit).collect::<BTreeSet<_>>().len(), layout.links.len());
        for link in &layout.links {
            let is_two_way = map.shuffle.is_two_way(link.entrance);
            assert_eq!(is_two_way, !link.exit.ends_with(" end"));
            if is_two_way {
                let far_side = graph.entrance(&link.exit).unwrap();
                assert_ne!(far_side, link.entrance);
                assert_eq!(graph[link.entrance].to, Some(graph[far_side].from));
                let returns = layout.links.iter().find(|other| other.entrance == far_side).unwrap();
                let returns = returns.exit == *graph.entrance_name(link.entrance);
                assert_eq!(link.back, returns.then_some(far_side));
                assert!(returns || !seed.is_multiple_of(2), "a coupled door leads back");
            }
        }
    }
}

#[test]
fn a_seed_gives_one_layout_and_other_seeds_give_others() {
    let map = random_map(2, 20);
    let links = |seed| map.shuffled(seed).unwrap().1.links;
    assert_eq!(links(1), links(1));
    assert!((2..10).all(|seed| links(seed) != links(1)));
}

#[test]
fn a_map_of_hundreds_of_rooms_is_shuffled() {
    for seed in [1, 2] {
        let map = random_map(seed, 500);
        assert!(map.is_complete(&map.shuffled(seed).unwrap().0));
    }
}
