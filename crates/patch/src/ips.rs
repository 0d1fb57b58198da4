//! IPS: records that overwrite bytes at 24-bit offsets, then `EOF`, then perhaps a length to cut the file to.

use std::io::Write;
use std::ops::Range;

use crate::reader::Reader;
use crate::source::{CHUNK, Source, pieces};
use crate::target::Target;
use crate::{Format, Info, PatchError, Result};

pub const MAGIC: &[u8] = b"PATCH";
const END: [u8; 3] = *b"EOF";
/// A record that starts here would be taken for the end.
const END_AS_OFFSET: usize = 0x45_4f_46;
const REACH: usize = 1 << 24;
const LONGEST: usize = u16::MAX as usize;
/// What a record costs before its bytes, and what a whole record of one repeated byte costs.
const RECORD_COST: usize = 5;
const RUN_COST: usize = 8;

enum Content<'a> {
    Bytes(&'a [u8]),
    Run(u8),
}

/// Shows each record, and returns the length to cut to.
fn read(patch: &[u8], mut visit: impl FnMut(Range<usize>, Content)) -> Result<Option<u64>> {
    let number = |[high, middle, low]: [u8; 3]| u32::from_be_bytes([0, high, middle, low]);
    let mut reader = Reader(&patch[MAGIC.len()..]);
    loop {
        let offset = reader.array("a record's offset, or lacks its end mark")?;
        // Followed by anything else, the end mark is a record from a tool that did not avoid that offset.
        match (offset, reader.0) {
            (END, []) => return Ok(None),
            (END, &[high, middle, low]) => return Ok(Some(number([high, middle, low]).into())),
            _ => {}
        }
        let (length, content) = match u16::from_be_bytes(reader.array("a record's length")?) {
            0 => (u16::from_be_bytes(reader.array("a run")?), Content::Run(reader.byte("a run")?)),
            length => (length, Content::Bytes(reader.take(length.into(), "a record")?)),
        };
        let start = number(offset) as usize;
        visit(start..start + usize::from(length), content);
    }
}

pub fn info(patch: &[u8]) -> Result<Info> {
    let (mut info, mut records, mut bytes) = (Info::new(Format::Ips), 0_u64, 0_u64);
    let cut = read(patch, |range, _| (records, bytes) = (records + 1, bytes + range.len() as u64))?;
    info.detail("Records", format_args!("{records}, which write {bytes} bytes"));
    if let Some(cut) = cut {
        info.detail("Cuts to", format_args!("{cut} bytes"));
    }
    Ok(info)
}

pub fn apply(patch: &[u8], base: &mut Source, target: &mut Target) -> Result<()> {
    let mut head = base.head((REACH + LONGEST) as u64)?;
    let cut = read(patch, |range, content| {
        head.resize(head.len().max(range.end), 0);
        match content {
            Content::Bytes(bytes) => head[range].copy_from_slice(bytes),
            Content::Run(byte) => head[range].fill(byte),
        }
    })?;
    let size = base.len().max(head.len() as u64).min(cut.unwrap_or(u64::MAX));
    head.truncate(size.min(head.len() as u64) as usize);
    target.push(&head)?;
    target.copy(base, head.len() as u64, size - head.len() as u64)
}

pub fn create(old: &mut Source, new: &mut Source, patch: &mut dyn Write) -> Result<()> {
    let shrinks = new.len() < old.len();
    if (shrinks && new.len() == REACH as u64) || !same_beyond_reach(old, new)? {
        return Err(PatchError::Inexpressible { format: Format::Ips, what: "change a file past its first 16 MiB" });
    }
    let (old, new) = (old.head(REACH as u64)?, new.head(REACH as u64)?);
    // Every tool fills the gap before a record with zeros, so of the zeros that are added only the last is written.
    let differs = |at: usize| old.get(at).map_or(new[at] != 0 || at + 1 == new.len(), |&byte| byte != new[at]);
    let mut records = MAGIC.to_vec();
    let mut at = 0;
    loop {
        at += crate::matcher::common_prefix(old.get(at..).unwrap_or_default(), &new[at..]);
        let Some(start) = (at..new.len()).find(|&at| differs(at)) else { break };
        at = start + 1;
        while let Some(next) = (at..new.len().min(at + RECORD_COST + 1)).find(|&at| differs(at)) {
            at = next + 1;
        }
        write_change(&new, start..at, &mut records);
    }
    records.extend(END);
    if shrinks {
        records.extend(three_bytes(new.len()));
    }
    Ok(patch.write_all(&records)?)
}

fn same_beyond_reach(old: &mut Source, new: &mut Source) -> Result<bool> {
    let mut at = REACH as u64;
    if new.len() <= at || new.len() != old.len() {
        return Ok(new.len() <= at);
    }
    let (mut before, mut after) = (vec![0; CHUNK], vec![0; CHUNK]);
    for length in pieces(new.len() - at, CHUNK) {
        old.read(at, &mut before)?;
        new.read(at, &mut after)?;
        if before != after {
            return Ok(false);
        }
        at += length as u64;
    }
    Ok(true)
}

/// Writes one stretch of changed bytes, giving a run its own record wherever that is shorter.
fn write_change(new: &[u8], change: Range<usize>, records: &mut Vec<u8>) {
    let (mut written, mut at) = (change.start, change.start);
    for run in new[change.clone()].chunk_by(|a, b| a == b) {
        let end = at + run.len();
        let neighbours = usize::from(at > written) + usize::from(end < change.end);
        if run.len() + RECORD_COST > RUN_COST + neighbours * RECORD_COST {
            write_records(new, written..at, false, records);
            write_records(new, at..end, true, records);
            written = end;
        }
        at = end;
    }
    write_records(new, written..change.end, false, records);
}

fn write_records(new: &[u8], mut range: Range<usize>, is_run: bool, records: &mut Vec<u8>) {
    while !range.is_empty() {
        let (start, length, is_run) = match range.start {
            END_AS_OFFSET => (END_AS_OFFSET - 1, 2, false),
            start => (start, range.len().min(LONGEST), is_run),
        };
        records.extend(three_bytes(start));
        if is_run {
            records.extend([0, 0]);
        }
        records.extend((length as u16).to_be_bytes());
        records.extend(&new[start..start + if is_run { 1 } else { length }]);
        range.start = start + length;
    }
}

fn three_bytes(number: usize) -> [u8; 3] {
    let [_, bytes @ ..] = (number as u32).to_be_bytes();
    bytes
}
