use crate::harness::{attempt, make, settings};

const PLAYERS: [&str; 6] =
    ["", "fickle: on", "local_items: [Key]", "early_lamp: on", "accessibility: minimal", "lamp_upstairs: on"];

#[test]
fn a_seed_gives_the_same_bytes_on_any_number_of_threads() {
    let on = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| make(&PLAYERS, 9).zip)
    };
    assert!(on(1) == on(1) && on(1) == on(4));
    assert!(on(1) != make(&PLAYERS, 10).zip);
}

#[test]
fn a_race_is_not_told_by_its_seed() {
    let race = |secret| {
        let mut settings = settings(9);
        settings.race(secret);
        attempt(&PLAYERS, &settings).unwrap().multiworld
    };
    let (one, other, open) = (race(1), race(2), make(&PLAYERS, 9).multiworld);
    assert!(one.race_mode && !open.race_mode);
    assert_eq!(one.seed_name, open.seed_name);
    assert!(one.slots != other.slots && one.slots != open.slots);
}

#[test]
fn bad_luck_in_many_slots_is_mended_slot_by_slot() {
    assert_eq!(make(&["fickle: on"; 60], 1).multiworld.slots.len(), 60);
}

#[test]
fn an_uncompressed_zip_holds_the_same_multiworld() {
    let mut settings = settings(9);
    settings.packing = tombolo_generate::Packing::Stored;
    let (stored, compressed) = (attempt(&PLAYERS, &settings).unwrap(), make(&PLAYERS, 9));
    assert_eq!(stored.multiworld, compressed.multiworld);
    assert!(stored.zip.len() > compressed.zip.len());
}
