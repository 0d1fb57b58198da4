//! xdelta3's LZMA. Each of the three kinds of section has one xz stream, which runs through all windows and never
//! ends. A compressed section is its unpacked length, then the stream's next bytes up to a flush.

use std::io::{self, Write};

use lzma_rust2::{Action, CheckType, XzOptions, XzStream, XzWriter};

use super::layout::LARGEST_WINDOW;
use super::{read_number, write_number};
use crate::Result;
use crate::error::damaged;
use crate::reader::{Reader, cut_short, too_large};

pub struct Unpacker {
    stream: XzStream,
    section: Vec<u8>,
}

impl Unpacker {
    pub fn new() -> Self {
        // Enough for the 64 MiB dictionary of xz's highest level.
        const MEMORY_KIB: u32 = 80 << 10;
        Self { stream: XzStream::new_mem_limit(false, MEMORY_KIB), section: Vec::new() }
    }

    pub fn unpack(&mut self, packed: &[u8]) -> Result<&[u8]> {
        const FIELD: &str = "a compressed section";
        let mut reader = Reader(packed);
        let length = read_number(&mut reader, FIELD)?;
        if length > LARGEST_WINDOW {
            return Err(too_large(FIELD));
        }
        // The spare byte lets the stream take in the end of its last chunk, and shows up a section that is too long.
        self.section = vec![0; length as usize + 1];
        let (mut input, mut filled) = (reader.0, 0);
        loop {
            let step = self.stream.process(input, &mut self.section[filled..], Action::Run);
            let step = step.map_err(|cause| damaged(format!("a section cannot be unpacked ({cause})")))?;
            input = &input[step.bytes_consumed..];
            filled += step.bytes_produced;
            if filled == self.section.len() {
                return Err(damaged("a section is longer than it says"));
            } else if step.bytes_consumed + step.bytes_produced == 0 {
                return if filled as u64 == length { Ok(&self.section[..filled]) } else { Err(cut_short(FIELD)) };
            }
        }
    }
}

#[derive(Default)]
pub struct Packer(Option<XzWriter<Vec<u8>>>);

impl Packer {
    /// The compressed section, or `None` if it is better left as it is.
    pub fn pack(&mut self, section: &[u8]) -> io::Result<Option<Vec<u8>>> {
        // A stream's headers take some 30 bytes, and each flush some 10.
        let shortest = if self.0.is_some() { 48 } else { 128 };
        if section.len() < shortest || looks_random(section) {
            return Ok(None);
        }
        let writer = match &mut self.0 {
            Some(writer) => writer,
            None => {
                let mut options = XzOptions::with_preset(0);
                options.set_check_sum_type(CheckType::None);
                // No section is made of aligned words.
                options.lzma_options.pb = 0;
                self.0.insert(XzWriter::new(Vec::new(), options)?)
            }
        };
        writer.write_all(section)?;
        writer.flush()?;
        let mut packed = Vec::new();
        write_number(&mut packed, section.len() as u64);
        packed.append(writer.inner_mut());
        Ok(Some(packed))
    }
}

/// Whether all bytes are about equally common, as in data that is compressed already. LZMA is slowest on those.
fn looks_random(bytes: &[u8]) -> bool {
    let mut counts = [0_u64; 256];
    bytes.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    let equal_pairs: u64 = counts.iter().map(|count| count * count.saturating_sub(1)).sum();
    equal_pairs * 254 < (bytes.len() as u64).pow(2) && bytes.len() >= 4096
}
