//! Whether a layout leaves a fill enough open locations, judged by playing it with items placed as they are needed.

use std::sync::Arc;

use rand::Rng;
use rand::seq::SliceRandom;
use tombolo_logic::{ItemIdx, LocationIdx, Logic, Mark};

use super::{Explorer, Inventory};

/// How many sets of items that open something are tried before the play is given up.
const TRIES: usize = 12;

type Confinement = (Vec<ItemIdx>, Vec<LocationIdx>);

/// Ordered from worse to better.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Roominess {
    pub can_be_filled: bool,
    pub open_at_start: usize,
}

struct Play<'a> {
    explorer: Explorer,
    confinements: &'a [Confinement],
    /// By location.
    is_vacant: Vec<bool>,
}

pub(super) fn measure(
    logic: Arc<Logic>,
    inventory: &Inventory,
    confinements: &[Confinement],
    rng: &mut impl Rng,
) -> Roominess {
    let mut is_vacant = vec![false; logic.graph().locations().len()];
    inventory.vacant.iter().for_each(|location| is_vacant[location.get()] = true);
    let mut play = Play { explorer: Explorer::new(logic, inventory), confinements, is_vacant };
    let open = play.opened_since(Mark::default());
    Roominess { open_at_start: open.len(), can_be_filled: play.finishes(inventory.pool.clone(), open, rng) }
}

impl Play<'_> {
    fn opened_since(&self, mark: Mark) -> Vec<LocationIdx> {
        self.explorer.opened_since(mark).filter(|location| self.is_vacant[location.get()]).collect()
    }

    fn finishes(&mut self, mut pool: Vec<ItemIdx>, mut open: Vec<LocationIdx>, rng: &mut impl Rng) -> bool {
        while self.place(&pool, &open).is_none() {
            let step = (0..TRIES).find_map(|_| {
                pool.shuffle(rng);
                let keys = self.keys(&pool)?;
                Some((self.place(&keys, &open)?, keys))
            });
            let Some((left, keys)) = step else { return false };
            for key in &keys {
                pool.iter().position(|item| item == key).map(|position| pool.swap_remove(position));
            }
            let before = self.explorer.mark();
            self.explorer.collect(keys);
            open = [left, self.opened_since(before)].concat();
        }
        true
    }

    /// Some of the items that together open an empty location, with none to spare.
    fn keys(&mut self, mut items: &[ItemIdx]) -> Option<Vec<ItemIdx>> {
        let (start, mut keys) = (self.explorer.mark(), Vec::new());
        loop {
            self.explorer.collect(keys.iter().copied());
            let is_enough = !self.opened_since(start).is_empty();
            let last = items.iter().position(|&item| {
                let before = self.explorer.mark();
                self.explorer.collect([item]);
                is_enough || !self.opened_since(before).is_empty()
            });
            self.explorer.undo(start);
            if is_enough {
                return Some(keys);
            }
            keys.push(items[last?]);
            items = &items[..last?];
        }
    }

    /// The open locations that remain once these items have one each. Free items keep clear of the confined ones' places.
    fn place(&self, items: &[ItemIdx], open: &[LocationIdx]) -> Option<Vec<LocationIdx>> {
        let spare = open.len().checked_sub(items.len())?;
        let mut open = open.to_vec();
        for item in items {
            if let Some((_, places)) = self.confinements.iter().find(|(confined, _)| confined.contains(item)) {
                open.swap_remove(open.iter().position(|location| places.contains(location))?);
            }
        }
        open.sort_by_cached_key(|location| !self.confinements.iter().any(|(_, places)| places.contains(location)));
        open.truncate(spare);
        Some(open)
    }
}
