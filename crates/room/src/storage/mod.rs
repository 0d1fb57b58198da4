//! Data storage: `Get`, `Set`, `SetNotify` and the `_read_` keys.
//!
//! Values are kept as JSON text. That is compact, makes their size exact, and lets `Get` copy them.

mod compare;
mod numbers;
mod operations;

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use rustc_hash::FxHashMap;
use tombolo_protocol::client::{Get, Operator, Set};
use tombolo_protocol::{Map, ObjectWriter, RawPacket, SlotId, Value, WriteJson};

use self::operations::{Effect, weight};
use crate::error::{Handled, Invalid};
use crate::limits::{KEY_BYTES, KEY_OVERHEAD, WATCHED_BYTES};
use crate::outbox::Encoded;
use crate::packets::Caller;
use crate::{ConnectionId, Room};

const READ_ONLY: &str = "_read_";

#[derive(Debug, Default)]
pub(crate) struct Storage {
    values: BTreeMap<String, Box<str>>,
    bytes: usize,
    watchers: HashMap<String, BTreeSet<ConnectionId>>,
    watched: FxHashMap<ConnectionId, Watched>,
}

#[derive(Debug, Default)]
struct Watched {
    keys: Vec<String>,
    bytes: usize,
}

impl Storage {
    pub fn get(&self, key: &str) -> Option<&str> {
        self.values.get(key).map(AsRef::as_ref)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        self.values.iter().map(|(key, json)| (key.as_str(), json.as_ref()))
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn insert(&mut self, key: String, json: String) {
        self.bytes = self.bytes_with(&key, &json);
        self.values.insert(key, json.into());
    }

    fn bytes_with(&self, key: &str, json: &str) -> usize {
        match self.get(key) {
            Some(old) => self.bytes - old.len() + json.len(),
            None => self.bytes + KEY_OVERHEAD + key.len() + json.len(),
        }
    }

    pub fn watch(&mut self, connection: ConnectionId, keys: Vec<String>) -> Handled {
        let is_new = |key: &String| self.watchers.get(key).is_none_or(|watchers| !watchers.contains(&connection));
        let keys: BTreeSet<_> = keys.into_iter().filter(is_new).collect();
        let watched = self.watched.entry(connection).or_default();
        let bytes = watched.bytes + keys.iter().map(|key| KEY_OVERHEAD + key.len()).sum::<usize>();
        if bytes > WATCHED_BYTES {
            return Err(Invalid::arguments(format!("a connection may watch at most {WATCHED_BYTES} bytes of keys")));
        }
        watched.bytes = bytes;
        for key in keys {
            self.watchers.entry(key.clone()).or_default().insert(connection);
            watched.keys.push(key);
        }
        Ok(())
    }

    pub fn unwatch(&mut self, connection: ConnectionId) {
        for key in self.watched.remove(&connection).unwrap_or_default().keys {
            if self.watchers.get_mut(&key).is_some_and(|watchers| watchers.remove(&connection) && watchers.is_empty()) {
                self.watchers.remove(&key);
            }
        }
    }

    fn watchers(&self, key: &str) -> Vec<ConnectionId> {
        self.watchers.get(key).into_iter().flatten().copied().collect()
    }
}

impl Room {
    pub(crate) fn get(&mut self, caller: Caller, request: Get) -> Handled {
        let mut values = String::new();
        let (mut object, mut seen, mut bytes) = (ObjectWriter::new(&mut values), BTreeSet::new(), 0);
        for key in request.keys.iter().filter(|key| seen.insert(*key)) {
            let json = self.read_key(key).unwrap_or("null".into());
            bytes += json.len();
            if bytes > self.budget.0 {
                self.budget.charge(bytes);
                return Err(Invalid::arguments("the values are too large for one reply; ask for fewer keys"));
            }
            object.member(key, &Encoded(&json));
        }
        drop(object);
        let reply = reply("Retrieved", &request.extra, &[("keys", &values)]);
        self.outbox.multicast(&[caller.connection], &reply);
        Ok(())
    }

    /// The JSON of a key's value, if it has one.
    pub(crate) fn read_key(&self, key: &str) -> Option<Cow<'_, str>> {
        let Some(name) = key.strip_prefix(READ_ONLY) else { return self.storage.get(key).map(Cow::from) };
        let slot = |prefix| {
            let digits = name.strip_prefix(prefix)?;
            digits.parse().ok().map(SlotId).filter(|&slot| self.slots.contains(slot) && slot.to_string() == digits)
        };
        let game = |prefix| self.multiworld.games.get(name.strip_prefix(prefix)?);
        let json = if let Some(slot) = slot("hints_0_") {
            self.hints_of(slot).collect::<Vec<_>>().to_json()
        } else if let Some(slot) = slot("client_status_0_") {
            self.slots[slot].profile.status.to_json()
        } else if let Some(slot) = slot("slot_data_") {
            self.catalog.slot_data(slot).to_string()
        } else if let Some(package) = game("item_name_groups_") {
            package.item_name_groups.to_json()
        } else if let Some(package) = game("location_name_groups_") {
            package.location_name_groups.to_json()
        } else if name == "race_mode" {
            u8::from(self.multiworld.race_mode).to_json()
        } else {
            return None;
        };
        Some(json.into())
    }

    pub(crate) fn set(&mut self, caller: Caller, request: Set, raw: &RawPacket<'_>) -> Handled {
        let key = &request.key;
        if key.starts_with(READ_ONLY) {
            return Err(Invalid::arguments("keys that begin with `_read_` cannot be set"));
        }
        if key.len() > KEY_BYTES {
            return Err(Invalid::arguments(format!("`key` is longer than {KEY_BYTES} bytes")));
        }
        let stored = self.storage.get(key).map(str::to_owned);
        let mut echo = raw.to_map().map_err(Invalid::arguments)?;
        let json = self.evaluate(&request, stored.as_deref(), &mut echo)?.to_json();

        let limits = self.options.limits;
        if json.len() > limits.value_bytes {
            return Err(Invalid::arguments(format!("the value would be larger than {} bytes", limits.value_bytes)));
        }
        if self.storage.bytes_with(key, &json) > limits.storage_bytes.max(self.storage.bytes) {
            return Err(Invalid::arguments(format!("data storage is full at {} bytes", limits.storage_bytes)));
        }

        let mut targets = self.storage.watchers(key);
        if request.want_reply
            && let Err(place) = targets.binary_search(&caller.connection)
        {
            targets.insert(place, caller.connection);
        }
        if !targets.is_empty() {
            let original =
                stored.clone().unwrap_or_else(|| request.default.as_ref().map_or("0".into(), Value::to_json));
            let members = [("original_value", &original), ("slot", &caller.slot.to_json()), ("value", &json)];
            self.outbox.multicast(&targets, &reply("SetReply", &echo, &members));
        }
        if stored.as_ref() != Some(&json) {
            self.journal.data(key);
            self.storage.insert(request.key, json);
        }
        Ok(())
    }

    /// Runs the operations on a copy of the value.
    ///
    /// Python changes lists and objects in place, so Archipelago's reply shows those changes in the `default` or the
    /// operand that the value came from. `echo` is changed likewise.
    fn evaluate(&mut self, request: &Set, stored: Option<&str>, echo: &mut Map) -> Result<Value, Invalid> {
        self.budget.spend(stored.map_or(0, str::len))?;
        let replaced = request.operations.first().is_some_and(|first| first.operator == Operator::Replace);
        let (mut value, mut origin) = match stored {
            Some(_) if replaced => (Value::Null, None),
            Some(json) => (json.parse().map_err(Invalid::arguments)?, None),
            None => (request.default.clone().unwrap_or(Value::Int(0)), Some(Origin::Default)),
        };
        for (index, operation) in request.operations.iter().enumerate() {
            self.budget.spend(weight(&value) + operation.value.as_ref().map_or(0, weight))?;
            let effect =
                operations::apply(&mut value, operation, self.options.limits.value_bytes).map_err(|cause| {
                    Invalid::arguments(format!("`operations[{index}]` ({}): {cause}", operation.operator.name()))
                })?;
            match effect {
                Effect::Kept => {}
                Effect::Computed => origin = None,
                Effect::TookOperand => origin = Some(Origin::Operand(index)),
                Effect::Mutated => {
                    if let Some(source) = origin.and_then(|origin| origin.find(echo)) {
                        source.clone_from(&value);
                    }
                }
            }
        }
        self.budget.spend(weight(&value))?;
        Ok(value)
    }

    pub(crate) fn announce_hints(&mut self, slot: SlotId) {
        self.announce_read_key(&format!("{READ_ONLY}hints_0_{slot}"));
    }

    pub(crate) fn announce_status(&mut self, slot: SlotId) {
        self.announce_read_key(&format!("{READ_ONLY}client_status_0_{slot}"));
    }

    fn announce_read_key(&mut self, key: &str) {
        let watchers = self.storage.watchers(key);
        if !watchers.is_empty()
            && let Some(json) = self.read_key(key)
        {
            let packet = reply("SetReply", &Map::new(), &[("key", &key.to_json()), ("value", &json.into_owned())]);
            self.outbox.multicast(&watchers, &packet);
        }
    }
}

/// The member of a `Set` that the value being worked on came from.
#[derive(Clone, Copy)]
enum Origin {
    Default,
    Operand(usize),
}

impl Origin {
    fn find(self, packet: &mut Map) -> Option<&mut Value> {
        let Self::Operand(index) = self else { return packet.get_mut("default") };
        let Value::List(operations) = packet.get_mut("operations")? else { return None };
        let Value::Object(operation) = operations.get_mut(index)? else { return None };
        operation.get_mut("value")
    }
}

/// A packet that repeats a request's members, apart from `cmd` and those given as JSON in `own`.
fn reply(cmd: &str, request: &Map, own: &[(&str, &String)]) -> String {
    let mut text = String::new();
    let mut object = ObjectWriter::new(&mut text);
    object.member("cmd", cmd);
    for (key, value) in request.iter().filter(|(key, _)| *key != "cmd" && own.iter().all(|(name, _)| name != key)) {
        object.member(key, value);
    }
    for (key, json) in own {
        object.member(key, &Encoded(json));
    }
    drop(object);
    text
}
