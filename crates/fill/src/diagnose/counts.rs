//! Items and locations whose numbers cannot match.

use tombolo_logic::{Item, Locality, Weight, WorldIdx, Worlds};

use crate::error::{counted, listed};
use crate::scatter::stays_home;

fn vacancies(worlds: &Worlds, world: WorldIdx) -> impl Iterator<Item = Weight> {
    worlds[world].sites.iter().filter(|site| site.item.is_none()).map(|site| site.weight)
}

/// How many empty locations a world has beyond those that its local items need.
pub(super) fn free(worlds: &Worlds, index: WorldIdx) -> usize {
    let local = worlds[index].pool.iter().filter(|&&item| stays_home(worlds, item)).count();
    vacancies(worlds, index).count().saturating_sub(local)
}

/// `all_free` is the sum of [`free`] over all worlds.
pub(super) fn too_crowded(worlds: &Worlds, index: WorldIdx, all_free: usize) -> Option<String> {
    let world = Some(&worlds[index]).filter(|world| !world.is_group())?;
    let with = |locality| world.pool.iter().filter(move |item| world.locality[item.kind.get()] == locality);
    let (name, local, room) = (&world.name, with(Locality::Local).count(), vacancies(worlds, index).count());
    if local > room {
        return Some(format!("{name} has {} and room for {room}; shorten `local_items`", counted(local, "local item")));
    }
    let important = with(Locality::Local).filter(|item| !item.is_excludable()).count();
    let room = vacancies(worlds, index).filter(|&weight| weight != Weight::Excluded).count();
    if important > room {
        return Some(format!(
            "{name} has {} and room for {room} outside its excluded locations; shorten `local_items` or `exclude_locations`",
            counted(important, "important local item")
        ));
    }
    let non_local = with(Locality::NonLocal).count();
    let room = all_free - free(worlds, index);
    (non_local > room).then(|| {
        format!(
            "{name} has {} and the other worlds have room for {room}; shorten `non_local_items`, or their `local_items`",
            counted(non_local, "non-local item")
        )
    })
}

pub(super) fn wrong_totals(worlds: &Worlds) -> Option<String> {
    let items = |counts: fn(&&Item) -> bool| worlds.iter().flat_map(|world| &world.pool).filter(counts).count();
    let spots = |counts: fn(&Weight) -> bool| {
        worlds.indices().flat_map(|world| vacancies(worlds, world)).filter(counts).count()
    };
    // Names the slots where `excess` is highest.
    let blame = |excess: &dyn Fn(WorldIdx) -> usize| {
        let mut slots: Vec<_> = worlds.indices().filter(|&world| excess(world) > 0).collect();
        slots.sort_by_cached_key(|&world| std::cmp::Reverse(excess(world)));
        listed("slot", &slots.into_iter().map(|world| worlds[world].name.clone()).collect::<Vec<_>>())
    };
    let (all_items, all_spots) = (items(|_| true), spots(|_| true));
    let (filler, excluded) = (items(|item| item.is_excludable()), spots(|&weight| weight == Weight::Excluded));
    let progression = items(|item| item.is_progression());
    if all_items < all_spots {
        let slots = blame(&|world| vacancies(worlds, world).count().saturating_sub(worlds[world].pool.len()));
        Some(format!("there are {all_spots} locations and only {all_items} items: the pool is too small for {slots}"))
    } else if filler < excluded {
        let slots = blame(&|world| vacancies(worlds, world).filter(|&weight| weight == Weight::Excluded).count());
        Some(format!(
            "there is filler for only {filler} of {}; shorten `exclude_locations` of {slots}",
            counted(excluded, "excluded location")
        ))
    } else if progression > all_spots - excluded {
        let slots = blame(&|world| worlds[world].pool.len().saturating_sub(vacancies(worlds, world).count()));
        Some(format!(
            "there is room for only {} of {}: see {slots}. Item plando and an item link's `replacement_item` can add \
             progression",
            all_spots - excluded,
            counted(progression, "progression item")
        ))
    } else {
        None
    }
}
