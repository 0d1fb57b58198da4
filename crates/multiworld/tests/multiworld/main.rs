//! Files that are written, read back, damaged and forged.

mod hostile;
mod older_releases;
mod round_trip;

use std::io::Write;

use tombolo_multiworld::{Multiworld, Placement, Slot};
use tombolo_protocol::{Hint, HintStatus, ItemFlags, ItemId, LocationId, SlotId};

fn hint() -> Hint {
    Hint {
        receiving_player: SlotId(2),
        finding_player: SlotId(1),
        location: LocationId(70_000),
        item: ItemId(300),
        entrance: "Cellar door".into(),
        item_flags: ItemFlags::PROGRESSION,
        status: HintStatus::Priority,
        ..Hint::default()
    }
}

fn sample() -> Multiworld {
    let place = |location, item, receiver, sphere| {
        Placement::new(LocationId(location), ItemId(item), SlotId(receiver), ItemFlags::PROGRESSION).in_sphere(sphere)
    };
    let mut ada = Slot::player("Ada", "Caves");
    ada.locations = [place(1 << 40, -5, 3, 1), place(70_000, 300, 2, 0)].into_iter().collect();
    ada.slot_data = r#"{"bits":2361183241434822606849,"more":[1.5,null,true,{"é":-70000}]}"#.parse().unwrap();
    ada.start_inventory = vec![ItemId(4), ItemId(4)];
    ada.start_hints = vec![hint()];
    ada.entrances.insert(LocationId(70_000), "Cellar door".into());
    let mut chen = Slot::player("陈", "Caves");
    chen.locations = [place(1, 2, 1, 0)].into_iter().collect();

    let mut multiworld = Multiworld::new("42");
    multiworld.race_mode = true;
    multiworld.server_options.insert("hint_cost".into(), 7.into());
    let members = vec![multiworld.add_slot(ada), multiworld.add_slot(chen)];
    multiworld.add_slot(Slot::group("Both", "Caves", members));
    multiworld
}

fn packed(prefix: &[u8], pickle: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(prefix.to_vec(), flate2::Compression::default());
    encoder.write_all(pickle).unwrap();
    encoder.finish().unwrap()
}

fn pickle_of(multiworld: &Multiworld) -> Vec<u8> {
    let mut decoder = flate2::write::ZlibDecoder::new(Vec::new());
    decoder.write_all(&multiworld.to_bytes()[1..]).unwrap();
    decoder.finish().unwrap()
}

/// The sample, in which Ada's slot data is whatever `opcodes` push.
fn with_slot_data(opcodes: &[u8]) -> Vec<u8> {
    let mut multiworld = sample();
    multiworld.slots[0].slot_data = "HERE".into();
    packed(&[3], &replaced(&pickle_of(&multiworld), b"\x8c\x04HERE", opcodes))
}

fn replaced(bytes: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let at = bytes.windows(old.len()).position(|window| window == old).unwrap();
    [&bytes[..at], new, &bytes[at + old.len()..]].concat()
}
