//! A shuffled list of spots that hands out its first open vacancy, without scanning the closed ones for every item.

use std::collections::VecDeque;

use tombolo_logic::{Spot, Sweep, WorldIdx, Worlds};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ScopeIdx(pub usize);

impl ScopeIdx {
    pub const EVERYWHERE: Self = Self(0);

    pub fn of(world: WorldIdx) -> Self {
        Self(world.get() + 1)
    }
}

pub(super) struct Scope {
    /// Every spot, empty or not.
    pub spots: Vec<Spot>,
    /// The vacancies that this round has not looked at. Other scopes may have filled some.
    ahead: VecDeque<Spot>,
    /// The vacancies that this round has passed over, in order.
    passed: Vec<Spot>,
    /// Those of `passed` that are open, but refused an item.
    refused: Vec<Spot>,
    round: u32,
}

impl Scope {
    pub fn new(spots: Vec<Spot>) -> Self {
        Self { ahead: spots.clone().into(), spots, passed: Vec::new(), refused: Vec::new(), round: 0 }
    }

    /// Looks at every spot again, after some were emptied.
    pub fn reopen(&mut self) {
        *self = Self::new(std::mem::take(&mut self.spots));
    }

    /// The first vacancy that `sweep` reaches and that fits. Within one `round`, the sweep must not change.
    pub fn take_open(
        &mut self,
        round: u32,
        worlds: &Worlds,
        sweep: &Sweep,
        fits: impl Fn(Spot) -> bool,
    ) -> Option<Spot> {
        if std::mem::replace(&mut self.round, round) != round {
            self.passed.drain(..).rev().for_each(|spot| self.ahead.push_front(spot));
            self.refused.clear();
        }
        if let Some(position) = self.refused.iter().position(|&spot| worlds[spot].item.is_none() && fits(spot)) {
            return Some(self.refused.remove(position));
        }
        while let Some(spot) = self.ahead.pop_front() {
            if !sweep.reaches(spot) {
                self.passed.push(spot);
            } else if worlds[spot].item.is_none() {
                if fits(spot) {
                    return Some(spot);
                }
                self.passed.push(spot);
                self.refused.push(spot);
            }
        }
        None
    }

    /// The first vacancy that fits, open or not.
    pub fn take_any(&mut self, worlds: &Worlds, fits: impl Fn(Spot) -> bool) -> Option<Spot> {
        while self.ahead.front().is_some_and(|&spot| worlds[spot].item.is_some()) {
            self.ahead.pop_front();
        }
        self.passed.iter().chain(&self.ahead).copied().find(|&spot| worlds[spot].item.is_none() && fits(spot))
    }
}
