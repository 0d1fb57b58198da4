//! Hints: making, keeping and announcing them, and the packets that ask for them.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::take;

use tombolo_multiworld::Placement;
use tombolo_protocol::client::{CreateHints, LocationScouts, UpdateHint};
use tombolo_protocol::server::{LocationInfo, RoomUpdate};
use tombolo_protocol::{Hint, HintStatus, ItemFlags, ItemId, LocationId, NetworkItem, SlotId, WriteJson};

use crate::Room;
use crate::error::{Handled, Invalid};
use crate::messages::{hint_message, status_label};
use crate::outbox::Encoded;
use crate::packets::Caller;

/// How many more locations than a slot has may be listed in one packet, by repeating them.
const REPEATS: usize = 1000;
const FOUND_BY_CHECKING: &str = "`status` cannot be set to found; checking the location does that";

/// Which hints are kept after they have been announced.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keep {
    All,
    Unfound,
}

impl Room {
    pub(crate) fn hint_cost(&self, slot: SlotId) -> i64 {
        match self.options.hint_cost {
            0 => 0,
            // Clients repeat this calculation, so it has to round as theirs does.
            percent => ((f64::from(percent) * 0.01 * self.slots[slot].checked.len() as f64) as i64).max(1),
        }
    }

    pub(crate) fn hint_points(&self, slot: SlotId) -> i64 {
        let state = &self.slots[slot];
        let earned = i64::from(self.options.location_check_points).saturating_mul(state.checked_count as i64);
        earned.saturating_sub(self.hint_cost(slot).saturating_mul(state.profile.hints_used.into()))
    }

    pub(crate) fn hints_of(&self, slot: SlotId) -> impl Iterator<Item = &Hint> {
        self.slots[slot].known_hints.iter().filter_map(|(finder, location)| self.slots[*finder].hints.get(location))
    }

    pub(crate) fn is_kept(&self, hint: &Hint) -> bool {
        self.slots[hint.finding_player].hints.contains_key(&hint.location)
    }

    /// The kept hint for a location, or else a new one with `status`.
    pub(crate) fn hint_at(&self, finder: SlotId, location: LocationId, status: HintStatus) -> Option<Hint> {
        let (world, state) = (self.multiworld.slot(finder)?, &self.slots[finder]);
        if let Some(kept) = state.hints.get(&location) {
            return Some(kept.clone());
        }
        let position = world.locations.position(location)?;
        let (placement, found) = (&world.locations[position], state.checked[position]);
        Some(Hint {
            receiving_player: placement.receiver,
            finding_player: finder,
            location,
            item: placement.item,
            found,
            entrance: world.entrances.get(&location).cloned().unwrap_or_default(),
            item_flags: placement.flags,
            status: if found { HintStatus::Found } else { status },
        })
    }

    /// Hints for every copy of these items that would reach `slot`, through its item links too.
    pub(crate) fn hints_for_items(&self, slot: SlotId, items: &BTreeSet<ItemId>) -> Vec<Hint> {
        let receivers = [slot].into_iter().chain(self.slots[slot].groups.iter().copied());
        let spots = receivers.flat_map(|receiver| &self.slots[receiver].incoming);
        let placed = spots.map(|spot| (spot.finder, &self.world(spot.finder).locations[spot.position as usize]));
        let hint = |(finder, placement): (SlotId, &Placement)| {
            let status =
                if placement.flags.contains(ItemFlags::TRAP) { HintStatus::Avoid } else { HintStatus::Priority };
            self.hint_at(finder, placement.location, status)
        };
        placed.filter(|(_, placement)| items.contains(&placement.item)).filter_map(hint).collect()
    }

    /// Keeps a hint from a file or a record without telling anyone. One for a location that does not exist is dropped.
    pub(crate) fn adopt_hint(&mut self, hint: &Hint) -> bool {
        let Some(current) = self.hint_at(hint.finding_player, hint.location, hint.status) else { return false };
        let status = if current.found { HintStatus::Found } else { hint.status };
        let entrance = if hint.entrance.is_empty() { current.entrance.clone() } else { hint.entrance.clone() };
        self.keep_hint(Hint { status, entrance, ..current });
        true
    }

    fn keep_hint(&mut self, hint: Hint) {
        let key = (hint.finding_player, hint.location);
        for slot in self.concerned(&hint) {
            self.slots[slot].known_hints.insert(key);
        }
        self.slots[key.0].hints.insert(key.1, hint);
    }

    /// The finder and whoever gets the item.
    fn concerned(&self, hint: &Hint) -> BTreeSet<SlotId> {
        self.slots[hint.receiving_player].members.iter().copied().chain([hint.finding_player]).collect()
    }

    pub(crate) fn mark_hint_found(&mut self, finder: SlotId, location: LocationId) {
        if let Some(hint) = self.slots[finder].hints.get_mut(&location) {
            (hint.found, hint.status) = (true, HintStatus::Found);
            let receiver = hint.receiving_player;
            self.changed_hints.extend(self.slots[receiver].members.iter().chain([&finder]));
        }
    }

    pub(crate) fn announce_changed_hints(&mut self) {
        for slot in take(&mut self.changed_hints) {
            self.announce_hints(slot);
        }
    }

    /// Keeps the hints that are new, and shows all of them to the slots that they concern.
    pub(crate) fn share_hints(&mut self, hints: &[Hint], keep: Keep) {
        let mut shown: BTreeMap<SlotId, Vec<&Hint>> = BTreeMap::new();
        let (mut learned, mut seen) = (BTreeSet::new(), BTreeSet::new());
        for hint in hints {
            let repeated = !seen.insert((hint.finding_player, hint.location));
            let concerned = self.concerned(hint);
            for &slot in &concerned {
                if !repeated || self.slots[hint.receiving_player].members.contains(&slot) {
                    shown.entry(slot).or_default().push(hint);
                }
            }
            if !self.is_kept(hint) && (keep == Keep::All || !hint.found) {
                self.log_hint(hint);
                self.journal.hint(hint);
                self.keep_hint(hint.clone());
                learned.extend(concerned);
            }
        }
        for slot in learned {
            self.announce_hints(slot);
            self.send_to_slot(slot, &RoomUpdate { hint_points: Some(self.hint_points(slot)), ..RoomUpdate::default() });
        }
        for (slot, hints) in shown {
            self.show_hints(slot, hints);
        }
    }

    /// Shows those in the slot's own world first, and within each half the found ones.
    pub(crate) fn show_hints(&mut self, slot: SlotId, mut hints: Vec<&Hint>) {
        let connections = self.slots[slot].connections.clone();
        if connections.is_empty() {
            return;
        }
        hints.sort_by_key(|hint| (hint.finding_player != slot, !hint.found));
        for hint in hints {
            let text = hint_message(hint).to_json();
            connections.iter().for_each(|&connection| self.tell(connection, &Encoded(&text)));
        }
    }

    fn log_hint(&mut self, hint: &Hint) {
        let line = self.hint_in_words(hint);
        self.log(&line);
    }

    pub(crate) fn hint_in_words(&self, hint: &Hint) -> String {
        let (receiver, finder) = (hint.receiving_player, hint.finding_player);
        let (item, location) =
            (self.catalog.item_name(receiver, hint.item), self.catalog.location_name(finder, hint.location));
        let (receiver, finder) = (&self.world(receiver).info.name, &self.world(finder).info.name);
        let entrance = if hint.entrance.is_empty() { String::new() } else { format!(" at {}", hint.entrance) };
        let status = status_label(hint.status);
        format!("[Hint]: {receiver}'s {item} is at {location} in {finder}'s World{entrance}. {status}")
    }

    pub(crate) fn scout(&mut self, Caller { connection, slot }: Caller, request: &LocationScouts) -> Handled {
        let placements = self.placements(slot, &request.locations)?;
        if request.create_as_hint != 0 {
            let hints = request.locations.iter().filter_map(|&at| self.hint_at(slot, at, HintStatus::Unspecified));
            let hints: Vec<_> = hints.filter(|hint| request.create_as_hint != 2 || !self.is_kept(hint)).collect();
            self.share_hints(&hints, Keep::All);
        }
        let item =
            |at: Placement| NetworkItem { item: at.item, location: at.location, player: at.receiver, flags: at.flags };
        self.outbox.send(connection, &LocationInfo { locations: placements.into_iter().map(item).collect() });
        Ok(())
    }

    pub(crate) fn create_hints(&mut self, Caller { slot, .. }: Caller, request: &CreateHints) -> Handled {
        let finder = request.player.unwrap_or(slot);
        if request.locations.is_empty() {
            return Err(Invalid::arguments("`locations` is empty"));
        }
        if !self.slots.contains(finder) {
            return Err(Invalid::arguments(format!("`player` is {finder}, and there is no such slot")));
        }
        if request.status == HintStatus::Found {
            return Err(Invalid::arguments(FOUND_BY_CHECKING));
        }
        // Unknown locations are passed over in the slot's own world, and refused in another's.
        let is_meant = |&at: &LocationId| finder != slot || self.multiworld.placement(slot, at).is_some();
        let locations: Vec<_> = request.locations.iter().copied().filter(is_meant).collect();
        for placement in self.placements(finder, &locations)? {
            if self.slots[placement.receiver].members.contains(&slot) {
                continue;
            }
            if finder != slot {
                return Err(Invalid::arguments("a slot may hint only its own locations and its own items"));
            }
            if request.status != HintStatus::Unspecified {
                return Err(Invalid::arguments("`status` must be 0 when an item is someone else's"));
            }
        }
        let hints = locations.iter().filter_map(|&location| self.hint_at(finder, location, request.status));
        let hints: Vec<_> = hints.filter(|hint| !self.is_kept(hint)).collect();
        self.share_hints(&hints, Keep::All);
        Ok(())
    }

    pub(crate) fn update_hint(&mut self, Caller { slot, .. }: Caller, request: &UpdateHint) -> Handled {
        let finder = Some(request.player).filter(|&finder| self.slots.contains(finder));
        let Some(hint) = finder.and_then(|finder| self.slots[finder].hints.get(&request.location)) else {
            return Ok(());
        };
        if !self.slots[hint.receiving_player].members.contains(&slot) {
            return Err(Invalid::arguments("only an item's receiver may change the status of its hint"));
        }
        if request.status == Some(HintStatus::Found) {
            return Err(Invalid::arguments(FOUND_BY_CHECKING));
        }
        if let Some(status) = request.status.filter(|status| !hint.found && *status != hint.status) {
            let hint = Hint { status, ..hint.clone() };
            self.changed_hints.extend(self.concerned(&hint));
            self.journal.hint(&hint);
            self.keep_hint(hint);
        }
        Ok(())
    }

    fn placements(&self, slot: SlotId, locations: &[LocationId]) -> Result<Vec<Placement>, Invalid> {
        if locations.len() > self.slots[slot].checked.len() + REPEATS {
            return Err(Invalid::arguments(format!("`locations` lists far more locations than slot {slot} has")));
        }
        let missing = |location| Invalid::arguments(format!("slot {slot} has no location {location}"));
        locations.iter().map(|&at| self.multiworld.placement(slot, at).copied().ok_or_else(|| missing(at))).collect()
    }
}
