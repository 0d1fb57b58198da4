//! A shortest telling of how the multiworld is won: a set of items from which none can be left out.
//!
//! Items are dropped one at a time, latest sphere first, while the game can still be won. Asking that of the whole
//! multiworld for each item would be quadratic, so it is asked of the item's own world first. Every later item that is
//! still kept is known to be needed, and has a time at which it is found. Without the item, its world then
//! - cannot finish or find one of those, even with all the rest of its items: the item is needed;
//! - still finds each on time: no other world notices, and the item is dropped;
//! - finds some late. Only then is the rest of the multiworld played.

use tombolo_logic::{EntranceIdx, Graph, Item, Spot, Sweep, SweepMark, WorldIdx, Worlds};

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
        let mut pruner = Pruner {
            worlds,
            sweep: Sweep::empty_handed(worlds),
            kept: worlds.iter().map(|world| vec![false; world.sites.len()]).collect(),
            schedules: vec![Schedule::default(); worlds.len()],
        };
        let steps = pruner.play_forward();
        let has_progression = |&spot: &Spot| worlds[spot].progression().is_some();
        let unreachable = worlds.spots().filter(|&spot| !pruner.sweep.reaches(spot)).filter(has_progression).collect();
        let mut start = Vec::new();
        for (marks, finds) in steps.into_iter().rev() {
            pruner.sweep.undo_all(&marks);
            start = pruner.prune(&marks, finds);
        }

        let mut sweep = Sweep::empty_handed(worlds);
        start.iter().for_each(|&item| sweep.collect(item));
        let mut spheres = play(&mut sweep, worlds, |spot| pruner.kept[spot.world.get()][spot.location.get()]);
        spheres.iter_mut().for_each(|sphere| sphere.sort_unstable());
        let ways_in = worlds.indices().map(|world| sweep.state(world).ways_in()).collect();
        Self { start, spheres, unreachable, ways_in }
    }

    /// The entrances by which the playthrough comes to a location, from the origin on.
    pub fn path(&self, worlds: &Worlds, spot: Spot) -> Vec<EntranceIdx> {
        let (graph, ways_in): (&Graph, _) = (worlds[spot.world].graph(), &self.ways_in[spot.world.get()]);
        let last = ways_in[graph[spot.location].region.get()];
        let mut path: Vec<_> = std::iter::successors(last, |&entrance| ways_in[graph[entrance].from.get()]).collect();
        path.reverse();
        path
    }
}

/// A progression item, and where it lies unless it is a starting item.
type Find = (Item, Option<Spot>);

/// What one world owes and is owed by the others, latest first. Its own items it finds as soon as it can.
#[derive(Clone, Default)]
struct Schedule {
    dues: Vec<Due>,
    /// Its locations that hold its own needed items.
    own: Vec<Spot>,
}

#[derive(Clone, Copy)]
enum Due {
    Send(Spot),
    Receive(Item),
}

enum Verdict {
    Needed,
    Spare,
    Late,
}

struct Pruner<'a> {
    worlds: &'a Worlds,
    sweep: Sweep,
    /// By world and location.
    kept: Vec<Vec<bool>>,
    schedules: Vec<Schedule>,
}

impl Pruner<'_> {
    /// Each sphere's finds, with the moment at which they are seen but not yet collected. The first is the start.
    fn play_forward(&mut self) -> Vec<(Vec<SweepMark>, Vec<Find>)> {
        let start = self.worlds.iter().flat_map(|world| &world.start).filter(|item| item.is_progression());
        let mut finds: Vec<Find> = start.map(|&item| (item, None)).collect();
        let mut steps = Vec::new();
        while steps.is_empty() || !finds.is_empty() {
            let marks = self.sweep.mark_all();
            finds.iter().for_each(|&(item, _)| self.sweep.collect(item));
            let sphere = self.sweep.next_sphere().into_iter();
            let next = sphere.filter_map(|spot| Some((self.worlds[spot].progression()?, Some(spot)))).collect();
            steps.push((marks, std::mem::replace(&mut finds, next)));
        }
        steps
    }

    /// Decides on one sphere's finds, with the sweep at `marks`. Returns the items that are kept.
    fn prune(&mut self, marks: &[SweepMark], finds: Vec<Find>) -> Vec<Item> {
        let mut by_owner = vec![Vec::new(); self.worlds.len()];
        finds.into_iter().for_each(|find| by_owner[find.0.owner.get()].push(find));
        for owner in self.worlds.indices() {
            for position in (0..by_owner[owner.get()].len()).rev() {
                let find = by_owner[owner.get()].remove(position);
                let verdict = self.judge(owner, &by_owner[owner.get()]);
                self.sweep.undo(owner, marks[owner.get()]);
                let needed = match verdict {
                    Verdict::Needed => true,
                    Verdict::Spare => false,
                    Verdict::Late => !self.reschedule(marks, &by_owner),
                };
                if needed {
                    by_owner[owner.get()].push(find);
                }
            }
        }
        let kept: Vec<Find> = by_owner.into_iter().flatten().collect();
        // A sphere is sent before it is received, and the lists are read from the back.
        let placed = || kept.iter().filter_map(|&(item, spot)| Some((item, spot?)));
        for (item, _) in placed().filter(|(item, spot)| item.owner != spot.world) {
            self.schedules[item.owner.get()].dues.push(Due::Receive(item));
        }
        for (item, spot) in placed() {
            self.kept[spot.world.get()][spot.location.get()] = true;
            let schedule = &mut self.schedules[spot.world.get()];
            if item.owner == spot.world {
                schedule.own.push(spot);
            } else {
                schedule.dues.push(Due::Send(spot));
            }
        }
        kept.into_iter().map(|(item, _)| item).collect()
    }

    /// Plays one world to its schedule, with only `finds` from the present sphere.
    fn judge(&mut self, world: WorldIdx, finds: &[Find]) -> Verdict {
        let (worlds, sweep, schedule, kept) =
            (self.worlds, &mut self.sweep, &self.schedules[world.get()], &self.kept[world.get()]);
        let find_own = |sweep: &mut Sweep| {
            sweep.run_within(world, |spot| if kept[spot.location.get()] { worlds[spot].item } else { None });
        };
        finds.iter().for_each(|&(item, _)| sweep.collect(item));
        let mut late = Vec::new();
        for &due in schedule.dues.iter().rev() {
            match due {
                Due::Receive(item) => sweep.collect(item),
                Due::Send(spot) if sweep.reaches(spot) => {}
                Due::Send(spot) => {
                    find_own(sweep);
                    late.extend(Some(spot).filter(|&spot| !sweep.reaches(spot)));
                }
            }
        }
        find_own(sweep);
        if !sweep.state(world).is_finished() || !late.iter().chain(&schedule.own).all(|&spot| sweep.reaches(spot)) {
            Verdict::Needed
        } else if late.is_empty() {
            Verdict::Spare
        } else {
            Verdict::Late
        }
    }

    /// Plays every world on from the present sphere. If all finish, the new times replace the old.
    fn reschedule(&mut self, marks: &[SweepMark], finds: &[Vec<Find>]) -> bool {
        finds.iter().flatten().for_each(|&(item, _)| self.sweep.collect(item));
        let mut order = Vec::new();
        self.sweep.run_with(|spot| {
            let item = if self.kept[spot.world.get()][spot.location.get()] { self.worlds[spot].item } else { None };
            order.extend(item.filter(|item| item.owner != spot.world).map(|item| (spot, item)));
            item
        });
        let finished = self.sweep.is_finished();
        self.sweep.undo_all(marks);
        if finished {
            self.schedules.iter_mut().for_each(|schedule| schedule.dues.clear());
            for (spot, item) in order.into_iter().rev() {
                self.schedules[item.owner.get()].dues.push(Due::Receive(item));
                self.schedules[spot.world.get()].dues.push(Due::Send(spot));
            }
        }
        finished
    }
}
