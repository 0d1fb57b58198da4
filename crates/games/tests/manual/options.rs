use serde_json::json;
use tombolo_options::Visibility;

use crate::Attic;

#[test]
fn slot_data_holds_the_games_own_options_as_numbers() {
    let data =
        Attic::new().settings(json!({"death_link": true})).slot(json!({"mood": "stormy", "size": "large"})).slot_data();
    assert_eq!(data, json!({"death_link": 0, "size": 4, "mood": 5, "extra": 1, "visible_events": {}}));
}

#[test]
fn core_entries_adjust_manuals_own_options() {
    let core = json!({
        "goal": {"aliases": {"Lazy": 1}, "display_name": "Ending", "visibility": ["template", "spoiler"]},
        "death_link": {"default": true, "hidden": true},
        "filler_traps": {"values": {"Some": 25}},
    });
    let game = Attic::new()
        .settings(json!({"death_link": true}))
        .data("items", json!([{"name": "Moth", "trap": true}]))
        .locations(json!([{"name": "Leave", "victory": true}, {"name": "Stay", "victory": true}]))
        .data("options", json!({"core": core}));
    let data = game.slot(json!({"goal": "lazy", "filler_traps": "some"})).slot_data();
    assert_eq!([&data["goal"], &data["death_link"], &data["filler_traps"]], [1, 1, 25]);
    let schema = game.game().info().schema.clone();
    let goal = schema.option("goal").unwrap();
    assert_eq!((&*goal.display_name, goal.visibility), ("Ending", Visibility::TEMPLATE | Visibility::SPOILER));
    assert!(schema.option("death_link").unwrap().visibility.is_empty());
}

#[test]
fn names_become_identifiers_and_an_underscore_comments_one_out() {
    let choice = json!({"type": "choice", "values": {"a": 3}, "allow_custom_value": true});
    let user = json!({"2 player mode": {"type": "Toggle", "default": true}, "_old": 1, "motto": choice});
    let data = Attic::new().data("options", json!({"user": user})).slot(json!({"motto": "Onward"})).slot_data();
    assert_eq!(data, json!({"_2_player_mode": 1, "motto": "Onward", "extra": 1, "visible_events": {}}));
}

#[test]
fn a_category_is_switched_by_its_options() {
    let game = Attic::new()
        .data("categories", json!({"Extra": {"yaml_option": ["extra"]}, "Plain": {"yaml_option": ["!extra"]}}))
        .locations(json!([{"name": "Door", "category": ["Plain"]}]));
    let (on, off) = (game.slot(json!({})), game.slot(json!({"extra": false})));
    assert_eq!(
        (on.in_pool("C"), on.has_location("Door"), off.in_pool("C"), off.has_location("Door")),
        (1, false, 0, true)
    );
}

#[test]
fn faulty_options_are_refused() {
    for (option, words) in [
        (json!({"type": "Toogle"}), "did you mean `Toggle`"),
        (json!({"type": "Choice"}), "needs `values`"),
        (json!({"type": "Range", "range_start": 5}), "above the `range_end`"),
    ] {
        Attic::new().data("options", json!({"user": {"x": option}})).assert_refused(&["options.json:", words]);
    }
}
