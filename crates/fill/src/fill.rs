//! The main fill, step by step.

use std::collections::BTreeMap;

use rand::Rng;
use rand::seq::SliceRandom;
use tombolo_logic::{Accessibility, Item, Name, Spot, Sweep, Weight, WorldIdx, Worlds};

use crate::placer::Placer;
use crate::scatter::scatter;
use crate::{FillError, Warning, diagnose};

/// What to do when a progression item has nowhere to go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PanicMethod {
    /// Make room by moving an item that is already placed.
    #[default]
    Swap,
    /// Give up.
    Raise,
    /// Hand the item to its owner at the start, and add filler in its place.
    StartInventory,
}

/// Places every world's pool.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Fill {
    /// What to do at a dead end.
    pub panic_method: PanicMethod,
    /// Keeps even a minimal slot's spare items within reach wherever that can be done. This leaves the most room, so
    /// it suits a second attempt.
    pub cautious: bool,
}

impl Fill {
    /// Empties the pools into the empty locations. `filler` makes an item to stand in for one that is not placed.
    ///
    /// After an error the worlds are partly filled.
    pub fn run(
        self,
        worlds: &mut Worlds,
        random: &mut impl Rng,
        filler: &mut dyn FnMut(WorldIdx) -> Item,
    ) -> Result<Vec<Warning>, FillError> {
        let mut pool: Vec<Item> = worlds.iter().flat_map(|world| &world.pool).copied().collect();
        let mut vacancies: Vec<Spot> = worlds.spots().filter(|&spot| worlds[spot].item.is_none()).collect();
        pool.shuffle(random);
        vacancies.shuffle(random);
        self.run_in_order(worlds, pool, vacancies, random, filler)
    }

    /// Like [`Fill::run`], with the orders chosen by the caller. `pool` lists the items of all the worlds' pools, and
    /// is placed last first. `vacancies` lists the empty locations, and is tried first first.
    pub fn run_in_order(
        self,
        worlds: &mut Worlds,
        mut pool: Vec<Item>,
        mut vacancies: Vec<Spot>,
        random: &mut impl Rng,
        filler: &mut dyn FnMut(WorldIdx) -> Item,
    ) -> Result<Vec<Warning>, FillError> {
        diagnose::check_feasible(worlds)?;
        worlds.indices().for_each(|world| worlds[world].pool = Vec::new());
        let mut warnings = leave_out_surplus(worlds, &mut pool, vacancies.len());

        let mut placer = Placer::new(worlds, &pool, vacancies.clone(), random, self);
        let pool = placer.place_early(pool);
        let (progression, mut rest): (Vec<_>, Vec<_>) = pool.into_iter().partition(|item| item.is_progression());
        let progression = placer.place_priority(progression);
        let outcome = placer.place_progression(progression);
        warnings.extend(outcome.warnings);
        rest.extend(outcome.spare);

        if !outcome.stuck.is_empty() && self.panic_method != PanicMethod::StartInventory {
            return Err(diagnose::stuck_progression(worlds, &outcome.stuck, worlds.spots()));
        }
        for item in outcome.stuck {
            rest.push(move_to_start(worlds, item, filler, &mut warnings));
        }
        vacancies.retain(|&spot| worlds[spot].item.is_none());
        warnings.extend(unmet_priorities(worlds, &vacancies));

        let mut homeless = place_rest(worlds, rest, &mut vacancies, random);
        if self.panic_method == PanicMethod::StartInventory && !homeless.is_empty() {
            let stand_ins =
                homeless.into_iter().map(|item| move_to_start(worlds, item, filler, &mut warnings)).collect();
            homeless = place_rest(worlds, stand_ins, &mut vacancies, random);
        }
        match homeless.first() {
            Some(&item) => Err(diagnose::stuck_filler(worlds, item, &vacancies)),
            None => Ok(warnings),
        }
    }
}

/// Places what logic does not depend on. Returns what found no place.
fn place_rest(worlds: &mut Worlds, items: Vec<Item>, vacancies: &mut Vec<Spot>, random: &mut impl Rng) -> Vec<Item> {
    let mut sweep = Sweep::new(worlds);
    sweep.run(worlds);
    // Nobody is promised a useful item, so one goes out of reach only if it fits nowhere else.
    let may_be_lost = |worlds: &Worlds, item: Item| {
        item.is_excludable() || worlds[item.owner].accessibility == Accessibility::Minimal
    };
    vacancies.shuffle(random);
    vacancies.sort_by_cached_key(|&spot| (worlds[spot].weight != Weight::Excluded, sweep.reaches(spot)));
    let all = vacancies.clone();
    let homeless =
        scatter(worlds, items, vacancies, |worlds, spot, item| sweep.reaches(spot) || may_be_lost(worlds, item));
    if homeless.is_empty() {
        return homeless;
    }
    let items = all.iter().filter_map(|&spot| worlds[spot].item.take()).chain(homeless).collect();
    *vacancies = all;
    scatter(worlds, items, vacancies, |_, _, _| true)
}

fn move_to_start(
    worlds: &mut Worlds,
    item: Item,
    filler: &mut dyn FnMut(WorldIdx) -> Item,
    warnings: &mut Vec<Warning>,
) -> Item {
    worlds[item.owner].start.push(item);
    warnings
        .push(Warning::MovedToStart { slot: worlds[item.owner].name.clone(), item: worlds.item_name(item).clone() });
    filler(item.owner)
}

/// Drops the least important items until there is a location for each.
fn leave_out_surplus(worlds: &Worlds, pool: &mut Vec<Item>, room: usize) -> Vec<Warning> {
    if pool.len() <= room {
        return Vec::new();
    }
    pool.sort_by_key(|item| (!item.is_progression(), item.is_excludable()));
    let left_out = by_slot(worlds, pool.drain(room..).map(|item| (item.owner, worlds.item_name(item))));
    left_out.map(|(slot, items)| Warning::LeftOut { slot, items }).collect()
}

fn unmet_priorities(worlds: &Worlds, vacancies: &[Spot]) -> impl Iterator<Item = Warning> {
    let unmet = vacancies.iter().filter(|&&spot| worlds[spot].weight == Weight::Priority);
    by_slot(worlds, unmet.map(|&spot| (spot.world, worlds.spot_name(spot))))
        .map(|(slot, locations)| Warning::NoPriorityItem { slot, locations })
}

fn by_slot<'a>(
    worlds: &Worlds,
    names: impl Iterator<Item = (WorldIdx, &'a Name)>,
) -> impl Iterator<Item = (Name, Vec<Name>)> {
    let mut lists = BTreeMap::<WorldIdx, Vec<Name>>::new();
    names.for_each(|(world, name)| lists.entry(world).or_default().push(name.clone()));
    lists.into_iter().map(|(world, names)| (worlds[world].name.clone(), names))
}
