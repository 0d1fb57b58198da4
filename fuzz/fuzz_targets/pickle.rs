//! Any multiworld file is refused, or can be written again and hosted.
#![no_main]

use std::sync::LazyLock;

use tombolo_fuzz_targets::{SESSION, deflate, inflate, multiworld, options, play, raw_or_edited};
use tombolo_multiworld::Multiworld;
use tombolo_room::Room;

static VALID: LazyLock<Vec<u8>> = LazyLock::new(|| inflate(&multiworld().to_bytes()[1..]));

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    _ = Multiworld::from_bytes(input);
    let Ok(read) = Multiworld::from_bytes(&deflate(&[3], &raw_or_edited(input, &VALID))) else { return };
    assert_eq!(Multiworld::from_bytes(&read.to_bytes()).unwrap().connect_names, read.connect_names);
    if let Ok(mut room) = Room::new(read, options()) {
        play(&mut room, SESSION);
    }
});
