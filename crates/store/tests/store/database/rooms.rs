use tombolo_protocol::{GamePackage, SlotType, Value};

use super::*;

#[tokio::test]
async fn a_seed_keeps_its_file_and_slots_for_as_long_as_it_has_a_room() {
    let database = Fresh::new().await;
    let room = database.room(database.new_room().await).await.unwrap().unwrap();
    let seed = database.seeds_of(database.owner).await.unwrap().remove(0);
    assert_eq!((seed.id, &*seed.slots[0].name, seed.slots[0].kind), (room.seed, "Ada", SlotType::Player));
    assert_eq!(database.seed_zip(seed.id).await.unwrap(), Some(multiworld().to_bytes()));
    assert_eq!(database.room_by_tracker(room.tracker).await.unwrap().as_ref(), Some(&room));
    assert_eq!(database.room(room.tracker.to_string().parse().unwrap()).await.unwrap(), None);
    assert_eq!(database.rooms_of(database.owner).await.unwrap(), database.rooms_of_seed(seed.id).await.unwrap());

    assert!(!database.delete_seed(seed.id).await.unwrap());
    database.delete_room(room.id).await.unwrap();
    assert!(database.delete_seed(seed.id).await.unwrap());
    assert_eq!(database.seed_zip(seed.id).await.unwrap(), None);
    assert_eq!(database.create_room(seed.id, database.owner, Vec::new()).await.unwrap(), None);
}

#[tokio::test]
async fn a_room_wakes_without_the_patches_of_a_large_zip() {
    let database = Fresh::new().await;
    let mut zip = tombolo_multiworld::Archive::packed(tombolo_multiworld::Packing::Stored);
    zip.add("AP_42.archipelago", &multiworld().to_bytes()).unwrap();
    zip.add("patch", &vec![0; 2 << 20]).unwrap();
    let zip = zip.finish().unwrap();
    let seed = database.add_seed(NewSeed::new(database.owner, zip.clone(), &multiworld())).await.unwrap();
    assert_eq!(database.seed_multiworld(seed).await.unwrap(), Some(multiworld().to_bytes()));
    assert!(database.seed_zip(seed).await.unwrap() == Some(zip));
}

#[tokio::test]
async fn a_package_is_not_stored_under_anothers_checksum() {
    let database = Fresh::new().await;
    let (checksum, mut false_one) = (GamePackage::archipelago().checksum.unwrap(), multiworld());
    false_one.games.values_mut().for_each(|package| package.item_name_to_id.clear());
    database.add_seed(NewSeed::new(database.owner, false_one.to_bytes(), &false_one)).await.unwrap();
    assert_eq!(database.game_package(&checksum).await.unwrap(), None);

    database.new_room().await;
    let package: Value = database.game_package(&checksum).await.unwrap().unwrap().parse().unwrap();
    assert_eq!(package.get("item_name_groups").unwrap().to_string(), r#"{"Everything":["Nothing"]}"#);
}

#[tokio::test]
async fn ports_are_stable_and_pass_on_only_from_abandoned_rooms() {
    let database = Fresh::new().await;
    let (a, b, c) = (database.new_room().await, database.new_room().await, database.new_room().await);
    let node = database.new_node().await;
    let port = async |room, abandoned| database.assign_port(room, 10..=12, abandoned, |port| port != 11).await.unwrap();
    assert_eq!([port(a, LONG).await, port(b, LONG).await, port(a, LONG).await], [Some(10), Some(12), Some(10)]);
    let changes = database.renew(&node, LONG).await.unwrap().port_changes;
    assert_eq!(port(c, LONG).await, None);

    take(&database, a, &node).await;
    assert_eq!(port(c, Duration::ZERO).await, Some(12));
    assert_eq!(database.ports().await.unwrap(), [(10, a), (12, c)]);
    assert_ne!(database.renew(&node, LONG).await.unwrap().port_changes, changes);
}
