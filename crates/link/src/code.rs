//! Writing the few instructions that join new code to a game.

use tombolo_gekko::{Address, ppc};

use crate::error::Result;

pub(crate) const STACK: u32 = 1;

/// Opcodes of the instructions that take two registers and a 16-bit number.
pub(crate) mod op {
    pub const ADDI: u32 = 14;
    pub const ADDIS: u32 = 15;
    pub const ORI: u32 = 24;
    pub const ANDI: u32 = 28;
    pub const ANDIS: u32 = 29;
    pub const LWZ: u32 = 32;
    pub const STW: u32 = 36;
    pub const STWU: u32 = 37;
    pub const LMW: u32 = 46;
    pub const STMW: u32 = 47;
    pub const LFD: u32 = 50;
    pub const STFD: u32 = 54;
}

pub(crate) const ISYNC: u32 = 0x4C00_012C;

/// The conditions of `bc`, on the first field of the condition register.
#[derive(Clone, Copy)]
pub(crate) enum When {
    Less = 0x4180_0000,
    Equal = 0x4182_0000,
    NotEqual = 0x4082_0000,
}

const LINK: u32 = 1;
const ABSOLUTE: u32 = 2;
const CONDITIONAL: u32 = 16;

/// Instructions for one address.
pub(crate) struct Code {
    start: u32,
    words: Vec<u32>,
}

impl Code {
    pub fn at(start: u32) -> Self {
        Self { start, words: Vec::new() }
    }

    pub fn here(&self) -> Address {
        Address(self.start.wrapping_add(self.size()))
    }

    pub fn size(&self) -> u32 {
        4 * self.words.len() as u32
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.words.iter().flat_map(|word| word.to_be_bytes()).collect()
    }

    pub fn push(&mut self, word: u32) -> &mut Self {
        self.words.push(word);
        self
    }

    /// The operands are in the order of the encoding, which for `ori` and `andi.` has the source first.
    pub fn immediate(&mut self, opcode: u32, first: u32, second: u32, number: u32) -> &mut Self {
        self.push(opcode << 26 | first << 21 | second << 16 | number & 0xFFFF)
    }

    /// A load or a store at `offset` in the stack frame.
    pub fn stack(&mut self, opcode: u32, register: u32, offset: u32) -> &mut Self {
        self.immediate(opcode, register, STACK, offset)
    }

    pub fn set(&mut self, register: u32, value: u32) -> &mut Self {
        self.immediate(op::ADDIS, register, 0, value >> 16).immediate(op::ORI, register, register, value)
    }

    pub fn jump(&mut self, to: u32) -> Result<&mut Self> {
        Ok(self.push(ppc::branch(self.here(), Address(to))?))
    }

    pub fn call(&mut self, to: u32) -> Result<&mut Self> {
        Ok(self.push(ppc::call(self.here(), Address(to))?))
    }

    /// Writes `body` behind a branch that passes over it.
    pub fn unless(&mut self, condition: When, body: impl FnOnce(&mut Self)) -> &mut Self {
        let (index, from) = (self.words.len(), self.size());
        body(self.push(0));
        self.words[index] = condition as u32 | (self.size() - from);
        self
    }

    /// Writes `body` and a branch back to its start.
    pub fn repeat_while(&mut self, condition: When, body: impl FnOnce(&mut Self)) -> &mut Self {
        let top = self.size();
        body(self);
        self.push(condition as u32 | top.wrapping_sub(self.size()) & 0xFFFC)
    }

    /// Does what `word` would do at `from`, and goes on behind `from`. This takes at most [`RESUME_SIZE`] bytes.
    pub fn resume(&mut self, word: u32, from: u32) -> Result<&mut Self> {
        let next = from.wrapping_add(4);
        match ppc::branch_target(Address(from), word).filter(|_| word & ABSOLUTE == 0) {
            // A conditional branch reaches only 32 KiB, so it hops to a plain one.
            Some(target) if word >> 26 == CONDITIONAL => self.push(word & !0xFFFC | 8).jump(next)?.jump(target.0),
            Some(target) if word & LINK == 0 => self.jump(target.0),
            Some(target) => self.call(target.0)?.jump(next),
            None => self.push(word).jump(next),
        }
    }
}

pub(crate) const RESUME_SIZE: u32 = 12;

/// A call as the same branch without its change to the link register. `blrl` reads that register, so it has no such form.
pub(crate) fn without_link(word: u32) -> Option<u32> {
    let is_bcctr = word & 0xFC00_07FE == 0x4C00_0420;
    (word & LINK != 0 && (matches!(word >> 26, CONDITIONAL | 18) || is_bcctr)).then_some(word & !LINK)
}
