//! Reachability across worlds. Worlds meet only through items, so one is woken only when it receives something.

use std::collections::VecDeque;

use crate::{Item, ItemIdx, Mark, Spot, State, WorldIdx, Worlds};

/// A play of the whole multiworld in progress: what each world holds, and which open locations have been visited.
#[derive(Clone, Debug)]
pub struct Sweep {
    walkers: Vec<Walker>,
    awake: VecDeque<WorldIdx>,
}

#[derive(Clone, Debug)]
struct Walker {
    state: State,
    /// Locations that opened before this have been visited.
    visited: Mark,
    awake: bool,
    /// Within a run, what it has been sent since its last turn. Among a thousand worlds each turn starts with a cold
    /// cache, so items are collected together.
    inbox: Vec<ItemIdx>,
}

/// A moment in the history of one world of a [`Sweep`].
#[derive(Clone, Copy, Debug)]
pub struct SweepMark {
    state: Mark,
    visited: Mark,
}

impl Sweep {
    /// Every world with its starting items, and nothing visited.
    pub fn new(worlds: &Worlds) -> Self {
        let mut sweep = Self::empty_handed(worlds);
        worlds.iter().flat_map(|world| &world.start).for_each(|&item| sweep.collect(item));
        sweep
    }

    /// All that can be reached if every pool's items, and `more`, are held from the start.
    pub fn with_everything(worlds: &Worlds, more: &[Item]) -> Self {
        let mut sweep = Self::new(worlds);
        worlds.iter().flat_map(|world| &world.pool).chain(more).for_each(|&item| sweep.collect(item));
        sweep.run(worlds);
        sweep
    }

    /// Every world with no items at all.
    pub fn empty_handed(worlds: &Worlds) -> Self {
        let walker = |world: &crate::World| Walker {
            state: State::new(world.logic.clone()),
            visited: Mark::default(),
            awake: true,
            inbox: Vec::new(),
        };
        Self { walkers: worlds.iter().map(walker).collect(), awake: worlds.indices().collect() }
    }

    /// Hands an item to its owner. Only progression has an effect.
    #[inline]
    pub fn collect(&mut self, item: Item) {
        if item.is_progression() {
            self.walkers[item.owner.get()].state.collect(item.kind);
            self.wake(item.owner);
        }
    }

    /// Visits every location that can be reached, collecting what is placed there, until no more open.
    pub fn run(&mut self, worlds: &Worlds) {
        self.run_with(|spot| worlds[spot].item);
    }

    /// Like [`Sweep::run`], with `find` to say what each visited location yields.
    pub fn run_with(&mut self, mut find: impl FnMut(Spot) -> Option<Item>) {
        let mut found = Vec::new();
        // Oracles are slow, so they wait until nothing else moves.
        let mut unsettled = VecDeque::new();
        loop {
            let world = if let Some(world) = self.next_awake() {
                let Walker { state, inbox, .. } = &mut self.walkers[world.get()];
                inbox.drain(..).for_each(|kind| state.collect(kind));
                unsettled.extend((!state.is_settled()).then_some(world));
                world
            } else if let Some(world) = unsettled.pop_front() {
                self.walkers[world.get()].state.settle();
                world
            } else {
                return;
            };
            self.visit(world, |spot| found.extend(find(spot).filter(|item| item.is_progression())));
            for item in found.drain(..) {
                self.walkers[item.owner.get()].inbox.push(item.kind);
                self.wake(item.owner);
            }
        }
    }

    /// Like [`Sweep::run_with`] within one world: only its locations are visited, and only its items collected.
    pub fn run_within(&mut self, world: WorldIdx, mut find: impl FnMut(Spot) -> Option<Item>) {
        let mut found = Vec::new();
        loop {
            self.visit(world, |spot| found.extend(find(spot).filter(|item| item.owner == world)));
            if found.is_empty() {
                let state = &mut self.walkers[world.get()].state;
                if state.is_settled() {
                    return;
                }
                state.settle();
            }
            found.drain(..).for_each(|item| self.collect(item));
        }
    }

    /// Visits the locations that are open and not yet visited. Collecting their items is left to the caller.
    pub fn next_sphere(&mut self) -> Vec<Spot> {
        let mut sphere = Vec::new();
        while let Some(world) = self.next_awake() {
            self.walkers[world.get()].state.settle();
            self.visit(world, |spot| sphere.push(spot));
        }
        sphere
    }

    #[inline]
    fn visit(&mut self, world: WorldIdx, mut each: impl FnMut(Spot)) {
        let walker = &mut self.walkers[world.get()];
        walker.state.opened_since(walker.visited).for_each(|location| each(Spot { world, location }));
        walker.visited = walker.state.mark();
    }

    /// Whether a location is open.
    #[inline]
    pub fn reaches(&self, spot: Spot) -> bool {
        self.state(spot.world).reaches(spot.location)
    }

    /// Whether every world's goal holds.
    pub fn is_finished(&self) -> bool {
        self.walkers.iter().all(|walker| walker.state.is_finished())
    }

    /// One world's part.
    #[inline]
    pub fn state(&self, world: WorldIdx) -> &State {
        &self.walkers[world.get()].state
    }

    /// The present moment of one world.
    pub fn mark(&self, world: WorldIdx) -> SweepMark {
        let walker = &self.walkers[world.get()];
        SweepMark { state: walker.state.mark(), visited: walker.visited }
    }

    /// Takes one world back. What it has sent to others since stays with them.
    pub fn undo(&mut self, world: WorldIdx, mark: SweepMark) {
        let walker = &mut self.walkers[world.get()];
        walker.state.undo(mark.state);
        walker.visited = mark.visited;
        if mark.visited != mark.state || !walker.state.is_settled() {
            self.wake(world);
        }
    }

    /// The present moment of every world.
    pub fn mark_all(&self) -> Vec<SweepMark> {
        (0..self.walkers.len()).map(|world| self.mark(WorldIdx::new(world))).collect()
    }

    /// Takes every world back.
    pub fn undo_all(&mut self, marks: &[SweepMark]) {
        for (world, &mark) in marks.iter().enumerate() {
            self.undo(WorldIdx::new(world), mark);
        }
    }

    fn next_awake(&mut self) -> Option<WorldIdx> {
        self.awake.pop_front().inspect(|world| self.walkers[world.get()].awake = false)
    }

    #[inline]
    fn wake(&mut self, world: WorldIdx) {
        if !std::mem::replace(&mut self.walkers[world.get()].awake, true) {
            self.awake.push_back(world);
        }
    }
}
