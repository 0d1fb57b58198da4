use tombolo_fill::balance;
use tombolo_logic::{Rule, WorldIdx, Worlds};

use crate::oracle::play_all;
use crate::sketch::{find, item, key, random, worlds};

/// P1 can do nothing without its key, which lies at the end of P0's world.
fn one_slot_waiting(balancing: u8) -> Worlds {
    let rules = [vec![Rule::Always; 4], vec![key(0), key(1), key(2), key(2)]].concat();
    let mut busy = worlds(2, &rules, key(2), &[], |world| world.pool.clear());
    let waiting = worlds(2, &vec![key(0); 8], key(0), &[], |world| world.pool.clear());
    busy[WorldIdx::new(1)] = waiting[WorldIdx::new(1)].clone();
    busy[WorldIdx::new(1)].balancing = balancing;
    for spot in busy.spots().collect::<Vec<_>>() {
        busy[spot].item = Some(item(0, "Coin"));
    }
    for (location, item) in [(0, item(0, "K0")), (4, item(0, "K1")), (5, item(0, "K2")), (7, item(1, "K0"))] {
        busy[WorldIdx::new(0)].sites[location].item = Some(item);
    }
    busy
}

#[test]
fn a_waiting_slot_gets_its_key_sooner_only_if_it_asks() {
    for (balancing, moved, sphere) in [(0, 0, 3), (50, 1, 0)] {
        let mut worlds = one_slot_waiting(balancing);
        assert_eq!(balance(&mut worlds, &mut random(1)), moved);
        assert_eq!(play_all(&worlds).spheres[&find(&worlds, item(1, "K0"))], sphere);
    }
}
