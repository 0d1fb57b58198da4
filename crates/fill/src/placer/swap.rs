//! Ways out of a dead end.
//!
//! A swap needs no sweep of its own. A spot that the round's sweep reached was reached without its own content, and
//! the displaced item is assumed again, so everything that was within reach stays so.

use rand::seq::SliceRandom;
use rand::{Rng, RngExt};
use tombolo_logic::{Item, Spot, State, Sweep};

use super::scope::{Scope, ScopeIdx};
use super::{Assumed, Job, Placer};

/// Each link of a chain may cost a round.
const MAX_DEPTH: u16 = 100;
/// How many spots a swap chooses from.
const SAMPLE: usize = 48;
const MAX_RESTARTS: u8 = 3;

impl<R: Rng> Placer<'_, R> {
    /// Gives `job` the spot of the item that will most easily find another. Returns that item's job.
    pub(super) fn swap(&mut self, job: Job, sweep: &Sweep) -> Option<Job> {
        if job.depth >= MAX_DEPTH {
            return None;
        }
        let start = self.random.random_range(0..=self.scopes[job.scope.0].spots.len());
        let (before, after) = self.scopes[job.scope.0].spots.split_at(start);
        let candidates: Vec<(Spot, Job)> = (after.iter().chain(before))
            .filter(|&&spot| self.could_take(spot, job.item, sweep))
            .filter_map(|&spot| Some((spot, *self.occupants.get(&spot)?)))
            .filter(|(_, other)| (other.item, other.scope) != (job.item, job.scope))
            .take(SAMPLE)
            .collect();
        self.chains += 1;
        let chain = job.chain.or(Some(self.chains));
        // Undoing one of this chain's own steps is the last choice, and a random one, so that it does not circle.
        let (spot, _) = candidates.into_iter().min_by_key(|(_, other)| match other.chain == chain {
            true => (u32::MAX, true),
            false => (self.importance(other.item), other.scope != ScopeIdx::EVERYWHERE),
        })?;
        let displaced = self.vacate(spot)?;
        self.put(spot, Job { chain, ..job });
        Some(Job { chain, depth: job.depth + 1, ..displaced })
    }

    /// Whether `item` could lie at a filled spot in place of its content.
    pub(super) fn could_take(&self, spot: Spot, item: Item, sweep: &Sweep) -> bool {
        let leaving = self.worlds[spot].item;
        leaving.is_some()
            && (sweep.reaches(spot) || !item.is_progression())
            && self.worlds.admits(spot, item)
            && self.room.allows(self.worlds, spot, item, leaving)
    }

    /// How many of its world's locations are closed to one who has everything but this item.
    fn importance(&mut self, item: Item) -> u32 {
        let world = &self.worlds[item.owner];
        *self.importance.entry((item.owner, item.kind)).or_insert_with(|| {
            let mut state = State::new(world.logic.clone());
            for (kind, copies) in world.graph().items().zip(&self.copies[item.owner.get()]) {
                (u32::from(kind == item.kind)..*copies).for_each(|_| state.collect(kind));
            }
            state.settle();
            world.graph().locations().filter(|&location| !state.reaches(location)).count() as u32
        })
    }

    /// Takes back all that a world owns or holds, to place it anew with `job` first. In a large multiworld, this is
    /// far likelier to work than starting over with every world.
    pub(super) fn restart(&mut self, job: Job, assumed: &mut Assumed, restarts: &mut [u8]) -> bool {
        let world = job.item.owner;
        let involved =
            |(spot, other): (&Spot, &Job)| (spot.world == world || other.item.owner == world).then_some(*spot);
        if restarts[world.get()] == MAX_RESTARTS {
            return false;
        }
        restarts[world.get()] += 1;
        let mut spots: Vec<Spot> = self.occupants.iter().filter_map(involved).collect();
        spots.sort_unstable();
        spots.shuffle(self.random);
        for spot in spots {
            self.vacate(spot).into_iter().for_each(|other| assumed.put_first(Job::new(other.item, other.scope)));
        }
        assumed.put_first(Job::new(job.item, job.scope));
        self.scopes.iter_mut().for_each(Scope::reopen);
        true
    }
}
