//! Fitting blocks into free ranges of memory.

use std::cmp::Reverse;
use std::fmt;
use std::ops::Range;

/// How many placements are tried before a tight fit is given up.
const PATIENCE: usize = 200_000;

#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub name: String,
    pub size: u32,
    pub align: u32,
}

/// By how much the code does not fit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shortfall {
    /// The bytes of all code and data, with the trampolines.
    pub needed: u64,
    /// The bytes of all regions.
    pub available: u64,
    /// The name and size of each section that found no place, largest first.
    pub unplaced: Vec<(String, u32)>,
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { needed, available, unplaced } = self;
        write!(f, "the code does not fit: it needs {needed} bytes and the regions hold {available}")?;
        let homeless: u64 = unplaced.iter().map(|&(_, size)| u64::from(size)).sum();
        match needed.checked_sub(*available) {
            Some(excess @ 1..) => write!(f, ", which is {excess} too few")?,
            _ => write!(f, ", but in pieces that are too small for {homeless} of them")?,
        }
        for (name, size) in unplaced.iter().take(5) {
            write!(f, "\n  no place for {name} ({size} bytes)")?;
        }
        if unplaced.len() > 5 { write!(f, "\n  nor for {} smaller sections", unplaced.len() - 5) } else { Ok(()) }
    }
}

/// The address of each block. The largest go first, each into the tightest gap; other choices are tried if that fails.
pub(crate) fn pack(blocks: &[Block], free: &[Range<u32>]) -> Result<Vec<u32>, Shortfall> {
    let mut order: Vec<usize> = (0..blocks.len()).collect();
    order.sort_by_key(|&index| Reverse((blocks[index].size, blocks[index].align)));
    let sorted: Vec<&Block> = order.iter().map(|&index| &blocks[index]).collect();
    let needed = blocks.iter().map(|block| u64::from(block.size)).sum();
    let available = free.iter().map(|gap| gap.len() as u64).sum();
    if needed <= available
        && let Some(found) = search(&sorted, free)
    {
        let mut addresses = vec![0; blocks.len()];
        order.into_iter().zip(found).for_each(|(index, address)| addresses[index] = address);
        return Ok(addresses);
    }
    let mut gaps = free.to_vec();
    let unplaced = sorted.iter().filter(|block| take(&mut gaps, block, 0).is_none());
    Err(Shortfall { needed, available, unplaced: unplaced.map(|block| (block.name.clone(), block.size)).collect() })
}

fn search(blocks: &[&Block], free: &[Range<u32>]) -> Option<Vec<u32>> {
    let mut gaps = free.to_vec();
    let mut placed: Vec<(usize, Taken)> = Vec::new();
    let mut choice = 0;
    for _ in 0..=blocks.len() + PATIENCE {
        let Some(block) = blocks.get(placed.len()) else {
            return Some(placed.into_iter().map(|(_, taken)| taken.address).collect());
        };
        if let Some(taken) = take(&mut gaps, block, choice) {
            placed.push((choice, taken));
            choice = 0;
        } else {
            let (last_choice, taken) = placed.pop()?;
            gaps.truncate(taken.gap_count);
            gaps[taken.index] = taken.gap;
            choice = last_choice + 1;
        }
    }
    None
}

/// A placement, and what undoes it.
struct Taken {
    address: u32,
    index: usize,
    gap: Range<u32>,
    gap_count: usize,
}

/// Puts the block into the gap that is the `choice`th tightest for it. What alignment skips stays free.
fn take(gaps: &mut Vec<Range<u32>>, block: &Block, choice: usize) -> Option<Taken> {
    let fits = gaps.iter().enumerate().filter_map(|(index, gap)| {
        let address = gap.start.checked_next_multiple_of(block.align)?;
        Some((gap.end.checked_sub(address)?.checked_sub(block.size)?, address, index))
    });
    let mut fits: Vec<_> = fits.collect();
    fits.sort_unstable();
    let &(_, address, index) = fits.get(choice)?;
    let taken = Taken { address, index, gap: gaps[index].clone(), gap_count: gaps.len() };
    gaps[index].start = address + block.size;
    if taken.gap.start < address {
        gaps.push(taken.gap.start..address);
    }
    Some(taken)
}
