//! The zlib layer around both pickles.

use std::io::Write;

use flate2::{Compression, Decompress, FlushDecompress, Status};

use crate::FormatError;

/// Whether to compress. Readers take both forms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Packing {
    /// For files that are kept.
    #[default]
    Compressed,
    /// Quicker and several times larger, for output that is only looked at and thrown away.
    Stored,
}

/// The most that `packed` bytes may unpack to. Real files grow four to twenty times.
pub(crate) fn unpacked_limit(packed: usize) -> usize {
    packed.saturating_mul(100).clamp(32 << 20, 1 << 30)
}

pub(crate) fn has_header(bytes: &[u8]) -> bool {
    matches!(*bytes, [method, flags, ..] if method & 0x8f == 8 && u16::from_be_bytes([method, flags]).is_multiple_of(31))
}

pub(crate) fn inflate(packed: &[u8], limit: usize) -> Result<Vec<u8>, FormatError> {
    if !has_header(packed) {
        return Err(if packed.len() < 2 { FormatError::Truncated } else { FormatError::Foreign });
    }
    let mut stream = Decompress::new(true);
    let (mut unpacked, mut chunk) = (Vec::new(), vec![0; 64 << 10]);
    loop {
        let (taken, given) = (stream.total_in(), stream.total_out());
        let status = stream
            .decompress(&packed[taken as usize..], &mut chunk, FlushDecompress::None)
            .map_err(|_| FormatError::Damaged("its compressed data is corrupt".into()))?;
        unpacked.extend_from_slice(&chunk[..(stream.total_out() - given) as usize]);
        if unpacked.len() > limit {
            return Err(FormatError::TooLarge);
        } else if status == Status::StreamEnd {
            return Ok(unpacked);
        } else if (taken, given) == (stream.total_in(), stream.total_out()) {
            return Err(FormatError::Truncated);
        }
    }
}

/// Appends to `prefix`. Level 2 comes within a tenth of level 9's size in a small part of its time.
pub(crate) fn deflate(prefix: Vec<u8>, bytes: &[u8], packing: Packing) -> Vec<u8> {
    let level = if packing == Packing::Stored { Compression::none() } else { Compression::new(2) };
    let mut encoder = flate2::write::ZlibEncoder::new(prefix, level);
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("writing to memory cannot fail")
}
