//! The stored form of a room.
//!
//! What sends items is appended to a log, and restoring replays it, so lists of received items are never written.
//! Everything else has a key and is written once a batch, however often it changed:
//!
//! | Key | Body |
//! |---|---|
//! | none | an [`Event`] |
//! | `options` | the options now, and those that the room was last started with |
//! | `slot/N` | a [`SavedProfile`] |
//! | `hint/N/LOCATION` | the hint; that it is found follows from the log |
//! | `data/"KEY"` | the value |

use std::collections::BTreeSet;
use std::mem::take;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};
use tombolo_multiworld::Multiworld;
use tombolo_protocol::{ClientStatus, Hint, ItemFlags, ItemId, LocationId, Map, NetworkItem, SlotId, Value, WriteJson};

use crate::apsave::ImportedSlot;
use crate::checks::CHEAT_CONSOLE;
use crate::slot::Profile;
use crate::text::MASK;
use crate::{Cause, Options, Record, Room, RoomError};

/// Milliseconds since 1970.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Millis(u64);

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Event {
    Checks { slot: SlotId, locations: Vec<LocationId>, cause: Cause, time: Millis },
    Gift { receiver: SlotId, item: ItemId, sender: SlotId, count: u8, cause: Cause, time: Millis },
    Import(Vec<ImportedSlot>),
}

#[derive(Serialize, Deserialize)]
struct SavedProfile {
    status: u8,
    alias: Option<String>,
    hints_used: u32,
    last_connection: Option<Millis>,
    may_release: bool,
    quiet: Option<bool>,
    collected: BTreeSet<SlotId>,
}

/// What has changed since the output was last taken.
#[derive(Debug)]
pub(crate) struct Journal {
    events: Vec<Event>,
    profiles: BTreeSet<SlotId>,
    hints: BTreeSet<(SlotId, LocationId)>,
    data: BTreeSet<String>,
    options: bool,
    /// The options that the host gave at this start.
    launched: Map,
}

pub(crate) type Problem = Box<dyn std::error::Error>;

impl Journal {
    pub fn new(options: &Options) -> Self {
        let (events, profiles, hints, data) = Default::default();
        Self { events, profiles, hints, data, options: true, launched: options.to_map() }
    }

    pub fn event(&mut self, event: Event) {
        self.events.push(event);
    }

    pub fn checks(&mut self, slot: SlotId, locations: &[LocationId], cause: Cause, now: SystemTime) {
        self.event(Event::Checks { slot, locations: locations.to_vec(), cause, time: now.into() });
    }

    pub fn gift(&mut self, receiver: SlotId, item: NetworkItem, count: u8, cause: Cause, now: SystemTime) {
        self.event(Event::Gift { receiver, item: item.item, sender: item.player, count, cause, time: now.into() });
    }

    pub fn hint(&mut self, hint: &Hint) {
        self.hints.insert((hint.finding_player, hint.location));
    }

    pub fn data(&mut self, key: &str) {
        self.data.insert(key.to_owned());
    }

    pub fn options(&mut self) {
        self.options = true;
    }
}

impl Room {
    /// Opens a room from the records that it has produced: those without a key in their order, and the latest of
    /// each key.
    ///
    /// The stored options stay, except for those that the host has changed since the last start to something other
    /// than their default.
    ///
    /// # Errors
    /// Those of [`Self::new`], or a record is damaged or does not fit the multiworld.
    pub fn restore(
        multiworld: impl Into<Arc<Multiworld>>,
        options: Options,
        records: impl IntoIterator<Item = Record>,
    ) -> Result<Self, RoomError> {
        let mut room = Self::blank(multiworld.into(), options)?;
        let mut events = 0;
        for Record { key, body } in records {
            events += usize::from(key.is_none());
            let applied = match &key {
                Some(key) => room.restore_keyed(key, body),
                None => serde_json::from_str(&body).map_err(Problem::from).and_then(|event| room.replay(&event)),
            };
            applied.map_err(|problem| RoomError::BadRecord {
                record: key.unwrap_or_else(|| format!("event {events}")),
                problem: problem.to_string(),
            })?;
        }
        room.finish_opening();
        Ok(room)
    }

    /// What happened before this start is not news, but options that are not the ones given are.
    pub(crate) fn finish_opening(&mut self) {
        self.changed_hints.clear();
        self.history.take_unreported();
        for (name, value) in self.options.to_map() {
            if self.journal.launched.get(&name) != Some(&value) {
                let shown =
                    if name.ends_with("password") && !value.is_null() { MASK.into() } else { value.to_string() };
                self.log(&format!("Keeping the saved {name} of {shown}; /option changes it"));
            }
        }
    }

    pub(crate) fn replay(&mut self, event: &Event) -> Result<(), Problem> {
        match *event {
            Event::Checks { slot, ref locations, cause, time } => {
                let positions = self.positions(slot, locations)?;
                self.now = time.into();
                self.apply_checks(slot, positions, cause);
            }
            Event::Gift { receiver, item, sender, count, cause, time } => {
                let receiver = self.known_slot(receiver)?;
                let item = NetworkItem { item, location: CHEAT_CONSOLE, player: sender, flags: ItemFlags::empty() };
                self.now = time.into();
                (0..count).for_each(|_| self.deliver(receiver, item, cause));
            }
            Event::Import(ref slots) => self.replay_import(slots)?,
        }
        Ok(())
    }

    fn restore_keyed(&mut self, key: &str, body: String) -> Result<(), Problem> {
        match key.split_once('/').unwrap_or((key, "")) {
            ("options", "") => self.restore_options(&body.parse()?)?,
            ("slot", number) => {
                let slot = self.known_slot(SlotId(number.parse()?))?;
                self.slots[slot].profile = serde_json::from_str::<SavedProfile>(&body)?.try_into()?;
            }
            ("hint", _) => {
                if !self.adopt_hint(&Hint::try_from(&body.parse()?)?) {
                    return Err("there is no such location".into());
                }
            }
            ("data", key) => {
                body.parse::<Value>()?;
                self.storage.insert(serde_json::from_str(key)?, body);
            }
            _ => return Err("its kind is unknown".into()),
        }
        Ok(())
    }

    fn restore_options(&mut self, record: &Value) -> Result<(), Problem> {
        let part = |name| record.get(name).and_then(Value::as_object).ok_or("a part is missing");
        let (current, launched, defaults) = (part("current")?, part("launched")?, Options::default().to_map());
        for (name, value) in current {
            let given = self.journal.launched.get(name);
            let overridden = given != launched.get(name) && given != defaults.get(name);
            self.options.set(name, given.filter(|_| overridden).unwrap_or(value))?;
        }
        self.journal.options = *launched != self.journal.launched;
        Ok(())
    }

    pub(crate) fn known_slot(&self, slot: SlotId) -> Result<SlotId, Problem> {
        if self.slots.contains(slot) { Ok(slot) } else { Err(format!("there is no slot {slot}").into()) }
    }

    pub(crate) fn positions(&self, slot: SlotId, locations: &[LocationId]) -> Result<Vec<usize>, Problem> {
        let placements = &self.world(self.known_slot(slot)?).locations;
        let missing = |location| format!("slot {slot} has no location {location}").into();
        locations.iter().map(|&location| placements.position(location).ok_or_else(|| missing(location))).collect()
    }

    /// A slot's profile, which will be stored.
    pub(crate) fn edit_profile(&mut self, slot: SlotId) -> &mut Profile {
        self.journal.profiles.insert(slot);
        &mut self.slots[slot].profile
    }

    pub(crate) fn take_records(&mut self) -> Vec<Record> {
        let keyed = |key: String, body: String| Record { key: Some(key), body };
        let journal = &mut self.journal;
        let mut records: Vec<_> =
            journal.events.drain(..).map(|event| Record { key: None, body: json(&event) }).collect();
        for slot in take(&mut journal.profiles) {
            records.push(keyed(format!("slot/{slot}"), json(&SavedProfile::from(&self.slots[slot].profile))));
        }
        for (slot, location) in take(&mut journal.hints) {
            let hint = self.slots[slot].hints.get(&location);
            records.extend(hint.map(|hint| keyed(format!("hint/{slot}/{location}"), hint.to_json())));
        }
        for key in take(&mut journal.data) {
            records.extend(self.storage.get(&key).map(|value| keyed(format!("data/{}", key.to_json()), value.into())));
        }
        if take(&mut journal.options) {
            let body = Value::object([("current", self.options.to_map()), ("launched", journal.launched.clone())]);
            records.push(keyed("options".into(), body.to_json()));
        }
        records
    }
}

fn json(record: &impl Serialize) -> String {
    serde_json::to_string(record).expect("records hold no map and no float")
}

impl From<SystemTime> for Millis {
    fn from(time: SystemTime) -> Self {
        Self(time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_millis() as u64)
    }
}

impl From<Millis> for SystemTime {
    fn from(Millis(millis): Millis) -> Self {
        Self::UNIX_EPOCH.checked_add(Duration::from_millis(millis)).unwrap_or(Self::UNIX_EPOCH)
    }
}

impl From<&Profile> for SavedProfile {
    fn from(profile: &Profile) -> Self {
        let Profile { status, alias, hints_used, last_connection, may_release, quiet, collected } = profile.clone();
        let (status, last_connection) = (status.code(), last_connection.map(Millis::from));
        Self { status, alias, hints_used, last_connection, may_release, quiet, collected }
    }
}

impl TryFrom<SavedProfile> for Profile {
    type Error = &'static str;

    fn try_from(saved: SavedProfile) -> Result<Self, Self::Error> {
        let SavedProfile { status, alias, hints_used, last_connection, may_release, quiet, collected } = saved;
        let status = ClientStatus::from_code(status.into()).ok_or("its status is unknown")?;
        let last_connection = last_connection.map(SystemTime::from);
        Ok(Self { status, alias, hints_used, last_connection, may_release, quiet, collected })
    }
}
