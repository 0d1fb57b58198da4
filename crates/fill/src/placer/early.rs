//! Items that must be found with nothing but the starting items.

use rand::Rng;
use rand::seq::SliceRandom;
use rustc_hash::FxHashMap;
use tombolo_logic::{Item, Spot, Sweep, Weight};

use super::scope::ScopeIdx;
use super::{Job, Placer};
use crate::Warning;
use crate::scatter::stays_home;

impl<R: Rng> Placer<'_, R> {
    /// Places the early items of `pool`, and returns the others.
    pub fn place_early(&mut self, mut pool: Vec<Item>) -> Vec<Item> {
        let mut wanted = FxHashMap::default();
        for world in self.worlds.indices() {
            for early in &self.worlds[world].early {
                *wanted.entry((world, early.kind, early.local)).or_insert(0u64) += u64::from(early.count);
            }
        }
        if wanted.is_empty() {
            return pool;
        }
        let mut sweep = Sweep::new(self.worlds);
        sweep.run_with(|spot| self.worlds[spot].item.filter(|_| self.worlds.is_event(spot)));
        let scopes: Vec<ScopeIdx> = (0..=self.worlds.len())
            .map(|scope| {
                let mut open: Vec<_> =
                    self.scopes[scope].spots.iter().copied().filter(|&spot| sweep.reaches(spot)).collect();
                // Apart from the main order, or early items would use up the open spots at its front.
                open.shuffle(self.random);
                open.sort_by_key(|&spot| self.worlds[spot].weight == Weight::Priority);
                self.add_scope(open)
            })
            .collect();

        let mut jobs = Vec::new();
        pool.sort_by_key(|item| !item.is_progression());
        pool.retain(|&item| {
            let mut claim = |local| {
                wanted.get_mut(&(item.owner, item.kind, local)).filter(|left| **left > 0).map(|left| *left -= 1)
            };
            let Some(local) = [true, false].into_iter().find(|&local| claim(local).is_some()) else { return true };
            let local = local || stays_home(self.worlds, item);
            jobs.push((local, Job::new(item, scopes[if local { ScopeIdx::of(item.owner).0 } else { 0 }])));
            false
        });
        jobs.sort_by_key(|&(local, job)| (!local, !job.item.is_progression()));
        for (_, job) in jobs {
            match self.early_vacancy(job) {
                Some(spot) => self.put_early(spot, job),
                None => pool.push(self.give_up_early(job).item),
            }
        }
        pool
    }

    /// Gives `job` the spot of an early item, which moves to another early spot if it can.
    /// Returns the job that this leaves unplaced, if any; or nothing if no early item is in the way.
    pub(super) fn displace_early(&mut self, job: Job, sweep: &Sweep) -> Option<Option<Job>> {
        let spots = self.scopes[job.scope.0].spots.iter().copied();
        let in_the_way = spots.filter(|spot| self.early.contains_key(spot) && self.could_take(*spot, job.item, sweep));
        let spot = in_the_way.min_by_key(|&spot| self.worlds[spot].progression().is_some())?;
        let early = self.vacate(spot)?;
        self.put(spot, job);
        if let Some(vacancy) = self.early_vacancy(early) {
            self.put_early(vacancy, early);
            return Some(None);
        }
        let movable = |other: &Spot| {
            *other != spot && self.occupants.contains_key(other) && self.could_take(*other, early.item, sweep)
        };
        let other = self.scopes[early.scope.0].spots.iter().copied().find(movable).filter(|_| early.depth < 2);
        Some(match other {
            Some(other) => {
                let displaced = self.vacate(other);
                self.put_early(other, Job { depth: early.depth + 1, ..early });
                displaced
            }
            None => Some(self.give_up_early(early)),
        })
    }

    fn early_vacancy(&mut self, job: Job) -> Option<Spot> {
        let (worlds, room) = (&*self.worlds, &self.room);
        self.scopes[job.scope.0].take_any(worlds, |spot| {
            (job.item.is_progression() || worlds[spot].weight != Weight::Priority)
                && worlds.admits(spot, job.item)
                && room.allows(worlds, spot, job.item, None)
        })
    }

    fn put_early(&mut self, spot: Spot, job: Job) {
        self.put(spot, job);
        self.early.extend(self.occupants.remove_entry(&spot));
    }

    fn give_up_early(&mut self, job: Job) -> Job {
        let (slot, item) = (self.worlds[job.item.owner].name.clone(), self.worlds.item_name(job.item).clone());
        self.warnings.push(Warning::NotEarly { slot, item });
        self.job(job.item)
    }
}
