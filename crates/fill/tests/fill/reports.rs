//! Tight spots that players have run into with other generators. Each must work at the first attempt.

use tombolo_fill::{Fill, PanicMethod, Request, Spheres, Warning, place_among};
use tombolo_logic::{Accessibility, Classification, EarlyItem, ItemRule, Locality, Rule, Weight, World, WorldIdx};

use crate::sketch::{contents, fill, fill_with, find, item, key, random, worlds};

fn open(count: usize) -> Vec<Rule> {
    vec![Rule::Always; count]
}

fn all_local(world: &mut World) {
    world.locality.fill(Locality::Local);
}

#[test]
fn a_priority_location_that_works_for_one_slot_works_for_many() {
    // The last location needs every key but one.
    let rules = [open(8), vec![Rule::all((0..5).map(key))]].concat();
    for (slots, local, seed) in
        [1, 10, 40].into_iter().flat_map(|slots| (0..20).map(move |seed| (slots, seed % 2 == 0, seed)))
    {
        let mut worlds = worlds(slots, &rules, key(0), &["K0", "K1", "K2", "K3", "K4", "K5"], |world| {
            world.sites[8].weight = Weight::Priority;
            local.then(|| all_local(world));
        });
        assert_eq!(fill(&mut worlds, seed), Ok(vec![]), "{slots} slots, seed {seed}");
        assert!(contents(&worlds, 8).all(|item| item.is_progression()));
    }
}

#[test]
fn deprioritized_items_take_priority_locations_last() {
    for (priorities, seed) in [1, 2].into_iter().flat_map(|priorities| (0..20).map(move |seed| (priorities, seed))) {
        let mut worlds = worlds(1, &open(6), key(0), &["K0", "K1", "K2"], |world| {
            world.pool[1..3].iter_mut().for_each(|item| item.class |= Classification::DEPRIORITIZED);
            world.sites[..priorities].iter_mut().for_each(|site| site.weight = Weight::Priority);
        });
        assert_eq!(fill(&mut worlds, seed), Ok(vec![]));
        assert!(find(&worlds, item(0, "K0")).location.get() < priorities);
    }
}

#[test]
fn early_filler_moves_out_of_the_only_place_where_a_key_fits() {
    let rules = [open(2), vec![key(0); 4]].concat();
    for seed in 0..30 {
        let mut worlds = worlds(1, &rules, key(0), &["K0", "Cake"], |world| {
            world.sites[1].restrict(!ItemRule::Class(Classification::PROGRESSION));
            world.early.push(EarlyItem { kind: item(0, "Cake").kind, count: 1, local: false });
        });
        assert_eq!(fill(&mut worlds, seed), Ok(vec![]));
        assert_eq!(find(&worlds, item(0, "Cake")).location.get(), 1);
    }
}

#[test]
fn an_early_item_yields_to_a_key_and_says_so() {
    let mut worlds = worlds(1, &[Rule::Always, key(0), key(0)], key(0), &["K0", "Cake"], |world| {
        world.early.push(EarlyItem { kind: item(0, "Cake").kind, count: 1, local: false });
    });
    assert_eq!(fill(&mut worlds, 1), Ok(vec![Warning::NotEarly { slot: "P0".into(), item: "Cake".into() }]));
}

#[test]
fn a_chain_with_one_solution_is_found_by_swapping() {
    // Each key opens one location, and ten more keys open nothing but get in the way.
    let chain = (0..25).map(|n| Rule::all((0..n).map(key)));
    let rules: Vec<Rule> = chain.chain(vec![Rule::all((0..25).map(key)); 10]).collect();
    let names: Vec<String> = (0..35).map(|n| format!("K{n}")).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    for (slots, seed) in [(1, 0), (1, 1), (1, 2), (1, 3), (1, 4), (8, 5)] {
        let mut worlds = worlds(slots, &rules, Rule::all((0..25).map(key)), &names, all_local);
        assert_eq!(fill(&mut worlds, seed), Ok(vec![]), "{slots} slots, seed {seed}");
    }
}

#[test]
fn minimal_slots_beside_full_ones_generate() {
    // A minimal slot can finish with most of its world shut, and one location never opens.
    let rules = [open(1), vec![key(0), key(1), key(1), key(2), key(3), key(3), key(4)]].concat();
    let mut shut_away = 0;
    for seed in 0..100 {
        let mut worlds = worlds(4, &rules, key(0), &["K0", "K1", "K2", "K3", "K4", "K5", "Cake"], |_| {});
        for minimal in [0, 2].map(WorldIdx::new) {
            worlds[minimal].accessibility = Accessibility::Minimal;
            worlds[minimal].pool[4] = item(minimal.get(), "Coin");
        }
        assert_eq!(fill(&mut worlds, seed), Ok(vec![]), "seed {seed}");
        shut_away += usize::from(crate::oracle::play_all(&worlds).spheres.len() < 30);
    }
    assert!(shut_away > 0, "minimal accessibility made no difference");
}

#[test]
fn local_and_non_local_filler_keep_their_room() {
    for seed in 0..30 {
        let mut worlds = worlds(3, &open(6), key(0), &["K0", "K1", "K2", "K3"], |_| {});
        all_local(&mut worlds[WorldIdx::new(0)]);
        worlds[WorldIdx::new(1)].locality.fill(Locality::NonLocal);
        assert_eq!(fill(&mut worlds, seed), Ok(vec![]), "seed {seed}");
    }
}

#[test]
fn the_start_inventory_method_hands_over_what_has_no_place() {
    let mut worlds = worlds(1, &[key(0), key(0)], key(0), &["K0"], |_| {});
    let mut fill = Fill::default();
    fill.panic_method = PanicMethod::StartInventory;
    assert_eq!(
        fill_with(fill, &mut worlds, 1),
        Ok(vec![Warning::MovedToStart { slot: "P0".into(), item: "K0".into() }])
    );
    assert_eq!(worlds[WorldIdx::new(0)].start, [item(0, "K0")]);
}

#[test]
fn requests_that_compete_for_a_spot_are_both_met() {
    for seed in 0..30 {
        let mut worlds =
            worlds(1, &[Rule::Always, Rule::Always, key(0), key(1)], key(1), &[], |world| world.pool.truncate(2));
        let spots: Vec<_> = worlds.spots().collect();
        let mut requests = [
            Request { items: vec![item(0, "K0")], spots: vec![spots[0], spots[2]] },
            Request { items: vec![item(0, "K1")], spots: vec![spots[0], spots[1], spots[3]] },
        ];
        place_among(&mut worlds, &mut requests, &mut random(seed)).unwrap();
        fill(&mut worlds, seed).unwrap();
        assert_eq!([find(&worlds, item(0, "K0")), find(&worlds, item(0, "K1"))], [spots[0], spots[1]]);
        assert!(worlds[spots[0]].locked && worlds[spots[1]].locked);
    }
}

#[test]
fn a_slots_number_does_not_decide_how_deep_its_items_lie() {
    let rules: Vec<Rule> = (0..24).map(|n| Rule::all((0..n / 3).map(key))).collect();
    let mut depths = [0; 4];
    for seed in 0..400 {
        let mut worlds = worlds(4, &rules, key(7), &["K0", "K1", "K2", "K3", "K4", "K5", "K6", "K7"], |_| {});
        Fill::default().run(&mut worlds, &mut random(seed), &mut |_| unreachable!()).unwrap();
        for (sphere, spots) in Spheres::new(&worlds).iter().enumerate() {
            spots
                .iter()
                .filter_map(|&spot| worlds[spot].progression())
                .for_each(|item| depths[item.owner.get()] += sphere);
        }
    }
    let (least, most) = (depths.iter().min().unwrap(), depths.iter().max().unwrap());
    assert!(most * 100 < least * 104, "{depths:?}");
}
