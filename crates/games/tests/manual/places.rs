use serde_json::json;
use tombolo_logic::{Classification, Item, WorldIdx};

use crate::Attic;

#[test]
fn regions_and_their_entrances_guard_their_locations() {
    let regions = json!({
        "$schema": "",
        "Hall": {"starting": true, "connects_to": ["Loft"], "exit_requires": {"Loft": "|A|"}},
        "Loft": {"requires": "|B|", "entrance_requires": {"Hall": "|C|"}},
    });
    let slot =
        Attic::new().data("regions", regions).locations(json!([{"name": "Door", "region": "Loft"}])).slot(json!({}));
    assert_eq!(["A B C", "A B", "A C", "B C"].map(|items| slot.reaches("Door", items)), [true, false, false, false]);
}

#[test]
fn without_a_starting_region_all_are() {
    let game = Attic::new().data("regions", json!({"Loft": {}})).locations(json!([{"name": "Door", "region": "Loft"}]));
    assert!(game.slot(json!({})).reaches("Door", ""));
}

#[test]
fn the_goal_is_chosen_and_the_others_go_or_stay() {
    let goals =
        json!([{"name": "Leave", "victory": true}, {"name": "Stay Put", "victory": true, "category": ["Extra"]}]);
    let game = Attic::new().locations(goals);
    let slot = game.slot(json!({"goal": "stay put"}));
    assert!(slot.has_location("Stay Put") && !slot.has_location("Leave"));
    let slot = game.clone().settings(json!({"unused_goals_are_locations": true})).slot(json!({}));
    assert_eq!(slot.0.world.pool.len(), 13);
    let error = game.try_slot(json!({"goal": 1, "extra": false}), 1).err().unwrap();
    assert!(error.to_string().contains("remove the goal `Stay Put`"));
}

#[test]
fn events_count_as_items_and_may_copy_a_location() {
    let events = json!([
        {"name": "Lit up", "copy_location": "Lamp", "visible": true, "category": ["Deeds"]},
        {"name": "Swept", "requires": "|B|", "category": ["Deeds", "Extra"]},
    ]);
    let locations = json!([{"name": "Door", "requires": "|@Deeds:all|"}, {"name": "Lamp", "requires": "|A|"}]);
    let game = Attic::new().data("events", events).locations(locations);
    let slot = game.slot(json!({}));
    assert!(slot.reaches("Door", "A B") && !slot.reaches("Door", "A") && slot.has_location("0_LIT_UP"));
    assert_eq!(slot.slot_data()["visible_events"], json!({"Lit up": ["Deeds"]}));
    assert!(game.slot(json!({"extra": false})).reaches("Door", "A"));
}

#[test]
fn a_location_holds_what_it_is_told_to() {
    let door = json!({"name": "Door", "place_item_category": ["Keys"], "dont_place_item": ["A", "B"]});
    let game = Attic::new().locations(json!([door]));
    let slot = game.slot(json!({}));
    assert_eq!((slot.names(slot.0.world.sites[0].item.as_slice()), slot.in_pool("C")), (vec!["C"], 0));
    let error = game.try_slot(json!({"extra": false}), 1).err().unwrap().to_string();
    assert!(error.contains("locations.json:2") && error.contains("`Door` must hold"), "{error}");
}

#[test]
fn a_location_bars_only_its_own_worlds_items() {
    let world =
        Attic::new().locations(json!([{"name": "Door", "dont_place_item_category": ["Keys"]}])).slot(json!({})).0.world;
    let admits = |owner, name| {
        let item = Item::new(WorldIdx::new(owner), world.graph().item(name).unwrap(), Classification::FILLER);
        world.sites[0].rule.as_ref().unwrap().admits(WorldIdx::new(0), item)
    };
    assert_eq!([admits(0, "A"), admits(0, "Gem"), admits(1, "A")], [false, true, true]);
}

#[test]
fn a_location_may_be_hinted_and_name_its_entrance() {
    let built =
        Attic::new().locations(json!([{"name": "Door", "prehint": true, "hint_entrance": "Stairs"}])).slot(json!({})).0;
    let door = built.world.graph().location("Door").unwrap();
    assert_eq!((built.start_hints, built.hint_entrances), (vec![door], vec![(door, "Stairs".into())]));
}

#[test]
fn unknown_names_are_refused_with_a_suggestion() {
    let game = || Attic::new().data("regions", json!({"Loft": {}, "Hall": {}}));
    game().locations(json!([{"name": "Door", "region": "Lofts"}])).assert_refused(&["locations.json:", "mean `Loft`"]);
    game()
        .locations(json!([{"name": "Door", "place_item": ["gem"]}]))
        .assert_refused(&["locations.json:", "mean `Gem`"]);
    game()
        .data("events", json!([{"name": "E", "copy_location": "Box1"}]))
        .assert_refused(&["events.json:", "mean `Box 1`"]);
    let regions = json!({"Loft": {"exit_requires": {"Hall": "|A|"}}, "Hall": {}});
    game().data("regions", regions).assert_refused(&["regions.json:", "`LoftToHall`", "connects_to"]);
}
