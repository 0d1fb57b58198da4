//! bsdiff 4: three bzip2 streams, of controls, of bytes to add to the base's, and of new bytes.

use std::io::{BufReader, ErrorKind, Read, Write};

use bzip2::bufread::MultiBzDecoder;
use qbsdiff::{Bsdiff, ParallelScheme};

use crate::error::damaged;
use crate::reader::{Reader, cut_short, too_large};
use crate::source::{CHUNK, Source, pieces};
use crate::target::Target;
use crate::{Format, Info, PatchError, Result};

pub const MAGIC: &[u8] = b"BSDIFF40";
/// Sorting the base's suffixes takes five times its size in memory.
const LARGEST_INPUT: u64 = 1 << 30;

/// Little-endian, with a sign bit in place of two's complement.
fn signed(bytes: [u8; 8]) -> i64 {
    let bits = i64::from_le_bytes(bytes);
    if bits < 0 { -(bits & i64::MAX) } else { bits }
}

fn length(bytes: [u8; 8], field: &str) -> Result<u64> {
    u64::try_from(signed(bytes)).map_err(|_| too_large(field))
}

/// The result's size and the three streams.
fn split(patch: &[u8]) -> Result<(u64, [&[u8]; 3])> {
    let mut reader = Reader(&patch[MAGIC.len()..]);
    let mut field = || length(reader.array("its header")?, "its header");
    let (controls, differences, size) = (field()?, field()?, field()?);
    Ok((size, [reader.take(controls, "its controls")?, reader.take(differences, "its differences")?, reader.0]))
}

pub fn info(patch: &[u8]) -> Result<Info> {
    let mut info = Info::new(Format::Bsdiff);
    info.result_size = Some(split(patch)?.0);
    Ok(info)
}

struct Stream<'a> {
    decoder: BufReader<MultiBzDecoder<&'a [u8]>>,
    name: &'static str,
}

impl<'a> Stream<'a> {
    fn new(bytes: &'a [u8], name: &'static str) -> Self {
        Self { decoder: BufReader::new(MultiBzDecoder::new(bytes)), name }
    }

    fn read(&mut self, buffer: &mut [u8]) -> Result<()> {
        self.decoder.read_exact(buffer).map_err(|cause| self.failure(&cause))
    }

    /// bzip2 checks a block only when all of it has been read.
    fn finish(mut self) -> Result<()> {
        const LARGEST_BLOCK: u64 = 46_000_000;
        let rest = std::io::copy(&mut self.decoder.by_ref().take(LARGEST_BLOCK), &mut std::io::sink());
        rest.map(drop).map_err(|cause| self.failure(&cause))
    }

    fn failure(&self, cause: &std::io::Error) -> PatchError {
        match cause.kind() {
            ErrorKind::UnexpectedEof => cut_short(self.name),
            _ => damaged(format!("{} cannot be unpacked ({cause})", self.name)),
        }
    }
}

pub fn apply(patch: &[u8], base: &mut Source, target: &mut Target) -> Result<()> {
    if !patch.starts_with(MAGIC) {
        return Err(damaged("a file that should be a bsdiff4 patch is not one"));
    }
    let (size, [controls, differences, extras]) = split(patch)?;
    target.allow(size)?;
    let mut controls = Stream::new(controls, "its controls");
    let mut differences = Stream::new(differences, "its differences");
    let mut extras = Stream::new(extras, "its new bytes");
    let (mut from, mut buffer) = (0_i64, vec![0; size.min(CHUNK as u64) as usize]);
    // A control may add nothing, but bsdiff writes at most one for each byte of the result.
    for _ in 0..=size {
        if target.len() == size {
            break;
        }
        let mut control = [[0; 8]; 3];
        controls.read(control.as_flattened_mut())?;
        let (added, extra) = (length(control[0], "a control")?, length(control[1], "a control")?);
        if added + extra > size - target.len() {
            return Err(damaged("it writes past the end of its result"));
        }
        for piece in pieces(added, CHUNK) {
            let bytes = target.grow(piece)?;
            // Outside the base, on either side, there are zeros to add to.
            let before_start = from.min(0).unsigned_abs().min(piece as u64) as usize;
            base.read(from.max(0).unsigned_abs(), &mut bytes[before_start..])?;
            differences.read(&mut buffer[..piece])?;
            bytes.iter_mut().zip(&buffer).for_each(|(byte, difference)| *byte = byte.wrapping_add(*difference));
            from = from.saturating_add(piece as i64);
        }
        for piece in pieces(extra, CHUNK) {
            extras.read(target.grow(piece)?)?;
        }
        from = from.saturating_add(signed(control[2]));
    }
    if target.len() < size {
        return Err(damaged("its controls never fill the result"));
    }
    [controls, differences, extras].into_iter().try_for_each(Stream::finish)
}

fn ensure_fits(size: u64) -> Result<()> {
    if size > LARGEST_INPUT {
        return Err(PatchError::Inexpressible { format: Format::Bsdiff, what: "compare files of over 1 GiB" });
    }
    Ok(())
}

pub fn load(file: &mut Source) -> Result<Vec<u8>> {
    ensure_fits(file.len())?;
    Ok(file.head(LARGEST_INPUT)?)
}

pub fn create(old: &[u8], new: &[u8], patch: &mut dyn Write) -> Result<()> {
    ensure_fits(old.len().max(new.len()) as u64)?;
    // Pieces of a fixed size give the same patch on any number of threads.
    Bsdiff::new(old, new).parallel_scheme(ParallelScheme::ChunkSize(4 << 20)).compression_level(9).compare(patch)?;
    Ok(())
}
