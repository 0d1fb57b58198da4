//! The pages' own copy of a room.
//!
//! The room hands over only what has changed, and everything slow (logic, sorting, drawing) is done on the copy. So
//! viewers cost the players next to nothing. The copy of a race is never given an item, a location or a hint, so no
//! page or answer can show one.

mod logic;
mod names;
mod news;
mod watch;

use std::sync::Arc;
use std::time::SystemTime;

use tombolo_multiworld::{Multiworld, Slot};
use tombolo_protocol::{ClientStatus, Hint, LocationId, NetworkItem, SlotId, SlotType};
use tombolo_room::Find;

use self::logic::Trackers;
pub(super) use self::names::Names;
pub(super) use self::news::has_password;
pub(super) use self::watch::{Boards, Watched};
use super::bundle::Bundle;

/// Rises with each change that a tracker could show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Revision(u64);

pub(super) struct Board {
    pub multiworld: Arc<Multiworld>,
    pub race: bool,
    pub bundle: Bundle,
    pub names: Names,
    pub revision: Revision,
    pub has_password: bool,
    /// Every item that has been sent, oldest first.
    pub finds: Vec<Find>,
    /// Each hint once, by finder and location, with the revision that last changed it.
    pub hints: Vec<(Hint, Revision)>,
    /// When each check was made, oldest first. Those from an `.apsave` have no time.
    pub check_times: Vec<SystemTime>,
    /// Slot `n` is at `n - 1`.
    progress: Vec<Progress>,
    finds_seen: usize,
    trackers: Option<Trackers>,
}

/// How far one slot is.
#[derive(Default)]
pub(super) struct Progress {
    pub standing: Standing,
    /// In order of id.
    pub checked: Vec<LocationId>,
    /// Without the starting inventory.
    pub received: Vec<NetworkItem>,
    pub check_times: Vec<SystemTime>,
    pub changed: Revision,
}

/// The part of a slot's progress that is cheap to compare.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Standing {
    pub alias: Option<String>,
    pub status: ClientStatus,
    pub online: bool,
    pub checked: usize,
    pub received: usize,
    pub last_activity: Option<SystemTime>,
    pub last_connection: Option<SystemTime>,
}

/// A slot with its progress.
#[derive(Clone, Copy)]
pub(super) struct Seat<'a> {
    pub id: SlotId,
    pub world: &'a Slot,
    pub progress: &'a Progress,
}

/// The sums over a room's players.
#[derive(Clone, Copy, Default, serde::Serialize)]
pub(super) struct Totals {
    pub checks_done: usize,
    pub total_locations: usize,
    pub players: usize,
    pub players_online: usize,
    pub players_finished: usize,
}

impl Board {
    fn new(multiworld: Arc<Multiworld>, zip: axum::body::Bytes, race: bool) -> Self {
        let race = race || multiworld.race_mode;
        Self {
            bundle: Bundle::new(zip, race),
            names: Names::new(multiworld.clone()),
            progress: multiworld.slots.iter().map(|_| Progress::default()).collect(),
            revision: Revision::default(),
            has_password: false,
            finds: Vec::new(),
            hints: Vec::new(),
            check_times: Vec::new(),
            finds_seen: 0,
            trackers: None,
            multiworld,
            race,
        }
    }

    /// Every slot in order, item links and spectators included.
    pub fn seats(&self) -> impl Iterator<Item = Seat<'_>> {
        self.multiworld.numbered_slots().zip(&self.progress).map(|((id, world), progress)| Seat { id, world, progress })
    }

    /// The slots that have a world.
    pub fn players(&self) -> impl Iterator<Item = Seat<'_>> {
        self.seats().filter(|seat| seat.world.info.kind == SlotType::Player)
    }

    pub fn seat(&self, id: SlotId) -> Option<Seat<'_>> {
        Some(Seat { id, world: self.multiworld.slot(id)?, progress: self.progress.get(position(id)?)? })
    }

    pub fn totals(&self) -> Totals {
        self.players().fold(Totals::default(), |sum, seat| Totals {
            checks_done: sum.checks_done + seat.standing().checked,
            total_locations: sum.total_locations + seat.world.locations.len(),
            players: sum.players + 1,
            players_online: sum.players_online + usize::from(seat.standing().online),
            players_finished: sum.players_finished + usize::from(seat.is_finished()),
        })
    }

    /// The slots that a hint matters to: its finder, its receiver, and an item link's members.
    pub fn concerned(&self, hint: &Hint) -> Vec<SlotId> {
        let members = self.multiworld.slot(hint.receiving_player).map(|slot| &slot.info.group_members);
        let mut slots = vec![hint.finding_player, hint.receiving_player];
        slots.extend(members.into_iter().flatten());
        slots.sort_unstable();
        slots.dedup();
        slots
    }
}

impl<'a> Seat<'a> {
    pub fn standing(self) -> &'a Standing {
        &self.progress.standing
    }

    pub fn is_group(self) -> bool {
        self.world.info.kind == SlotType::Group
    }

    pub fn is_finished(self) -> bool {
        self.standing().status == ClientStatus::Goal
    }

    pub fn has_checked(self, location: LocationId) -> bool {
        self.progress.checked.binary_search(&location).is_ok()
    }
}

fn position(slot: SlotId) -> Option<usize> {
    (slot.0 as usize).checked_sub(1)
}
