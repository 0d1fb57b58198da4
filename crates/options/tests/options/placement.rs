use serde_json::json;
use tombolo_options::{Copies, Force, PlandoWorld};

use super::*;

#[test]
fn an_item_link_has_its_groups_expanded_and_exclusions_removed() {
    let options = options(
        "item_links: [{name: A Very Long Link Name, item_pool: [Tools], exclude: [Rope], replacement_item: Boat}]",
    );
    let link = &options.item_links()[0];
    assert_eq!((&*link.name, link.replacement_item.as_deref()), ("A Very Long Link", Some("Boat")));
    assert_eq!(Vec::from_iter(&link.item_pool), ["Lamp"]);
}

#[test]
fn contradictory_item_links_are_refused() {
    let link = |rest: &str| file(&format!("item_links: [{{item_pool: [Tools], {rest}}}]"));
    assert_refused(&link("name: L, local_items: [Lamp], non_local_items: [Tools]"), &["`Lamp` is both"]);
    assert_refused(&link("name: L, exlude: []"), &["did you mean `exclude`"]);
    assert_refused(&link("name: Ada"), &["name of the player"]);
    let other = "---\nname: Bo\ngame: Meadow\nMeadow: {item_links: [{name: L, item_pool: [Seed]}]}";
    assert_refused(&(link("name: L") + other), &["is for Meadow", "for Harbour"]);
}

#[test]
fn plando_blocks_are_normalised() {
    let options = options(
        "plando_items:\n- {item: Tools, location: Beach, count: 5}\n- {item: Boat, percentage: 0}\n\
         - {items: {Tools: 3, Lamp: true}, world: [Bo], force: true, count: {max: 2}, from_pool: false}",
    );
    let [single, several] = options.plando_items() else { panic!("{options:?}") };
    assert_eq!((single.items.len(), single.min, single.max, single.force), (2, Some(1), Some(1), Force::Silent));
    assert_eq!(several.items, [("Rope".into(), Copies::Exactly(3)), ("Lamp".into(), Copies::All)]);
    assert_eq!((several.min, several.max, several.force, several.from_pool), (Some(0), Some(2), Force::Fail, false));
    assert_eq!((&*several.locations[0], &several.world), ("Everywhere", &PlandoWorld::Named(vec!["Bo".into()])));
}

#[test]
fn connections_texts_and_bosses_are_read() {
    let connection = value("plando_connections: [{entrance: door, exit: [Hold], direction: exit}]");
    assert_eq!(connection, json!([{"entrance": "Door", "exit": "Hold", "direction": "exit"}]));
    assert_eq!(value("plando_texts: [{at: {sign: 1}, text: Hi}]"), json!([{"at": "sign", "text": ["Hi"]}]));
    assert_eq!(value("bosses: Pool-Eel"), json!("pool-eel;none"));
    assert_eq!(value("bosses: pool-eel;cave-crab;shuffled"), json!("pool-eel;cave-crab;shuffled"));
}

#[test]
fn wrong_plando_is_refused() {
    for (line, word) in [
        ("plando_items: [{item: Lmap}]", "`Lamp`"),
        ("plando_items: [{location: Beach}]", "names no item"),
        ("plando_items: [{items: [Lamp], count: {min: 2, max: 1}}]", "above its `max`"),
        ("plando_items: [{item: Lamp, percentage: 101}]", "0 to 100"),
        ("plando_connections: [{entrance: Door, exit: Deck}, {entrance: door, exit: Hold}]", "connected twice"),
        ("plando_texts: [{at: sing, text: x}]", "`sign`"),
        ("bosses: cave-eel", "cannot be placed"),
        ("bosses: none;pool-eel", "must come last"),
        ("bosses: pool-crab;cave-crab", "placed twice"),
    ] {
        assert_refused(&file(line), &[word]);
    }
}

#[test]
fn plando_that_is_turned_off_is_dropped_with_a_warning_unless_required() {
    let mut settings = settings();
    settings.plando = "texts".parse().unwrap();
    let text = file("plando_items: [{item: Lamp}]\nbosses: pool-eel;shuffled");
    let rolled = files(&text).roll(&games(), &settings).unwrap();
    assert!(rolled.players[0].options.plando_items().is_empty());
    assert_eq!(rolled.players[0].options.text("bosses"), Some("shuffled"));
    assert_mentions(&report(&rolled.warnings), &["plando of items", "plando of bosses"]);
    let problems = files(&(text + "requires: {plando: 'items, texts'}")).roll(&games(), &settings).unwrap_err();
    assert_mentions(&report(&problems), &["needs plando of items,"]);
}
