//! The order in which a filled multiworld opens up.

use tombolo_logic::{Spot, Sweep, Worlds};

/// Every location that can be reached, by sphere: each sphere needs only the items of those before it.
/// Events take a step, as items do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spheres(Vec<Vec<Spot>>);

impl Spheres {
    /// Plays the multiworld from its starting items.
    pub fn new(worlds: &Worlds) -> Self {
        Self(play(&mut Sweep::new(worlds), worlds, |_| true))
    }
}

impl std::ops::Deref for Spheres {
    type Target = [Vec<Spot>];

    fn deref(&self) -> &[Vec<Spot>] {
        &self.0
    }
}

/// The spheres of the spots that `counts`, whose items alone are collected.
pub(crate) fn play(sweep: &mut Sweep, worlds: &Worlds, counts: impl Fn(Spot) -> bool) -> Vec<Vec<Spot>> {
    let next = || {
        let mut sphere = sweep.next_sphere();
        sphere.retain(|&spot| counts(spot));
        sphere.iter().filter_map(|&spot| worlds[spot].item).for_each(|item| sweep.collect(item));
        (!sphere.is_empty()).then_some(sphere)
    };
    std::iter::from_fn(next).collect()
}

/// The spheres as players live them, which a server uses to order hints: events happen at once and are left out.
/// Locations that cannot be reached, if there are any, come last.
pub fn sendable_spheres(worlds: &Worlds) -> Vec<Vec<Spot>> {
    let mut sweep = Sweep::new(worlds);
    let mut spheres = Vec::new();
    loop {
        let mut sphere = Vec::new();
        sweep.run_with(|spot| {
            if worlds.is_event(spot) {
                return worlds[spot].item;
            }
            sphere.push(spot);
            None
        });
        if sphere.is_empty() {
            break;
        }
        sphere.iter().filter_map(|&spot| worlds[spot].item).for_each(|item| sweep.collect(item));
        spheres.push(sphere);
    }
    let unreached: Vec<_> = worlds.spots().filter(|&spot| !sweep.reaches(spot) && !worlds.is_event(spot)).collect();
    spheres.extend(Some(unreached).filter(|unreached| !unreached.is_empty()));
    spheres
}
