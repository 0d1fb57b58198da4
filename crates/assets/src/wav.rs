//! WAV files: written as 16-bit mono, and read in the forms that sound editors save.

use crate::error::{Error, Result};
use crate::wire::Reader;

const INTEGERS: u16 = 1;
const FLOATS: u16 = 3;
/// The real kind stands further on.
const EXTENSIBLE: u16 = 0xFFFE;

pub(crate) struct Sound {
    pub rate: u32,
    /// How many the file had. `samples` is their average.
    pub channels: u16,
    pub samples: Vec<i16>,
}

pub(crate) fn write(rate: u16, samples: &[i16]) -> Vec<u8> {
    let (rate, size) = (u32::from(rate), 2 * samples.len() as u32);
    let mut out = [*b"RIFF", (36 + size).to_le_bytes(), *b"WAVE", *b"fmt ", 16_u32.to_le_bytes()].concat();
    out.extend([INTEGERS, 1].map(u16::to_le_bytes).concat());
    out.extend([rate, 2 * rate].map(u32::to_le_bytes).concat());
    out.extend([2, 16].map(u16::to_le_bytes).concat());
    out.extend([*b"data", size.to_le_bytes()].concat());
    out.extend(samples.iter().flat_map(|sample| sample.to_le_bytes()));
    out
}

pub(crate) fn read(bytes: &[u8]) -> Result<Sound> {
    let mut reader = Reader::new(bytes);
    reader.magic(b"RIFF", "a WAV file")?;
    reader.take("size", 4)?;
    reader.magic(b"WAVE", "the sound in a WAV file")?;
    let mut format = None;
    loop {
        let (offset, tag) = (reader.position(), reader.take("chunk tag", 4)?);
        let size = reader.field::<u32>("chunk size")?.swap_bytes();
        match (tag, &format) {
            (b"fmt ", _) => format = Some(Format::read(reader.part("fmt", size as usize)?)?),
            (b"data", None) => return Err(Error::damaged(offset, "data", "it comes before the format")),
            // A program that writes to a pipe cannot go back to fill in the size.
            (b"data", Some(format)) if size == u32::MAX => return Ok(format.sound(reader.rest())),
            (b"data", Some(format)) => return Ok(format.sound(reader.take("data", size as usize)?)),
            _ => _ = reader.take("chunk", size as usize)?,
        }
        reader.take("chunk padding", size as usize % 2)?;
    }
}

struct Format {
    channels: u16,
    rate: u32,
    width: usize,
    /// Brings one sample to the range of 16 bits.
    level: fn(&[u8]) -> f64,
}

impl Format {
    fn read(mut reader: Reader) -> Result<Self> {
        let offset = reader.position();
        let short = |at: usize, name| reader.at(offset + at).field(name).map(u16::swap_bytes);
        let (kind, channels, bits) = (short(0, "encoding")?, short(2, "channels")?, short(14, "bits")?);
        let kind = if kind == EXTENSIBLE { short(24, "encoding")? } else { kind };
        reader.take("encoding", 4)?;
        let rate = reader.field::<u32>("sample rate")?.swap_bytes();
        let level: fn(&[u8]) -> f64 = match (kind, bits, channels) {
            (_, _, 0) => return Err(Error::damaged(offset + 2, "channels", "there are none")),
            (INTEGERS, 8, _) => |bytes| (f64::from(bytes[0]) - 128.0) * 256.0,
            (INTEGERS, 16 | 24 | 32, _) => |bytes| {
                let mut word = [0; 4];
                word[4 - bytes.len()..].copy_from_slice(bytes);
                f64::from(i32::from_le_bytes(word)) / 65_536.0
            },
            (FLOATS, 32, _) => |bytes| f64::from(bytes.try_into().map_or(0.0, f32::from_le_bytes)) * 32_768.0,
            (FLOATS, 64, _) => |bytes| bytes.try_into().map_or(0.0, f64::from_le_bytes) * 32_768.0,
            _ => return Err(Error::damaged(offset, "encoding", "this kind is not read; save the sound as 16-bit PCM")),
        };
        Ok(Self { channels, rate, width: usize::from(bits / 8), level })
    }

    fn sound(&self, data: &[u8]) -> Sound {
        let frames = data.chunks_exact(self.width * usize::from(self.channels));
        let sums = frames.map(|frame| frame.chunks(self.width).map(self.level).sum::<f64>());
        let samples = sums.map(|sum| (sum / f64::from(self.channels)).round() as i16).collect();
        Sound { rate: self.rate, channels: self.channels, samples }
    }
}
