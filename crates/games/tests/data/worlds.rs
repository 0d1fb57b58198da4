use std::collections::BTreeSet;

use tombolo_games::GameError;
use tombolo_logic::{Classification, Item, Locality, Weight, WorldIdx};

use crate::{build, copies, holding, load, slot_data};

const GAME: &str = "
goal: beat(Pit)
options:
  hard: toggle
  keys: {kind: range, max: 20, default: 3}
  traps: {kind: range, max: 100}
  monsters: bosses
conflicts: [{if: $hard and $keys == 0, message: A hard game needs keys.}]
items:
  Key: {class: progression, count: $keys, start: $hard, early: 1, local: true, within: {if: $hard, then: Cave}}
  Map: {class: {if: $hard, then: progression, else: useful}, non_local: true, id: 50}
  Crown: progression
  Pebble: {count: 2}
  Coin:
  Bees:
filler: [Coin]
traps: {percent: $traps, items: [Bees]}
bosses:
  Rat: {arena: Pit, requires: Key}
  Bat: {arena: Roof, requires: Crown, never_at: Well}
  Eel: {arena: Well}
texts: {sign: Keep out, motto: Onward}
slot_data: {bosses: =bosses(), texts: =texts(), fixed: [1, plain, '=\"$5\"'], who: =slot_name()}
regions:
  Start:
    exits: [Cave]
    locations:
      Throne: {holds: Crown}
      Bin: {excluded: true}
      Altar: {priority: true, accepts: [progression, Coin], refuses: foreign}
      Attic: {if: $hard}
  Cave:
    locations: [One, Two, Three, Four, Five, Six]
";

#[test]
fn counts_classes_and_places_follow_the_options() {
    let game = load(GAME).unwrap();
    let (easy, hard) = (build(&game, "", 1).unwrap(), build(&game, "hard: true", 1).unwrap());
    assert_eq!((copies(&easy.world, "Key"), easy.world.start.len(), easy.world.pool.len()), (3, 0, 8));
    assert_eq!((copies(&hard.world, "Key"), hard.world.start.len(), hard.world.pool.len()), (2, 1, 9));
    let map = easy.world.graph().item("Map").unwrap();
    let class = |pool: &[Item]| pool.iter().find(|item| item.kind == map).unwrap().class;
    assert_eq!(class(&easy.world.pool), Classification::USEFUL);
    assert_eq!(class(&hard.world.pool), Classification::PROGRESSION);
    assert_eq!(easy.world.locality[..3], [Locality::Local, Locality::NonLocal, Locality::Anywhere]);
    assert!(easy.world.early[0].local && easy.confinements.is_empty());
    assert_eq!(hard.confinements[0].locations.len(), 6);
}

#[test]
fn ids_follow_the_entry_above() {
    let ids = load(GAME).unwrap().info().package.item_name_to_id.values().map(|id| id.0).collect::<Vec<_>>();
    assert_eq!(ids, [1, 50, 51, 52, 53, 54]);
}

#[test]
fn locations_lock_weigh_and_limit_their_items() {
    let world = build(&load(GAME).unwrap(), "", 1).unwrap().world;
    let [throne, bin, altar] = &world.sites[..3] else { panic!() };
    assert!(throne.locked && copies(&world, "Crown") == 0);
    assert_eq!((bin.weight, altar.weight), (Weight::Excluded, Weight::Priority));
    let admits = |owner, name, class| {
        let item = Item::new(WorldIdx::new(owner), world.graph().item(name).unwrap(), class);
        altar.rule.as_ref().unwrap().admits(WorldIdx::new(0), item)
    };
    assert!(admits(0, "Key", Classification::PROGRESSION) && admits(0, "Coin", Classification::FILLER));
    assert!(!admits(1, "Key", Classification::PROGRESSION) && !admits(0, "Pebble", Classification::FILLER));
}

#[test]
fn the_pool_is_padded_or_trimmed_to_fit() {
    let game = load(GAME).unwrap();
    let world = |options| build(&game, options, 1).unwrap().world;
    assert_eq!((copies(&world(""), "Coin"), copies(&world(""), "Bees")), (2, 0));
    assert_eq!((copies(&world("traps: 100"), "Coin"), copies(&world("traps: 100"), "Bees")), (0, 2));
    assert_eq!((copies(&world("keys: 6"), "Pebble"), world("keys: 6").pool.len()), (1, 8));
}

#[test]
fn options_that_cannot_work_are_the_players_to_fix() {
    let game = load(GAME).unwrap();
    for (options, expected) in [
        ("keys: 8", "9 progression and useful items, but only 8 locations"),
        ("{hard: true, keys: 0}", "A hard game needs keys."),
        ("monsters: Pit-Eel;Roof-Rat;shuffle", "do not fit the arenas"),
    ] {
        let error = build(&game, options, 1).err().unwrap();
        assert!(matches!(&error, GameError::Options(message) if message.contains(expected)), "{error}");
    }
}

#[test]
fn plando_reaches_rules_and_slot_data() {
    let options = "{monsters: Pit-Bat;Roof-Eel;shuffle, plando_texts: [{at: sign, text: [Come, in]}]}";
    let built = build(&load(GAME).unwrap(), options, 1).unwrap();
    assert!(holding(&built.world, &["Crown"]).is_finished() && !holding(&built.world, &["Key"]).is_finished());
    let expected = r#"{"bosses": {"Pit": "Bat", "Roof": "Eel", "Well": "Rat"}, "fixed": [1, "plain", "$5"],
        "texts": {"sign": "Come\nin", "motto": "Onward"}, "who": "Ada"}"#;
    assert_eq!(slot_data(built), expected.parse().unwrap());
}

#[test]
fn bosses_go_everywhere_but_where_they_are_barred() {
    let game = load(GAME).unwrap();
    for (mode, arrangements) in [("none", 1), ("shuffle", 4), ("chaos", 18), ("singularity", 3), ("Rat", 1)] {
        let bosses = |seed| slot_data(build(&game, &format!("monsters: {mode}"), seed).unwrap());
        let seen: BTreeSet<_> = (0..150).map(|seed| bosses(seed).get("bosses").unwrap().to_string()).collect();
        assert_eq!(seen.len(), arrangements, "{mode}");
        assert!(seen.iter().all(|bosses| !bosses.contains(r#""Well":"Bat""#)));
    }
}
