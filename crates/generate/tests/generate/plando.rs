use tombolo_protocol::{LocationId, SlotId};

use crate::harness::{failure, make};
use crate::tower::{CAKE, KEY, LAMP};

fn block(fields: &str) -> String {
    format!("plando_items: [{{{fields}}}]")
}

#[test]
fn an_item_goes_where_it_is_told_in_any_world() {
    for seed in 0..10 {
        let made = make(&[&block("item: Lamp, location: Chest 15, world: P2, force: true"), ""], seed);
        assert_eq!((made.chest(2, 15).item, made.chest(2, 15).receiver), (LAMP, SlotId(1)));
        assert_eq!(made.copies(1, LAMP).len(), 1);
    }
}

#[test]
fn counts_groups_and_early_locations_are_understood() {
    let both = "plando_items: [{items: {Key: true}, locations: [early_locations], force: true}, {items: {Cake: 2}, locations: [Top], count: 1}]";
    for seed in 0..10 {
        let made = make(&[both, ""], seed);
        assert!(made.copies(1, KEY).iter().all(|(world, placement)| *world == 1 && placement.location < LocationId(4)));
        assert!(
            made.copies(1, CAKE).iter().any(|(world, placement)| *world == 1 && placement.location >= LocationId(12))
        );
    }
}

#[test]
fn an_item_from_outside_the_pool_takes_the_place_of_filler() {
    let made = make(&[&block("item: Lamp, location: Chest 0, from_pool: false")], 1);
    assert_eq!([LAMP, CAKE, KEY].map(|item| made.copies(1, item).len()), [2, 2, 3]);
}

#[test]
fn a_key_behind_itself_is_refused_as_loudly_as_asked() {
    let locked_in = |force| block(&format!("item: Key, location: Chest 15, force: {force}"));
    assert!(
        failure(&[&locked_in("true")])
            .contains("P1: plando (Key: Chest 15): \"Key\" cannot lie at any of its locations")
    );
    let (warned, silent) = (make(&[&locked_in("false")], 1), make(&[&locked_in("silent")], 1));
    assert_eq!((warned.warnings.len(), silent.warnings.len(), silent.copies(1, KEY).len()), (1, 0, 3));
}

#[test]
fn a_misspelt_player_gets_a_suggestion() {
    let text = failure(&[&block("item: Lamp, location: Chest 1, world: p2, force: true"), ""]);
    assert!(text.contains("no player is called \"p2\"; did you mean \"P2\"?"), "{text}");
}

#[test]
fn nothing_counts_on_an_extra_item_that_finds_no_place() {
    // With a fourth key, one of the three could lie at the top. But that key has only an excluded chest to go to.
    let blocks = "exclude_locations: [Chest 0], \
        plando_items: [{item: Key, location: Chest 0, from_pool: false}, {item: Key, location: Chest 15}]";
    for seed in 0..10 {
        let made = make(&[blocks], seed);
        assert_eq!(made.copies(1, KEY).len(), 3);
        assert_ne!(made.chest(1, 15).item, KEY);
    }
}
