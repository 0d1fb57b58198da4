use serde_json::json;
use tombolo_options::Accessibility;

use super::*;

#[test]
fn values_are_read_in_every_spelling() {
    for (line, expected) in [
        ("storms: Enabled", json!(true)),
        ("fog: 0", json!(false)),
        ("fog: {}", json!(true)),
        ("tide: off", json!("off")),
        ("tide: KING", json!("spring")),
        ("tide: 2", json!("high")),
        ("tide: [spring]", json!("spring")),
        ("tide: {low: 0, high: '3', spring: 0.5}", json!("high")),
        ("steps: '42'", json!(42)),
        ("steps: Tall", json!(80)),
        ("steps: -1", json!(-1)),
        ("steps: high", json!(99)),
        ("steps: default", json!(20)),
        ("depth: random-range--3--3", json!(-3)),
        ("progression_balancing: on", json!(50)),
        ("progression_balancing: off", json!(0)),
        ("flag: BLUE", json!("blue")),
        ("flag: Jolly Roger", json!("Jolly Roger")),
        ("motto: 12", json!("12")),
        ("boats: Yawl, Ketch", json!(["Ketch", "Yawl"])),
        ("boats:", json!([])),
        ("route: [b, a, b, 1]", json!(["b", "a", "b", 1])),
        ("colours: {hull: [1, 2]}", json!({"hull": [1, 2]})),
        ("cargo: {tea: 0}", json!({"tea": 0})),
        ("start_inventory: {Lamp: 0, Rope: 2}", json!({"Rope": 2})),
        ("local_items: [Tools, Boat]", json!(["Boat", "Lamp", "Rope"])),
        ("exclude_locations: [Everywhere]", json!(["Beach", "Reef 1", "Reef 2"])),
    ] {
        assert_eq!(value(line), expected, "{line}");
    }
}

#[test]
fn wrong_values_are_refused_with_their_line_and_a_way_out() {
    for (line, words) in [
        ("storms: maybe", ["`maybe`", "`true`"]),
        ("storms:", ["found nothing", "`true`"]),
        ("tide: hgih", ["`hgih`", "did you mean `high`"]),
        ("tide: high:50", ["`high:50`", "`high: 50`"]),
        ("start_inventory: {Lamp:1}", ["no count", "`Lamp: 1`"]),
        ("start_inventory: [Lamp: 2]", ["a list", "`Lamp: 1`"]),
        ("tide: 9", ["`9`", "`spring`"]),
        ("tide: {low: 0}", ["zero", "weight of 1"]),
        ("tide: {low: lots}", ["`lots`", "value: 50"]),
        ("tide: []", ["nothing to pick", "add a value"]),
        ("steps: 100", ["100", "99"]),
        ("steps: 2.5", ["`2.5`", "1 to 99"]),
        ("steps: random-range-0-5", ["outside", "random-range-1-99"]),
        ("steps: random-hi", ["`random-hi`", "random-high"]),
        ("boats: [skif]", ["`skif`", "`Skiff`"]),
        ("colours: {mast: red}", ["`mast`", "`hull`"]),
        ("cargo: {tea: 6}", ["`tea`", "at most 5"]),
        ("start_inventory: [Lamp]", ["a list", "`Lamp: 1`"]),
        ("start_inventory: {Lamp}", ["no count", "`Lamp: 1`"]),
        ("start_inventory: {Tools: 1}", ["is a group", "`Rope`"]),
        ("start_hints: [Lamp: Red]", ["expected a name", "'Lamp: Red'"]),
        ("oars: 2", ["no longer", "remove"]),
    ] {
        let place = format!("error ada.yaml:4: {}:", line.split(':').next().unwrap());
        assert_refused(&file(line), &[&place, words[0], words[1]]);
    }
}

#[test]
fn items_accessibility_is_full_unless_the_game_offers_it() {
    assert_eq!(options("accessibility: items").accessibility(), Accessibility::Full);
    let game = Arc::new(GameSchema::new("Keys").with_options([OptionDef::items_accessibility()]));
    assert_eq!(Options::defaults(&game).unwrap().accessibility(), Accessibility::Items);
    assert_eq!(game.options().nth(1).unwrap().name, "accessibility");
}

#[test]
fn slot_data_has_numbers_and_the_spoiler_has_words() {
    let options = options("tide: spring\nboats: [Yawl, Ketch]");
    let data = options.slot_data(["fog", "tide", "boats"]);
    assert_eq!(Json::from(data), json!({"fog": 1, "tide": 3, "boats": ["Ketch", "Yawl"]}));
    let spoiler: String = options.for_spoiler().map(|(name, value)| format!("{name}: {value}\n")).collect();
    assert_mentions(&spoiler, &["Fog: Yes\n", "Tide: Spring\n", "Boats: Ketch, Yawl\n", "Cargo: salt: 2\n"]);
    assert!(!spoiler.contains("Secret"));
}

#[test]
fn equal_values_in_other_spellings_are_equal_options() {
    let distinct = std::collections::HashSet::<_>::from_iter(["tide: king", "tide: 3", "tide: low"].map(options));
    assert_eq!(distinct.len(), 2);
}

#[test]
fn a_games_wrong_default_or_preset_is_found() {
    assert!(harbour().problems().is_empty());
    let mut game = GameSchema::new("Bad").with_options([OptionDef::range("size", 1, 3).default(7)]);
    game.presets.push(Preset::new("P", [("sise", 1.into())]));
    assert_mentions(&report(&Arc::new(game).problems()), &["size: 7 is above", "did you mean `size`"]);
}
