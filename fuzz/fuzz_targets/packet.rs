//! Any text from a client leaves a room that answers in JSON and can be resumed from its records.
#![no_main]

use tombolo_fuzz_targets::{SESSION, multiworld, options, play, raw_or_edited};
use tombolo_room::Room;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut room = Room::new(multiworld(), options()).unwrap();
    let records = play(&mut room, &String::from_utf8_lossy(&raw_or_edited(input, SESSION.as_bytes())));
    let resumed = Room::restore(multiworld(), options(), records).unwrap();
    assert_eq!(resumed.counters().locations_checked, room.counters().locations_checked);
    assert_eq!(resumed.counters().storage_keys, room.counters().storage_keys);
});
