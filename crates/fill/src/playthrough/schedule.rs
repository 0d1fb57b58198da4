//! When each needed item passes from one world to another.

use tombolo_logic::{Spot, Sweep, WorldIdx, Worlds};

/// A world can reach what it sends at some time with what it has received before that time.
pub(super) type Time = u64;

/// The time of a sphere. The gaps leave room for what is delayed to catch up before the next.
pub(super) fn time_of(sphere: usize) -> Time {
    (sphere as Time) << 32
}

/// At one time, all worlds send before any receives.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Move {
    Send,
    Receive,
}

/// One end of the journey of the item at `spot`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Due {
    pub time: Time,
    pub kind: Move,
    pub spot: Spot,
}

/// One world's part in the needed items. Those that it holds for itself it finds as soon as it can.
pub(super) struct Schedule {
    /// Latest first.
    pub dues: Vec<Due>,
    /// Its locations that hold its own needed items.
    pub own: Vec<Spot>,
    /// By location: whether its item is needed.
    kept: Vec<bool>,
}

impl Schedule {
    pub fn new(locations: usize) -> Self {
        Self { dues: Vec::new(), own: Vec::new(), kept: vec![false; locations] }
    }

    pub fn keep(&mut self, spot: Spot) {
        self.kept[spot.location.get()] = true;
    }

    pub fn keeps(&self, spot: Spot) -> bool {
        self.kept[spot.location.get()]
    }

    /// Collects those of the world's own needed items that it can reach.
    pub fn find_own(&self, worlds: &Worlds, world: WorldIdx, sweep: &mut Sweep) {
        sweep.run_within(world, |spot| if self.keeps(spot) { worlds[spot].item } else { None });
    }

    /// Whether the world can reach a location, if need be with more of its own items.
    pub fn can_send(&self, worlds: &Worlds, spot: Spot, sweep: &mut Sweep) -> bool {
        sweep.reaches(spot) || {
            self.find_own(worlds, spot.world, sweep);
            sweep.reaches(spot)
        }
    }
}
