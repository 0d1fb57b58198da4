//! What UPS and BPS share: their numbers, and a frame of two sizes in front and three checksums behind.

use std::io::{self, Write};

use crate::error::damaged;
use crate::reader::{Reader, cut_short, too_large};
use crate::{Fingerprint, Format, Info, Result};

/// Seven bits a byte, lowest first. The last byte has its top bit set, and each further byte counts from one.
pub fn read_number(reader: &mut Reader, field: &str) -> Result<u64> {
    let mut number = 0_u128;
    for shift in (0..70).step_by(7) {
        let byte = reader.byte(field)?;
        number += (u128::from(byte & 0x7f) + u128::from(shift > 0)) << shift;
        if byte & 0x80 != 0 {
            return u64::try_from(number).map_err(|_| too_large(field));
        }
    }
    Err(too_large(field))
}

pub fn write_number(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 & 0x7f);
        number = (number >> 7) - 1;
    }
    bytes.push(number as u8 | 0x80);
}

/// A patch without its frame.
pub struct Frame<'a> {
    pub result_size: u64,
    pub body: Reader<'a>,
    base_size: u64,
    /// Of the base, the result, and the patch up to this last checksum.
    crcs: [u32; 3],
}

impl<'a> Frame<'a> {
    pub fn read(patch: &'a [u8]) -> Result<Self> {
        let (front, crcs) = patch.split_last_chunk::<12>().ok_or_else(|| cut_short("its checksums"))?;
        let mut body = Reader(front);
        body.take(4, "its header")?;
        let (base_size, result_size) = (read_number(&mut body, "its header")?, read_number(&mut body, "its header")?);
        let crcs = std::array::from_fn(|index| u32::from_le_bytes(crcs.as_chunks().0[index]));
        Ok(Self { result_size, body, base_size, crcs })
    }
}

pub fn info(format: Format, patch: &[u8]) -> Result<Info> {
    let Frame { base_size, result_size, crcs: [base, result, expected], .. } = Frame::read(patch)?;
    let actual = crc32fast::hash(&patch[..patch.len() - 4]);
    if actual != expected {
        return Err(damaged(format!("its own CRC32 should be {expected:08x}, and is {actual:08x}")));
    }
    let mut info = Info::new(format);
    info.bases.push(Fingerprint::Crc32 { size: base_size, crc: base });
    (info.result_size, info.result_crc) = (Some(result_size), Some(result));
    Ok(info)
}

/// Puts the frame around a body that is written piece by piece.
pub struct FrameWriter<'a> {
    /// What has not been written out yet.
    pub body: Vec<u8>,
    patch: &'a mut dyn Write,
    crc: crc32fast::Hasher,
}

impl<'a> FrameWriter<'a> {
    pub fn new(patch: &'a mut dyn Write, magic: &[u8], base_size: u64, result_size: u64) -> Self {
        let mut body = magic.to_vec();
        write_number(&mut body, base_size);
        write_number(&mut body, result_size);
        Self { body, patch, crc: crc32fast::Hasher::new() }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.crc.update(&self.body);
        self.patch.write_all(&self.body)?;
        self.body.clear();
        Ok(())
    }

    pub fn finish(mut self, base_crc: u32, result_crc: u32) -> Result<()> {
        self.body.extend([base_crc, result_crc].map(u32::to_le_bytes).as_flattened());
        self.flush()?;
        Ok(self.patch.write_all(&self.crc.finalize().to_le_bytes())?)
    }
}
