//! Getting modules into memory that the game will leave alone.
//!
//! A game takes all memory between its executable and the top of its arena, which the apploader notes in low memory.
//! Modules go just under that top, and the note is lowered. An apploader loads nothing so high, so they travel in a
//! section behind the game's own, and a new entry point moves them before the game starts.

use std::ops::Range;

use tombolo_gekko::{Address, Dol};

use super::link::Game;
use crate::code::{Code, ISYNC, STACK, When, op};
use crate::error::{Error, Result};
use crate::inject::add_code_section;

const MEMORY_END: u32 = 0x8180_0000;
/// Under the file table: 8 KiB for the disc's boot information, and as much for files that are added later.
const MARGIN: u32 = 0x4000;
/// The apploader runs from here while it loads the executable.
const APPLOADER: u32 = 0x8120_0000;
/// Where the top of the arena is noted, from the start of memory. The Wii's system reads the second.
const ARENA_TOPS: [u32; 2] = [0x34, 0x3110];
const CACHE_LINE: u32 = 32;
/// The start of the added section, by which a game that has modules is known.
const MARK: &[u8; 32] = b"Tombolo modules\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0";
/// The mark and the new entry point.
const PREAMBLE: u32 = 0x100;

const CMPLW_R4_R5: u32 = 0x7C04_2840;
const CMPLW_R6_R4: u32 = 0x7C06_2040;
const DCBST_R4: u32 = 0x7C00_206C;
const ICBI_R4: u32 = 0x7C00_27AC;
const SYNC: u32 = 0x7C00_04AC;

pub(super) fn has_modules(game: &Dol) -> bool {
    game.sections().any(|section| section.data().starts_with(MARK))
}

/// Where `size` bytes of modules will run.
pub(super) fn reserve(game: &Game<'_>, size: u64, align: u32) -> Result<Range<u32>> {
    let top = MEMORY_END.saturating_sub(game.file_table_capacity).saturating_sub(MARGIN);
    let size = size.next_multiple_of(CACHE_LINE.into());
    let carried = u64::from(staging(game.executable)) + u64::from(PREAMBLE);
    let start = u64::from(top).saturating_sub(size) & !u64::from(align.max(CACHE_LINE) - 1);
    match (carried + size).checked_sub(start.min(APPLOADER.into())) {
        Some(excess @ 1..) => Err(Error::Mismatch(format!("the modules take {size} bytes, {excess} too many"))),
        _ => Ok(start as u32..(start + size) as u32),
    }
}

/// Games have their stack and then their arena here, and expect nothing of what either holds at the start.
fn staging(game: &Dol) -> u32 {
    game.end().0.checked_next_multiple_of(CACHE_LINE).unwrap_or(u32::MAX)
}

/// Adds `image`, which is linked for the `memory` that [`reserve`] gave, and the code that moves it there.
pub(super) fn install(executable: &mut Dol, is_wii: bool, memory: &Range<u32>, image: &[u8]) -> Result<()> {
    let start = staging(executable);
    let entry = start + MARK.len() as u32;
    let mut code = Code::at(entry);
    code.set(3, start + PREAMBLE).set(4, memory.start).set(5, memory.end);
    code.repeat_while(When::Less, |code| {
        code.immediate(op::LWZ, 0, 3, 0).immediate(op::STW, 0, 4, 0).push(DCBST_R4).push(SYNC).push(ICBI_R4);
        code.immediate(op::ADDI, 3, 3, 4).immediate(op::ADDI, 4, 4, 4).push(CMPLW_R4_R5);
    });
    code.push(SYNC).push(ISYNC).set(3, 0x8000_0000).set(4, memory.start);
    // An executable that is loaded over the Wii's note has no use for it.
    let has_second = is_wii && executable.read_u32(Address(0x8000_0000 + ARENA_TOPS[1])).is_err();
    for &note in &ARENA_TOPS[..if has_second { 2 } else { 1 }] {
        // Less one, so that zero, which leaves the choice to the game, counts as the highest.
        code.immediate(op::LWZ, 6, 3, note).immediate(op::ADDI, 6, 6, u32::MAX).push(CMPLW_R6_R4);
        code.unless(When::Less, |code| _ = code.immediate(op::STW, 4, 3, note));
    }
    // A module that replaces `_start` needs a stack before the game has one.
    code.immediate(op::ADDI, STACK, 4, CACHE_LINE.wrapping_neg()).jump(executable.entry().0)?;

    let mut section = [MARK.as_slice(), &code.bytes()].concat();
    section.resize(PREAMBLE as usize, 0);
    section.extend(image);
    add_code_section(executable, start, &section)?;
    executable.set_entry(Address(entry));
    Ok(())
}
