//! Laying out a GameCube image, and streaming it out.

use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::path::Path;

use super::changes::{Changes, Content};
use super::space::{CAPACITY, Space};
use super::table::Table;
use super::{
    BOOT_SIZE, Disc, EXECUTABLE_OFFSET, MAX_SYSTEM_FILE, Source, TABLE_CAPACITY, TABLE_OFFSET, TABLE_SIZE, boot_field,
};
use crate::{Error, set_word};

/// The drive streams audio only from multiples of this.
const AUDIO_ALIGNMENT: u64 = 0x8000;

enum Bytes<'a> {
    Own(Vec<u8>),
    New(&'a Content),
    /// On the old disc.
    Old(Range<u64>),
}

impl Bytes<'_> {
    fn size(&self) -> u64 {
        match self {
            Self::Own(bytes) => bytes.len() as u64,
            Self::New(content) => content.size(),
            Self::Old(range) => range.end - range.start,
        }
    }
}

/// Something that needs a place on the disc.
struct Part<'a> {
    bytes: Bytes<'a>,
    /// Where it, or what it replaces, was.
    was_at: Option<u64>,
    alignment: u64,
}

impl<'a> Part<'a> {
    /// A file keeps as much of its alignment as a game could depend on.
    fn new(bytes: Bytes<'a>, was_at: Option<u64>, path: &str) -> Self {
        let alignment = match was_at {
            Some(offset) => [AUDIO_ALIGNMENT, 32].into_iter().find(|&step| offset.is_multiple_of(step)).unwrap_or(4),
            None if path.to_ascii_lowercase().ends_with(".adp") => AUDIO_ALIGNMENT,
            None => 32,
        };
        Self { bytes, was_at, alignment }
    }
}

/// Gives each part an offset, at or after `start`. What is unchanged stays, and what is replaced stays if it still fits.
fn place_gently(parts: &[Part], start: u64) -> Vec<u64> {
    let kept =
        parts.iter().filter_map(|part| if let Bytes::Old(range) = &part.bytes { Some(range.clone()) } else { None });
    let mut space = Space::around(kept.chain(std::iter::once(0..start)).collect());
    let stays = |part: &Part| {
        let size = part.bytes.size();
        part.was_at.filter(|&offset| matches!(part.bytes, Bytes::Old(_)) || size == 0 || space.take_at(offset, size))
    };
    let offsets: Vec<_> = parts.iter().map(stays).collect();
    let placed = parts.iter().zip(offsets);
    placed.map(|(part, offset)| offset.unwrap_or_else(|| space.take(part.bytes.size(), part.alignment))).collect()
}

/// Closes the gaps, for when none of them is large enough. The parts keep their order, and shared data stays shared.
fn place_tightly(parts: &[Part], start: u64) -> Vec<u64> {
    let mut order: Vec<_> = parts.iter().enumerate().collect();
    order.sort_by_key(|(_, part)| part.was_at.unwrap_or(u64::MAX));
    let (mut offsets, mut moved, mut end) = (vec![0; parts.len()], BTreeMap::new(), start);
    for (index, part) in order {
        let mut append = || {
            let offset = end.next_multiple_of(part.alignment);
            end = offset + part.bytes.size();
            offset
        };
        offsets[index] = match &part.bytes {
            Bytes::Old(range) => *moved.entry((range.start, range.end)).or_insert_with(append),
            _ => append(),
        };
    }
    offsets
}

fn end_of(parts: &[Part], offsets: &[u64]) -> u64 {
    let ends = parts.iter().zip(offsets).filter(|(part, _)| part.bytes.size() > 0);
    ends.map(|(part, offset)| offset + part.bytes.size()).max().unwrap_or(0)
}

/// A new image: pieces laid over the old one, or over zeros.
pub(super) struct Image<'a> {
    /// By offset. They do not overlap.
    pieces: BTreeMap<u64, Bytes<'a>>,
    size: u64,
}

impl<'a> Image<'a> {
    /// `system` is what follows boot.bin, and `files` has the contents for entries of the table.
    pub fn from_nothing(
        boot: Vec<u8>,
        system: Vec<u8>,
        executable: Vec<u8>,
        table: Table,
        files: &[(usize, &'a Content)],
    ) -> Result<Self, Error> {
        let start = (BOOT_SIZE + system.len()) as u64;
        let part = |index: usize, content| Part::new(Bytes::New(content), None, &table.entries[index].path);
        let files = files.iter().map(|&(index, content)| (index, part(index, content))).collect();
        let executable = Part::new(Bytes::Own(executable), None, "");
        let mut image = Self::lay_out(boot, start, executable, table, None, files, 0)?;
        image.pieces.insert(BOOT_SIZE as u64, Bytes::Own(system));
        Ok(image)
    }

    pub fn from_changes(disc: &Disc, changes: &'a Changes) -> Result<Self, Error> {
        let mut table = disc.table.clone();
        let mut new = BTreeMap::new();
        for (path, content) in changes.files.values() {
            new.insert(table.find_or_add(path, true)?, content);
        }
        let mut files = Vec::new();
        for (index, entry) in table.entries.iter().enumerate() {
            let Some((offset, size)) = entry.file else { continue };
            let old = offset..offset + u64::from(size);
            if size > 0 && old.end > disc.source.size {
                return Err(disc.source.damaged(format!("it is cut short, and lacks the end of {:?}", entry.path)));
            }
            let bytes = new.get(&index).map_or(Bytes::Old(old), |content| Bytes::New(content));
            // The offset of an empty file says nothing about where data may go.
            let was_at = (size > 0 || !new.contains_key(&index)).then_some(offset);
            files.push((index, Part::new(bytes, was_at, &entry.path)));
        }
        let executable = changes.executable.clone().map_or(Bytes::Old(disc.executable.clone()), Bytes::Own);
        let executable = Part::new(executable, Some(disc.executable.start), "");
        let [offset, size] = [TABLE_OFFSET, TABLE_SIZE].map(|field| boot_field(&disc.boot, field, false));
        let old_table = Some((offset..offset + size, changes.files.is_empty()));
        Self::lay_out(disc.boot.clone(), disc.apploader_end, executable, table, old_table, files, disc.source.size)
    }

    /// `old_table` is where the table was, and whether its files are all unchanged.
    fn lay_out(
        mut boot: Vec<u8>,
        start: u64,
        executable: Part<'a>,
        mut table: Table,
        old_table: Option<(Range<u64>, bool)>,
        files: Vec<(usize, Part<'a>)>,
        old_size: u64,
    ) -> Result<Self, Error> {
        const EXECUTABLE: usize = 0;
        const TABLE: usize = 1;
        let (indices, files): (Vec<_>, Vec<_>) = files.into_iter().unzip();
        // The table's length does not depend on the offsets in it.
        let fresh_table = |table: &Table| Bytes::Own(table.to_bytes());
        let table_part = match old_table {
            Some((range, true)) => Part::new(Bytes::Old(range.clone()), Some(range.start), ""),
            other => Part::new(fresh_table(&table), other.map(|(range, _)| range.start), ""),
        };
        let mut parts: Vec<_> = [executable, table_part].into_iter().chain(files).collect();

        let capacity = CAPACITY.max(old_size).min(u32::MAX.into());
        let mut offsets = place_gently(&parts, start);
        if end_of(&parts, &offsets) > capacity {
            parts[TABLE].bytes = fresh_table(&table);
            offsets = place_tightly(&parts, start);
        }
        let end = end_of(&parts, &offsets);
        if end > capacity {
            return Err(Error::DiscFull { excess: end - capacity });
        }

        for ((index, part), offset) in indices.into_iter().zip(&parts[TABLE + 1..]).zip(&offsets[TABLE + 1..]) {
            table.entries[index].file = Some((*offset, part.bytes.size() as u32));
        }
        if matches!(parts[TABLE].bytes, Bytes::Own(_)) {
            parts[TABLE].bytes = fresh_table(&table);
        }
        // The discs of one game share a capacity, so it is never lowered.
        let table_size = parts[TABLE].bytes.size();
        if table_size > MAX_SYSTEM_FILE {
            return Err(Error::TableFull);
        }
        let table_capacity = table_size.max(boot_field(&boot, TABLE_CAPACITY, false));
        for (field, value) in [
            (EXECUTABLE_OFFSET, offsets[EXECUTABLE]),
            (TABLE_OFFSET, offsets[TABLE]),
            (TABLE_SIZE, table_size),
            (TABLE_CAPACITY, table_capacity),
        ] {
            set_word(&mut boot, field, value as u32);
        }

        let in_place = |offset: u64, bytes: &Bytes| matches!(bytes, Bytes::Old(range) if range.start == offset);
        let pieces = offsets.into_iter().zip(parts.into_iter().map(|part| part.bytes));
        let pieces = pieces.filter(|(offset, bytes)| bytes.size() > 0 && !in_place(*offset, bytes));
        // Games read in blocks of 32 bytes, also at the end of the last file.
        let size = if end > old_size { end.next_multiple_of(AUDIO_ALIGNMENT) } else { old_size };
        Ok(Self { pieces: pieces.chain([(0, Bytes::Own(boot))]).collect(), size })
    }

    pub fn write(&self, mut old: Option<&mut Source>, to: &mut dyn Write, named: &Path) -> Result<(), Error> {
        let old_size = old.as_ref().map_or(0, |old| old.size);
        let mut copy_old = |range: Range<u64>, to: &mut dyn Write| {
            let split = old_size.clamp(range.start, range.end);
            if let Some(old) = &mut old {
                old.copy(range.start..split, to, named)?;
            }
            io::copy(&mut io::repeat(0).take(range.end - split), to).map(drop).map_err(Error::writing(named))
        };
        let mut at = 0;
        for (&offset, bytes) in &self.pieces {
            copy_old(at..offset, to)?;
            match bytes {
                Bytes::Own(bytes) => to.write_all(bytes).map_err(Error::writing(named))?,
                Bytes::New(content) => content.copy(to, named)?,
                Bytes::Old(range) => copy_old(range.clone(), to)?,
            }
            at = offset + bytes.size();
        }
        copy_old(at..self.size, to)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn old(range: Range<u64>) -> Part<'static> {
        Part::new(Bytes::Old(range.clone()), Some(range.start), "")
    }

    #[test]
    fn closing_the_gaps_keeps_order_alignment_and_shared_data() {
        let new = Part::new(Bytes::Own(vec![0; 100]), None, "");
        let parts = [new, old(0x2_0000..0x2_0010), old(0x1004..0x1009), old(0x1004..0x1009), old(0x3020..0x3040)];
        assert_eq!(place_tightly(&parts, 0x101), [0x8020, 0x8000, 0x104, 0x104, 0x120]);
    }
}
