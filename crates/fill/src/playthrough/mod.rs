//! A shortest telling of how the multiworld is won: a set of items from which none can be left out.

mod delay;
mod prune;
mod schedule;

use tombolo_logic::{EntranceIdx, Item, Spot, Sweep, Worlds};

use self::prune::Pruner;
use crate::spheres::play;

/// The items that one way of winning needs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Playthrough {
    /// The starting items that it needs.
    pub start: Vec<Item>,
    /// The locations of the others, by sphere.
    pub spheres: Vec<Vec<Spot>>,
    /// Locations with progression that cannot be reached at all.
    pub unreachable: Vec<Spot>,
    /// By world and region.
    ways_in: Vec<Vec<Option<EntranceIdx>>>,
}

impl Playthrough {
    /// The playthrough of a multiworld that can be won.
    pub fn new(worlds: &Worlds) -> Self {
        let mut pruner = Pruner::new(worlds);
        let steps = pruner.play_forward();
        let has_progression = |&spot: &Spot| worlds[spot].progression().is_some();
        let unreachable = worlds.spots().filter(|&spot| !pruner.sweep.reaches(spot)).filter(has_progression).collect();
        let mut start = Vec::new();
        for step in steps.into_iter().rev() {
            start = pruner.prune(step);
        }

        let mut sweep = Sweep::empty_handed(worlds);
        start.iter().for_each(|&item| sweep.collect(item));
        let mut spheres = play(&mut sweep, worlds, |spot| pruner.schedules[spot.world.get()].keeps(spot));
        spheres.iter_mut().for_each(|sphere| sphere.sort_unstable());
        let ways_in = worlds.indices().map(|world| sweep.state(world).ways_in()).collect();
        Self { start, spheres, unreachable, ways_in }
    }

    /// The entrances by which the playthrough comes to a location, from the origin on.
    pub fn path(&self, worlds: &Worlds, spot: Spot) -> Vec<EntranceIdx> {
        let (graph, ways_in) = (worlds[spot.world].graph(), &self.ways_in[spot.world.get()]);
        let last = ways_in[graph[spot.location].region.get()];
        let mut path: Vec<_> = std::iter::successors(last, |&entrance| ways_in[graph[entrance].from.get()]).collect();
        path.reverse();
        path
    }
}
