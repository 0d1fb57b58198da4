//! The default code table and the address caches: sections 5.6 and 5.1 of RFC 3284.

use super::{read_number, write_number};
use crate::Result;
use crate::error::damaged;
use crate::reader::Reader;

#[derive(Clone, Copy)]
pub enum Kind {
    Run,
    Add,
    /// With its address's mode.
    Copy(u8),
}

/// A kind and a size. A size of zero means that the size follows the code.
pub type Instruction = (Kind, u8);

/// The one or two instructions that a code stands for.
pub fn instructions(code: u8) -> (Instruction, Option<Instruction>) {
    match code {
        0 => ((Kind::Run, 0), None),
        1..=18 => ((Kind::Add, code - 1), None),
        19..=162 => {
            let (mode, size) = ((code - 19) / 16, (code - 19) % 16);
            ((Kind::Copy(mode), if size == 0 { 0 } else { size + 3 }), None)
        }
        163..=234 => {
            let (mode, sizes) = ((code - 163) / 12, (code - 163) % 12);
            ((Kind::Add, sizes / 3 + 1), Some((Kind::Copy(mode), sizes % 3 + 4)))
        }
        235..=246 => ((Kind::Add, (code - 235) % 4 + 1), Some((Kind::Copy((code - 235) / 4 + 6), 4))),
        247.. => ((Kind::Copy(code - 247), 4), Some((Kind::Add, 1))),
    }
}

/// Writes the code of a single instruction, and its size if the code does not hold it.
pub fn write_instruction(codes: &mut Vec<u8>, kind: Kind, size: usize) {
    let (code, within) = match kind {
        Kind::Run => (0, None),
        Kind::Add => (1, (1..=17).contains(&size).then_some(size as u8)),
        Kind::Copy(mode) => (19 + 16 * mode, (4..=18).contains(&size).then(|| size as u8 - 3)),
    };
    codes.push(code + within.unwrap_or(0));
    if within.is_none() {
        write_number(codes, size as u64);
    }
}

const ABSOLUTE: u8 = 0;
const BEHIND: u8 = 1;
const NEAR: u8 = 2;
const SAME: u8 = 6;

/// The addresses of a window's earlier copies, by which later ones are written shorter.
pub struct Addresses {
    near: [u64; 4],
    next_near: usize,
    same: [u64; 3 * 256],
}

impl Addresses {
    pub fn new() -> Self {
        Self { near: [0; 4], next_near: 0, same: [0; 3 * 256] }
    }

    /// The address of a copy to `here`, which is always less than `here`.
    pub fn read(&mut self, section: &mut Reader, mode: u8, here: u64) -> Result<u64> {
        const FIELD: &str = "a window's addresses";
        let address = match mode {
            ABSOLUTE => Some(read_number(section, FIELD)?),
            BEHIND => here.checked_sub(read_number(section, FIELD)?),
            NEAR..SAME => self.near[usize::from(mode - NEAR)].checked_add(read_number(section, FIELD)?),
            SAME.. => Some(self.same[usize::from(mode - SAME) * 256 + usize::from(section.byte(FIELD)?)]),
        };
        let address = address.filter(|&address| address < here).ok_or_else(|| damaged("a copy has a bad address"))?;
        self.remember(address);
        Ok(address)
    }

    /// Writes an address in its shortest mode, and returns that.
    pub fn write(&mut self, section: &mut Vec<u8>, address: u64, here: u64) -> u8 {
        let near = (NEAR..).zip(self.near).filter_map(|(mode, near)| Some((address.checked_sub(near)?, mode)));
        let (number, mut mode) = near.fold((address, ABSOLUTE).min((here - address, BEHIND)), Ord::min);
        let slot = self.slot(address);
        if number >= 0x80 && self.same[slot] == address {
            section.push(slot as u8);
            mode = SAME + (slot / 256) as u8;
        } else {
            write_number(section, number);
        }
        self.remember(address);
        mode
    }

    fn slot(&self, address: u64) -> usize {
        (address % self.same.len() as u64) as usize
    }

    fn remember(&mut self, address: u64) {
        self.near[self.next_near] = address;
        self.next_near = (self.next_near + 1) % self.near.len();
        self.same[self.slot(address)] = address;
    }
}
