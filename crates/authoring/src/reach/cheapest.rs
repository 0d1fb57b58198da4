//! The fewest further items that open a place.
//!
//! Rules only ever open, so the search needs no more of them than "is it open now?". From a set of items that fails, it
//! adds all that it can while still failing. Any answer has more of some item than that, so those items are the only
//! branches, and items that do not matter are never tried.

use tombolo_logic::{ItemIdx, State};

use crate::holding::Holding;

/// How many items the search may try before it settles for the best so far.
const BUDGET: usize = 200_000;

pub(super) struct Cheapest {
    pub items: Vec<(ItemIdx, u32)>,
    /// Whether the search ended before its budget did.
    pub is_least: bool,
}

/// For each candidate, the fewest and the most copies that an answer in this branch has.
type Bounds = Vec<(u32, u32)>;

struct Search<'a, 'w> {
    holding: &'a mut Holding<'w>,
    kinds: Vec<ItemIdx>,
    is_open: &'a dyn Fn(&State) -> bool,
    spent: usize,
}

/// Nothing if even all that is `available` would not do. The holding is left as it was.
pub(super) fn cheapest(
    holding: &mut Holding,
    available: &[(ItemIdx, u32)],
    is_open: &dyn Fn(&State) -> bool,
) -> Option<Cheapest> {
    let (kinds, most): (Vec<_>, Vec<_>) = available.iter().copied().unzip();
    let mut search = Search { holding, kinds, is_open, spent: 0 };
    if !search.opens(&most) {
        return None;
    }
    let mut best = search.trim(most.clone());
    let mut branches = vec![most.iter().map(|&most| (0, most)).collect::<Bounds>()];
    search.spent = 0;
    while search.spent < BUDGET
        && let Some(bounds) = branches.pop()
    {
        let least: Vec<_> = bounds.iter().map(|bound| bound.0).collect();
        if cost(&least) >= cost(&best) {
            continue;
        }
        if search.opens(&least) {
            best = search.trim(least);
        } else {
            branches.extend(search.split(bounds, cost(&best) - cost(&least)).into_iter().rev());
        }
    }
    let items = search.kinds.into_iter().zip(best).filter(|&(_, copies)| copies > 0).collect();
    Some(Cheapest { items, is_least: branches.is_empty() })
}

fn cost(copies: &[u32]) -> u64 {
    copies.iter().copied().map(u64::from).sum()
}

impl Search<'_, '_> {
    fn give(&mut self, position: usize, copies: u32) {
        self.spent += 1 + copies as usize;
        self.holding.give(self.kinds[position], copies);
    }

    fn give_all(&mut self, copies: impl IntoIterator<Item = u32>) {
        copies.into_iter().enumerate().filter(|&(_, copies)| copies > 0).for_each(|(at, copies)| self.give(at, copies));
    }

    fn opens(&mut self, copies: &[u32]) -> bool {
        let before = self.holding.state.mark();
        self.give_all(copies.iter().copied());
        let is_open = (self.is_open)(&self.holding.state);
        self.holding.state.undo(before);
        is_open
    }

    /// Takes from an answer every copy that it can do without.
    fn trim(&mut self, mut copies: Vec<u32>) -> Vec<u32> {
        for position in (0..copies.len()).rev() {
            let most = std::mem::take(&mut copies[position]);
            if most > 0 {
                let before = self.holding.state.mark();
                self.give_all(copies.iter().copied());
                while copies[position] < most && !(self.is_open)(&self.holding.state) {
                    self.give(position, 1);
                    copies[position] += 1;
                }
                self.holding.state.undo(before);
            }
        }
        copies
    }

    /// Divides a branch whose fewest copies fail, leaving out what would add `limit` copies or more. Cheapest first.
    fn split(&mut self, mut bounds: Bounds, limit: u64) -> Vec<Bounds> {
        let before = self.holding.state.mark();
        self.give_all(bounds.iter().map(|bound| bound.0));
        let mut decisive = Vec::new();
        for (position, &(least, most)) in bounds.iter().enumerate() {
            for (added, copies) in (1..limit).zip(least + 1..=most) {
                let mark = self.holding.state.mark();
                self.give(position, 1);
                if (self.is_open)(&self.holding.state) {
                    self.holding.state.undo(mark);
                    decisive.push((added, position, copies));
                    break;
                }
            }
        }
        self.holding.state.undo(before);
        decisive.sort_unstable();
        let branch = |(_, position, copies): (u64, usize, u32)| {
            let mut branch = bounds.clone();
            // Later branches leave to this one every answer that it covers.
            (branch[position].0, bounds[position].1) = (copies, copies - 1);
            self.spent += branch.len() / 8;
            branch
        };
        decisive.into_iter().map(branch).collect()
    }
}
