//! Token files: a count, then for each token its kind, an offset, and the length and bytes of its argument.

use crate::error::damaged;
use crate::reader::Reader;
use crate::{PatchError, Result};

const WRITE: u8 = 0;
const COPY: u8 = 1;
const FILL: u8 = 2;
const AND: u8 = 3;
const OR: u8 = 4;
const XOR: u8 = 5;

/// Edits to a file, made in order, that can be listed without having the file.
#[derive(Clone, Debug, Default)]
pub struct Tokens {
    count: u32,
    bytes: Vec<u8>,
}

impl Tokens {
    /// No edits yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Overwrites the bytes at `offset`.
    ///
    /// # Panics
    /// If there are 4 GiB of them or more.
    pub fn write(&mut self, offset: u32, bytes: &[u8]) -> &mut Self {
        self.push(WRITE, offset, bytes)
    }

    /// Copies `length` bytes from `from` to `offset`.
    pub fn copy(&mut self, offset: u32, length: u32, from: u32) -> &mut Self {
        self.push(COPY, offset, [length, from].map(u32::to_le_bytes).as_flattened())
    }

    /// Sets `length` bytes at `offset` to one value.
    pub fn fill(&mut self, offset: u32, length: u32, byte: u8) -> &mut Self {
        self.push(FILL, offset, [length, byte.into()].map(u32::to_le_bytes).as_flattened())
    }

    /// Keeps only these bits of a byte.
    pub fn and(&mut self, offset: u32, bits: u8) -> &mut Self {
        self.push(AND, offset, &[bits])
    }

    /// Sets these bits of a byte.
    pub fn or(&mut self, offset: u32, bits: u8) -> &mut Self {
        self.push(OR, offset, &[bits])
    }

    /// Flips these bits of a byte.
    pub fn xor(&mut self, offset: u32, bits: u8) -> &mut Self {
        self.push(XOR, offset, &[bits])
    }

    fn push(&mut self, kind: u8, offset: u32, argument: &[u8]) -> &mut Self {
        let length = u32::try_from(argument.len()).expect("a token holds less than 4 GiB");
        self.count += 1;
        self.bytes.push(kind);
        self.bytes.extend([offset, length].map(u32::to_le_bytes).as_flattened());
        self.bytes.extend(argument);
        self
    }

    pub(super) fn to_bytes(&self) -> Vec<u8> {
        [&self.count.to_le_bytes()[..], &self.bytes].concat()
    }
}

fn number(reader: &mut Reader) -> Result<usize> {
    Ok(u32::from_le_bytes(reader.array("a token")?) as usize)
}

pub fn apply(tokens: &[u8], rom: &mut Vec<u8>, limit: u64) -> Result<()> {
    let mut reader = Reader(tokens);
    for _ in 0..number(&mut reader)? {
        let (kind, offset, size) = (reader.byte("a token")?, number(&mut reader)?, number(&mut reader)?);
        let mut argument = Reader(reader.take(size as u64, "a token")?);
        match kind {
            WRITE => replace(rom, offset, size, argument.0, limit)?,
            COPY => {
                let (length, from) = (number(&mut argument)?, number(&mut argument)?);
                let copied = rom[clamp(rom, from, length)].to_vec();
                replace(rom, offset, length, &copied, limit)?;
            }
            FILL => {
                let (length, byte) = (number(&mut argument)?, number(&mut argument)?);
                let byte = u8::try_from(byte).map_err(|_| damaged("a token fills with a value over 255"))?;
                if length as u64 > limit {
                    return Err(PatchError::OverLimit { limit });
                }
                replace(rom, offset, length, &vec![byte; length], limit)?;
            }
            AND | OR | XOR => {
                let (bits, size) = (argument.byte("a token")?, rom.len() as u64);
                let byte = rom.get_mut(offset).ok_or(PatchError::BaseTooShort { needed: offset as u64 + 1, size })?;
                match kind {
                    AND => *byte &= bits,
                    OR => *byte |= bits,
                    _ => *byte ^= bits,
                }
            }
            _ => return Err(PatchError::Unsupported(format!("a token of the unknown kind {kind}"))),
        }
    }
    Ok(())
}

fn clamp(rom: &[u8], start: usize, length: usize) -> std::ops::Range<usize> {
    start.min(rom.len())..start.saturating_add(length).min(rom.len())
}

/// Assigns to a slice as Python does: what lies past the end is added at the end, and fewer bytes shrink the file.
fn replace(rom: &mut Vec<u8>, offset: usize, length: usize, bytes: &[u8], limit: u64) -> Result<()> {
    let range = clamp(rom, offset, length);
    if (rom.len() - range.len()) as u64 + bytes.len() as u64 > limit {
        return Err(PatchError::OverLimit { limit });
    }
    rom.splice(range, bytes.iter().copied());
    Ok(())
}
