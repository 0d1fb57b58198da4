use std::collections::BTreeSet;

use serde_json::json;
use tombolo_logic::{EarlyItem, Locality};

use crate::Attic;

#[test]
fn ids_run_from_the_starting_index_and_may_jump() {
    let items =
        json!([{"name": "A", "value": {" Gold": 1}}, {"name": "B", "id": 200, "category": "Keys"}, {"name": "C"}]);
    let game = Attic::new()
        .settings(json!({"starting_index": "100", "filler_item_name": ["A", "Dust"]}))
        .data("items", items)
        .game();
    let package = &game.info().package;
    let ids: Vec<_> = package.item_name_to_id.iter().map(|(name, id)| (name.as_str(), id.0)).collect();
    assert_eq!(ids, [("A", 100), ("B", 200), ("C", 201), ("Dust", 202)]);
    assert_eq!(Vec::from_iter(package.item_name_groups.keys()), ["Everything", "Keys", "has_gold_value"]);
    assert_eq!(package.location_name_to_id["Box 12"].0, 111);
    assert_eq!(package.location_name_to_id["__Manual Game Complete__"].0, 113);
}

#[test]
fn copies_get_their_classes() {
    let mixed = json!({"name": "Mixed", "classification_count": {"progression": 2, "useful + trap": 1, "0b1001": 1}});
    let slot = Attic::new()
        .data("items", json!([mixed, {"name": "Both", "useful": true, "progression": true}]))
        .slot(json!({}));
    let mut classes: Vec<_> = slot.0.world.pool.iter().map(|item| item.class.bits()).collect();
    classes.sort_unstable();
    assert_eq!(classes, [0, 0, 0, 0, 0, 0, 0, 1, 1, 3, 6, 9]);
}

#[test]
fn a_share_of_the_filler_becomes_traps() {
    let slot = Attic::new()
        .data("items", json!([{"name": "Moth", "trap": true, "count": 0}]))
        .slot(json!({"filler_traps": 30}));
    assert_eq!((slot.in_pool("Moth"), slot.in_pool("Filler")), (3, 9));
}

#[test]
fn a_surplus_costs_the_least_useful_items() {
    let items = |keys| {
        json!([{"name": "Key", "progression": true, "count": keys}, {"name": "Map", "useful": true, "count": 3},
            {"name": "Moth", "trap": true, "count": 3}, {"name": "Lint", "count": 3}])
    };
    let mut slot = Attic::new().data("items", items(8)).slot(json!({}));
    assert_eq!(["Key", "Map", "Moth", "Lint"].map(|name| slot.in_pool(name)), [8, 3, 1, 0]);
    assert!(slot.0.context.take_warnings()[0].contains("5 that are not progression"));
    let error = Attic::new().data("items", items(13)).try_slot(json!({}), 1).err().unwrap();
    assert!(error.to_string().contains("13 progression items but only 12 locations"));
}

#[test]
fn starting_items_are_drawn_from_the_pool() {
    let game = Attic::new().settings(json!({"starting_items": [
        {"item_categories": ["Keys"], "random": 1},
        {"items": ["Gem"], "random": 2, "if_previous_item": ["A"]},
        {"items": ["Gem"], "yaml_option": ["!poor"]},
    ]}));
    let start = |options, seed| {
        let slot = game.try_slot(options, seed).unwrap();
        assert_eq!(slot.0.world.pool.len(), 12);
        slot.names(&slot.0.world.start).join(" ")
    };
    let starts: BTreeSet<_> = (0..20).map(|seed| start(json!({}), seed)).collect();
    assert_eq!(Vec::from_iter(starts), ["A Gem Gem", "B", "C"]);
    assert_eq!(start(json!({"poor": false}), 1).matches("Gem").count(), 5);
}

#[test]
fn items_may_be_early_or_local() {
    let items = json!([{"name": "A", "count": 3, "early": true, "local_early": 2, "local": true}]);
    let world = Attic::new().data("items", items).slot(json!({})).0.world;
    let kind = world.graph().item("A").unwrap();
    assert_eq!(world.early, [EarlyItem { kind, count: 1, local: false }, EarlyItem { kind, count: 2, local: true }]);
    assert_eq!(world.locality[kind.get()], Locality::Local);
}

#[test]
fn faulty_items_are_refused() {
    for (items, words) in [
        (json!([{"name": "A"}, {"name": "A"}]), ["items.json:5", "line 2"]),
        (json!([{"name": "A", "id": 9}, {"name": "B", "id": 9}]), ["too low", "use 10 or more"]),
        (json!([{"name": "A", "count": "many"}]), ["items.json:", "many"]),
        (json!([{"name": "A", "count": 1e12}]), ["items.json:", "from 0 to"]),
        (json!([{"name": "A", "classification_count": {"usefull": 1}}]), ["`usefull`", "did you mean `useful`"]),
        (json!([{"count": 1}]), ["items.json:2", "`name` is missing"]),
    ] {
        Attic::new().data("items", items).assert_refused(&words);
    }
}

#[test]
fn a_misspelt_key_and_its_consequence_are_warned_of() {
    let warnings =
        Attic::new().data("items", json!([{"name": "A", "progresion": true, "note": "x"}])).door("|A|").warnings();
    assert!(
        matches!(&warnings[..], [key, rule] if key.contains("mean `progression`") && rule.contains("not progression"))
    );
}
