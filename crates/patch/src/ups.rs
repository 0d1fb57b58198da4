//! UPS: a number of bytes to keep, then bytes to XOR up to and including a zero, and so on.

use std::io::Write;

use crate::beat::{self, Frame, FrameWriter, read_number, write_number};
use crate::matcher::common_prefix;
use crate::reader::cut_short;
use crate::source::{CHUNK, Source, pieces};
use crate::target::Target;
use crate::{Format, Info, Result};

pub const MAGIC: &[u8] = b"UPS1";

pub fn info(patch: &[u8]) -> Result<Info> {
    beat::info(Format::Ups, patch)
}

pub fn apply(patch: &[u8], base: &mut Source, target: &mut Target) -> Result<()> {
    let Frame { result_size, mut body, .. } = Frame::read(patch)?;
    // A patch that shrinks a file goes on past the result's end, so that other tools can undo it.
    while !body.is_empty() && target.len() < result_size {
        let kept = read_number(&mut body, "a record's offset")?;
        target.copy(base, target.len(), kept.min(result_size - target.len()))?;
        let last = body.0.iter().position(|&byte| byte == 0).ok_or_else(|| cut_short("a record"))?;
        let masks = body.take(last as u64 + 1, "a record")?;
        let wanted = (masks.len() as u64).min(result_size - target.len()) as usize;
        for masks in masks[..wanted].chunks(CHUNK) {
            let at = target.len();
            let bytes = target.grow(masks.len())?;
            base.read(at, bytes)?;
            bytes.iter_mut().zip(masks).for_each(|(byte, mask)| *byte ^= mask);
        }
    }
    target.copy(base, target.len(), result_size - target.len())
}

pub fn create<'a>(old: &mut Source<'a>, new: &mut Source<'a>, patch: &mut dyn Write) -> Result<()> {
    let mut frame = FrameWriter::new(patch, MAGIC, old.len(), new.len());
    let longer = old.len().max(new.len());
    let mut sides = [old, new].map(|file| (file, vec![0; CHUNK], crc32fast::Hasher::new()));
    // How many bytes have been equal since the last record; `None` within a record.
    let mut kept = Some(0);
    let mut start = 0;
    for length in pieces(longer, CHUNK) {
        for (file, bytes, crc) in &mut sides {
            file.read(start, &mut bytes[..length])?;
            crc.update(&bytes[..file.len().saturating_sub(start).min(length as u64) as usize]);
        }
        let (before, after) = (&sides[0].1[..length], &sides[1].1[..length]);
        let mut at = 0;
        while at < length {
            if let Some(count) = &mut kept {
                let equal = common_prefix(&before[at..], &after[at..]);
                *count += equal as u64;
                at += equal;
                if at < length {
                    write_number(&mut frame.body, *count);
                    kept = None;
                }
            } else {
                let mask = before[at] ^ after[at];
                frame.body.push(mask);
                kept = (mask == 0).then_some(0);
                at += 1;
            }
        }
        frame.flush()?;
        start += length as u64;
    }
    if kept.is_none() {
        frame.body.push(0);
    }
    let [base_crc, result_crc] = sides.map(|(.., crc)| crc.finalize());
    frame.finish(base_crc, result_crc)
}
