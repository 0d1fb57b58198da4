//! The code between a hook's place in the game and its function. It leaves every register as it was.

use tombolo_gekko::ppc::BLR;

use crate::code::{Code, ISYNC, STACK, When, op, without_link};
use crate::error::Result;

/// Offsets in the stack frame. The first two words are the ABI's: the way back, and room for the callee's link.
mod slot {
    pub const R0: u32 = 8;
    pub const LR: u32 = 12;
    pub const CR: u32 = 16;
    pub const CTR: u32 = 20;
    pub const XER: u32 = 24;
    /// The bit of the machine state that was set for the hook, if any.
    pub const BORROWED: u32 = 28;
    pub const HID2: u32 = 32;
    /// r2 to r31.
    pub const INTEGERS: u32 = 40;
    pub const FPSCR: u32 = 160;
    pub const FLOATS: u32 = 168;
    pub const SECOND_SINGLES: u32 = FLOATS + 8 * 32;
    pub const END: u32 = (SECOND_SINGLES + 8 * 32).next_multiple_of(16);
}

// These work on r0, r11 and f0, which carry no arguments: the hook's function sees the game's.
const MFLR_R0: u32 = 0x7C08_02A6;
const MTLR_R0: u32 = 0x7C08_03A6;
const MFCR_R0: u32 = 0x7C00_0026;
const MTCR_R0: u32 = 0x7C0F_F120;
const MFCTR_R0: u32 = 0x7C09_02A6;
const MTCTR_R0: u32 = 0x7C09_03A6;
const MFXER_R0: u32 = 0x7C01_02A6;
const MTXER_R0: u32 = 0x7C01_03A6;
const MFHID2_R0: u32 = 0x7C18_E2A6;
const MFMSR_R0: u32 = 0x7C00_00A6;
const MTMSR_R0: u32 = 0x7C00_0124;
const ANDC_R0_R0_R11: u32 = 0x7C00_5878;
const MFFS_F0: u32 = 0xFC00_048E;
const MTFSF_F0: u32 = 0xFDFE_058E;
const PS_MERGE00: u32 = 0x1000_0420;
const PS_MERGE11: u32 = 0x1000_04E0;

const MSR_INTERRUPTS: u32 = 0x8000;
const MSR_FLOATS: u32 = 0x2000;
/// In the high half of HID2.
const PAIRED_SINGLES: u32 = 0x2000;

/// The subroutine that fills a trampoline's frame. It runs at any address.
pub(super) fn save() -> Code {
    let mut code = Code::at(0);
    code.stack(op::STMW, 2, slot::INTEGERS);
    for (read, slot) in [(MFCR_R0, slot::CR), (MFCTR_R0, slot::CTR), (MFXER_R0, slot::XER)] {
        code.push(read).stack(op::STW, 0, slot);
    }
    // The system turns floats off when it switches threads, and swaps their registers in at the first use. So with
    // interrupts on they are simply used. With both off, as at boot, no handler may exist and no thread can cut in.
    code.immediate(op::ADDI, 11, 0, 0).push(MFMSR_R0).immediate(op::ANDI, 0, 12, MSR_INTERRUPTS | MSR_FLOATS);
    code.unless(When::NotEqual, |code| {
        code.immediate(op::ADDI, 11, 0, MSR_FLOATS).immediate(op::ORI, 0, 0, MSR_FLOATS).push(MTMSR_R0).push(ISYNC);
    });
    code.stack(op::STW, 11, slot::BORROWED);
    // f14 to f31 too: a compiled function keeps only the first half of their pairs.
    (0..32).for_each(|f| _ = code.stack(op::STFD, f, slot::FLOATS + 8 * f));
    code.push(MFHID2_R0).stack(op::STW, 0, slot::HID2).immediate(op::ANDIS, 0, 0, PAIRED_SINGLES);
    code.unless(When::Equal, |code| {
        // `psq_st` would be shorter, but depends on how the game has set its quantisation registers.
        for f in 0..32 {
            code.push(PS_MERGE11 | f << 16 | f << 11).stack(op::STFD, 0, slot::SECOND_SINGLES + 8 * f);
        }
    });
    code.push(MFFS_F0).stack(op::STFD, 0, slot::FPSCR).push(BLR);
    code
}

/// The subroutine that undoes [`save`]. It runs at any address.
pub(super) fn restore() -> Code {
    let mut code = Code::at(0);
    code.stack(op::LFD, 0, slot::FPSCR).push(MTFSF_F0);
    code.stack(op::LWZ, 0, slot::HID2).immediate(op::ANDIS, 0, 0, PAIRED_SINGLES);
    code.unless(When::Equal, |code| {
        for f in 0..32 {
            code.stack(op::LFD, f, slot::SECOND_SINGLES + 8 * f).push(PS_MERGE00 | f << 21 | f << 16 | f << 11);
        }
    });
    // `lfd` leaves the second single alone.
    (0..32).for_each(|f| _ = code.stack(op::LFD, f, slot::FLOATS + 8 * f));
    code.stack(op::LWZ, 11, slot::BORROWED).immediate(op::ANDI, 11, 0, MSR_FLOATS);
    code.unless(When::Equal, |code| _ = code.push(MFMSR_R0).push(ANDC_R0_R0_R11).push(MTMSR_R0).push(ISYNC));
    for (write, slot) in [(MTCR_R0, slot::CR), (MTCTR_R0, slot::CTR), (MTXER_R0, slot::XER)] {
        code.stack(op::LWZ, 0, slot).push(write);
    }
    code.stack(op::LMW, 2, slot::INTEGERS).push(BLR);
    code
}

/// What the game jumps to from `site`.
pub(super) struct Trampoline<'a> {
    pub site: u32,
    /// Runs after the functions, as if it stood at the site.
    pub instruction: u32,
    pub functions: &'a [u32],
    pub save: u32,
    pub restore: u32,
}

impl Trampoline<'_> {
    /// The size, which does not depend on any address.
    pub fn size(instruction: u32, functions: usize) -> Result<u32> {
        let sample = Trampoline { site: 0, instruction, functions: &vec![0; functions], save: 0, restore: 0 };
        // Beside the target of a branch, so that even the longest one can reach it.
        let target = tombolo_gekko::ppc::branch_target(tombolo_gekko::Address(0), instruction);
        let near = target.map_or(0, |target| (target.0.cast_signed() / 2).cast_unsigned() & !3);
        Ok(sample.at(near)?.size())
    }

    pub fn at(&self, address: u32) -> Result<Code> {
        let mut code = Code::at(address);
        code.stack(op::STWU, STACK, slot::END.wrapping_neg()).stack(op::STW, 0, slot::R0);
        code.push(MFLR_R0).stack(op::STW, 0, slot::LR);
        for &function in self.functions {
            code.call(self.save)?.call(function)?.call(self.restore)?;
        }
        // A displaced call must see the return address that it would have had.
        let jump = without_link(self.instruction);
        match jump {
            Some(_) => code.set(0, self.site.wrapping_add(4)),
            None => code.stack(op::LWZ, 0, slot::LR),
        };
        code.push(MTLR_R0).stack(op::LWZ, 0, slot::R0).stack(op::ADDI, STACK, slot::END);
        code.resume(jump.unwrap_or(self.instruction), self.site)?;
        Ok(code)
    }
}
