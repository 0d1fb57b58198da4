use std::time::{Duration, SystemTime};

use tombolo_multiworld::{Archive, Save, write_atomically};
use tombolo_protocol::{ClientStatus, NetworkItem};

use crate::*;

pub fn save() -> Save {
    let mut save = Save::new(&sample());
    let ada = save.slots.entry(SlotId(1)).or_default();
    ada.checked.insert(LocationId(70_000));
    ada.hints = vec![hint()];
    ada.hints_used = 2;
    ada.alias = Some("Countess".into());
    ada.status = ClientStatus::Playing;
    ada.last_activity = Some(SystemTime::UNIX_EPOCH + Duration::from_millis(1_700_000_000_500));
    let item = NetworkItem { item: ItemId(300), location: LocationId(70_000), player: SlotId(1), ..Default::default() };
    let chen = save.slots.entry(SlotId(2)).or_default();
    chen.received = vec![item, NetworkItem { location: LocationId(-1), ..item }];
    chen.received_from_others = vec![item];
    save.slots.entry(SlotId(3)).or_default().group_collected.insert(SlotId(2));
    save.stored_data.insert("bits".into(), "-2361183241434822606849".parse().unwrap());
    save.game_options.insert("hint_cost".into(), 3.into());
    save
}

#[test]
fn a_multiworld_reads_back_unchanged() {
    assert_eq!(Multiworld::from_bytes(&sample().to_bytes()).unwrap(), sample());
}

#[test]
fn a_save_reads_back_unchanged() {
    assert_eq!(Save::from_bytes(&save().to_bytes()).unwrap(), save());
}

#[test]
fn a_save_does_not_belong_to_another_seed_of_the_same_players() {
    let mut other = sample();
    let moved = |place: &Placement| Placement::new(place.location, ItemId(9), place.receiver, place.flags);
    other.slots[0].locations = other.slots[0].locations.iter().map(moved).collect();
    assert!(save().belongs_to(&sample()));
    assert!(!save().belongs_to(&other));
}

#[test]
fn a_multiworld_is_found_in_a_zip_on_disk() {
    let mut archive = Archive::new();
    archive.add("AP_42_Spoiler.txt", b"secrets").unwrap();
    archive.add("__MACOSX/._AP_42.archipelago", b"not it").unwrap();
    archive.add("AP_42.archipelago", &sample().to_bytes()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("AP_42.zip");
    write_atomically(&path, b"older").unwrap();
    write_atomically(&path, &archive.finish().unwrap()).unwrap();
    assert_eq!(Multiworld::open(&path).unwrap(), sample());
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_zip_carries_no_time() {
    let mut archive = Archive::new();
    archive.add("a", b"b").unwrap();
    let first_of_january_1980 = [0, 0, 0x21, 0];
    assert_eq!(archive.finish().unwrap()[10..14], first_of_january_1980);
}

#[test]
fn locations_without_a_sphere_come_last() {
    let mut multiworld = sample();
    let place = Placement::new(LocationId(1), ItemId(2), SlotId(1), ItemFlags::empty());
    multiworld.slots[1].locations = [place].into_iter().collect();
    let read = Multiworld::from_bytes(&multiworld.to_bytes()).unwrap();
    assert_eq!(read.slots[1].locations[0].sphere, Some(2));
}
