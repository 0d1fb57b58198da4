//! Keeps enough locations free for the local and non-local items that are placed later.

use tombolo_logic::{Item, Locality, Spot, Worlds};

pub(super) struct Room {
    by_world: Vec<Counts>,
    /// The sum of the worlds' free vacancies.
    free: i64,
    /// Until `free` falls to this, no world's non-local items can run out of room.
    crowded: i64,
}

#[derive(Clone, Copy, Default)]
struct Counts {
    /// Its vacancies, less those that its local items will need.
    free: i64,
    /// Its unplaced non-local items.
    non_local: i64,
}

impl Room {
    pub fn new(worlds: &Worlds, unplaced: &[Item], vacancies: &[Spot]) -> Self {
        let mut by_world = vec![Counts::default(); worlds.len()];
        vacancies.iter().for_each(|spot| by_world[spot.world.get()].free += 1);
        for &item in unplaced {
            match locality(worlds, item) {
                Locality::Anywhere => {}
                Locality::Local => by_world[item.owner.get()].free -= 1,
                Locality::NonLocal => by_world[item.owner.get()].non_local += 1,
            }
        }
        let picky = by_world.iter().filter(|counts| counts.non_local > 0);
        let crowded = picky.map(|counts| counts.free + counts.non_local).max().unwrap_or(i64::MIN);
        Self { free: by_world.iter().map(|counts| counts.free).sum(), by_world, crowded }
    }

    /// Whether `item` can take `spot`, in place of `leaving`, and leave room for all that has no other choice.
    #[inline]
    pub fn allows(&self, worlds: &Worlds, spot: Spot, item: Item, leaving: Option<Item>) -> bool {
        if locality(worlds, item) == Locality::Local {
            return true;
        }
        // A local item that leaves takes its room along.
        let freeing = leaving.filter(|&leaving| locality(worlds, leaving) != Locality::Local);
        let leaves_room_for = |(world, counts): (usize, &Counts)| {
            let is_its = |item: Item| item.owner.get() == world && locality(worlds, item) == Locality::NonLocal;
            world == spot.world.get()
                || counts.non_local == 0
                || counts.non_local < self.free - counts.free
                || is_its(item)
                || freeing.is_some_and(|leaving| !is_its(leaving))
        };
        (self.by_world[spot.world.get()].free > 0 || freeing.is_some())
            && (self.free > self.crowded || self.by_world.iter().enumerate().all(leaves_room_for))
    }

    pub fn take(&mut self, worlds: &Worlds, spot: Spot, item: Item) {
        self.change(worlds, spot, item, -1);
    }

    pub fn release(&mut self, worlds: &Worlds, spot: Spot, item: Item) {
        self.change(worlds, spot, item, 1);
    }

    fn change(&mut self, worlds: &Worlds, spot: Spot, item: Item, by: i64) {
        match locality(worlds, item) {
            Locality::Local => return,
            Locality::NonLocal => self.by_world[item.owner.get()].non_local += by,
            Locality::Anywhere => {}
        }
        self.free += by;
        self.by_world[spot.world.get()].free += by;
    }
}

/// An item link's home is several worlds, so nothing is set aside for its items.
fn locality(worlds: &Worlds, item: Item) -> Locality {
    let owner = &worlds[item.owner];
    if owner.is_group() { Locality::Anywhere } else { owner.locality[item.kind.get()] }
}
