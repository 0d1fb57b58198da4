use serde_json::Value;
use tombolo_generate::SpoilerLevel;

use crate::harness::{Outcome, attempt, settings};

fn at_level(level: SpoilerLevel, options: &[&str]) -> Outcome {
    let mut settings = settings(3);
    (settings.spoiler, settings.json_spoiler) = (level, true);
    attempt(options, &settings).unwrap()
}

fn text(made: &Outcome) -> String {
    String::from_utf8(made.file("_Spoiler.txt").unwrap()).unwrap()
}

#[test]
fn each_level_adds_a_part_and_none_changes_the_multiworld() {
    let levels = [SpoilerLevel::None, SpoilerLevel::Basic, SpoilerLevel::Playthrough, SpoilerLevel::Paths];
    let [none, basic, playthrough, paths] = levels.map(|level| at_level(level, &["", ""]));
    assert_eq!(none.file("_Spoiler.txt"), None);
    assert_eq!(none.multiworld, paths.multiworld);
    let parts = |made: &Outcome| {
        ["\nLocations:\n\nChest 0 (P1): ", "\n1: {\n", "\nPaths:\n"].map(|part| text(made).contains(part))
    };
    assert_eq!([&basic, &playthrough, &paths].map(parts), [[true, false, false], [true, true, false], [true; 3]]);
}

#[test]
fn the_text_has_archipelagos_layout() {
    let text = text(&at_level(SpoilerLevel::Paths, &["start_inventory: {Key: 4, Cake: 1}, lamp_upstairs: on"]));
    assert!(text.starts_with("\u{feff}Archipelago Version 0.6.7  -  Seed: 3\n\n"), "{text}");
    assert!(text.contains("\nGame:                            Tower\nLocation Count:                  16\n"), "{text}");
    assert!(text.contains("\n\nStarting Items:\n\nKey\nKey\nKey\nKey\nCake\n\nLocations:\n\n"), "{text}");
    assert!(text.contains("\n\nPlaythrough:\n\n0: {\n  Key\n  Key\n  Key\n}\n1: {\n  Chest 1"), "{text}");
    assert!(text.contains(": Lamp\n}\n2: {\n  Roof: Dawn\n}\n\nPaths:\n\n"), "{text}");
    assert!(
        text.contains("\nRoof\n        Menu -> Menu -> Floor 0\n   =>   Floor 0 -> Floor 0 -> Floor 1\n"),
        "{text}"
    );
}

#[test]
fn the_json_tells_the_same_placements_as_the_multiworld() {
    let made = at_level(SpoilerLevel::Paths, &["", ""]);
    let json: Value = serde_json::from_slice(&made.file("_Spoiler.json").unwrap()).unwrap();
    for (slot, chest) in (1..=2).flat_map(|slot| (0..16).map(move |chest| (slot, chest))) {
        let (item, placement) = (&json["slots"][slot - 1]["locations"][chest]["item"], made.chest(slot, chest));
        assert!(item["id"] == placement.item.0 && item["slot"] == placement.receiver.0);
    }
    let steps: Vec<&Value> = json["playthrough"]["spheres"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|sphere| sphere.as_array().unwrap())
        .collect();
    assert_eq!(steps.len(), 2 * 5);
    assert_eq!(steps[0]["path"][0], "Menu -> Floor 0");
}
