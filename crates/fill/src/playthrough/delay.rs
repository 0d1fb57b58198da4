//! Follows a delay through the multiworld, in order of time, playing only the worlds that it touches.
//!
//! A late item may make its receiver late in turn. Either the first world gets what it lacks from an item that is still
//! on time, and everything catches up, or the delay comes round to that item too, and nothing moves again.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use tombolo_logic::{Spot, WorldIdx};

use super::prune::{Pruner, Step};
use super::schedule::{Due, Move, Time};

pub(super) struct Delay<'a, 'w> {
    pruner: &'a mut Pruner<'w>,
    step: &'a Step,
    touched: FxHashMap<WorldIdx, Touched>,
    /// The items that missed their time, and their new one once they are sent.
    late: FxHashMap<Spot, Option<Time>>,
    agenda: BinaryHeap<Reverse<(Due, Event)>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    /// A world's next due.
    Scheduled(WorldIdx),
    LateArrival,
}

struct Touched {
    /// How many of its dues lie ahead.
    ahead: usize,
    is_on_agenda: bool,
    /// The locations whose items it should have sent by now.
    unsent: Vec<Spot>,
    /// How many items it should have received by now, or with the next that is due.
    missing: usize,
}

impl<'a, 'w> Delay<'a, 'w> {
    pub fn new(pruner: &'a mut Pruner<'w>, step: &'a Step) -> Self {
        Self { pruner, step, touched: FxHashMap::default(), late: FxHashMap::default(), agenda: BinaryHeap::new() }
    }

    /// Whether every item is sent in the end, though `origin` has lost one. If so, the schedules get the new times.
    pub fn catches_up(mut self, origin: WorldIdx) -> bool {
        self.miss(origin);
        while let Some(Reverse((due, event))) = self.agenda.pop() {
            match event {
                Event::Scheduled(world) => self.play(world, due),
                Event::LateArrival => self.receive(due, true),
            }
        }
        self.touched.keys().for_each(|&world| self.pruner.sweep.undo(world, self.step.marks[world.get()]));
        let made_up = self.late.values().all(Option::is_some);
        for world in self.touched.keys().filter(|_| made_up) {
            let dues = &mut self.pruner.schedules[world.get()].dues;
            dues.iter_mut().for_each(|due| due.time = self.late.get(&due.spot).copied().flatten().unwrap_or(due.time));
            dues.sort_unstable_by_key(|&due| Reverse(due));
        }
        made_up
    }

    /// Notes that a world lacks one more item. Its earlier dues come first on the agenda, so it catches up at once.
    fn miss(&mut self, world: WorldIdx) {
        let touched = self.touched.entry(world).or_insert_with(|| {
            self.step.finds[world.get()].iter().for_each(|&(item, _)| self.pruner.sweep.collect(item));
            let ahead = self.pruner.schedules[world.get()].dues.len();
            Touched { ahead, is_on_agenda: false, unsent: Vec::new(), missing: 0 }
        });
        touched.missing += 1;
        if !touched.is_on_agenda {
            self.plan(world);
        }
    }

    /// Puts a world's next due on the agenda, unless it lacks nothing and so keeps to its schedule anyway.
    fn plan(&mut self, world: WorldIdx) {
        let Some(touched) = self.touched.get_mut(&world) else { return };
        touched.is_on_agenda = touched.ahead > 0 && touched.missing > 0;
        if touched.is_on_agenda {
            touched.ahead -= 1;
            self.agenda
                .push(Reverse((self.pruner.schedules[world.get()].dues[touched.ahead], Event::Scheduled(world))));
        }
    }

    fn play(&mut self, world: WorldIdx, due: Due) {
        let Pruner { worlds, sweep, schedules } = self.pruner;
        match due.kind {
            Move::Receive if self.late.contains_key(&due.spot) => {}
            Move::Receive => self.receive(due, false),
            Move::Send if schedules[world.get()].can_send(worlds, due.spot, sweep) => {}
            Move::Send => {
                self.late.insert(due.spot, None);
                self.touched.entry(world).and_modify(|touched| touched.unsent.push(due.spot));
                worlds[due.spot].item.inspect(|item| self.miss(item.owner));
            }
        }
        self.plan(world);
    }

    fn receive(&mut self, due: Due, is_late: bool) {
        let Pruner { worlds, sweep, schedules } = self.pruner;
        let Some(item) = worlds[due.spot].item else { return };
        let Some(touched) = self.touched.get_mut(&item.owner) else { return };
        sweep.collect(item);
        touched.missing -= usize::from(is_late);
        for spot in touched.unsent.extract_if(.., |spot| schedules[spot.world.get()].can_send(worlds, *spot, sweep)) {
            self.late.insert(spot, Some(due.time + 1));
            self.agenda.push(Reverse((Due { time: due.time + 1, kind: Move::Receive, spot }, Event::LateArrival)));
        }
    }
}
