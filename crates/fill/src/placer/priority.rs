//! Priority locations, which get progression before any other does.

use rand::Rng;
use rand::seq::SliceRandom;
use tombolo_logic::{Classification, Item, Spot, Weight};

use super::scope::ScopeIdx;
use super::{Assumed, Placer};

/// The most rounds spent on trying items one at a time.
const MAX_SINGLE_ROUNDS: usize = 1000;

impl<R: Rng> Placer<'_, R> {
    /// Fills the priority locations from `items`, as far as that can be done, and returns the other items.
    pub fn place_priority(&mut self, items: Vec<Item>) -> Vec<Item> {
        let spots = self.scopes[ScopeIdx::EVERYWHERE.0].spots.iter().copied();
        let spots: Vec<Spot> = spots.filter(|&spot| self.worlds[spot].weight == Weight::Priority).collect();
        if spots.is_empty() {
            return items;
        }
        let scope = self.add_scope(spots);
        let (last_choice, first_choice): (Vec<_>, Vec<_>) =
            items.into_iter().partition(|item| item.class.contains(Classification::DEPRIORITIZED));
        let mut rest = self.offer(first_choice, &last_choice, scope);
        rest.extend(self.offer(last_choice, &rest, scope));
        rest.shuffle(self.random);
        // Any that are still empty lead the main fill's list, in case a swap frees an item for them.
        let everywhere = &mut self.scopes[ScopeIdx::EVERYWHERE.0];
        everywhere.spots.sort_by_key(|&spot| self.worlds[spot].weight != Weight::Priority);
        everywhere.reopen();
        rest
    }

    /// Offers every item to the spots of `scope`, and returns those that none took.
    ///
    /// A late location may be closed in every round that takes an item from each world, since its own world always
    /// lacks one. So each pass takes from half as many worlds as the one before, down to one item at a time.
    fn offer(&mut self, items: Vec<Item>, held: &[Item], scope: ScopeIdx) -> Vec<Item> {
        let mut empty = self.scopes[scope.0].spots.iter().filter(|&&spot| self.worlds[spot].item.is_none()).count();
        if empty == 0 {
            return items;
        }
        let mut assumed = Assumed::new(self.worlds, items.iter().map(|&item| self.job(item)).collect(), held);
        let mut width = self.worlds.len();
        while empty > 0 && width > 0 {
            let mut untried: Vec<_> = self.worlds.indices().map(|world| (world, assumed.remaining(world))).collect();
            let longest = untried.iter().map(|&(_, left)| left).max().unwrap_or(0);
            for _ in 0..if width == 1 { longest.max(MAX_SINGLE_ROUNDS) } else { longest } {
                untried.retain(|&(_, left)| left > 0);
                if empty == 0 || untried.is_empty() {
                    break;
                }
                untried.shuffle(self.random);
                untried.iter_mut().take(width).for_each(|(_, left)| *left -= 1);
                for job in self.next_round(&mut assumed, untried.iter().take(width).map(|&(world, _)| world)) {
                    match self.vacancy(scope, job.item, assumed.sweep()) {
                        Some(spot) => {
                            self.put(spot, job);
                            empty -= 1;
                        }
                        None => assumed.put_last(job),
                    }
                }
            }
            width /= 2;
        }
        assumed.into_jobs().map(|job| job.item).collect()
    }
}
