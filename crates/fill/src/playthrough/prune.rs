//! Drops items one at a time, latest sphere first, for as long as the game can still be won.
//!
//! Asking that of the whole multiworld for each item would be quadratic, so it is asked of the item's own world. Every
//! later item that is still kept is known to be needed, and has a time at which it is found. Without the item, its world
//! - cannot finish or find one of those, even with all the rest of its items: the item is needed;
//! - still finds each on time: no other world notices, and the item is dropped;
//! - finds some late. Only then is the delay followed into other worlds.

use tombolo_logic::{Item, Spot, Sweep, SweepMark, WorldIdx, Worlds};

use super::delay::Delay;
use super::schedule::{Due, Move, Schedule, Time, time_of};

/// A progression item, and where it lies unless it is a starting item.
pub(super) type Find = (Item, Option<Spot>);

/// One sphere. The first holds the starting items.
pub(super) struct Step {
    pub time: Time,
    /// By world: the moment at which the finds are seen but not yet collected.
    pub marks: Vec<SweepMark>,
    /// By owner.
    pub finds: Vec<Vec<Find>>,
}

enum Verdict {
    Needed,
    Spare,
    Late,
}

pub(super) struct Pruner<'a> {
    pub worlds: &'a Worlds,
    pub sweep: Sweep,
    pub schedules: Vec<Schedule>,
}

impl<'a> Pruner<'a> {
    pub fn new(worlds: &'a Worlds) -> Self {
        let schedules = worlds.iter().map(|world| Schedule::new(world.sites.len())).collect();
        Self { worlds, sweep: Sweep::empty_handed(worlds), schedules }
    }

    /// Plays with every item.
    pub fn play_forward(&mut self) -> Vec<Step> {
        let start = self.worlds.iter().flat_map(|world| &world.start).filter(|item| item.is_progression());
        let mut found: Vec<Find> = start.map(|&item| (item, None)).collect();
        let mut steps = Vec::new();
        while steps.is_empty() || !found.is_empty() {
            let finds = vec![Vec::new(); self.worlds.len()];
            let mut step = Step { time: time_of(steps.len()), marks: self.sweep.mark_all(), finds };
            for find @ (item, _) in found {
                self.sweep.collect(item);
                step.finds[item.owner.get()].push(find);
            }
            steps.push(step);
            let sphere = self.sweep.next_sphere().into_iter();
            found = sphere.filter_map(|spot| Some((self.worlds[spot].progression()?, Some(spot)))).collect();
        }
        steps
    }

    /// Decides on the finds of the latest sphere that is left. Returns the items that are kept.
    pub fn prune(&mut self, mut step: Step) -> Vec<Item> {
        self.sweep.undo_all(&step.marks);
        for owner in self.worlds.indices() {
            for position in (0..step.finds[owner.get()].len()).rev() {
                let find = step.finds[owner.get()].remove(position);
                let verdict = self.judge(owner, &step.finds[owner.get()]);
                self.sweep.undo(owner, step.marks[owner.get()]);
                let needed = match verdict {
                    Verdict::Needed => true,
                    Verdict::Spare => false,
                    Verdict::Late => !Delay::new(self, &step).catches_up(owner),
                };
                step.finds[owner.get()].extend(needed.then_some(find));
            }
        }
        let kept: Vec<Find> = step.finds.into_iter().flatten().collect();
        self.schedule(step.time, &kept);
        kept.into_iter().map(|(item, _)| item).collect()
    }

    /// Plays one world to its schedule, with only `finds` from the present sphere.
    fn judge(&mut self, world: WorldIdx, finds: &[Find]) -> Verdict {
        let (worlds, sweep, schedule) = (self.worlds, &mut self.sweep, &self.schedules[world.get()]);
        finds.iter().for_each(|&(item, _)| sweep.collect(item));
        let mut late = Vec::new();
        for &Due { kind, spot, .. } in schedule.dues.iter().rev() {
            match kind {
                Move::Receive => worlds[spot].item.into_iter().for_each(|item| sweep.collect(item)),
                Move::Send => late.extend((!schedule.can_send(worlds, spot, sweep)).then_some(spot)),
            }
        }
        schedule.find_own(worlds, world, sweep);
        if !sweep.state(world).is_finished() || !late.iter().chain(&schedule.own).all(|&spot| sweep.reaches(spot)) {
            Verdict::Needed
        } else if late.is_empty() {
            Verdict::Spare
        } else {
            Verdict::Late
        }
    }

    fn schedule(&mut self, time: Time, kept: &[Find]) {
        let placed = || kept.iter().filter_map(|&(item, spot)| Some((item.owner, spot?)));
        // The lists are latest first, so receiving goes in before sending.
        for (owner, spot) in placed().filter(|&(owner, spot)| owner != spot.world) {
            self.schedules[owner.get()].dues.push(Due { time, kind: Move::Receive, spot });
        }
        for (owner, spot) in placed() {
            let schedule = &mut self.schedules[spot.world.get()];
            schedule.keep(spot);
            if owner == spot.world {
                schedule.own.push(spot);
            } else {
                schedule.dues.push(Due { time, kind: Move::Send, spot });
            }
        }
    }
}
