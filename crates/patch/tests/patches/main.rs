//! The formats, through the public interface.

mod containers;
mod files;
mod hostile;
mod round_trips;
mod vectors;

use std::io::Cursor;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tombolo_patch::{Format, Patch, PatchError, create};

const FORMATS: [Format; 6] = [Format::Ips, Format::Ups, Format::Bps, Format::Vcdiff, Format::Bsdiff, Format::Container];

fn random(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

fn noise(seed: u64, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    random(seed).fill(&mut bytes[..]);
    bytes
}

/// A file, and a copy with overwrites, insertions, deletions, runs and repeats.
fn pair(seed: u64, length: usize) -> (Vec<u8>, Vec<u8>) {
    let (old, mut random) = (noise(seed, length), random(!seed));
    let mut new = old.clone();
    for _ in 0..random.random_range(1..12) {
        let at = random.random_range(0..=new.len());
        let end = (at + random.random_range(0..300)).min(new.len());
        let text: Vec<u8> = (0..random.random_range(0..300)).map(|_| random.random_range(b'a'..b'f')).collect();
        match random.random_range(0..5) {
            0 => new[at..end].fill(random.random()),
            1 => new.extend_from_within(at..end),
            2 => new.extend(vec![0; text.len()]),
            3 => drop(new.drain(at..end)),
            _ => drop(new.splice(at..end, text)),
        }
    }
    (old, new)
}

fn diff(format: Format, old: &[u8], new: &[u8]) -> Vec<u8> {
    let mut patch = Vec::new();
    create(format, Cursor::new(old), Cursor::new(new), &mut patch).unwrap();
    patch
}

fn apply(patch: &[u8], old: &[u8]) -> Result<Vec<u8>, PatchError> {
    Patch::parse(patch)?.apply(old)
}

fn refusal(patch: &[u8], old: &[u8]) -> String {
    apply(patch, old).expect_err("the patch was applied").to_string()
}

/// Ends a UPS or BPS patch with its three checksums.
fn sealed(front: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let mut patch = [front, &crc32fast::hash(old).to_le_bytes(), &crc32fast::hash(new).to_le_bytes()].concat();
    patch.extend(crc32fast::hash(&patch).to_le_bytes());
    patch
}
