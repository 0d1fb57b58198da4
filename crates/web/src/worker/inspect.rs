//! A worker's look at a finished multiworld and its save. Each refusal is a sentence for whoever sent the file.

use std::io::{self, Cursor, Read};
use std::sync::Arc;

use tombolo_multiworld::{FormatError, Multiworld, Save};
use tombolo_room::{Options, Room, RoomError};
use tombolo_store::database::PlayerFile;

const ROM_ENDINGS: [&str; 11] = ["sfc", "smc", "nes", "n64", "z64", "v64", "sms", "gb", "gbc", "gba", "nds"];

pub(super) fn inspect(files: &[PlayerFile], max_unzipped: u64) -> Result<(), String> {
    let (file, saves) = files.split_first().ok_or("No multiworld was sent.")?;
    let multiworld = Arc::new(read_multiworld(&file.body, max_unzipped)?);
    saves.iter().try_for_each(|save| try_save(save, &multiworld))
}

fn read_multiworld(bytes: &[u8], max_unzipped: u64) -> Result<Multiworld, String> {
    if let Ok(mut zip) = zip::ZipArchive::new(Cursor::new(bytes)) {
        let damaged = |cause: &dyn std::fmt::Display| format!("This zip cannot be unpacked: {cause}.");
        let mut room = max_unzipped;
        for index in 0..zip.len() {
            let entry = zip.by_index(index).map_err(|cause| damaged(&cause))?;
            let name = String::from_utf8_lossy(entry.name_raw()).to_lowercase();
            if name.rsplit_once('.').is_some_and(|(_, ending)| ROM_ENDINGS.contains(&ending)) {
                return Err(format!("This zip holds a ROM ({name}), which this site does not pass on."));
            }
            if name.ends_with(".apsave") {
                return Err(format!("This zip holds a save ({name}). Take it out, and send it as a file of its own."));
            }
            // The sizes that a zip declares may be lies.
            let size = io::copy(&mut entry.take(room.saturating_add(1)), &mut io::sink()).map_err(|c| damaged(&c))?;
            let too_large = || format!("This zip unpacks to more than {} MiB.", max_unzipped >> 20);
            room = room.checked_sub(size).ok_or_else(too_large)?;
        }
    }
    Multiworld::from_bytes(bytes).map_err(|cause| format!("This file cannot be hosted: {cause}."))
}

/// Does all that the web process will do with the save.
fn try_save(PlayerFile { name, body }: &PlayerFile, multiworld: &Arc<Multiworld>) -> Result<(), String> {
    let unusable = |cause: &dyn std::fmt::Display| format!("The save {name} cannot be used: {cause}.");
    let save = Save::from_bytes(body).map_err(|cause| match cause {
        FormatError::Foreign => unusable(&"it is not an .apsave"),
        cause => unusable(&cause),
    })?;
    let mut room = Room::from_apsave(multiworld.clone(), Options::default(), save).map_err(|cause| match cause {
        RoomError::ForeignSave => unusable(&"it is from another seed, with other players or other items"),
        cause => unusable(&cause),
    })?;
    let records = room.take_output().records;
    drop(room);
    Room::restore(multiworld.clone(), Options::default(), records).map(drop).map_err(|cause| unusable(&cause))
}
