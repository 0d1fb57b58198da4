//! The headers of a VCDIFF file and of its windows.

use std::fmt;

use super::{MAGIC, read_number};
use crate::error::damaged;
use crate::reader::{Reader, too_large};
use crate::{PatchError, Result};

pub const HAS_COMPRESSOR: u8 = 1;
const HAS_CODE_TABLE: u8 = 2;
pub const HAS_APPLICATION_HEADER: u8 = 4;

pub const FROM_BASE: u8 = 1;
const FROM_RESULT: u8 = 2;
pub const HAS_ADLER: u8 = 4;

pub const LZMA: u8 = 2;

/// The most that xdelta3 and open-vcdiff write. A window is built in memory.
pub const LARGEST_WINDOW: u64 = 1 << 26;

pub fn compressor_name(id: u8) -> &'static str {
    match id {
        1 => "DJW",
        LZMA => "LZMA",
        16 => "FGK",
        _ => "unknown",
    }
}

pub struct Header<'a> {
    pub compressor: Option<u8>,
    pub application: &'a [u8],
    windows: Reader<'a>,
}

/// The part of the base, or of the earlier result, at which a window's addresses start.
#[derive(Default)]
pub struct Segment {
    pub in_result: bool,
    pub start: u64,
    pub length: u64,
}

pub struct Window<'a> {
    pub segment: Segment,
    pub length: usize,
    pub adler: Option<u32>,
    /// New bytes, instructions and addresses.
    pub sections: [&'a [u8]; 3],
    /// One bit for each section.
    pub compressed: u8,
}

impl<'a> Header<'a> {
    pub fn read(patch: &'a [u8]) -> Result<Self> {
        let mut reader = Reader(&patch[MAGIC.len()..]);
        let [version, flags] = reader.array("its header")?;
        if version != 0 {
            return Err(PatchError::Unsupported(format!("version {version} of VCDIFF, and only 0 is standard")));
        } else if flags & HAS_CODE_TABLE != 0 {
            return Err(PatchError::Unsupported("a code table of its own, which is not supported".into()));
        } else if flags > 7 {
            return Err(damaged("its header has unknown flags"));
        }
        let compressor = (flags & HAS_COMPRESSOR != 0).then(|| reader.byte("its header")).transpose()?;
        let length = if flags & HAS_APPLICATION_HEADER == 0 { 0 } else { read_number(&mut reader, "its header")? };
        Ok(Self { compressor, application: reader.take(length, "its header")?, windows: reader })
    }

    pub fn next_window(&mut self) -> Result<Option<Window<'a>>> {
        const FIELD: &str = "a window's header";
        let reader = &mut self.windows;
        if reader.is_empty() {
            return Ok(None);
        }
        let flags = reader.byte(FIELD)?;
        let segment = match flags & !HAS_ADLER {
            0 => Segment::default(),
            origin @ (FROM_BASE | FROM_RESULT) => {
                let (length, start) = (read_number(reader, FIELD)?, read_number(reader, FIELD)?);
                // No sum of an address and a length can overflow after this.
                start.checked_add(length).filter(|&end| end < 1 << 62).ok_or_else(|| too_large(FIELD))?;
                Segment { in_result: origin == FROM_RESULT, start, length }
            }
            _ => return Err(damaged("a window has unknown flags")),
        };
        let size = read_number(reader, FIELD)?;
        let body = &mut Reader(reader.take(size, "a window")?);
        let length = read_number(body, FIELD)?;
        if length > LARGEST_WINDOW {
            return Err(PatchError::Unsupported(format!("a window of {length} bytes, and the most is 64 MiB")));
        }
        let compressed = body.byte(FIELD)?;
        let [data, codes, addresses] =
            [read_number(body, FIELD)?, read_number(body, FIELD)?, read_number(body, FIELD)?];
        let adler = (flags & HAS_ADLER != 0).then(|| body.array(FIELD).map(u32::from_be_bytes)).transpose()?;
        let sections = [body.take(data, "a window")?, body.take(codes, "a window")?, body.take(addresses, "a window")?];
        if !body.is_empty() || compressed > 7 {
            return Err(damaged("a window does not match its header"));
        }
        Ok(Some(Window { segment, length: length as usize, adler, sections, compressed }))
    }
}

/// Our application header, which other readers skip. VCDIFF itself names no base, and does not notice a patch that is
/// cut off between two windows. It has no slash, because xdelta3 would take what is around one for file names.
pub struct Claims {
    pub base_size: u64,
    pub base_crc: u32,
    pub result_size: u64,
}

impl Claims {
    pub fn parse(text: &str) -> Option<Self> {
        let mut words = text.strip_prefix("tombolo ")?.split(' ');
        Some(Self {
            base_size: words.next()?.parse().ok()?,
            base_crc: u32::from_str_radix(words.next()?, 16).ok()?,
            result_size: words.next()?.parse().ok()?,
        })
    }
}

impl fmt::Display for Claims {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "tombolo {} {:08x} {}", self.base_size, self.base_crc, self.result_size)
    }
}
