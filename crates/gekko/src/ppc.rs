//! The few PowerPC instructions that patches are made of.
//!
//! ```
//! use tombolo_gekko::{Address, ppc};
//!
//! assert_eq!(ppc::lis_ori(ppc::Register::R3, Address(0x8000_9000)), [0x3c60_8000, 0x6063_9000]);
//! ```

use crate::{Address, Error};

/// Does nothing.
pub const NOP: u32 = 0x6000_0000;
/// Returns from a function.
pub const BLR: u32 = 0x4e80_0020;

/// One of the 32 general registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register(u8);

impl Register {
    /// Stands for the number 0 as the source of `addi`.
    pub const R0: Self = Self(0);
    /// A function's first argument, and its result.
    pub const R3: Self = Self(3);
    /// Free at the start of a function.
    pub const R12: Self = Self(12);

    /// The register with this number, if there is one.
    pub const fn new(number: u8) -> Option<Self> {
        if number < 32 { Some(Self(number)) } else { None }
    }
}

const fn immediate_form(opcode: u32, first: Register, second: Register, value: u16) -> u32 {
    opcode << 26 | (first.0 as u32) << 21 | (second.0 as u32) << 16 | value as u32
}

/// `addi target, source, value`
pub const fn addi(target: Register, source: Register, value: i16) -> u32 {
    immediate_form(14, target, source, value as u16)
}

/// `li target, value`
pub const fn li(target: Register, value: i16) -> u32 {
    addi(target, Register::R0, value)
}

/// `lis target, high`
pub const fn lis(target: Register, high: u16) -> u32 {
    immediate_form(15, target, Register::R0, high)
}

/// `ori target, source, value`
pub const fn ori(target: Register, source: Register, value: u16) -> u32 {
    immediate_form(24, source, target, value)
}

/// Loads an address into any register.
pub const fn lis_ori(target: Register, address: Address) -> [u32; 2] {
    [lis(target, (address.0 >> 16) as u16), ori(target, target, address.0 as u16)]
}

/// Loads an address as compilers do, with the high half raised where the low one is negative. Not for `r0`.
pub const fn lis_addi(target: Register, address: Address) -> [u32; 2] {
    [lis(target, (address.0.wrapping_add(0x8000) >> 16) as u16), addi(target, target, address.0 as i16)]
}

/// The `b` at `from` that goes to `to`. It reaches 32 MiB either way.
pub fn branch(from: Address, to: Address) -> Result<u32, Error> {
    let distance = to.0.wrapping_sub(from.0) as i32;
    if !(-0x200_0000..0x200_0000).contains(&distance) || (from.0 | to.0) & 3 != 0 {
        return Err(Error::OutOfReach { from, to });
    }
    Ok(18 << 26 | distance as u32 & 0x03ff_fffc)
}

/// The `bl` at `from` that calls `to`.
pub fn call(from: Address, to: Address) -> Result<u32, Error> {
    branch(from, to).map(|instruction| instruction | 1)
}

/// Where the instruction at `at` goes, if it is a branch or a conditional branch that holds its own target.
pub fn branch_target(at: Address, instruction: u32) -> Option<Address> {
    let distance = match instruction >> 26 {
        18 => (instruction << 6) as i32 >> 6,
        16 => i32::from(instruction as i16),
        _ => return None,
    };
    let is_absolute = instruction & 2 != 0;
    Some(if is_absolute { Address(0) } else { at }.wrapping_add(distance & !3))
}
