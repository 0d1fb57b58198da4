//! Random worlds with random wishes: whatever the fill returns keeps every promise.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use tombolo_fill::{FillError, Playthrough, Spheres, Warning, balance, verify};
use tombolo_logic::{
    Accessibility, Classification, Counter, EarlyItem, Item, ItemRule, Locality, Logic, RegionIdx, Rule, Spot, Weight,
    World, WorldIdx, Worlds,
};
use tombolo_protocol::LocationId;

use crate::oracle::{assert_promises, play, play_all};
use crate::sketch::{empty_graph, fill, item, key, random};

const KEYS: usize = 6;

fn rule(random: &mut ChaCha8Rng, depth: u32) -> Rule {
    match random.random_range(0..if depth == 0 { 6 } else { 10 }) {
        0 | 1 => Rule::Always,
        2..5 => key(random.random_range(0..KEYS)),
        5 => Counter::total("keys", (0..KEYS).map(|n| format!("K{n}"))).at_least(random.random_range(1..5)),
        6 | 7 => rule(random, depth - 1) & rule(random, depth - 1),
        _ => key(random.random_range(0..KEYS)) | (rule(random, depth - 1) & key(random.random_range(0..KEYS))),
    }
}

fn world(owner: usize, random: &mut ChaCha8Rng) -> World {
    let mut graph = empty_graph();
    let regions = 5;
    for n in 1..regions {
        let (from, to) = (RegionIdx::new(random.random_range(0..n)), graph.add_region(format!("R{n}")).unwrap());
        graph.add_entrance(format!("E{n}"), from, to, rule(random, 1)).unwrap();
    }
    let locations = random.random_range(14..24);
    for n in 0..locations {
        let (region, rule) = if n < 2 { (0, Rule::Always) } else { (random.random_range(0..regions), rule(random, 2)) };
        graph.add_location(format!("L{n}"), RegionIdx::new(region), Some(LocationId(n as i64)), rule).unwrap();
    }
    let lair = graph.add_location("Lair", RegionIdx::new(regions - 1), None, rule(random, 2)).unwrap();
    let boss = Item::new(WorldIdx::new(owner), graph.add_event("Boss"), Classification::PROGRESSION);
    graph.goal = Rule::has("Boss") & rule(random, 1);

    let mut world = World::new(format!("P{owner}"), Logic::compile(graph).unwrap());
    world.sites[lair.get()].lock(boss);
    let keys = (0..KEYS).chain([0, 1]).map(|n| item(owner, &format!("K{n}")));
    world.pool =
        keys.chain([item(owner, "Cake")]).chain(std::iter::repeat(item(owner, "Coin"))).take(locations).collect();
    world.pool[7].class |= *[Classification::DEPRIORITIZED, Classification::SKIP_BALANCING].choose(random).unwrap();
    add_wishes(&mut world, owner, random);
    world
}

fn add_wishes(world: &mut World, owner: usize, random: &mut ChaCha8Rng) {
    world.accessibility = *[Accessibility::Full, Accessibility::Items, Accessibility::Minimal].choose(random).unwrap();
    world.balancing = *[0, 50, 99].choose(random).unwrap();
    world.start.extend(random.random_bool(0.3).then(|| item(owner, "K2")));
    for site in world.sites.iter_mut().skip(2).filter(|site| site.item.is_none()) {
        match random.random_range(0..25) {
            0 | 1 => site.weight = Weight::Excluded,
            2 => site.weight = Weight::Priority,
            3 => site.restrict(ItemRule::Own),
            4 => site.restrict(!ItemRule::Class(Classification::PROGRESSION)),
            _ => {}
        }
    }
    for locality in &mut world.locality[1..KEYS + 2] {
        *locality =
            *[Locality::Local, Locality::NonLocal].get(random.random_range(0..8)).unwrap_or(&Locality::Anywhere);
    }
    let kind = world.pool.choose(random).unwrap().kind;
    let local = random.random_bool(0.5) && world.locality[kind.get()] != Locality::NonLocal;
    world.early.extend(random.random_bool(0.4).then_some(EarlyItem { kind, count: 1, local }));
}

fn multiworld(seed: u64) -> Worlds {
    let random = &mut random(seed);
    (0..random.random_range(2..6)).map(|owner| world(owner, random)).collect()
}

/// The seeds that fill at the first attempt, which nearly all must.
fn filled(seeds: u64) -> Vec<(u64, Worlds, Vec<Warning>)> {
    let attempt = |seed| {
        let mut worlds = multiworld(seed);
        match fill(&mut worlds, seed) {
            Ok(warnings) => Some((seed, worlds, warnings)),
            Err(FillError::Stuck(_)) => None,
            Err(other) => panic!("seed {seed}: {other}"),
        }
    };
    let filled: Vec<_> = (0..seeds).filter_map(attempt).collect();
    assert!(filled.len() as u64 >= seeds * 97 / 100, "only {} of {seeds} filled", filled.len());
    filled
}

fn all_items(worlds: &Worlds) -> Vec<Item> {
    let placed = worlds.spots().filter_map(|spot| worlds[spot].item);
    let mut items: Vec<Item> = placed.chain(worlds.iter().flat_map(|world| world.pool.clone())).collect();
    items.sort();
    items
}

#[test]
fn every_item_is_placed_once_and_wishes_are_met_or_reported() {
    for (seed, worlds, warnings) in filled(300) {
        assert_eq!(all_items(&worlds), all_items(&multiworld(seed)), "seed {seed}");
        let spheres = play_all(&worlds).spheres;
        for (index, world) in worlds.indices().zip(worlds.iter()) {
            for early in &world.early {
                let is_it =
                    |spot: Spot| worlds[spot].item.is_some_and(|item| (item.owner, item.kind) == (index, early.kind));
                let met = spheres
                    .iter()
                    .any(|(&spot, &sphere)| sphere <= 1 && is_it(spot) && (!early.local || spot.world == index));
                let reported = warnings
                    .iter()
                    .any(|warning| matches!(warning, Warning::NotEarly { slot, .. } if *slot == world.name));
                assert!(met || reported, "seed {seed}");
            }
            let met = world.sites.iter().all(|site| site.weight != Weight::Priority || site.progression().is_some());
            let reported = warnings
                .iter()
                .any(|warning| matches!(warning, Warning::NoPriorityItem { slot, .. } if *slot == world.name));
            assert_ne!(met, reported, "seed {seed}");
        }
    }
}

#[test]
fn balancing_keeps_every_promise_and_delays_nothing() {
    let mut moved = 0;
    for (seed, before, _) in filled(200) {
        let mut worlds = before.clone();
        moved += balance(&mut worlds, &mut random(seed));
        assert_promises(&worlds, seed);
        assert_eq!(all_items(&worlds), all_items(&before), "seed {seed}");
        let stays = |spot: &Spot| {
            before[*spot].locked || before[*spot].item.unwrap().class.contains(Classification::SKIP_BALANCING)
        };
        assert!(worlds.spots().filter(stays).all(|spot| worlds[spot].item == before[spot].item), "seed {seed}");
        let spheres = play_all(&worlds).spheres;
        assert!(play_all(&before).spheres.iter().all(|(spot, sphere)| spheres[spot] <= *sphere), "seed {seed}");
    }
    assert!(moved > 50, "only {moved} items moved");
}

#[test]
fn the_playthrough_wins_and_no_listed_item_can_be_left_out() {
    for (seed, worlds, _) in filled(150) {
        let playthrough = Playthrough::new(&worlds);
        let (start, listed) = (&playthrough.start, playthrough.spheres.concat());
        let whole = play(&worlds, start, |spot| listed.contains(&spot));
        assert!(whole.won, "seed {seed}");
        for (number, sphere) in playthrough.spheres.iter().enumerate() {
            assert!(sphere.iter().all(|spot| whole.spheres[spot] == number), "seed {seed}");
        }
        for &left_out in &listed {
            assert!(
                !play(&worlds, start, |spot| spot != left_out && listed.contains(&spot)).won,
                "seed {seed}: {left_out:?}"
            );
        }
        for left_out in 0..start.len() {
            let fewer = [&start[..left_out], &start[left_out + 1..]].concat();
            assert!(!play(&worlds, &fewer, |spot| listed.contains(&spot)).won, "seed {seed}");
        }
    }
}

#[test]
fn the_final_check_agrees_with_the_naive_sweep_on_tampered_placements() {
    let mut refused = 0;
    for (seed, mut worlds, _) in filled(100) {
        let honest = Spheres::new(&worlds);
        let spots: Vec<Spot> = worlds.spots().filter(|&spot| !worlds.is_event(spot)).collect();
        for pair in spots.sample(&mut random(seed), 12).copied().collect::<Vec<_>>().chunks(2) {
            (worlds[pair[0]].item, worlds[pair[1]].item) = (worlds[pair[1]].item, worlds[pair[0]].item);
        }
        if !play_all(&worlds).won {
            assert!(
                verify(&worlds, &honest).is_err() && verify(&worlds, &Spheres::new(&worlds)).is_err(),
                "seed {seed}"
            );
            refused += 1;
        }
    }
    assert!(refused > 10);
}
