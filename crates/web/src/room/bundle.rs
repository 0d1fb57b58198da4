//! The files in a multiworld's zip. They are read in memory, and a name from the zip is never used as a path.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read, Seek, Write};

use axum::body::Bytes;
use serde_json::{Map, Value};
use tombolo_protocol::SlotId;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

const MAX_FILE: u64 = 128 << 20;
const MAX_MANIFEST: u64 = 1 << 20;
const MANIFEST: &str = "archipelago.json";

/// What players and the owner may download. A bare `.archipelago` file holds nothing of the kind.
#[derive(Default)]
pub(crate) struct Bundle {
    zip: Option<ZipArchive<Cursor<Bytes>>>,
    patches: BTreeMap<SlotId, Vec<File>>,
    logic: BTreeMap<SlotId, File>,
    spoiler: Option<File>,
}

pub(crate) struct File {
    /// Without its folders.
    pub name: String,
    index: usize,
}

impl Bundle {
    /// A race has neither spoiler nor logic files, whatever its zip holds.
    pub fn new(zip: Bytes, race: bool) -> Self {
        let mut bundle = Self::default();
        let Ok(mut zip) = ZipArchive::new(Cursor::new(zip)) else { return bundle };
        for index in 0..zip.len() {
            let Ok(entry) = zip.by_index_raw(index) else { continue };
            let path = String::from_utf8_lossy(entry.name_raw());
            let file = File { name: path.rsplit(['/', '\\']).next().unwrap_or_default().to_owned(), index };
            let extension = file.extension();
            match slot_in(&file.name) {
                _ if extension == "archipelago" => {}
                Some(slot) if extension != tombolo_tracking::EXTENSION => {
                    bundle.patches.entry(slot).or_default().push(file);
                }
                _ if race => {}
                Some(slot) => _ = bundle.logic.insert(slot, file),
                None if file.name.starts_with("AP_") && file.name.ends_with("_Spoiler.txt") => {
                    bundle.spoiler = Some(file);
                }
                None => {}
            }
        }
        Self { zip: Some(zip), ..bundle }
    }

    /// What a slot's game needs: usually one file, or none.
    pub fn patches(&self, slot: SlotId) -> &[File] {
        self.patches.get(&slot).map_or(&[], Vec::as_slice)
    }

    pub fn logic(&self, slot: SlotId) -> Option<&File> {
        self.logic.get(&slot)
    }

    pub fn spoiler(&self) -> Option<&File> {
        self.spoiler.as_ref()
    }

    pub fn read(&self, file: &File) -> io::Result<Vec<u8>> {
        read_entry(&mut self.zip.clone().ok_or(io::ErrorKind::NotFound)?, file.index, MAX_FILE)
    }
}

impl File {
    pub fn extension(&self) -> &str {
        self.name.rsplit_once('.').map_or("", |(_, extension)| extension)
    }
}

/// The slot in `AP_<seed>_P<slot>_<name>.<extension>`. Some games write dashes, or leave the name out.
fn slot_in(name: &str) -> Option<SlotId> {
    let mut words = name.split(['_', '-', '.']);
    words.next().filter(|&first| first == "AP")?;
    let slot = words.skip(1).find_map(|word| word.strip_prefix('P')?.parse().ok())?;
    (slot > 0).then_some(SlotId(slot))
}

fn read_entry(zip: &mut ZipArchive<impl Read + Seek>, index: usize, limit: u64) -> io::Result<Vec<u8>> {
    let mut content = Vec::new();
    if zip.by_index(index)?.take(limit + 1).read_to_end(&mut content)? as u64 > limit {
        return Err(io::Error::other(format!("it unpacks to more than {} MiB", limit >> 20)));
    }
    Ok(content)
}

/// A player's container with `server` in its manifest, so that opening it joins the room. `None` if the file is no
/// such container. The other entries are copied still packed.
pub(crate) fn with_server(container: &[u8], server: &str) -> Option<Vec<u8>> {
    let mut old = ZipArchive::new(Cursor::new(container)).ok()?;
    let position = old.index_for_name(MANIFEST)?;
    let manifest = read_entry(&mut old, position, MAX_MANIFEST).ok()?;
    let mut manifest: Map<String, Value> = serde_json::from_slice(&manifest).ok()?;
    manifest.insert("server".into(), server.into());

    // Entries can be made to overlap, and their copies would then be far larger than the container.
    let packed =
        (0..old.len()).try_fold(0, |sum: u64, index| sum.checked_add(old.by_index_raw(index).ok()?.compressed_size()));
    packed.filter(|&packed| packed <= container.len() as u64)?;
    let mut new = ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..old.len() {
        if index == position {
            new.start_file(MANIFEST, SimpleFileOptions::DEFAULT).ok()?;
            new.write_all(&serde_json::to_vec(&manifest).ok()?).ok()?;
        } else {
            new.raw_copy_file(old.by_index_raw(index).ok()?).ok()?;
        }
    }
    Some(new.finish().ok()?.into_inner())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_belongs_to_the_slot_in_its_name() {
        for name in ["AP_12_P3_Ada.apz5", "AP_12_P3.json", "AP-12-P3-Ada_0.6.7.zip", "AP_P1_P3_P2.txt"] {
            assert_eq!(slot_in(name), Some(SlotId(3)), "{name}");
        }
        for name in ["AP_12_Spoiler.txt", "AP_12_P0_Spoiler.json", "._AP_12_P3_Ada.apz5", ""] {
            assert_eq!(slot_in(name), None, "{name}");
        }
    }
}
