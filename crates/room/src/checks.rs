//! Checks, the items that they send, and the ways in which a slot ends: goal, release and collect.

use std::mem::take;
use std::sync::Arc;

use tombolo_protocol::server::{MessageKind, ReceivedItems, RoomUpdate};
use tombolo_protocol::{ClientStatus, ItemFlags, ItemsHandling, LocationId, NetworkItem, SlotId, WriteJson};

use crate::messages::{ItemSend, about, message};
use crate::outbox::Feed;
use crate::{Cause, ConnectionId, Find, Room};

/// Where the starting inventory is said to come from.
const START: LocationId = LocationId(-2);
/// Where items that were not found are said to come from.
pub(crate) const CHEAT_CONSOLE: LocationId = LocationId(-1);

impl Room {
    /// Checks locations by id. Those that the slot lacks or has checked cost a look-up and nothing else.
    pub(crate) fn check_locations(&mut self, slot: SlotId, locations: &[LocationId], cause: Cause) {
        let (placements, checked) = (&self.world(slot).locations, &self.slots[slot].checked);
        let positions = locations.iter().filter_map(|&location| placements.position(location));
        self.check(slot, positions.filter(|&position| !checked[position]).collect(), cause);
    }

    fn check(&mut self, slot: SlotId, positions: Vec<usize>, cause: Cause) {
        let locations = self.apply_checks(slot, positions, cause);
        if locations.is_empty() {
            return;
        }
        self.journal.checks(slot, &locations, cause, self.now);
        if !self.slots[slot].connections.is_empty() {
            self.send_owed_items(slot);
            let (hint_points, checked_locations) = (Some(self.hint_points(slot)), Some(locations));
            self.send_to_slot(slot, &RoomUpdate { hint_points, checked_locations, ..RoomUpdate::default() });
        }
    }

    /// Marks locations as checked and delivers their items, and returns those that were not checked before.
    /// Restoring a room replays this, so the order in which it delivers is part of the stored format.
    pub(crate) fn apply_checks(&mut self, slot: SlotId, mut positions: Vec<usize>, cause: Cause) -> Vec<LocationId> {
        let state = &mut self.slots[slot];
        positions.retain(|&position| !std::mem::replace(&mut state.checked[position], true));
        if positions.is_empty() {
            return Vec::new();
        }
        state.checked_count += positions.len();
        if cause != Cause::Collect {
            state.last_activity = Some(self.now);
        }
        let multiworld = Arc::clone(&self.multiworld);
        let placements = &multiworld.slots[slot.0 as usize - 1].locations;
        positions
            .sort_unstable_by_key(|&position| (placements[position].receiver, placements[position].item, position));
        for placement in positions.iter().map(|&position| &placements[position]) {
            let (location, receiver) = (placement.location, placement.receiver);
            let item = NetworkItem { item: placement.item, location, player: slot, flags: placement.flags };
            self.deliver(receiver, item, cause);
            self.announce_item(&ItemSend { item, receiver });
            self.mark_hint_found(slot, location);
        }
        positions.into_iter().map(|position| placements[position].location).collect()
    }

    /// Sends `count` of an item that was not found anywhere.
    pub(crate) fn give(&mut self, receiver: SlotId, item: NetworkItem, count: u8, cause: Cause) {
        if count > 0 {
            (0..count).for_each(|_| self.deliver(receiver, item, cause));
            self.journal.gift(receiver, item, count, cause, self.now);
        }
    }

    pub(crate) fn deliver(&mut self, receiver: SlotId, item: NetworkItem, cause: Cause) {
        let entry = self.history.push(Find { time: Some(self.now), cause, receiver, item });
        // A game cannot give itself a cheated item, though the item names its own slot.
        let from_others = item.player != receiver || cause == Cause::Cheat;
        for index in 0..self.slots[receiver].members.len() {
            let member = self.slots[receiver].members[index];
            let state = &mut self.slots[member];
            state.received.push(entry);
            if from_others {
                state.received_from_others.push(entry);
            }
            if !state.connections.is_empty() && !std::mem::replace(&mut state.owed_items, true) {
                self.owed.push(member);
            }
        }
    }

    fn announce_item(&mut self, packet: &ItemSend) {
        self.outbox.publish(Feed::Full, packet);
        if self.outbox.has_listeners(Feed::Quiet) {
            let finder = packet.item.player;
            let receivers = self.slots[packet.receiver].members.iter().copied().filter(|&slot| slot != finder);
            for &connection in receivers.chain([finder]).flat_map(|slot| &self.slots[slot].connections) {
                if self.outbox.feed(connection) == Some(Feed::Quiet) {
                    self.outbox.send(connection, packet);
                }
            }
        }
    }

    /// Sends a slot's clients all that they are owed.
    pub(crate) fn settle(&mut self, slot: SlotId) {
        self.send_owed_items(slot);
        if take(&mut self.slots[slot].owed_checks) {
            let checked_locations = Some(self.slots[slot].locations(self.world(slot), true).collect());
            self.send_to_slot(slot, &RoomUpdate { checked_locations, ..RoomUpdate::default() });
        }
    }

    pub(crate) fn send_owed_items(&mut self, slot: SlotId) {
        if take(&mut self.slots[slot].owed_items) {
            for index in 0..self.slots[slot].connections.len() {
                self.send_items(self.slots[slot].connections[index]);
            }
        }
    }

    pub(crate) fn resend_items(&mut self, connection: ConnectionId) {
        if let Some(client) = self.clients.get_mut(&connection) {
            client.items_sent = 0;
            self.send_items(connection);
        }
    }

    fn send_items(&mut self, connection: ConnectionId) {
        if let Some(items) = self.unsent_items(connection) {
            self.outbox.send(connection, &items);
        }
    }

    /// The part of its list of items that a client has not been sent, which now counts as sent.
    pub(crate) fn unsent_items(&mut self, connection: ConnectionId) -> Option<impl WriteJson + use<>> {
        let client = self.clients.get_mut(&connection).filter(|client| !client.items_handling.is_empty())?;
        let (state, wants) = (&self.slots[client.slot], |flag| client.items_handling.contains(flag));
        let start = &self.multiworld.slot(client.slot)?.start_inventory;
        let start = if wants(ItemsHandling::STARTING_INVENTORY) { start.as_slice() } else { &[] };
        let found = if wants(ItemsHandling::OWN_WORLD) { &state.received } else { &state.received_from_others };

        let index = std::mem::replace(&mut client.items_sent, start.len() + found.len());
        let found = found.iter().skip(index.saturating_sub(start.len())).map(|&entry| self.history[entry].item);
        let starting = |&item| NetworkItem { item, location: START, player: SlotId(0), flags: ItemFlags::empty() };
        let items: Vec<_> = start.iter().skip(index).map(starting).chain(found).collect();
        (!items.is_empty()).then_some(ReceivedItems { index, items })
    }

    pub(crate) fn release(&mut self, slot: SlotId) {
        let name = &self.world(slot).info.name;
        let text = format!("{name} (Team #1) has released all remaining items from their world.");
        self.announce(&about(slot, MessageKind::Release, text));
        self.check(slot, (0..self.slots[slot].checked.len()).collect(), Cause::Release);
        self.owe_checks(slot);
    }

    /// Collects for a slot, and for each of its groups whose members have now all collected.
    pub(crate) fn collect(&mut self, slot: SlotId) {
        self.collect_own(slot);
        for group in self.slots[slot].groups.clone() {
            if !self.slots[group].profile.collected.contains(&slot) {
                self.edit_profile(group).collected.insert(slot);
            }
            let state = &self.slots[group];
            if state.members.iter().all(|member| state.profile.collected.contains(member)) {
                self.collect_own(group);
            }
        }
    }

    fn collect_own(&mut self, slot: SlotId) {
        let text = format!("{} (Team #1) has collected their items from other worlds.", self.world(slot).info.name);
        self.announce(&about(slot, MessageKind::Collect, text));
        self.budget.charge(self.slots[slot].incoming.len() * 8);
        for spots in self.slots[slot].incoming.clone().chunk_by(|a, b| a.finder == b.finder) {
            let finder = spots[0].finder;
            self.check(finder, spots.iter().map(|spot| spot.position as usize).collect(), Cause::Collect);
            self.owe_checks(finder);
        }
    }

    /// After a release or collect, Archipelago repeats a world's whole list of checks.
    fn owe_checks(&mut self, slot: SlotId) {
        let state = &mut self.slots[slot];
        if !state.connections.is_empty() && !std::mem::replace(&mut state.owed_checks, true) {
            self.owed.push(slot);
        }
    }

    pub(crate) fn set_status(&mut self, slot: SlotId, status: ClientStatus) {
        if self.slots[slot].is_finished() {
            return;
        }
        if self.slots[slot].profile.status != status {
            self.edit_profile(slot).status = status;
        }
        if status == ClientStatus::Goal {
            self.finish(slot);
        }
        self.announce_status(slot);
    }

    fn finish(&mut self, slot: SlotId) {
        let text = format!("{} (Team #1) has completed their goal.", self.shown_name(slot));
        self.announce(&about(slot, MessageKind::Goal, text));
        if self.options.collect_mode.is_automatic() {
            self.collect(slot);
        }
        if self.options.release_mode.is_automatic() {
            self.release(slot);
        }
        if self.slots.iter().all(|(_, state)| state.is_finished()) {
            self.announce(&message(None, "Team #1 has completed all of their games! Congratulations!"));
        }
    }
}
