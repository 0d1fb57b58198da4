//! The packets that a client sends.

use crate::{ClientStatus, HintStatus, ItemsHandling, LocationId, Map, SlotId, Value, Version};

packets! {
    /// Logs in to a slot.
    Connect {
        /// The room's password, or the slot's.
        required password: Option<String>,
        /// The slot's game. A tracker or text client may name none.
        required game: Option<String>,
        /// The slot's name.
        required name: Option<String>,
        /// Identifies the client's installation. Servers do not read it.
        defaulted uuid: Value,
        /// The Archipelago version that the client supports.
        required version: Version,
        /// Which items to send. `None` is refused.
        unchecked items_handling: Option<ItemsHandling>,
        /// The client's features, such as `DeathLink` or `Tracker`.
        defaulted tags: Vec<String>,
        /// Whether to send the slot data; yes if left out.
        optional slot_data: Option<bool>,
    }
    /// Changes what `Connect` said.
    ConnectUpdate {
        /// Which items to send from now on. A change resends the list.
        nullable items_handling: Option<ItemsHandling>,
        /// The new tags.
        optional tags: Option<Vec<String>>,
    }
    /// Asks for the whole list of received items.
    Sync {}
    /// Reports checked locations.
    LocationChecks {
        /// The locations. Repeats and unknown ids are ignored.
        checks locations: Vec<LocationId>,
    }
    /// Asks what the slot's own locations hold.
    LocationScouts {
        /// The locations.
        required locations: Vec<LocationId>,
        /// 0 makes no hints, 1 makes and announces them, and 2 announces only the new ones.
        defaulted create_as_hint: i64,
    }
    /// Makes hints for the slot's own locations, or for its own items elsewhere.
    CreateHints {
        /// The locations.
        required locations: Vec<LocationId>,
        /// Whose locations they are; the sender's if left out.
        optional player: Option<SlotId>,
        /// The status of the new hints.
        defaulted status: HintStatus,
    }
    /// Changes the status of a hint for one of the slot's items.
    UpdateHint {
        /// The finder.
        required player: SlotId,
        /// The location.
        required location: LocationId,
        /// The new status.
        defaulted status: Option<HintStatus>,
    }
    /// Reports how far the slot is.
    StatusUpdate {
        /// The status.
        required status: ClientStatus,
    }
    /// Chats, or runs a `!` command.
    Say {
        /// One line of printable text.
        required text: String,
    }
    /// Asks for the names and ids of games.
    GetDataPackage {
        /// Which games; all if left out.
        optional games: Option<Vec<String>>,
        /// Which games to leave out if `games` is not given. Only old clients use it.
        nullable exclusions: Option<Vec<String>>,
    }
    /// Sends a message to every client that matches any of the targets.
    Bounce {
        /// Target games.
        optional games: Option<Vec<String>>,
        /// Target slots.
        optional slots: Option<Vec<SlotId>>,
        /// Target tags.
        optional tags: Option<Vec<String>>,
        /// The message.
        optional data: Option<Value>,
        /// Other members, which are passed on.
        rest extra: Map,
    }
    /// Reads from data storage.
    Get {
        /// The keys.
        required keys: Vec<String>,
        /// Other members, which the reply repeats.
        rest extra: Map,
    }
    /// Changes a value in data storage, by all of the operations or by none.
    Set {
        /// The key.
        required key: String,
        /// What to start from if the key has no value; 0 if left out.
        optional default: Option<Value>,
        /// Whether the sender gets a `SetReply` without watching the key.
        defaulted want_reply: bool,
        /// The steps, in order.
        required operations: Vec<Operation>,
        /// Other members, which the reply repeats.
        rest extra: Map,
    }
    /// Watches keys of data storage for as long as the connection lasts.
    SetNotify {
        /// The keys.
        required keys: Vec<String>,
    }
}

record! {
    /// One step of a [`Set`].
    Operation {
        /// What to do.
        required operator as "operation": Operator,
        /// The right-hand side. `default`, `floor` and `ceil` ignore it.
        optional value: Option<Value>,
    }
}

named! {
    /// What an [`Operation`] does, with the meaning that it has in Python.
    Operator {
        /// Takes the operand.
        Replace as "replace",
        /// Keeps the value, or stores the default.
        #[default]
        Default as "default",
        /// Adds numbers, or joins strings or lists.
        Add as "add",
        /// Multiplies numbers, or repeats a string or list.
        Mul as "mul",
        /// Raises to a power.
        Pow as "pow",
        /// Takes the remainder, with the operand's sign.
        Mod as "mod",
        /// Rounds down.
        Floor as "floor",
        /// Rounds up.
        Ceil as "ceil",
        /// Keeps the greater.
        Max as "max",
        /// Keeps the lesser.
        Min as "min",
        /// Bitwise and.
        And as "and",
        /// Bitwise or, or the union of two objects.
        Or as "or",
        /// Bitwise exclusive or.
        Xor as "xor",
        /// Shifts left.
        LeftShift as "left_shift",
        /// Shifts right.
        RightShift as "right_shift",
        /// Removes the first equal element of a list.
        Remove as "remove",
        /// Removes an index of a list or a key of an object.
        Pop as "pop",
        /// Appends what a list lacks, or merges into an object.
        Update as "update",
    }
}
