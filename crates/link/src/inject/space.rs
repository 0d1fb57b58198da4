//! The free regions of a game, and writing into them.

use std::ops::Range;

use tombolo_gekko::{Address, Dol, SectionKind};

use super::config::Config;
use crate::error::{Error, Result};

/// Below the apploader and above the system's memory, in whose gaps Dolphin and cheat devices put code of their own.
const LOADABLE: Range<u32> = 0x8000_3100..0x8120_0000;

/// The parts of the regions that new code may take.
pub(super) fn free(game: &Dol, config: &Config) -> Result<Vec<Range<u32>>> {
    let mut free = Vec::new();
    for region in &config.regions {
        let mut usable = region.clone();
        if !is_inside(game, region) {
            check_outside(game, region)?;
            // It becomes a section of its own, and those are loaded in blocks of 32 bytes.
            usable = region.start.next_multiple_of(32)..region.end & !31;
        }
        for &address in config.overwrites.range(region.start.saturating_sub(3)..region.end).map(|(at, _)| at) {
            free.push(usable.start..address.min(usable.end));
            usable.start = usable.start.max(address.saturating_add(4));
        }
        free.push(usable);
    }
    free.retain(|range| !range.is_empty());
    Ok(free)
}

fn is_inside(game: &Dol, region: &Range<u32>) -> bool {
    let shared = sections(game).map(|section| (section.start.max(region.start)..section.end.min(region.end)).len());
    shared.sum::<usize>() >= region.len()
}

fn sections(game: &Dol) -> impl Iterator<Item = Range<u32>> {
    game.sections().map(|it| it.address().0..it.end().0)
}

fn check_outside(game: &Dol, region: &Range<u32>) -> Result<()> {
    let overlaps = |other: Range<u32>| other.start < region.end && region.start < other.end;
    let problem = if sections(game).any(overlaps) {
        "lies partly in the game's executable and partly outside; is it meant for another game or version?"
    } else if overlaps(game.bss().start.0..game.bss().end.0) {
        "lies in the memory that the game clears when it starts"
    } else if region.start < LOADABLE.start || region.end > LOADABLE.end {
        "is outside 80003100-81200000, where an executable can be loaded"
    } else {
        return Ok(());
    };
    Err(Error::Mismatch(format!("the region {:08x}-{:08x} {problem}", region.start, region.end)))
}

/// Writes blocks that lie in `region`, first giving it a section if the game has none there.
pub(super) fn fill(game: &mut Dol, region: &Range<u32>, blocks: &[&(u32, Vec<u8>)]) -> Result<()> {
    let start = blocks.iter().map(|(address, _)| address & !31).min();
    let end = blocks.iter().map(|(address, bytes)| address + bytes.len() as u32).max();
    if let Some((start, end)) = start.zip(end).filter(|_| !is_inside(game, region)) {
        add_code_section(game, start, &vec![0; (end - start).next_multiple_of(32) as usize])?;
    }
    blocks.iter().try_for_each(|(address, bytes)| Ok(game.write(Address(*address), bytes)?))
}

/// An executable has only seven places for text. The apploader loads the others in the same way.
pub(crate) fn add_code_section(game: &mut Dol, address: u32, bytes: &[u8]) -> Result<()> {
    let mut add = |kind| game.add_section(kind, Address(address), bytes);
    Ok(add(SectionKind::Text).or_else(|_| add(SectionKind::Data))?)
}
