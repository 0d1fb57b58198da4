//! Saves that are resumed, taken over and refused.

mod database;
mod fixtures;
mod refusals;
mod resuming;

use std::time::SystemTime;

use tempfile::TempDir;
use tombolo_multiworld::{Multiworld, Placement, Save, Slot};
use tombolo_protocol::{ItemFlags, ItemId, LocationId, SlotId};
use tombolo_room::{Options, Room};
use tombolo_store::{Opened, Origin, Problem, SaveFiles, Store};

fn multiworld_with(item: i64) -> Multiworld {
    let mut slot = Slot::player("Ada", "Archipelago");
    let place = |location| Placement::new(LocationId(location), ItemId(item), SlotId(1), ItemFlags::empty());
    slot.locations = (1..=3).map(place).collect();
    let mut multiworld = Multiworld::new("42");
    multiworld.add_slot(slot);
    multiworld
}

fn multiworld() -> Multiworld {
    multiworld_with(7)
}

fn files() -> (TempDir, SaveFiles) {
    let folder = tempfile::tempdir().unwrap();
    let files = SaveFiles::beside(&folder.path().join("AP_42.zip"));
    (folder, files)
}

fn open(files: &SaveFiles) -> Opened {
    files.open(multiworld(), Options::default()).unwrap()
}

fn command(opened: &mut Opened, line: &str) {
    opened.room.console(line, SystemTime::now());
    opened.store.commit(&opened.room.take_output().records).unwrap();
}

fn checked(room: &Room) -> u64 {
    room.counters().locations_checked
}

fn apsave_with_a_check() -> Vec<u8> {
    let mut save = Save::new(&multiworld());
    save.slots.entry(SlotId(1)).or_default().checked.insert(LocationId(2));
    save.to_bytes()
}
