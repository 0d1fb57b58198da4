//! Each slot's progress, and the indexes that keep a check's cost independent of the room's size.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Index, IndexMut};
use std::time::SystemTime;

use tombolo_multiworld::{Multiworld, Slot};
use tombolo_protocol::{ClientStatus, Hint, LocationId, SlotId, SlotType};

use crate::history::Entry;
use crate::{ConnectionId, RoomError};

/// A location by its slot and its position in that slot's placements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Spot {
    pub finder: SlotId,
    pub position: u32,
}

#[derive(Debug, Default)]
pub(crate) struct SlotState {
    /// Who gets what is sent to this slot: itself, or a group's members.
    pub members: Vec<SlotId>,
    /// The groups that this slot is in.
    pub groups: Vec<SlotId>,
    /// Where this slot's items are, in order.
    pub incoming: Vec<Spot>,

    /// By position.
    pub checked: Vec<bool>,
    pub checked_count: usize,
    pub received: Vec<Entry>,
    /// `received` without what the slot found in its own world.
    pub received_from_others: Vec<Entry>,
    /// The hints for this slot's locations.
    pub hints: BTreeMap<LocationId, Hint>,
    /// The hints that this slot is shown, as finder or receiver.
    pub known_hints: BTreeSet<(SlotId, LocationId)>,
    pub last_activity: Option<SystemTime>,
    pub profile: Profile,

    pub connections: Vec<ConnectionId>,
    pub owed_items: bool,
    pub owed_checks: bool,
}

/// The part of a slot's progress that is stored whole whenever it changes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Profile {
    pub status: ClientStatus,
    pub alias: Option<String>,
    pub hints_used: u32,
    pub last_connection: Option<SystemTime>,
    /// Set by `/allow_release`.
    pub may_release: bool,
    /// Set by `!quiet`; the room's option decides otherwise.
    pub quiet: Option<bool>,
    /// For a group, the members that have collected.
    pub collected: BTreeSet<SlotId>,
}

/// Every slot's state. Indexing takes an id that is known to be a slot's.
#[derive(Debug)]
pub(crate) struct Slots(Vec<SlotState>);

impl Slots {
    pub fn new(multiworld: &Multiworld) -> Result<Self, RoomError> {
        let mut slots = Self(multiworld.numbered_slots().map(|(id, slot)| SlotState::new(id, slot)).collect());
        for (id, slot) in multiworld.numbered_slots() {
            for (position, placement) in (0..).zip(slot.locations.iter()) {
                slots.require(placement.receiver)?.incoming.push(Spot { finder: id, position });
            }
            if slot.info.kind == SlotType::Group {
                for member in slots[id].members.clone() {
                    slots.require(member)?.groups.push(id);
                }
            }
        }
        multiworld.connect_names.values().try_for_each(|&id| slots.require(id).map(drop))?;
        Ok(slots)
    }

    pub fn contains(&self, id: SlotId) -> bool {
        (1..=self.0.len()).contains(&(id.0 as usize))
    }

    pub fn iter(&self) -> impl Iterator<Item = (SlotId, &SlotState)> {
        (1..).map(SlotId).zip(&self.0)
    }

    fn require(&mut self, id: SlotId) -> Result<&mut SlotState, RoomError> {
        if self.contains(id) { Ok(&mut self[id]) } else { Err(RoomError::MissingSlot(id)) }
    }
}

impl Index<SlotId> for Slots {
    type Output = SlotState;

    fn index(&self, id: SlotId) -> &SlotState {
        &self.0[id.0 as usize - 1]
    }
}

impl IndexMut<SlotId> for Slots {
    fn index_mut(&mut self, id: SlotId) -> &mut SlotState {
        &mut self.0[id.0 as usize - 1]
    }
}

impl SlotState {
    fn new(id: SlotId, slot: &Slot) -> Self {
        let members = match slot.info.kind {
            SlotType::Group => slot.info.group_members.iter().copied().collect::<BTreeSet<_>>().into_iter().collect(),
            _ => vec![id],
        };
        let status = if slot.info.kind == SlotType::Player { ClientStatus::Unknown } else { ClientStatus::Goal };
        let profile = Profile { status, ..Profile::default() };
        Self { members, checked: vec![false; slot.locations.len()], profile, ..Self::default() }
    }

    pub fn is_finished(&self) -> bool {
        self.profile.status == ClientStatus::Goal
    }

    /// The locations of `world` that are checked, or those that are not.
    pub fn locations<'a>(&'a self, world: &'a Slot, checked: bool) -> impl Iterator<Item = LocationId> + 'a {
        let marked = world.locations.iter().zip(&self.checked);
        marked.filter(move |(_, mark)| **mark == checked).map(|(placement, _)| placement.location)
    }
}
