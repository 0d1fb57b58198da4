//! The options that every game has.

use tombolo_protocol::{HintStatus, ItemFlags, LocationId};

use crate::harness::make;
use crate::tower::{CAKE, COIN, KEY, LAMP};

#[test]
fn local_and_non_local_items_keep_to_their_side() {
    for seed in 0..20 {
        let made = make(&["local_items: [Key, Coin], non_local_items: [Key, Lamp, Cake]", "", ""], seed);
        assert!([KEY, COIN].into_iter().flat_map(|item| made.copies(1, item)).all(|(world, _)| world == 1));
        assert!([LAMP, CAKE].into_iter().flat_map(|item| made.copies(1, item)).all(|(world, _)| world != 1));
    }
}

#[test]
fn a_lone_slot_has_no_non_local_items() {
    assert_eq!(make(&["non_local_items: [Key]"], 1).copies(1, KEY).len(), 3);
}

#[test]
fn a_start_inventory_adds_items_or_takes_them_from_the_pool() {
    let made = make(&["start_inventory: {Key: 2}", "start_inventory_from_pool: {Key: 2, Lamp: 2}"], 1);
    assert_eq!(made.multiworld.slots[0].start_inventory, [KEY, KEY]);
    assert_eq!(made.multiworld.slots[1].start_inventory, [KEY, KEY, LAMP, LAMP]);
    assert_eq!(
        [(1, KEY), (2, KEY), (2, LAMP), (2, COIN)].map(|(slot, item)| made.copies(slot, item).len()),
        [3, 1, 0, 13]
    );
    assert_eq!(made.warnings, ["P2: start_inventory_from_pool asks for 2 of \"Lamp\", and the pool had 1"]);
}

#[test]
fn excluded_locations_hold_filler_and_priority_ones_progression() {
    for seed in 0..20 {
        let made = make(&["exclude_locations: [Top], priority_locations: [Chest 9, Chest 12]"; 3], seed);
        for slot in 1..=3 {
            assert!((12..16).all(|chest| made.chest(slot, chest).item == COIN));
            assert_eq!(made.chest(slot, 9).flags, ItemFlags::PROGRESSION);
        }
    }
}

#[test]
fn early_and_confined_items_lie_where_the_game_asks() {
    for seed in 0..20 {
        let made = make(&["early_lamp: on", "lamp_upstairs: on"], seed);
        let ((early_world, early), (late_world, late)) = (made.copies(1, LAMP)[0], made.copies(2, LAMP)[0]);
        assert_eq!((early_world, early.sphere), (1, Some(0)));
        assert!(late_world == 2 && late.location >= LocationId(12));
    }
}

#[test]
fn start_hints_go_to_the_finder_and_the_receiver() {
    let made = make(
        &[
            "start_hints: [Lamp], non_local_items: [Lamp]",
            "",
            "start_location_hints: [Chest 5], local_items: [Everything]",
        ],
        1,
    );
    let [first, second, third] = [0, 1, 2].map(|slot| &made.multiworld.slots[slot].start_hints);
    assert_eq!(first, second);
    assert_eq!((first.len(), first[0].item, first[0].status), (1, LAMP, HintStatus::Priority));
    assert_eq!((third.len(), third[0].status, third[0].entrance.as_str()), (1, HintStatus::Unspecified, "Stairs 1"));
}

#[test]
fn each_player_gets_its_file_and_slot_data() {
    let made = make(&["", ""], 1);
    assert_eq!(made.file("_P2_P2.tower"), Some(vec![16]));
    assert_ne!(made.multiworld.slots[0].slot_data, made.multiworld.slots[1].slot_data);
}

#[test]
fn a_confined_item_stays_though_it_is_non_local() {
    let made = make(&["lamp_upstairs: on, non_local_items: [Lamp]", ""], 1);
    assert_eq!(made.copies(1, LAMP)[0].0, 1);
    assert!(made.warnings[0].starts_with("P1: \"Lamp\" cannot be non-local"), "{:?}", made.warnings);
}
