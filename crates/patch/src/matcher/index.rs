//! Hash tables that suggest where some bytes have been seen. Whoever asks compares the bytes.

use crate::Result;
use crate::source::{CHUNK, Source};

const MIX: u64 = 0x9e37_79b9_7f4a_7c15;

/// Samples of the base at even distances, as many as fit in a table of bounded size.
pub struct BaseIndex {
    /// A sample's number plus one, under some bits of its hash that spare most false suggestions a read.
    slots: Vec<u32>,
    stride: usize,
    /// How many bytes a sample has. Sparse samples are long, to tell similar places apart.
    key: usize,
    pub crc: u32,
}

impl BaseIndex {
    const NUMBER_BITS: u32 = 22;
    const NUMBER: u32 = (1 << Self::NUMBER_BITS) - 1;

    pub fn new(base: &mut Source) -> Result<Self> {
        let stride = base.len().div_ceil(Self::NUMBER.into()).max(1) as usize;
        let samples = base.len().div_ceil(stride as u64) as usize;
        let slots = vec![0; (samples * 3 / 2).next_power_of_two().min(1 << Self::NUMBER_BITS)];
        let mut index = Self { slots, stride, key: if stride <= 8 { 8 } else { 32 }, crc: 0 };
        let (mut crc, mut number) = (crc32fast::Hasher::new(), 0);
        base.scan(CHUNK.next_multiple_of(stride), |bytes| {
            crc.update(bytes);
            for at in (0..bytes.len()).step_by(stride) {
                number += 1;
                if let Some((slot, check)) = index.hash(&bytes[at..]) {
                    index.slots[slot] = check | number;
                }
            }
            Ok(())
        })?;
        Ok(Self { crc: crc.finalize(), ..index })
    }

    /// A place in the base that probably starts as `bytes` does.
    #[inline]
    pub fn suggest(&self, bytes: &[u8]) -> Option<u64> {
        let (slot, check) = self.hash(bytes)?;
        let entry = self.slots[slot];
        let sample = (entry & Self::NUMBER).checked_sub(1)?;
        (entry & !Self::NUMBER == check).then(|| u64::from(sample) * self.stride as u64)
    }

    #[inline]
    fn hash(&self, bytes: &[u8]) -> Option<(usize, u32)> {
        let mix = |hash: u64, word: &[u8; 8]| (hash.rotate_left(29) ^ u64::from_le_bytes(*word)).wrapping_mul(MIX);
        let hash = bytes.get(..self.key)?.as_chunks().0.iter().fold(0, mix);
        let hash = (hash ^ hash >> 32).wrapping_mul(MIX);
        Some(((hash >> 40) as usize & (self.slots.len() - 1), (hash >> 8) as u32 & !Self::NUMBER))
    }
}

/// The latest few places in the window for each hash of the bytes there.
pub struct WindowIndex {
    buckets: Vec<[u32; 4]>,
    /// Keeps the bytes that are hashed, of eight.
    key_mask: u64,
}

impl WindowIndex {
    pub fn new(size: u64, key: usize) -> Self {
        let buckets = vec![[0; 4]; (size.min(1 << 15) as usize).next_power_of_two()];
        Self { buckets, key_mask: u64::MAX >> (64 - 8 * key) }
    }

    /// Records that `bytes` are at `at`, and returns earlier places. Some may be left over from another window.
    #[inline]
    pub fn swap(&mut self, bytes: &[u8], at: usize) -> Option<[u32; 4]> {
        let hash = (u64::from_le_bytes(*bytes.first_chunk()?) & self.key_mask).wrapping_mul(MIX);
        let mask = self.buckets.len() - 1;
        let bucket = &mut self.buckets[(hash >> 47) as usize & mask];
        let earlier = *bucket;
        *bucket = [at as u32, earlier[0], earlier[1], earlier[2]];
        Some(earlier)
    }
}
