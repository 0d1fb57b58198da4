//! A world with some items in hand.

use tombolo_logic::{Item, ItemIdx, LocationIdx, Mark, State, World};

/// A [`State`] that takes in events as they come into reach. Real items that a game fixes somewhere are not taken,
/// since the player has those only after a check.
pub(crate) struct Holding<'a> {
    pub world: &'a World,
    pub state: State,
}

impl<'a> Holding<'a> {
    /// With what the world holds from the start.
    pub fn new(world: &'a World) -> Self {
        let mut holding = Self { world, state: State::new(world.logic.clone()) };
        holding.take_events(Mark::default());
        world.start.iter().filter(|item| item.is_progression()).for_each(|item| holding.give(item.kind, 1));
        holding
    }

    pub fn give(&mut self, item: ItemIdx, copies: u32) {
        let before = self.state.mark();
        (0..copies).for_each(|_| self.state.collect(item));
        self.take_events(before);
    }

    fn take_events(&mut self, since: Mark) {
        let world = self.world;
        sweep(&mut self.state, since, |location| event_at(world, location));
    }
}

/// Collects what `find` gives at each location that has opened, until no more open.
pub(crate) fn sweep(state: &mut State, mut since: Mark, find: impl Fn(LocationIdx) -> Option<Item>) {
    loop {
        let found: Vec<_> = state.opened_since(since).filter_map(&find).collect();
        if found.is_empty() {
            return;
        }
        since = state.mark();
        found.iter().for_each(|item| state.collect(item.kind));
    }
}

pub(crate) fn event_at(world: &World, location: LocationIdx) -> Option<Item> {
    world.sites[location.get()].progression().filter(|_| world.graph()[location].id.is_none())
}

/// The items that are left to find: the pool, and those that are fixed at real locations.
pub(crate) fn findable(world: &World) -> impl Iterator<Item = Item> {
    let real = world.graph().locations().filter(|&location| world.graph()[location].id.is_some());
    world.pool.iter().copied().chain(real.filter_map(|location| world.sites[location.get()].item))
}

/// By item: how many progression copies are left to find.
pub(crate) fn supply(world: &World) -> Vec<u32> {
    let mut supply = vec![0; world.graph().items().len()];
    findable(world).filter(|item| item.is_progression()).for_each(|item| supply[item.kind.get()] += 1);
    supply
}

/// Whether the world has copies of an item, and rules see none of them.
pub(crate) fn is_outside_logic(world: &World, kind: ItemIdx) -> bool {
    let mut copies = findable(world).chain(world.start.iter().copied()).filter(|item| item.kind == kind).peekable();
    copies.peek().is_some() && copies.all(|item| !item.is_progression())
}
