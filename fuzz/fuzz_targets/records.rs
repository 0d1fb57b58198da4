//! Any records from a `.tombolo` save are refused, or give a room that can be played on.
#![no_main]

use std::sync::LazyLock;

use tombolo_fuzz_targets::{SESSION, multiworld, options, play, raw_or_edited};
use tombolo_room::{Record, Room};

/// A record a line: its key if it has one, a tab, and its body.
static VALID: LazyLock<String> = LazyLock::new(|| {
    let records = play(&mut Room::new(multiworld(), options()).unwrap(), SESSION);
    records.into_iter().map(|record| format!("{}\t{}\n", record.key.unwrap_or_default(), record.body)).collect()
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let bytes = raw_or_edited(input, VALID.as_bytes());
    let text = String::from_utf8_lossy(&bytes);
    let record = |(key, body): (&str, &str)| Record { key: (!key.is_empty()).then(|| key.into()), body: body.into() };
    let records = text.lines().filter_map(|line| line.split_once('\t')).map(record);
    if let Ok(mut room) = Room::restore(multiworld(), options(), records) {
        play(&mut room, SESSION);
        room.to_apsave();
    }
});
