//! Creating VCDIFF.

use std::io::Write;
use std::ops::Range;

use super::codes::{Addresses, Kind, write_instruction};
use super::layout::{Claims, FROM_BASE, HAS_ADLER, HAS_APPLICATION_HEADER, HAS_COMPRESSOR, LZMA};
use super::lzma::Packer;
use super::{MAGIC, write_number};
use crate::Result;
use crate::matcher::{Costs, Matcher, Origin, Window};
use crate::source::Source;

pub fn create(old: &mut Source, new: &mut Source, patch: &mut dyn Write) -> Result<()> {
    let base_size = old.len();
    let matcher = Matcher::new(old, Costs::COMPRESSED)?;
    let claims = Claims { base_size, base_crc: matcher.base_crc(), result_size: new.len() }.to_string();
    let mut header = [MAGIC, &[0, HAS_COMPRESSOR | HAS_APPLICATION_HEADER, LZMA]].concat();
    write_number(&mut header, claims.len() as u64);
    header.extend(claims.bytes());
    patch.write_all(&header)?;

    let mut packers = <[Packer; 3]>::default();
    let mut write = |window: Window| write_window(&window, &mut packers, patch);
    // xdelta3 refuses a patch without a window.
    if new.len() == 0 { write(Window { start: 0, bytes: &[], parts: &[] }) } else { matcher.describe(new, write) }
}

fn write_window(window: &Window, packers: &mut [Packer; 3], patch: &mut dyn Write) -> Result<()> {
    let segment = segment(window);
    let (mut sections, mut compressed) = (sections(window, &segment), 0);
    for (index, (section, packer)) in sections.iter_mut().zip(packers).enumerate() {
        if let Some(packed) = packer.pack(section)? {
            *section = packed;
            compressed |= 1 << index;
        }
    }

    let mut lengths = Vec::new();
    write_number(&mut lengths, window.bytes.len() as u64);
    lengths.push(compressed);
    sections.iter().for_each(|section| write_number(&mut lengths, section.len() as u64));
    lengths.extend(simd_adler32::adler32(&window.bytes).to_be_bytes());

    let mut header = vec![HAS_ADLER];
    if !segment.is_empty() {
        header[0] |= FROM_BASE;
        write_number(&mut header, segment.end - segment.start);
        write_number(&mut header, segment.start);
    }
    write_number(&mut header, (lengths.len() + sections.iter().map(Vec::len).sum::<usize>()) as u64);
    Ok([header, lengths].iter().chain(&sections).try_for_each(|bytes| patch.write_all(bytes))?)
}

/// The part of the base that holds all of a window's copies.
fn segment(window: &Window) -> Range<u64> {
    let copies = window.parts.iter().filter_map(|part| match part.origin {
        Origin::Base(from) => Some(from..from + part.length as u64),
        _ => None,
    });
    copies.reduce(|all, copy| all.start.min(copy.start)..all.end.max(copy.end)).unwrap_or(0..0)
}

fn sections(window: &Window, segment: &Range<u64>) -> [Vec<u8>; 3] {
    let [mut data, mut codes, mut addresses] = <[Vec<u8>; 3]>::default();
    let (mut cache, window_address) = (Addresses::new(), segment.end - segment.start);
    for part in window.parts {
        let mut copy = |address| Kind::Copy(cache.write(&mut addresses, address, window_address + part.at as u64));
        let kind = match part.origin {
            Origin::Literal => {
                data.extend(&window.bytes[part.range()]);
                Kind::Add
            }
            Origin::Base(from) => copy(from - segment.start),
            // xdelta3 makes a copy that overlaps itself byte by byte, and a run at once.
            Origin::Window(from) if from + 1 == part.at => {
                data.push(window.bytes[from]);
                Kind::Run
            }
            Origin::Window(from) => copy(window_address + from as u64),
        };
        write_instruction(&mut codes, kind, part.length);
    }
    [data, codes, addresses]
}
