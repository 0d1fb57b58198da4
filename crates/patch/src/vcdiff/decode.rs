//! Applying VCDIFF.

use super::codes::{Addresses, Kind, instructions};
use super::layout::{Header, LZMA, Segment, compressor_name};
use super::lzma::Unpacker;
use super::read_number;
use crate::error::damaged;
use crate::reader::Reader;
use crate::source::Source;
use crate::target::{Target, repeat_within};
use crate::{PatchError, Result};

pub fn apply(patch: &[u8], base: &mut Source, target: &mut Target) -> Result<()> {
    let mut header = Header::read(patch)?;
    let mut unpackers = [(); 3].map(|()| Unpacker::new());
    let mut bytes = Vec::new();
    while let Some(window) = header.next_window()? {
        let mut sections = window.sections;
        for (index, (section, unpacker)) in sections.iter_mut().zip(&mut unpackers).enumerate() {
            if window.compressed >> index & 1 != 0 {
                ensure_lzma(header.compressor)?;
                *section = unpacker.unpack(section)?;
            }
        }

        let Segment { in_result, start, length } = window.segment;
        if in_result && start + length > target.len() {
            return Err(damaged("it copies a part of the result that is not written yet"));
        }
        bytes.resize(window.length, 0);
        build(&mut bytes, sections.map(Reader), length, |from, buffer| {
            if in_result {
                return Ok(target.read(start + from, buffer)?);
            }
            base.require(start + from, buffer.len() as u64)?;
            Ok(base.read(start + from, buffer)?)
        })?;

        if let Some(expected) = window.adler {
            let actual = simd_adler32::adler32(&bytes.as_slice());
            if actual != expected {
                return Err(PatchError::WrongWindow { offset: target.len(), expected, actual });
            }
        }
        target.push(&bytes)?;
    }
    Ok(())
}

fn ensure_lzma(compressor: Option<u8>) -> Result<()> {
    match compressor {
        Some(LZMA) => Ok(()),
        Some(other) => Err(PatchError::Unsupported(format!(
            "{} compression, which is not supported; convert it with `xdelta3 recode -S lzma`",
            compressor_name(other)
        ))),
        None => Err(damaged("a section is compressed, and the header does not say how")),
    }
}

/// Fills a window. Addresses count through the segment and then through the window itself.
fn build(
    window: &mut [u8],
    [mut data, mut codes, mut addresses]: [Reader; 3],
    segment_length: u64,
    mut read_segment: impl FnMut(u64, &mut [u8]) -> Result<()>,
) -> Result<()> {
    let (mut cache, mut at) = (Addresses::new(), 0);
    while !codes.is_empty() {
        let (first, second) = instructions(codes.byte("a window's instructions")?);
        for (kind, size) in std::iter::once(first).chain(second) {
            let size = if size == 0 { read_number(&mut codes, "a window's instructions")? } else { size.into() };
            if size > (window.len() - at) as u64 {
                return Err(damaged("it writes past the end of a window"));
            }
            let end = at + size as usize;
            match kind {
                Kind::Run => window[at..end].fill(data.byte("a window's new bytes")?),
                Kind::Add => window[at..end].copy_from_slice(data.take(size, "a window's new bytes")?),
                Kind::Copy(mode) => {
                    let address = cache.read(&mut addresses, mode, segment_length + at as u64)?;
                    let outside = segment_length.saturating_sub(address).min(size) as usize;
                    if outside > 0 {
                        read_segment(address, &mut window[at..at + outside])?;
                    }
                    let from = address.saturating_sub(segment_length) as usize;
                    repeat_within(window, from, at + outside, size as usize - outside);
                }
            }
            at = end;
        }
    }
    if at < window.len() || !data.is_empty() || !addresses.is_empty() {
        return Err(damaged("a window's instructions do not match its lengths"));
    }
    Ok(())
}
