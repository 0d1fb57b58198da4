//! Reading a room, for trackers and metrics.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::SystemTime;

use tombolo_multiworld::Multiworld;
use tombolo_protocol::{ClientStatus, Hint, ItemId, LocationId, NetworkItem, NetworkSlot, SlotId, SlotType, Value};

use crate::{ConnectionId, Options, Room};

/// Figures for metrics. The last three count from when the room was opened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// Open connections.
    pub connections: u64,
    /// Connections that are logged in.
    pub logged_in: u64,
    /// Players, without groups and spectators.
    pub slots: u64,
    /// Players that have reached their goal.
    pub slots_finished: u64,
    /// Locations in all worlds.
    pub locations: u64,
    /// Checked locations.
    pub locations_checked: u64,
    /// Kept hints.
    pub hints: u64,
    /// Keys in data storage.
    pub storage_keys: u64,
    /// The size of data storage, as its limit counts it.
    pub storage_bytes: u64,
    /// Packets received.
    pub packets: u64,
    /// `InvalidPacket`s sent.
    pub invalid_packets: u64,
    /// `ConnectionRefused`s sent.
    pub refused_logins: u64,
}

/// One slot of a room.
#[derive(Clone, Copy)]
pub struct SlotView<'a> {
    room: &'a Room,
    id: SlotId,
}

impl Room {
    /// The multiworld that is being played.
    pub fn multiworld(&self) -> &Arc<Multiworld> {
        &self.multiworld
    }

    /// The options as they are now.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Every slot in order, groups included.
    pub fn slots(&self) -> impl Iterator<Item = SlotView<'_>> {
        self.slots.iter().map(|(id, _)| SlotView { room: self, id })
    }

    /// The slot with this id.
    pub fn slot(&self, id: SlotId) -> Option<SlotView<'_>> {
        self.slots.contains(id).then_some(SlotView { room: self, id })
    }

    /// What `Get` would return for a key of data storage.
    pub fn stored_value(&self, key: &str) -> Option<Value> {
        self.read_key(key)?.parse().ok()
    }

    /// Whether a connection has logged in.
    pub fn is_logged_in(&self, connection: ConnectionId) -> bool {
        self.clients.contains_key(&connection)
    }

    /// When a new location was last checked, other than by a collect.
    pub fn last_activity(&self) -> Option<SystemTime> {
        self.slots.iter().filter_map(|(_, state)| state.last_activity).max()
    }

    /// Figures for metrics. This takes time in proportion to the number of slots.
    pub fn counters(&self) -> Counters {
        let mut counters = Counters {
            connections: self.peers.len() as u64,
            logged_in: self.clients.len() as u64,
            storage_keys: self.storage.iter().len() as u64,
            storage_bytes: self.storage.bytes() as u64,
            ..self.counters
        };
        for (id, state) in self.slots.iter() {
            let player = self.world(id).info.kind == SlotType::Player;
            counters.slots += u64::from(player);
            counters.slots_finished += u64::from(player && state.is_finished());
            counters.locations += state.checked.len() as u64;
            counters.locations_checked += state.checked_count as u64;
            counters.hints += state.hints.len() as u64;
        }
        counters
    }
}

impl<'a> SlotView<'a> {
    /// Its number.
    pub fn id(self) -> SlotId {
        self.id
    }

    /// Its name, game and kind.
    pub fn info(self) -> &'a NetworkSlot {
        &self.room.world(self.id).info
    }

    /// The name that it has chosen.
    pub fn alias(self) -> Option<&'a str> {
        self.room.slots[self.id].profile.alias.as_deref()
    }

    /// How far it is.
    pub fn status(self) -> ClientStatus {
        self.room.slots[self.id].profile.status
    }

    /// How many clients are logged in to it.
    pub fn connection_count(self) -> usize {
        self.room.slots[self.id].connections.len()
    }

    /// How many locations it has.
    pub fn location_count(self) -> usize {
        self.room.slots[self.id].checked.len()
    }

    /// How many of its locations are checked.
    pub fn checked_count(self) -> usize {
        self.room.slots[self.id].checked_count
    }

    /// Its checked locations, in order of id.
    pub fn checked(self) -> impl Iterator<Item = LocationId> + 'a {
        self.room.slots[self.id].locations(self.room.world(self.id), true)
    }

    /// Its unchecked locations, in order of id.
    pub fn missing(self) -> impl Iterator<Item = LocationId> + 'a {
        self.room.slots[self.id].locations(self.room.world(self.id), false)
    }

    /// The items that it has received, in order, without its starting inventory.
    pub fn received(self) -> impl ExactSizeIterator<Item = NetworkItem> + 'a {
        self.room.slots[self.id].received.iter().map(move |&entry| self.room.history[entry].item)
    }

    /// The hints that concern it, as finder or receiver.
    pub fn hints(self) -> impl Iterator<Item = &'a Hint> {
        self.room.hints_of(self.id)
    }

    /// The points that it has for hints.
    pub fn hint_points(self) -> i64 {
        self.room.hint_points(self.id)
    }

    /// When it last checked a new location.
    pub fn last_activity(self) -> Option<SystemTime> {
        self.room.slots[self.id].last_activity
    }

    /// When a client last logged in to it, or its last client left.
    pub fn last_connection(self) -> Option<SystemTime> {
        self.room.slots[self.id].profile.last_connection
    }

    /// The name of an item of its game.
    pub fn item_name(self, item: ItemId) -> Cow<'a, str> {
        self.room.catalog.item_name(self.id, item)
    }

    /// The name of a location of its game.
    pub fn location_name(self, location: LocationId) -> Cow<'a, str> {
        self.room.catalog.location_name(self.id, location)
    }
}
