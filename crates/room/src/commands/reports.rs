//! The replies that describe a room. Bots and clients parse several of them, so those keep Archipelago's layout.

use std::collections::BTreeSet;

use tombolo_protocol::{ClientStatus, SlotId, SlotType, Value};

use crate::Room;
use crate::text::{MASK, for_terminal};

impl Room {
    pub(super) fn options_report(&self) -> Vec<String> {
        self.options.to_map().iter().map(|(name, value)| self.option_line(name, value)).collect()
    }

    pub(super) fn option_line(&self, name: &str, value: &Value) -> String {
        // Whoever is in the room knows its password, unless they came in with their slot's own.
        let secret = name == "server_password" || (name == "password" && !self.options.slot_passwords.is_empty());
        let shown = match value {
            Value::Null => "None".into(),
            _ if secret => MASK.into(),
            Value::Bool(on) => if *on { "True" } else { "False" }.into(),
            Value::String(text) => text.clone(),
            number => number.to_string(),
        };
        format!("Option {name} is set to {shown}")
    }

    pub(super) fn players_report(&self) -> String {
        let connected = self.slots().filter(|slot| slot.connection_count() > 0).count();
        let players = self.slots().filter(|slot| slot.info().kind == SlotType::Player);
        let names: Vec<_> = players
            .map(|slot| match slot.connection_count() {
                0 => format!("({})", slot.info().name),
                _ => slot.info().name.clone(),
            })
            .collect();
        format!("{connected} players of {} connected :: Team #1: {}", names.len(), names.join(" "))
    }

    pub(super) fn status_report(&self, tag: Option<&String>) -> String {
        let mut report = String::from("Player Status on team 0:");
        for (slot, state) in self.slots.iter().filter(|(slot, _)| self.world(*slot).info.kind != SlotType::Group) {
            let count = state.connections.len();
            let plural = if count == 1 { "" } else { "s" };
            let tagged = tag.filter(|tag| count > 0 && !tag.is_empty()).map(|tag| {
                let clients = state.connections.iter().filter_map(|connection| self.clients.get(connection));
                let tagged = clients.filter(|client| client.has_tag(tag)).count();
                format!(" {tagged} of which are tagged {}", crate::text::truncate(tag, 64))
            });
            let progress = match state.profile.status {
                ClientStatus::Goal => " and has finished",
                ClientStatus::Ready => " and is ready",
                _ => "",
            };
            let (name, tagged) = (self.shown_name(slot), tagged.unwrap_or_default());
            let (checked, total) = (state.checked_count, state.checked.len());
            report += &format!("\n{name} has {count} connection{plural}{tagged}{progress}. ({checked}/{total})");
        }
        report
    }

    /// Sorted, so that the order tells nothing about where the items are.
    pub(super) fn remaining_report(&self, slot: SlotId) -> String {
        let placements = self.world(slot).locations.iter().zip(&self.slots[slot].checked);
        let mut items: Vec<_> =
            placements.filter(|(_, checked)| !**checked).map(|(at, _)| (at.receiver, at.item)).collect();
        items.sort_unstable();
        let names: Vec<_> = items.into_iter().map(|(receiver, item)| self.catalog.item_name(receiver, item)).collect();
        if names.is_empty() {
            "Nothing is left in your world.".into()
        } else {
            format!("Remaining items: {}", names.join(", "))
        }
    }

    /// `filter` is a location group, or else text that the names must contain.
    pub(super) fn locations_report(&self, slot: SlotId, checked: bool, filter: &str) -> Vec<String> {
        let locations: Vec<_> = self.slots[slot].locations(self.world(slot), checked).collect();
        let group = self.package(slot).ok().and_then(|package| package.location_name_groups.get(filter));
        let group: Option<BTreeSet<_>> = group.map(|names| names.iter().map(String::as_str).collect());
        let (label, state) = if checked { ("Checked", "checked") } else { ("Missing", "unchecked") };
        let mut lines: Vec<_> = locations
            .iter()
            .map(|&location| self.catalog.location_name(slot, location))
            .filter(|name| group.as_ref().map_or_else(|| name.contains(filter), |group| group.contains(name.as_ref())))
            .map(|name| format!("{label}: {name}"))
            .collect();
        let matching = if filter.is_empty() { String::new() } else { format!(", of which {} match", lines.len()) };
        lines.push(format!("Your {state} locations number {}{matching}.", locations.len()));
        lines
    }

    pub(super) fn storage_report(&self) -> String {
        let heading =
            format!("Data storage holds {} keys in {} bytes.", self.storage.iter().len(), self.storage.bytes());
        let lines = self.storage.iter().map(|(key, json)| format!("\n{}: {} bytes", for_terminal(key), json.len()));
        [heading].into_iter().chain(lines).collect()
    }
}
