use std::collections::BTreeMap;

use tombolo_logic::{Graph, Rule};

use crate::{Map, leads_to};

/// Houses around the start, each with one door.
fn village(houses: &[(&str, Rule)]) -> Map {
    let mut map = Map::new();
    for (name, rule) in houses {
        let house = map.room(name);
        map.door(name, Graph::ORIGIN, house, rule.clone(), ["outside", "inside"]);
    }
    map.shuffle.allow("outside", ["inside"]).allow("inside", ["outside"]);
    map
}

fn open_village() -> Map {
    village(&["Inn", "Mill", "Forge"].map(|name| (name, Rule::Always)))
}

fn refusal(map: &Map) -> String {
    map.shuffled(1).unwrap_err().to_string()
}

#[test]
fn every_arrangement_of_houses_is_about_as_likely() {
    let (map, mut counts) = (open_village(), BTreeMap::<_, u32>::new());
    for seed in 0..600 {
        let (graph, _) = map.shuffled(seed).unwrap();
        *counts.entry(["Inn in", "Mill in"].map(|door| leads_to(&graph, door).to_owned())).or_default() += 1;
    }
    assert_eq!(counts.len(), 6);
    assert!(counts.values().all(|count| (70..130).contains(count)), "{counts:?}");
}

#[test]
fn groups_lead_only_where_they_are_allowed() {
    let mut map = open_village();
    map.shuffle.coupled(false);
    for seed in 0..30 {
        let (_, layout) = map.shuffled(seed).unwrap();
        for link in layout.links {
            assert_ne!(map.graph.entrance_name(link.entrance).ends_with(" in"), link.exit.ends_with(" in"));
        }
    }
}

#[test]
fn a_lever_never_ends_up_behind_its_own_door() {
    let mut map = village(&[("Inn", Rule::Always), ("Vault", Rule::has("Lever"))]);
    map.event("Lever", map.graph.region("Inn").unwrap());
    assert!((0..30).all(|seed| leads_to(&map.shuffled(seed).unwrap().0, "Inn in") == "Inn"));
}

#[test]
fn the_start_keeps_room_for_the_keys() {
    let locked = Rule::all(["Red", "Green", "Blue"].map(Rule::has));
    let mut map = village(&[("Hall", Rule::Always), ("Closet", locked.clone()), ("Shed", locked)]);
    ["Red", "Green", "Blue"].into_iter().for_each(|key| map.key(key));
    map.chest(map.graph.region("Hall").unwrap(), Rule::Always);
    map.shuffle.open_at_start(0);
    assert!((0..30).all(|seed| leads_to(&map.shuffled(seed).unwrap().0, "Hall in") == "Hall"));
}

#[test]
fn a_confined_key_never_locks_its_own_dungeon() {
    let mut map = village(&[("Dungeon", Rule::Always), ("Vault", Rule::has("Red"))]);
    map.key("Red");
    map.shuffle.confine(map.inventory.pool.clone(), vec![map.inventory.vacant[1]]);
    assert!((0..30).all(|seed| leads_to(&map.shuffled(seed).unwrap().0, "Dungeon in") == "Dungeon"));
}

#[test]
fn a_joined_door_leads_there_and_back() {
    let mut map = open_village();
    map.shuffle.join("Inn in", "Forge out").join("Forge out", "Inn in");
    for seed in 0..10 {
        let (graph, layout) = map.shuffled(seed).unwrap();
        assert_eq!(leads_to(&graph, "Inn in"), "Forge");
        assert_eq!(layout.ways_in[graph.region("Forge").unwrap().get()], graph.entrance("Inn in").ok());
        assert_eq!(layout.ways_in[Graph::ORIGIN.get()], None);
    }
}

#[test]
fn joins_that_cannot_be_made_say_why() {
    let mut map = open_village();
    map.chute("Well", Graph::ORIGIN, Graph::ORIGIN, Rule::Always);
    map.shuffle.join("Inn in", "Mill out");
    for (entrance, exit, reason) in [
        ("Forge in", "Mill out", r#""Inn in" already leads to "Mill out""#),
        ("Forge in", "Mill in", r#"the groups "outside" and "outside" are never joined"#),
        ("Well", "Inn out", "one-way"),
        ("Attic", "Inn out", "not a shuffled way out"),
    ] {
        let mut map = map.clone();
        map.shuffle.join(entrance, exit);
        assert!(refusal(&map).contains(reason), "{}", refusal(&map));
    }
}

#[test]
fn groups_of_different_sizes_are_counted() {
    let mut map = open_village();
    let spare = map.way("Spare", Graph::ORIGIN, Graph::ORIGIN, Rule::Always);
    map.shuffle.two_way(spare, "outside");
    assert!(refusal(&map).contains(r#"group "outside" there are 4, and 3 that"#), "{}", refusal(&map));
}

#[test]
fn an_unreachable_goal_is_not_blamed_on_the_layout() {
    let mut map = open_village();
    map.graph.goal = Rule::has("Gold");
    assert!(refusal(&map).contains("wherever the entrances lead"));
}

#[test]
fn a_room_that_must_be_left_out_is_named_unless_the_slot_is_minimal() {
    let mut map = village(&[("Inn", Rule::Always), ("Vault", Rule::Never)]);
    map.graph.goal = Rule::Region("Vault".into());
    assert!(refusal(&map).contains(r#"left out "Inn""#), "{}", refusal(&map));
    map.inventory.is_minimal = true;
    assert_eq!(leads_to(&map.shuffled(1).unwrap().0, "Inn in"), "Vault");
}
