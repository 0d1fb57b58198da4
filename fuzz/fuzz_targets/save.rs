//! Any `.apsave` is refused, or can be taken over, played on, resumed and exported.
#![no_main]

use std::sync::LazyLock;

use tombolo_fuzz_targets::{SESSION, deflate, inflate, multiworld, options, play, raw_or_edited};
use tombolo_multiworld::Save;
use tombolo_room::Room;

static VALID: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let mut room = Room::new(multiworld(), options()).unwrap();
    play(&mut room, SESSION.rsplit_once('\n').unwrap().0);
    inflate(&room.to_apsave().to_bytes())
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Ok(save) = Save::from_bytes(&deflate(&[], &raw_or_edited(input, &VALID))) else { return };
    let Ok(mut room) = Room::from_apsave(multiworld(), options(), save) else { return };
    let records = play(&mut room, SESSION);
    let resumed = Room::restore(multiworld(), options(), records).unwrap();
    Save::from_bytes(&resumed.to_apsave().to_bytes()).unwrap();
});
