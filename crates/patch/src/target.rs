//! Writing a result that may be larger than memory, and that a patch may read back.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use crate::error::damaged;
use crate::source::{CHUNK, Source, pieces};
use crate::{Fingerprint, PatchError, Result};

/// Where a result goes.
pub trait Store: Read + Write + Seek {
    fn clear(&mut self) -> io::Result<()>;
}

impl Store for Cursor<Vec<u8>> {
    fn clear(&mut self) -> io::Result<()> {
        *self = Self::default();
        Ok(())
    }
}

/// The result so far. It only grows, and never past its limit.
pub struct Target<'a> {
    store: &'a mut dyn Store,
    stored: u64,
    held: Vec<u8>,
    /// How much is held before it is stored.
    batch: usize,
    crc: crc32fast::Hasher,
    limit: u64,
}

impl<'a> Target<'a> {
    pub fn new(store: &'a mut dyn Store, limit: u64) -> io::Result<Self> {
        store.clear()?;
        Ok(Self { store, stored: 0, held: Vec::new(), batch: CHUNK, crc: crc32fast::Hasher::new(), limit })
    }

    /// Holds more in memory, where reading back is cheap.
    pub fn expect_repeats(&mut self) {
        self.batch = 1 << 23;
    }

    pub fn len(&self) -> u64 {
        self.stored + self.held.len() as u64
    }

    /// Fails if `length` more bytes would pass the limit.
    pub fn allow(&self, length: u64) -> Result<()> {
        if length > self.limit - self.len() { Err(PatchError::OverLimit { limit: self.limit }) } else { Ok(()) }
    }

    /// Adds `length` bytes, which the caller bounds and fills in.
    pub fn grow(&mut self, length: usize) -> Result<&mut [u8]> {
        self.allow(length as u64)?;
        if self.held.len() >= self.batch {
            self.flush()?;
        }
        let start = self.held.len();
        self.held.resize(start + length, 0);
        Ok(&mut self.held[start..])
    }

    pub fn push(&mut self, bytes: &[u8]) -> Result<()> {
        for piece in bytes.chunks(CHUNK) {
            self.grow(piece.len())?.copy_from_slice(piece);
        }
        Ok(())
    }

    /// Adds bytes of the base, which reads as zeros past its end.
    pub fn copy(&mut self, base: &mut Source, mut from: u64, length: u64) -> Result<()> {
        for piece in pieces(length, CHUNK) {
            base.read(from, self.grow(piece)?)?;
            from += piece as u64;
        }
        Ok(())
    }

    /// Adds bytes of the result itself. A copy that catches up with its own start repeats.
    pub fn repeat(&mut self, mut from: u64, length: u64) -> Result<()> {
        if from >= self.len() {
            return Err(damaged("it copies a part of the result that is not written yet"));
        }
        for piece in pieces(length, CHUNK) {
            self.grow(piece)?;
            let at = self.held.len() - piece;
            let stored = self.stored.saturating_sub(from).min(piece as u64) as usize;
            if stored > 0 {
                self.store.seek(SeekFrom::Start(from))?;
                self.store.read_exact(&mut self.held[at..at + stored])?;
            }
            if stored < piece {
                let start = (from + stored as u64 - self.stored) as usize;
                repeat_within(&mut self.held, start, at + stored, piece - stored);
            }
            from += piece as u64;
        }
        Ok(())
    }

    /// Reads back bytes that have been added.
    pub fn read(&mut self, from: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.flush()?;
        self.store.seek(SeekFrom::Start(from))?;
        self.store.read_exact(buffer)
    }

    pub fn finish(mut self) -> io::Result<Fingerprint> {
        self.flush()?;
        Ok(Fingerprint::Crc32 { size: self.stored, crc: self.crc.finalize() })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.store.seek(SeekFrom::Start(self.stored))?;
        self.store.write_all(&self.held)?;
        self.crc.update(&self.held);
        self.stored += self.held.len() as u64;
        self.held.clear();
        Ok(())
    }
}

/// Copies as if byte by byte from `from` to the later place `to`, so that an overlap repeats.
pub fn repeat_within(bytes: &mut [u8], from: usize, mut to: usize, length: usize) {
    let end = to + length;
    while to < end {
        let step = (to - from).min(end - to);
        bytes.copy_within(from..from + step, to);
        to += step;
    }
}
