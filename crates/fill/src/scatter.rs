//! Places items on which nothing depends: a bipartite matching, so it fails only where no arrangement exists.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use tombolo_logic::{Item, Locality, Spot, Worlds};

/// Puts each item at the first of `vacancies` that takes it, and moves earlier ones aside where that makes room.
///
/// `also` is a condition beyond [`Worlds::admits`]. Returns the items that found no place, and leaves in `vacancies`
/// the spots that are still empty.
pub(crate) fn scatter(
    worlds: &mut Worlds,
    mut items: Vec<Item>,
    vacancies: &mut Vec<Spot>,
    also: impl Fn(&Worlds, Spot, Item) -> bool,
) -> Vec<Item> {
    let fits = |worlds: &Worlds, spot, item| worlds.admits(spot, item) && also(worlds, spot, item);
    // Local items have the least choice. Of the others filler goes first, to the picky spots that lead the list.
    items.sort_by_cached_key(|&item| match (stays_home(worlds, item), item.is_excludable()) {
        (true, false) => 0u8,
        (true, true) => 1,
        (false, true) => 2,
        (false, false) => 3,
    });
    let mut by_world = vec![VecDeque::new(); worlds.len()];
    vacancies.iter().for_each(|&spot| by_world[spot.world.get()].push_back(spot));
    let mut anywhere = VecDeque::from(vacancies.clone());
    let (mut filled, mut left) = (Vec::with_capacity(items.len()), Vec::new());
    for item in items {
        let queue = if stays_home(worlds, item) { &mut by_world[item.owner.get()] } else { &mut anywhere };
        match take_first(worlds, queue, |spot| fits(worlds, spot, item)) {
            Some(spot) => {
                worlds[spot].item = Some(item);
                filled.push(spot);
            }
            None => left.push(item),
        }
    }
    vacancies.retain(|&spot| worlds[spot].item.is_none());

    // What a failed search has seen cannot help the next one, until something moves.
    let mut unseen = filled.clone();
    left.retain(|&item| {
        let Some(spot) = make_room(worlds, item, vacancies, &mut unseen, &fits) else { return true };
        filled.push(spot);
        unseen.clone_from(&filled);
        false
    });
    left
}

pub(crate) fn stays_home(worlds: &Worlds, item: Item) -> bool {
    let owner = &worlds[item.owner];
    owner.locality[item.kind.get()] == Locality::Local && !owner.is_group()
}

fn take_first(worlds: &Worlds, queue: &mut VecDeque<Spot>, fits: impl Fn(Spot) -> bool) -> Option<Spot> {
    let mut position = 0;
    while let Some(&spot) = queue.get(position) {
        if worlds[spot].item.is_some() {
            queue.remove(position);
        } else if fits(spot) {
            return queue.remove(position);
        } else {
            position += 1;
        }
    }
    None
}

/// Searches for a chain in which `item` takes another's spot, that one a third's, and the last a vacancy.
/// Carries it out, and returns the vacancy.
fn make_room(
    worlds: &mut Worlds,
    item: Item,
    vacancies: &mut Vec<Spot>,
    unseen: &mut Vec<Spot>,
    fits: &impl Fn(&Worlds, Spot, Item) -> bool,
) -> Option<Spot> {
    // Each mover, with the spot that it leaves and the earlier mover that takes that spot.
    let mut movers: Vec<(Item, Option<(Spot, usize)>)> = vec![(item, None)];
    let mut known = FxHashSet::from_iter([item]);
    let mut next = 0;
    let vacancy = 'search: loop {
        let &(mover, _) = movers.get(next)?;
        for position in (0..unseen.len()).rev() {
            if !fits(worlds, unseen[position], mover) {
                continue;
            }
            let spot = unseen.swap_remove(position);
            if let Some(displaced) = worlds[spot].item.filter(|&displaced| known.insert(displaced)) {
                movers.push((displaced, Some((spot, next))));
                if let Some(found) = vacancies.iter().position(|&vacancy| fits(worlds, vacancy, displaced)) {
                    break 'search vacancies.remove(found);
                }
            }
        }
        next += 1;
    };
    let mut step = Some((vacancy, movers.len() - 1));
    while let Some((spot, mover)) = step {
        worlds[spot].item = Some(movers[mover].0);
        step = movers[mover].1;
    }
    Some(vacancy)
}
