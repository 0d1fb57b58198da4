//! BPS: metadata, then actions that each add to the result.

use std::io::Write;

use crate::beat::{self, Frame, FrameWriter, read_number, write_number};
use crate::error::damaged;
use crate::matcher::{Costs, Matcher, Origin};
use crate::reader::{Reader, too_large};
use crate::source::Source;
use crate::target::Target;
use crate::{Format, Info, Result};

pub const MAGIC: &[u8] = b"BPS1";

/// The low two bits of an action. The rest is its length less one.
const KEEP: u64 = 0;
const LITERAL: u64 = 1;
const COPY_BASE: u64 = 2;
const COPY_RESULT: u64 = 3;

fn metadata<'a>(body: &mut Reader<'a>) -> Result<&'a [u8]> {
    let length = read_number(body, "its metadata")?;
    body.take(length, "its metadata")
}

pub fn info(patch: &[u8]) -> Result<Info> {
    let mut info = beat::info(Format::Bps, patch)?;
    let metadata = String::from_utf8_lossy(metadata(&mut Frame::read(patch)?.body)?);
    info.detail("Metadata", metadata.replace(['\r', '\n', '\t'], " ").trim());
    Ok(info)
}

pub fn apply(patch: &[u8], base: &mut Source, target: &mut Target) -> Result<()> {
    let Frame { result_size, mut body, .. } = Frame::read(patch)?;
    metadata(&mut body)?;
    target.expect_repeats();
    let (mut base_cursor, mut result_cursor) = (0, 0);
    while !body.is_empty() {
        let action = read_number(&mut body, "an action")?;
        let length = (action >> 2) + 1;
        if length > result_size - target.len() {
            return Err(damaged("it writes past the end of its result"));
        }
        match action & 3 {
            LITERAL => target.push(body.take(length, "new bytes")?)?,
            COPY_RESULT => target.repeat(read_offset(&mut body, &mut result_cursor, length)?, length)?,
            kind => {
                let from = if kind == KEEP { target.len() } else { read_offset(&mut body, &mut base_cursor, length)? };
                base.require(from, length).map_err(|_| damaged("it reads past the end of its base"))?;
                target.copy(base, from, length)?;
            }
        }
    }
    Ok(())
}

/// A copy starts at a signed distance from where the last of its kind ended.
fn read_offset(body: &mut Reader, cursor: &mut u64, length: u64) -> Result<u64> {
    let number = read_number(body, "a copy")?;
    let from = if number & 1 == 0 { cursor.checked_add(number >> 1) } else { cursor.checked_sub(number >> 1) };
    *cursor = from.and_then(|from| from.checked_add(length)).ok_or_else(|| too_large("a copy"))?;
    Ok(*cursor - length)
}

fn write_offset(body: &mut Vec<u8>, cursor: &mut u64, from: u64, length: u64) {
    write_number(body, from.abs_diff(*cursor) << 1 | u64::from(from < *cursor));
    *cursor = from + length;
}

pub fn create(old: &mut Source, new: &mut Source, patch: &mut dyn Write) -> Result<()> {
    let mut frame = FrameWriter::new(patch, MAGIC, old.len(), new.len());
    write_number(&mut frame.body, 0);
    let matcher = Matcher::new(old, Costs::PLAIN)?;
    let (base_crc, mut result_crc) = (matcher.base_crc(), crc32fast::Hasher::new());
    let (mut base_cursor, mut result_cursor) = (0, 0);
    matcher.describe(new, |window| {
        result_crc.update(window.bytes);
        let body = &mut frame.body;
        for part in window.parts {
            let length = part.length as u64;
            let mut action = |kind| write_number(body, (length - 1) << 2 | kind);
            match part.origin {
                Origin::Literal => {
                    action(LITERAL);
                    body.extend(&window.bytes[part.range()]);
                }
                Origin::Base(from) if from == window.start + part.at as u64 => action(KEEP),
                Origin::Base(from) => {
                    action(COPY_BASE);
                    write_offset(body, &mut base_cursor, from, length);
                }
                Origin::Window(from) => {
                    action(COPY_RESULT);
                    write_offset(body, &mut result_cursor, window.start + from as u64, length);
                }
            }
        }
        Ok(frame.flush()?)
    })?;
    frame.finish(base_crc, result_crc.finalize())
}
