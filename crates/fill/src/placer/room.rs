//! Keeps enough locations free for the local and non-local items that are placed later.

use tombolo_logic::{Item, Locality, Spot, Worlds};

pub(super) struct Room {
    by_world: Vec<Counts>,
    vacancies: i64,
    /// Until the vacancies fall to this, no world's non-local items can run out of room.
    crowded: i64,
}

#[derive(Clone, Copy, Default)]
struct Counts {
    vacancies: i64,
    local: i64,
    non_local: i64,
}

impl Room {
    pub fn new(worlds: &Worlds, unplaced: &[Item], vacancies: &[Spot]) -> Self {
        let mut room = Self { by_world: vec![Counts::default(); worlds.len()], vacancies: vacancies.len() as i64, crowded: 0 };
        vacancies.iter().for_each(|spot| room.by_world[spot.world.get()].vacancies += 1);
        unplaced.iter().for_each(|&item| room.count(worlds, item, 1));
        let picky = room.by_world.iter().filter(|counts| counts.non_local > 0);
        room.crowded = picky.map(|counts| counts.vacancies + counts.non_local).max().unwrap_or(0);
        room
    }

    /// Whether `item` can take `spot`, in place of `leaving`, and leave room for all that has no other choice.
    #[inline]
    pub fn allows(&self, worlds: &Worlds, spot: Spot, item: Item, leaving: Option<Item>) -> bool {
        // An item that takes the place of one with no claim on the spot changes nothing.
        let is_harmless = |world: usize, claim| {
            let claims = |item: Item| item.owner.get() == world && locality(worlds, item) == claim;
            claims(item) || leaving.is_some_and(|leaving| !claims(leaving))
        };
        let (here, counts) = (spot.world.get(), self.by_world[spot.world.get()]);
        (counts.local < counts.vacancies || is_harmless(here, Locality::Local))
            && (self.vacancies > self.crowded
                || self.by_world.iter().enumerate().all(|(world, counts)| {
                    world == here
                        || counts.non_local < self.vacancies - counts.vacancies
                        || is_harmless(world, Locality::NonLocal)
                }))
    }

    pub fn take(&mut self, worlds: &Worlds, spot: Spot, item: Item) {
        self.change(worlds, spot, item, -1);
    }

    pub fn release(&mut self, worlds: &Worlds, spot: Spot, item: Item) {
        self.change(worlds, spot, item, 1);
    }

    fn change(&mut self, worlds: &Worlds, spot: Spot, item: Item, by: i64) {
        self.vacancies += by;
        self.by_world[spot.world.get()].vacancies += by;
        self.count(worlds, item, by);
    }

    fn count(&mut self, worlds: &Worlds, item: Item, by: i64) {
        let counts = &mut self.by_world[item.owner.get()];
        match locality(worlds, item) {
            Locality::Anywhere => {}
            Locality::Local => counts.local += by,
            Locality::NonLocal => counts.non_local += by,
        }
    }
}

/// An item link's home is several worlds, so nothing is set aside for its items.
fn locality(worlds: &Worlds, item: Item) -> Locality {
    let owner = &worlds[item.owner];
    if owner.is_group() { Locality::Anywhere } else { owner.locality[item.kind.get()] }
}
