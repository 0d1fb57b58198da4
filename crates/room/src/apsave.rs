//! Taking a room over from Archipelago's `.apsave`, and handing it back.

use std::collections::HashMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tombolo_multiworld::{Multiworld, Save, SavedSlot};
use tombolo_protocol::{ItemFlags, ItemId, LocationId, NetworkItem, SlotId, Value, WriteJson};

use crate::history::Entry;
use crate::records::{Event, Millis, Problem};
use crate::{Cause, Find, Options, Room, RoomError};

/// A slot's checks and items as a save had them. Clients count their items, so both lists must keep their order,
/// which nothing else in a save could rebuild.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct ImportedSlot {
    slot: SlotId,
    checked: Vec<LocationId>,
    received: Vec<ImportedItem>,
    received_from_others: Vec<ImportedItem>,
    last_activity: Option<Millis>,
}

type ImportedItem = (ItemId, LocationId, SlotId, u8);

impl ImportedSlot {
    fn new(slot: SlotId, saved: &SavedSlot) -> Self {
        let items = |items: &[NetworkItem]| {
            items.iter().map(|item| (item.item, item.location, item.player, item.flags.bits())).collect()
        };
        Self {
            slot,
            checked: saved.checked.iter().copied().collect(),
            received: items(&saved.received),
            received_from_others: items(&saved.received_from_others),
            last_activity: saved.last_activity.map(Millis::from),
        }
    }
}

impl Room {
    /// Opens a room where Archipelago's server left off. The first output holds all of it as records.
    ///
    /// As in Archipelago, the save's options replace the given ones. A given password stays if the save has none.
    ///
    /// # Errors
    /// Those of [`Self::new`], or the save is another multiworld's or holds what a room cannot.
    pub fn from_apsave(
        multiworld: impl Into<Arc<Multiworld>>,
        options: Options,
        save: Save,
    ) -> Result<Self, RoomError> {
        let mut room = Self::blank(multiworld.into(), options)?;
        if !save.belongs_to(&room.multiworld) {
            return Err(RoomError::ForeignSave);
        }
        let import = Event::Import(save.slots.iter().map(|(&slot, saved)| ImportedSlot::new(slot, saved)).collect());
        room.replay(&import).map_err(|_| RoomError::ForeignSave)?;
        room.journal.event(import);
        for (slot, saved) in save.slots {
            room.adopt_slot(slot, saved);
        }
        for (key, value) in save.stored_data {
            let json = value.to_json();
            if let Err(error) = json.parse::<Value>() {
                return Err(RoomError::BadRecord { record: key, problem: error.to_string() });
            }
            room.journal.data(&key);
            room.storage.insert(key, json);
        }
        for (name, value) in &save.game_options {
            // Archipelago saves whatever `/option` was given, and one odd value is no reason to lose a game.
            if (value.is_truthy() || !name.ends_with("password"))
                && let Err(error) = room.options.set(name, value)
            {
                room.log(&format!("Ignoring a saved option: {error}"));
            }
        }
        room.finish_opening();
        Ok(room)
    }

    fn adopt_slot(&mut self, slot: SlotId, saved: SavedSlot) {
        for hint in &saved.hints {
            if self.adopt_hint(hint) {
                self.journal.hint(hint);
            }
        }
        let profile = self.edit_profile(slot);
        profile.status = profile.status.max(saved.status);
        profile.alias = saved.alias;
        profile.hints_used = saved.hints_used;
        profile.last_connection = saved.last_connection;
        profile.collected = saved.group_collected;
    }

    pub(crate) fn replay_import(&mut self, slots: &[ImportedSlot]) -> Result<(), Problem> {
        // An item is in the history once, though it is in both lists of each member of a group.
        let mut entries: HashMap<(SlotId, NetworkItem), Entry> = HashMap::new();
        for imported in slots {
            let slot = imported.slot;
            for (position, &location) in self.positions(slot, &imported.checked)?.into_iter().zip(&imported.checked) {
                let state = &mut self.slots[slot];
                state.checked_count += usize::from(!std::mem::replace(&mut state.checked[position], true));
                self.mark_hint_found(slot, location);
            }
            let mut enter = |&(item, location, player, flags): &ImportedItem, first_list: bool| {
                let item = NetworkItem { item, location, player, flags: ItemFlags::from_bits_retain(flags) };
                let placement = self.multiworld.placement(player, location);
                let receiver = placement.map_or(slot, |placement| placement.receiver);
                // Cheated items that look alike are still separate items.
                if placement.is_none() && first_list {
                    entries.remove(&(receiver, item));
                }
                let find = Find { time: None, cause: Cause::Imported, receiver, item };
                *entries.entry((receiver, item)).or_insert_with(|| self.history.push(find))
            };
            let received = imported.received.iter().map(|item| enter(item, true)).collect();
            let from_others = imported.received_from_others.iter().map(|item| enter(item, false)).collect();
            let state = &mut self.slots[slot];
            (state.received, state.received_from_others) = (received, from_others);
            state.last_activity = imported.last_activity.map(Into::into);
        }
        Ok(())
    }

    /// The room as Archipelago's server would save it. The history's times and Tombolo's own options are left out.
    pub fn to_apsave(&self) -> Save {
        let mut save = Save::new(&self.multiworld);
        for (slot, state) in self.slots.iter() {
            let items = |entries: &[Entry]| entries.iter().map(|&entry| self.history[entry].item).collect();
            let mut saved = SavedSlot::default();
            saved.checked = state.locations(self.world(slot), true).collect();
            saved.received = items(&state.received);
            saved.received_from_others = items(&state.received_from_others);
            saved.hints = self.hints_of(slot).cloned().collect();
            saved.hints_used = state.profile.hints_used;
            saved.alias.clone_from(&state.profile.alias);
            saved.status = state.profile.status;
            saved.last_activity = state.last_activity;
            saved.last_connection = state.profile.last_connection;
            saved.group_collected.clone_from(&state.profile.collected);
            save.slots.insert(slot, saved);
        }
        // Only text that parses is ever stored.
        save.stored_data =
            self.storage.iter().filter_map(|(key, json)| Some((key.into(), json.parse().ok()?))).collect();
        save.game_options = self.options.to_map();
        save.game_options.shift_remove("quiet_feed");
        save
    }
}
