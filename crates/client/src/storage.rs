//! Data storage: values that the room keeps for all its clients.

use tombolo_protocol::client::{Get, Operation, Operator, Packet, Set};
use tombolo_protocol::{Map, SlotId, Value};

use crate::link::Link;
use crate::session::{Answer, Kind};
use crate::{Client, Error, Reply, Room};

/// A key, which may depend on who is logged in. Scopes are spelt as Archipelago.MultiClient.Net spells them. A string
/// is a key that the whole room shares.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key(Scope, String);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Scope {
    Room,
    Game,
    Team,
    Slot,
    TeamAfter,
    TeamAndSlotAfter(char, Option<SlotId>),
}

impl Key {
    /// Shared by the slots of the client's game.
    pub fn game(name: impl Into<String>) -> Self {
        Self(Scope::Game, name.into())
    }

    /// Shared by the client's team.
    pub fn team(name: impl Into<String>) -> Self {
        Self(Scope::Team, name.into())
    }

    /// For the client's slot.
    pub fn slot(name: impl Into<String>) -> Self {
        Self(Scope::Slot, name.into())
    }

    /// A slot's [`ClientStatus`](tombolo_protocol::ClientStatus) code. Read-only, like the rest below.
    pub fn status(slot: SlotId) -> Self {
        Self::with_slot("_read_client_status_", '_', Some(slot))
    }

    /// A slot's hints.
    pub fn hints(slot: SlotId) -> Self {
        Self::with_slot("_read_hints_", '_', Some(slot))
    }

    /// A slot's slot data.
    pub fn slot_data(slot: SlotId) -> Self {
        format!("_read_slot_data_{slot}").into()
    }

    /// A game's groups of item names.
    pub fn item_groups(game: &str) -> Self {
        format!("_read_item_name_groups_{game}").into()
    }

    /// A game's groups of location names.
    pub fn location_groups(game: &str) -> Self {
        format!("_read_location_name_groups_{game}").into()
    }

    /// 1 in a race, and otherwise 0.
    pub fn race_mode() -> Self {
        "_read_race_mode".into()
    }

    pub(crate) fn with_team(prefix: impl Into<String>) -> Self {
        Self(Scope::TeamAfter, prefix.into())
    }

    /// With no slot given, the client's own.
    pub(crate) fn with_slot(prefix: &str, joint: char, slot: Option<SlotId>) -> Self {
        Self(Scope::TeamAndSlotAfter(joint, slot), prefix.into())
    }

    /// The key as the server knows it, and as a [`Change`] names it.
    pub fn name(&self, room: &Room) -> String {
        let (Self(scope, name), team) = (self, room.team);
        match scope {
            Scope::Room => name.clone(),
            Scope::Game => format!("Game:{}:{name}", room.game()),
            Scope::Team => format!("Team:{team}:{name}"),
            Scope::Slot => format!("Slot:{}:{name}", room.slot),
            Scope::TeamAfter => format!("{name}{team}"),
            Scope::TeamAndSlotAfter(joint, slot) => format!("{name}{team}{joint}{}", slot.unwrap_or(room.slot)),
        }
    }
}

impl<T: Into<String>> From<T> for Key {
    fn from(name: T) -> Self {
        Self(Scope::Room, name.into())
    }
}

/// A chain of operations, which the server applies in one step.
///
/// ```
/// use tombolo_client::Edit;
/// use tombolo_client::protocol::client::Operator;
///
/// let heal = Edit::starting_from(100).then(Operator::Add, 40).then(Operator::Min, 100);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Edit {
    default: Value,
    operations: Vec<Operation>,
}

impl Edit {
    /// Starts from the key's value, or from `default` if it has none. On its own, this initialises a key.
    pub fn starting_from(default: impl Into<Value>) -> Self {
        Self { default: default.into(), operations: Vec::new() }
    }

    /// Adds a step. `Floor` and `Ceil` ignore the operand.
    #[must_use]
    pub fn then(mut self, operator: Operator, operand: impl Into<Value>) -> Self {
        self.operations.push(Operation { operator, value: Some(operand.into()) });
        self
    }

    /// Removes a member of an object. Older servers fail on one that is not there, so it is put there first.
    pub(crate) fn without(self, member: &str) -> Self {
        self.then(Operator::Update, Value::object([(member, Value::Null)])).then(Operator::Pop, member)
    }

    pub(crate) fn into_packet(self, key: String) -> Packet {
        Set { key, default: Some(self.default), operations: self.operations, ..Set::default() }.into()
    }
}

/// A key's value, and how it came about.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// The key's full name.
    pub key: String,
    /// Its value; null if it has none.
    pub value: Value,
    /// Its value before, if this is the result of an edit.
    pub before: Option<Value>,
    /// Who edited it.
    pub slot: Option<SlotId>,
}

/// The room's data storage.
#[derive(Clone)]
pub struct Storage(pub(crate) Link);

impl Client {
    /// The room's data storage.
    pub fn storage(&self) -> Storage {
        Storage(self.link.clone())
    }
}

impl Storage {
    /// A key's value; null if it has none.
    pub fn get(&self, key: impl Into<Key>) -> Reply<Value> {
        let key = key.into();
        self.0.request(
            Kind::Repeatable,
            move |room| Ok(Some(Get { keys: vec![key.name(room)], extra: Map::new() }.into())),
            |answer, _| match answer {
                Answer::Values(values) => Ok(values.into_values().next().unwrap_or_default()),
                _ => Ok(Value::Null),
            },
        )
    }

    /// Replaces a key's value.
    pub fn set(&self, key: impl Into<Key>, value: impl Into<Value>) -> Reply<Change> {
        self.edit(key, Edit::starting_from(Value::Null).then(Operator::Replace, value))
    }

    /// Changes a key's value. The edit is sent at most once; see [`Error::Interrupted`].
    pub fn edit(&self, key: impl Into<Key>, edit: Edit) -> Reply<Change> {
        self.edit_and(key.into(), edit, Ok)
    }

    /// Has [`Event::Stored`](crate::Event::Stored) report a key's value now, at each change and at each login.
    pub fn watch(&self, key: impl Into<Key>) {
        let key = key.into();
        self.0.lock().watch(key);
    }

    pub(crate) fn edit_and<T: Send + 'static>(
        &self,
        key: Key,
        edit: Edit,
        read: impl FnOnce(Change) -> Result<T, Error> + Send + 'static,
    ) -> Reply<T> {
        self.0.request(
            Kind::Once,
            move |room| Ok(Some(edit.clone().into_packet(key.name(room)))),
            |answer, _| match answer {
                Answer::Change(change) => read(change),
                _ => Err(Error::Interrupted),
            },
        )
    }
}
