//! The seed that a player's name makes.

use std::convert::Infallible;
use std::fmt;
use std::str::FromStr;

use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, Result};

/// What decides a shuffle and a bingo card. A name gives the same on every platform and in every release.
///
/// It is parsed from a name. Spaces around the name do not count, nor does the way that an accent was typed. Case does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Seed(u64);

/// The FNV-1a hash of `text`, going on from `state`.
fn hash(state: u64, text: &str) -> u64 {
    text.bytes().fold(state, |state, byte| (state ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3))
}

impl FromStr for Seed {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.trim().nfc().collect::<String>() {
            name if name.is_empty() => Err(Error::mistake("", "the name is empty")),
            name => Ok(Self(hash(0xCBF2_9CE4_8422_2325, &name))),
        }
    }
}

impl fmt::Display for Seed {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:016X}", self.0)
    }
}

impl Seed {
    /// Each purpose has its own numbers, so that a card gives nothing of the shuffle away.
    pub(crate) fn numbers(self, purpose: &str) -> Numbers {
        Numbers(hash(self.0, purpose))
    }
}

/// SplitMix64. It and the shuffle are written out because a library may change what a seed gives.
pub(crate) struct Numbers(u64);

impl Numbers {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    pub fn shuffle<T>(&mut self, things: &mut [T]) {
        for last in (1..things.len()).rev() {
            things.swap(last, (self.next() % (last as u64 + 1)) as usize);
        }
    }
}

impl rand::TryRng for Numbers {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.next() >> 32) as u32)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.next())
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        bytes.iter_mut().for_each(|byte| *byte = self.next() as u8);
        Ok(())
    }
}
