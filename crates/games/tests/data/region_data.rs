//! Region data in Pokémon Emerald's form.

use serde_json::{Value, json};

use super::*;

const BASE: &str = "goal: EVENT_WIN\nfiller: [Coin]\nitems: {Coin: , Key: progression}\n";

/// A town with two houses whose doors are two tiles wide inside, a hole into a cellar, and a lift.
fn town() -> Value {
    let region = |map: &str, locations: &[&str], exits: &[&str], warps: &[&str]| json!({ "parent_map": map, "has_grass": false, "locations": locations, "events": [], "exits": exits, "warps": warps });
    let mut regions = json!({
        "TOWN": region("M_TOWN", &["WELL"], &["FIELD"], &["M_TOWN:0/M_INN:0", "M_TOWN:1/M_SHOP:1", "M_TOWN:2/M_CELLAR:0"]),
        "FIELD": region("M_FIELD", &["BUSH"], &["TOWN"], &["M_FIELD:0/M_CELLAR:0!", "M_FIELD:1/MAP_DYNAMIC:-1!"]),
        "INN": region("M_INN", &["BED"], &[], &["M_INN:0,1/M_TOWN:0"]),
        "SHOP": region("M_SHOP", &["SHELF"], &[], &["M_SHOP:0,1/M_TOWN:1"]),
        "CELLAR": region("M_CELLAR", &[], &[], &["M_CELLAR:0/M_TOWN:2"]),
    });
    regions["CELLAR"]["events"] = json!(["EVENT_WIN"]);
    regions
}

fn load_with(settings: &str, regions: &Value) -> (Option<Arc<dyn Game>>, String) {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "game.yaml", format!("{HEADER}{BASE}origin: TOWN\n{settings}"));
    write(folder.path(), "regions/town.json", format!("{regions:#}"));
    write(folder.path(), "regions/unused/old.json", "not read");
    write(folder.path(), "known.json", r#"{"locations": {"WELL": 1, "BUSH": 2, "BED": 3, "SHELVES": 4, "OLD_1": 5}}"#);
    let (sender, warnings) = std::sync::mpsc::channel();
    let mut catalog = Catalog::bundled().on_warning(move |warning| sender.send(warning).unwrap());
    catalog.add_path(folder.path()).unwrap();
    let game = catalog.game("Test");
    let problems = game.as_ref().map_or_else(|error| error.problems().to_vec(), |_| warnings.try_iter().collect());
    let lines: Vec<_> =
        problems.iter().map(|problem| format!("{problem} ({})", problem.advice().unwrap_or(""))).collect();
    (game.ok(), lines.join("\n"))
}

fn destination(world: &World, entrance: &str) -> String {
    let graph = world.graph();
    graph.region_name(graph[graph.entrance(entrance).unwrap()].to.unwrap()).to_string()
}

#[test]
fn exits_and_warps_become_entrances() {
    let (game, warnings) = load_with("region_data: regions", &town());
    assert_eq!(warnings, "");
    let world = build(&game.unwrap(), "{}", 1).unwrap().world;
    let ways = ["TOWN -> FIELD", "M_TOWN:1/M_SHOP:1", "M_SHOP:0,1/M_TOWN:1", "M_FIELD:0/M_CELLAR:0!"];
    assert_eq!(ways.map(|way| destination(&world, way)), ["FIELD", "SHOP", "TOWN", "CELLAR"]);
    assert_eq!(world.graph().entrances().len(), 9, "the lift leads nowhere that logic knows");
}

#[test]
fn details_give_rules_and_more_places() {
    let settings = "region_data: regions\ndetails:
  TOWN -> FIELD: Key
  'M_TOWN:1/M_SHOP:1': {requires: Key}
  BED: {requires: Key, id: 70}
  INN: {locations: [Attic], groups: Indoors}";
    let game = load_with(settings, &town()).0.unwrap();
    let world = build(&game, "{}", 1).unwrap().world;
    let open = |items: &[&str]| {
        let state = holding(&world, items);
        ["WELL", "Attic", "BUSH", "SHELF", "BED"].map(|name| state.reaches(world.graph().location(name).unwrap()))
    };
    assert_eq!((open(&[]), open(&["Key"])), ([true, true, false, false, false], [true; 5]));
    assert_eq!(game.info().package.location_name_to_id["BED"].0, 70);
    assert_eq!(game.info().package.location_name_groups["Indoors"].len(), 2);
}

#[test]
fn warps_are_shuffled_in_pairs_unless_they_are_fixed() {
    let settings = "region_data: {files: regions, two_way: door, one_way: hole, fixed: 'M_CELLAR:*'}
shuffle: {groups: [door, hole], open_at_start: 0}";
    let game = load_with(settings, &town()).0.unwrap();
    let mut seen = std::collections::BTreeSet::new();
    for seed in 0..20 {
        let world = build(&game, "{}", seed).unwrap().world;
        assert_eq!(destination(&world, "M_TOWN:2/M_CELLAR:0"), "CELLAR");
        assert_eq!(destination(&world, "M_INN:0,1/M_TOWN:0"), "TOWN");
        seen.insert(destination(&world, "M_TOWN:0/M_INN:0"));
    }
    assert_eq!(Vec::from_iter(seen), ["INN", "SHOP"]);
}

#[test]
fn mistakes_are_reported_with_their_file() {
    let cases = [
        ("INN", "exits", json!(["TWON"]), "there is no region `TWON` (did you mean `TOWN`?)"),
        ("INN", "exits", json!(["INN"]), "`INN` has an exit to itself"),
        ("INN", "locations", json!(["WELL"]), "the location `WELL` is already claimed by"),
        ("INN", "events", json!(["EVENT_WIN"]), "the event `EVENT_WIN` is already claimed by"),
        ("INN", "warps", json!(["M_SHOP:0,1/M_TOWN:1"]), "the warp `M_SHOP:0,1/M_TOWN:1` is already claimed by"),
        ("INN", "warps", json!([]), "no region claims the destination of the warp `M_TOWN:0/M_INN:0`"),
        ("INN", "warps", json!(["M_INN:0,1/M_TOWN:1"]), "`M_INN:0,1/M_TOWN:1` is one-way"),
        ("INN", "warps", json!(["M_INN:0,1/M_TOWN:0!"]), "is marked one-way, but `M_TOWN:0/M_INN:0` leads back"),
        ("INN", "warps", json!(["M_INN:1,0/M_TOWN:0"]), "not in ascending order"),
        ("INN", "warps", json!(["M_INN:0,1/M_TOWN:0", "M_INN:1/M_TOWN:1!"]), "`M_INN:1` is already part of the warp"),
        ("INN", "warps", json!(["M_INN:zero/M_TOWN"]), "is not a warp"),
        ("INN", "parent_map", json!("M_SHOP"), "this warp starts on `M_INN`, but `INN` is on `M_SHOP`"),
    ];
    for (region, key, value, expected) in cases {
        let mut regions = town();
        regions[region][key] = value;
        let (_, report) = load_with("region_data: regions", &regions);
        assert!(
            report.lines().any(|line| line.contains("town.json:") && line.contains(expected)),
            "{expected}: {report}"
        );
    }
    let (_, report) = load_with("region_data: regions\ndetails: {SHELFF: Key}", &town());
    assert!(report.contains("game.yaml:8") && report.contains("did you mean `SHELF`?"), "{report}");
}

#[test]
fn names_are_held_against_those_that_the_game_has() {
    let (game, report) = load_with("region_data: {files: regions, known: known.json, ignore: [OLD_*]}", &town());
    assert!(game.is_none());
    assert!(report.contains("there is no known location called `SHELF`"), "{report}");
    assert!(report.contains("no region claims the location `SHELVES`") && !report.contains("`OLD_1` (add"), "{report}");
}
