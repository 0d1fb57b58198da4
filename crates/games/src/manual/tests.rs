//! Old releases. Their code is not here to be recognised, so these tests say which behaviours they have.

use base64::prelude::{BASE64_STANDARD, Engine};
use rand::SeedableRng;
use serde_json::{Value, json};
use tombolo_logic::{Logic, WorldIdx, Worlds};
use tombolo_options::Options;
use tombolo_protocol::{ItemId, LocationId};

use super::release::Release;
use super::*;
use crate::{Context, Draft, Finished, Random};

const FERRY: &[(&str, &str)] = &[
    ("data/game.json", r#"{"game": "Ferry", "player": "Al", "filler_item_name": "Foam", "starting_index": 50}"#),
    ("data/items.json", r#"[{"name": "Oar", "progression": true, "category": "Wood"}, {"name": "Foam"}]"#),
    (
        "data/locations.json",
        r#"[{"name": "Dock", "victory": true, "requires": "|Oar|"},
            {"name": "Pier"},
            {"name": "Buoy", "requires": "(|Oar| or |@Sails|, "}]"#,
    ),
];

fn ferry(release: Release) -> Result<(Arc<dyn Game>, Problems), Refusal> {
    load_data(&Files::embedded("ferry", FERRY), &Python { release: Some(release), own_functions: Vec::new() })
}

#[test]
fn the_first_releases_make_ids_from_the_name_and_rename_the_goal() {
    let (game, _) = ferry(Release::empty()).unwrap();
    let package = &game.info().package;
    let first = 15_302_973_000;
    assert_eq!(Vec::from_iter(package.item_name_to_id.values()), [&ItemId(first), &ItemId(first + 2)]);
    assert_eq!(package.location_name_to_id["Pier"], LocationId(first + 500));
    assert_eq!(package.location_name_to_id["__Manual Game Complete__"], LocationId(first + 503));
    assert!(!package.location_name_to_id.contains_key("Dock"));
    assert_eq!(Vec::from_iter(package.item_name_groups.keys()), ["Everything", "W", "d", "o"]);
}

#[test]
fn a_listed_filler_keeps_its_id_only_in_new_releases() {
    let id = |release| ferry(release - Release::STRICT_REQUIRES).unwrap().0.info().package.item_name_to_id["Foam"];
    assert_eq!(id(Release::all()), ItemId(51));
    assert_eq!(id(Release::all() - Release::LISTED_FILLER), ItemId(52));
}

#[test]
fn slips_that_an_old_release_passes_over_are_warnings_there() {
    let (_, warnings) = ferry(Release::empty()).unwrap();
    assert_eq!(warnings.len(), 3, "{warnings:?}");
    assert!(matches!(ferry(Release::all()), Err(Refusal::Invalid(_))));
}

#[test]
fn an_old_client_gets_base64() {
    let (game, _) = ferry(Release::empty()).unwrap();
    let options = Options::defaults(&game.info().schema).unwrap();
    let mut draft = Draft::new(Context::new(game.clone(), WorldIdx::new(0), "Zoë", options, Random::seed_from_u64(1)));
    game.create_regions(&mut draft).unwrap();
    let mut built = draft.build(Logic::compile).unwrap();
    let worlds = Worlds::from_iter([built.world]);
    let files = game.generate_output(&mut Finished::new(&worlds, &mut built.context, "1", false)).unwrap();
    let content: Value = serde_json::from_slice(&BASE64_STANDARD.decode(&files[0].content).unwrap()).unwrap();
    assert_eq!([&content["game"], &content["player_name"]], ["Manual_Ferry_Al", "Zoë"]);
    assert_eq!(content["player_id"], 1);
    assert_eq!(content["locations"]["Pier"], json!({"name": "Pier", "id": 15_302_973_500_i64, "region": "Manual"}));
}

#[test]
fn python_of_the_games_own_is_a_refusal_of_its_own_kind() {
    const HOOKED: &[(&str, &str)] = &[("hooks/World.py", "def after_set_rules(world):\n    world.go()\n")];
    assert!(matches!(load(&Files::embedded("ferry", HOOKED)), Err(Refusal::NeedsPython(_))));
    const CALLING: &[(&str, &str)] = &[
        FERRY[0],
        FERRY[1],
        ("data/locations.json", r#"[{"name": "Pier", "requires": "{isCalm()}"}]"#),
        ("hooks/Rules.py", "def isCalm():\n    return True\n"),
    ];
    assert!(matches!(load(&Files::embedded("ferry", CALLING)), Err(Refusal::NeedsPython(_))));
}
