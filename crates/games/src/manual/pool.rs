//! One slot's items.

use rand::seq::{IndexedRandom, SliceRandom};
use tombolo_logic::{Classification, EarlyItem, Item, ItemIdx, Locality};

use super::items::{Items, Start};
use super::release::Release;
use crate::{Draft, GameError};

/// By item or event: how many a `requires` means by `all`.
pub(super) struct Totals(pub Vec<u32>);

/// Fills the pool and gives the starting items.
pub(super) fn create(items: &Items, release: Release, world: &mut Draft) -> Result<Totals, GameError> {
    add_listed(items, world);
    let mut started = Vec::new();
    for start in &items.starts {
        take_starting(start, &mut started, world);
    }
    match world.vacancies().checked_sub(world.pool.len()) {
        Some(room) => pad(items, room, world),
        None => trim(world)?,
    }
    let totals = count(items, release, &started, world);
    world.start.append(&mut started);
    Ok(totals)
}

fn add_listed(items: &Items, world: &mut Draft) {
    for (position, item) in items.all.values().enumerate() {
        if item.count() == 0 || !item.gate.is_open(&world.options) {
            continue;
        }
        let (owner, kind) = (world.index, ItemIdx::new(position));
        for &(class, count) in &item.copies {
            world.pool.extend(std::iter::repeat_n(Item::new(owner, kind, class), count as usize));
        }
        let early = [(item.early, false), (item.local_early, true)].into_iter().filter(|(count, _)| *count > 0);
        world.early.extend(early.map(|(count, local)| EarlyItem { kind, count, local }));
        if item.is_local {
            world.set_locality(kind, Locality::Local);
        }
    }
}

fn take_starting(start: &Start, started: &mut Vec<Item>, world: &mut Draft) {
    let follows = |kinds: &Vec<ItemIdx>| started.iter().any(|item| kinds.contains(&item.kind));
    if !start.gate.is_open(&world.options) || !start.after.as_ref().is_none_or(follows) {
        return;
    }
    let fits = |item: &mut Item| start.among.as_ref().is_none_or(|kinds| kinds.binary_search(&item.kind).is_ok());
    let mut candidates: Vec<_> = world.pool.extract_if(.., fits).collect();
    if let Some(draws) = start.draws.filter(|draws| *draws < candidates.len()) {
        candidates.shuffle(&mut world.random);
        world.pool.extend(candidates.drain(draws..));
    }
    started.append(&mut candidates);
}

fn pad(items: &Items, room: usize, world: &mut Draft) {
    let percent = world.options.number("filler_traps").unwrap_or(0).clamp(0, 100) as usize;
    for _ in 0..room * percent / 100 {
        if let Some(&kind) = items.traps.choose(&mut world.random) {
            let trap = world.make_item(kind);
            world.pool.push(trap);
        }
    }
    world.pad_with_filler();
}

/// Drops what does not fit: filler first, then traps, useful items and useful traps.
fn trim(world: &mut Draft) -> Result<(), GameError> {
    let (room, mut pool) = (world.vacancies(), std::mem::take(&mut world.pool));
    let needed = pool.iter().filter(|item| item.is_progression()).count();
    if needed > room {
        let message = format!("these options give {needed} progression items but only {room} locations");
        return Err(GameError::Options(message));
    }
    let surplus = pool.len() - room;
    world.warn(format!("there are more items than locations, so {surplus} that are not progression are left out"));
    pool.shuffle(&mut world.random);
    let is = |item: &Item, class| item.class.contains(class);
    pool.sort_by_key(|item| (item.is_progression(), is(item, Classification::USEFUL), is(item, Classification::TRAP)));
    world.pool = pool.split_off(surplus);
    Ok(())
}

fn count(items: &Items, release: Release, started: &[Item], world: &Draft) -> Totals {
    let mut totals = vec![0_u32; world.graph.items().len()];
    let mut add = |kind: ItemIdx, count: u32| totals[kind.get()] = totals[kind.get()].saturating_add(count);
    if !release.contains(Release::COUNTS_POOL) {
        items.all.values().enumerate().for_each(|(position, item)| add(ItemIdx::new(position), item.count()));
        return Totals(totals);
    }
    let counts_everything = !release.contains(Release::COUNTS_PROGRESSION);
    let started = started.iter().filter(|_| release.contains(Release::COUNTS_START));
    let events = world.placed().map(|(_, event)| event).filter(|_| release.contains(Release::COUNTS_EVENTS));
    for item in world.pool.iter().chain(started).copied().chain(events) {
        add(item.kind, u32::from(counts_everything || item.is_progression()));
    }
    if counts_everything && release.contains(Release::COUNTS_START) {
        let inventory = world.options.start_inventory().filter_map(|(name, count)| Some((items.find(name)?, count)));
        inventory.for_each(|(kind, count)| add(kind, count));
    }
    Totals(totals)
}
