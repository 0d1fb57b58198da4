//! Placements ahead of the main fill: plando, and items that a game confines.

use rand::Rng;
use rand::seq::SliceRandom;
use tombolo_logic::{Item, Spot, Worlds};

use super::{Job, Placer};
use crate::{Fill, FillError, diagnose};

/// Items to be placed among certain spots.
#[derive(Clone, Debug)]
pub struct Request {
    /// The items, which are in no pool.
    pub items: Vec<Item>,
    /// Where they may go.
    pub spots: Vec<Spot>,
}

/// Places and locks the items of all requests at once, so that each can be reached with the help of the pools.
///
/// What found no place stays in its request, and the error tells why for the first such item.
pub fn place_among(worlds: &mut Worlds, requests: &mut [Request], random: &mut impl Rng) -> Result<(), FillError> {
    if requests.iter().all(|request| request.items.is_empty()) {
        return Ok(());
    }
    let held: Vec<Item> = worlds.iter().flat_map(|world| &world.pool).copied().collect();
    let unplaced: Vec<Item> = requests.iter().flat_map(|request| &request.items).chain(&held).copied().collect();
    let vacancies = worlds.spots().filter(|&spot| worlds[spot].item.is_none()).collect();
    let mut placer = Placer::new(worlds, &unplaced, vacancies, random, Fill { cautious: true, ..Fill::default() });

    let first_scope = placer.scopes.len();
    let mut jobs = Vec::new();
    for request in requests.iter_mut() {
        let mut spots = request.spots.clone();
        spots.shuffle(placer.random);
        let scope = placer.add_scope(spots);
        jobs.extend(request.items.drain(..).map(|item| Job::new(item, scope)));
    }
    jobs.shuffle(placer.random);
    // The jobs with the least choice go last in the list, and so first to their spots.
    jobs.sort_by_key(|job| std::cmp::Reverse(placer.scopes[job.scope.0].spots.len()));

    let mut leftovers = placer.place(jobs, &held, usize::MAX);
    for job in leftovers.spare {
        let worlds = &*placer.worlds;
        match placer.scopes[job.scope.0].take_any(worlds, |spot| worlds.admits(spot, job.item)) {
            Some(spot) => placer.put(spot, job),
            None => leftovers.stuck.push(job),
        }
    }
    placer.occupants.keys().for_each(|&spot| placer.worlds[spot].locked = true);
    leftovers.stuck.into_iter().for_each(|job| requests[job.scope.0 - first_scope].items.push(job.item));
    let stuck: Vec<Item> = requests.iter().flat_map(|request| &request.items).copied().collect();
    match requests.iter().find(|request| !request.items.is_empty()) {
        Some(request) => {
            diagnose::check_room(worlds)?;
            Err(diagnose::stuck_progression(worlds, &stuck, request.spots.iter().copied()))
        }
        None => Ok(()),
    }
}
