//! Reading any part of a file that may be larger than memory.

use std::io::{self, Read, Seek, SeekFrom};

use crate::{Fingerprint, PatchError, Result};

/// How much is read or written at a time: small enough to stay in the processor's cache.
pub const CHUNK: usize = 1 << 18;
const PAGE: usize = 1 << 15;
const PAGES: usize = 1 << 10;
const COPIER_HEADER: u64 = 512;

/// Cartridges come in whole kibibytes, and the devices that copied them put half of one in front.
pub fn has_copier_header(size: u64) -> bool {
    size % 1024 == COPIER_HEADER && size > COPIER_HEADER
}

/// The lengths of the pieces in which `length` bytes are handled.
pub fn pieces(length: u64, piece: usize) -> impl Iterator<Item = usize> {
    let piece = piece as u64;
    (0..length.div_ceil(piece)).map(move |index| (length - index * piece).min(piece) as usize)
}

trait Seekable: Read + Seek {}
impl<T: Read + Seek> Seekable for T {}

/// An input, with a cache for small reads.
pub struct Source<'a> {
    file: Box<dyn Seekable + 'a>,
    start: u64,
    len: u64,
    /// A page's number and its bytes. Page `n` can only be in slot `n % PAGES`.
    pages: Vec<(Option<u64>, Vec<u8>)>,
}

impl<'a> Source<'a> {
    pub fn new(mut file: impl Read + Seek + 'a) -> io::Result<Self> {
        let len = file.seek(SeekFrom::End(0))?;
        Ok(Self { file: Box::new(file), start: 0, len, pages: vec![Default::default(); PAGES] })
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn skip_copier_header(&mut self) -> Result<()> {
        if !has_copier_header(self.len) {
            return Err(PatchError::NoCopierHeader(self.len));
        }
        self.start += COPIER_HEADER;
        self.len -= COPIER_HEADER;
        self.pages.fill(Default::default());
        Ok(())
    }

    /// Fails unless the file has `length` bytes at `at`.
    pub fn require(&self, at: u64, length: u64) -> Result<()> {
        let needed = at.saturating_add(length);
        if needed > self.len { Err(PatchError::BaseTooShort { needed, size: self.len }) } else { Ok(()) }
    }

    /// Fills `buffer` from `at`, with zeros past the end of the file.
    pub fn read(&mut self, mut at: u64, buffer: &mut [u8]) -> io::Result<()> {
        let present = self.len.saturating_sub(at).min(buffer.len() as u64);
        let (mut buffer, past_the_end) = buffer.split_at_mut(present as usize);
        past_the_end.fill(0);
        if buffer.len() >= PAGE {
            self.file.seek(SeekFrom::Start(self.start + at))?;
            return self.file.read_exact(buffer);
        }
        while !buffer.is_empty() {
            let copied = self.after(at)?.read(buffer)?;
            buffer = &mut buffer[copied..];
            at += copied as u64;
        }
        Ok(())
    }

    /// The file's first `length` bytes, or all if it is shorter. The caller bounds the length.
    pub fn head(&mut self, length: u64) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; usize::try_from(length.min(self.len)).map_err(|_| io::ErrorKind::OutOfMemory)?];
        self.read(0, &mut bytes)?;
        Ok(bytes)
    }

    /// Shows the whole file, in pieces of the given length.
    pub fn scan(&mut self, piece: usize, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let (mut buffer, mut at) = (vec![0; self.len.min(piece as u64) as usize], 0);
        for length in pieces(self.len, piece) {
            self.read(at, &mut buffer[..length])?;
            visit(&buffer[..length])?;
            at += length as u64;
        }
        Ok(())
    }

    pub fn crc(&mut self) -> Result<Fingerprint> {
        let mut crc = crc32fast::Hasher::new();
        self.scan(CHUNK, |bytes| {
            crc.update(bytes);
            Ok(())
        })?;
        Ok(Fingerprint::Crc32 { size: self.len, crc: crc.finalize() })
    }

    /// Some of the bytes from `at` on: at least one, unless the file ends there.
    #[inline]
    pub fn after(&mut self, at: u64) -> io::Result<&[u8]> {
        if at >= self.len {
            return Ok(&[]);
        }
        Ok(&self.page(at)?[(at % PAGE as u64) as usize..])
    }

    /// Some of the bytes just before `at`, which is within the file: at least one, unless `at` is 0.
    #[inline]
    pub fn before(&mut self, at: u64) -> io::Result<&[u8]> {
        let Some(last) = at.checked_sub(1) else { return Ok(&[]) };
        Ok(&self.page(last)?[..=(last % PAGE as u64) as usize])
    }

    #[inline]
    fn page(&mut self, at: u64) -> io::Result<&[u8]> {
        let number = at / PAGE as u64;
        let (held, bytes) = &mut self.pages[(number % PAGES as u64) as usize];
        if *held != Some(number) {
            *held = None;
            let first = number * PAGE as u64;
            bytes.resize((self.len - first).min(PAGE as u64) as usize, 0);
            self.file.seek(SeekFrom::Start(self.start + first))?;
            self.file.read_exact(bytes)?;
            *held = Some(number);
        }
        Ok(bytes)
    }
}
