//! A small game for the targets to start from, so that none needs a corpus to get past the first checks.

use std::io::{Read, Write};
use std::net::Ipv4Addr;
use std::time::SystemTime;

use tombolo_multiworld::{Multiworld, Placement, Slot};
use tombolo_protocol::{GamePackage, ItemFlags, ItemId, LocationId, SlotId, Value};
use tombolo_room::{ConnectionId, Options, Peer, Record, Room};

pub const NOW: SystemTime = SystemTime::UNIX_EPOCH;

/// One of each packet, a line each.
pub const SESSION: &str = r#"[{"cmd":"LocationChecks","locations":[1,2]},{"cmd":"Sync"},{"cmd":"GetDataPackage","games":["G"]}]
[{"cmd":"LocationScouts","locations":[3],"create_as_hint":2},{"cmd":"CreateHints","locations":[4],"player":1,"status":20}]
[{"cmd":"UpdateHint","player":1,"location":3,"status":30},{"cmd":"ConnectUpdate","tags":["DeathLink"],"items_handling":1}]
[{"cmd":"SetNotify","keys":["k"]},{"cmd":"Set","key":"k","default":9,"operations":[{"operation":"pow","value":99}]}]
[{"cmd":"Set","key":"l","default":[1.5,{"a":"b"}],"want_reply":true,"operations":[{"operation":"mul","value":2}]}]
[{"cmd":"Get","keys":["k","_read_hints_0_1"]},{"cmd":"Bounce","slots":[1],"tags":["DeathLink"],"data":{}}]
[{"cmd":"Say","text":"!alias Al"},{"cmd":"Say","text":"!hint Item 1"},{"cmd":"Say","text":"!getitem Item 2"}]
[{"cmd":"Say","text":"!admin login x"},{"cmd":"Say","text":"!admin /option hint_cost 0"}]
[{"cmd":"StatusUpdate","status":30}]"#;

pub fn multiworld() -> Multiworld {
    let mut multiworld = Multiworld::new("1");
    let mut package = GamePackage {
        item_name_to_id: (1..=4).map(|id| (format!("Item {id}"), ItemId(id))).collect(),
        location_name_to_id: (1..=4).map(|id| (format!("Place {id}"), LocationId(id))).collect(),
        item_name_groups: [("Group".into(), vec!["Item 1".into()])].into(),
        ..GamePackage::default()
    };
    package.seal();
    multiworld.games.insert("G".into(), package);
    for name in ["A", "B"] {
        let mut slot = Slot::player(name, "G");
        let place =
            |id: u32| Placement::new(LocationId(id.into()), ItemId(id.into()), SlotId(id % 3 + 1), ItemFlags::TRAP);
        slot.locations = (1..=4).map(|id| place(id).in_sphere(id / 2)).collect();
        slot.start_inventory.push(ItemId(1));
        multiworld.add_slot(slot);
    }
    multiworld.add_slot(Slot::group("Both", "G", vec![SlotId(1), SlotId(2)]));
    multiworld
}

pub fn options() -> Options {
    let mut options = Options::default();
    options.server_password = Some("x".into());
    options
}

/// Logs in as A and sends each line. Whatever the room answers must be JSON. Returns what it wants stored.
pub fn play(room: &mut Room, lines: &str) -> Vec<Record> {
    let connect = r#"[{"cmd":"Connect","name":"A","game":"G","password":null,"uuid":"","tags":[],"items_handling":7,
        "version":{"major":0,"minor":6,"build":7,"class":"Version"}}]"#;
    room.open(ConnectionId(1), Peer::new(Ipv4Addr::LOCALHOST.into(), true), NOW);
    std::iter::once(connect).chain(lines.lines()).for_each(|line| room.receive(ConnectionId(1), line, NOW));
    let output = room.take_output();
    for frame in &output.frames {
        frame.text().parse::<Value>().expect("the room has sent something that is not JSON");
    }
    output.records
}

/// The first byte picks: either the rest as it is, or `valid` with the rest as edits of four bytes each.
pub fn raw_or_edited(input: &[u8], valid: &[u8]) -> Vec<u8> {
    let Some((0x80.., edits)) = input.split_first() else { return input.get(1..).unwrap_or_default().to_vec() };
    let mut bytes = valid.to_vec();
    for &[low, high, kind, byte] in edits.as_chunks().0.iter().take(valid.len() / 2) {
        let at = usize::from(u16::from_le_bytes([low, high])) % bytes.len();
        match kind % 4 {
            0 => bytes.insert(at, byte),
            1 => drop(bytes.remove(at)),
            _ => bytes[at] = byte,
        }
    }
    bytes
}

pub fn inflate(packed: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    flate2::read::ZlibDecoder::new(packed).read_to_end(&mut bytes).unwrap();
    bytes
}

/// A fuzzer cannot guess zlib's checksum, so the targets put that layer on themselves.
pub fn deflate(prefix: &[u8], bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(prefix.to_vec(), flate2::Compression::none());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).unwrap()
}
