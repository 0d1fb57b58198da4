//! The packets that a server sends.

#![allow(clippy::large_enum_variant, reason = "a packet is handled as soon as it is decoded")]

use std::collections::BTreeMap;

use indexmap::IndexMap;

use crate::{
    GamePackage, HintStatus, ItemFlags, LocationId, Map, NetworkItem, NetworkPlayer, NetworkSlot, Permission, SlotId,
    Value, Version,
};

packets! {
    /// Greets a new connection.
    RoomInfo {
        /// Whether logging in needs a password.
        required password: bool,
        /// The games in the multiworld.
        defaulted games: Vec<String>,
        /// The server's features.
        defaulted tags: Vec<String>,
        /// The Archipelago version that the server speaks.
        required version: Version,
        /// The version that generated the multiworld.
        defaulted generator_version: Version,
        /// When release, collect and remaining may be used.
        defaulted permissions: Permissions,
        /// The price of a hint, in percent of a slot's locations.
        defaulted hint_cost: i64,
        /// The hint points that a check earns.
        defaulted location_check_points: i64,
        /// Each game's data package checksum.
        defaulted datapackage_checksums: IndexMap<String, String>,
        /// Names the multiworld.
        required seed_name: String,
        /// The server's clock, in seconds since 1970.
        defaulted time: f64,
    }
    /// Refuses a `Connect`.
    ConnectionRefused {
        /// Every reason.
        defaulted errors: Vec<Refusal>,
    }
    /// Accepts a `Connect`.
    Connected {
        /// The team, which is always 0.
        required team: u32,
        /// The client's slot.
        required slot: SlotId,
        /// Every slot's names.
        required players: Vec<NetworkPlayer>,
        /// The slot's unchecked locations.
        required missing_locations: Vec<LocationId>,
        /// The slot's checked locations.
        required checked_locations: Vec<LocationId>,
        /// Every slot's game and kind.
        required slot_info: BTreeMap<SlotId, NetworkSlot>,
        /// The slot's hint points.
        defaulted hint_points: i64,
        /// What the game's generator left for its client, if it was asked for.
        optional slot_data: Option<Value>,
    }
    /// Continues the slot's list of items, or with index 0 replaces it.
    ReceivedItems {
        /// The position of the first of these items in the list.
        required index: usize,
        /// The items.
        required items: Vec<NetworkItem>,
    }
    /// Answers `LocationScouts`.
    LocationInfo {
        /// What the locations hold; `player` is the receiver.
        required locations: Vec<NetworkItem>,
    }
    /// Changes what `RoomInfo` or `Connected` said.
    RoomUpdate {
        /// The slot's hint points.
        optional hint_points: Option<i64>,
        /// Checked locations, to be added to those already known.
        optional checked_locations: Option<Vec<LocationId>>,
        /// Every slot's names.
        optional players: Option<Vec<NetworkPlayer>>,
        /// When release, collect and remaining may be used.
        optional permissions: Option<Permissions>,
        /// The price of a hint, in percent of a slot's locations.
        optional hint_cost: Option<i64>,
        /// The hint points that a check earns.
        optional location_check_points: Option<i64>,
    }
    /// A message to show. Which other members are there depends on its kind.
    PrintJson as "PrintJSON" {
        /// The message, in parts.
        required data: Vec<MessagePart>,
        /// What the message is about.
        nullable kind as "type": Option<MessageKind>,
        /// The team of `slot`.
        nullable team: Option<u32>,
        /// Who did it.
        nullable slot: Option<SlotId>,
        /// Who gets `item`.
        nullable receiving: Option<SlotId>,
        /// The item that was sent, cheated or hinted.
        nullable item: Option<NetworkItem>,
        /// Whether the hinted location is checked.
        nullable found: Option<bool>,
        /// A chat message without its sender.
        nullable message: Option<String>,
        /// The tags of the client that joined or changed them.
        nullable tags: Option<Vec<String>>,
        /// The seconds left.
        nullable countdown: Option<i64>,
    }
    /// Answers `GetDataPackage`.
    DataPackage {
        /// The packages.
        required data: Packages,
    }
    /// A client's `Bounce`.
    Bounced {
        /// Target games.
        unchecked games: Option<Vec<String>>,
        /// Target slots.
        unchecked slots: Option<Vec<SlotId>>,
        /// Target tags.
        unchecked tags: Option<Vec<String>>,
        /// The message.
        optional data: Option<Value>,
        /// The sender's other members.
        rest extra: Map,
    }
    /// Says that a packet was not carried out.
    InvalidPacket {
        /// What was wrong with it.
        defaulted kind as "type": Fault,
        /// Its `cmd`, if it had one.
        defaulted original_cmd: Option<String>,
        /// The cause.
        defaulted text: String,
    }
    /// Answers `Get`.
    Retrieved {
        /// The values; null for a key that has none.
        required keys: Map,
        /// The request's other members.
        rest extra: Map,
    }
    /// Announces a `Set`, or a change to a `_read_` key.
    SetReply {
        /// The key.
        required key: String,
        /// The new value.
        required value: Value,
        /// The value before; left out for `_read_` keys.
        optional original_value: Option<Value>,
        /// Who set it; left out for `_read_` keys.
        optional slot: Option<SlotId>,
        /// The request's other members.
        rest extra: Map,
    }
}

record! {
    /// When a slot may use the commands that end or spoil its game.
    Permissions {
        /// `!release`.
        defaulted release: Permission,
        /// `!remaining`.
        defaulted remaining: Permission,
        /// `!collect`.
        defaulted collect: Permission,
    }
}

record! {
    /// The content of a [`DataPackage`].
    Packages {
        /// Each game's names and ids, without groups.
        required games: IndexMap<String, GamePackage>,
    }
}

record! {
    /// A piece of a [`PrintJson`] message.
    MessagePart {
        /// The text, or for the `_id` kinds a number to look up.
        defaulted text: String,
        /// In whose game to look up an item or location.
        nullable player: Option<SlotId>,
        /// The item's worth.
        nullable flags: Option<ItemFlags>,
        /// The status that the text describes.
        nullable hint_status: Option<HintStatus>,
        /// Colour names, separated by semicolons.
        nullable color: Option<String>,
        /// How to read the text; plain if left out.
        nullable kind as "type": Option<PartKind>,
    }
}

impl MessagePart {
    /// Plain text.
    pub fn text(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }
}

named! {
    /// Why a `Connect` was refused.
    Refusal {
        /// No slot has the name.
        #[default]
        InvalidSlot,
        /// The slot plays another game.
        InvalidGame,
        /// The client is too old for the slot, or not the version that the room demands.
        IncompatibleVersion,
        /// The password is wrong or missing.
        InvalidPassword,
        /// The `items_handling` flags make no sense.
        InvalidItemsHandling,
    }
}

named! {
    /// What was wrong with a packet.
    Fault {
        /// The packet as a whole: it is unreadable, or this client may not send it.
        #[default]
        Cmd as "cmd",
        /// One of its members.
        Arguments as "arguments",
    }
}

named! {
    /// What a [`PrintJson`] message is about.
    MessageKind {
        /// A location was checked.
        ItemSend,
        /// A player used `!getitem`.
        ItemCheat,
        /// A hint.
        Hint,
        /// A client logged in.
        Join,
        /// A client left.
        Part,
        /// A player spoke.
        #[default]
        Chat,
        /// The host spoke.
        ServerChat,
        /// Advice for a client that has just logged in.
        Tutorial,
        /// A client changed its tags.
        TagsChanged,
        /// The reply to a `!` command.
        CommandResult,
        /// The reply to an `!admin` command.
        AdminCommandResult,
        /// A slot reached its goal.
        Goal,
        /// A slot's world was released.
        Release,
        /// A slot's items were collected.
        Collect,
        /// A second of a countdown.
        Countdown,
    }
}

named! {
    /// How to read a [`MessagePart`].
    PartKind {
        /// Plain text.
        #[default]
        Text as "text",
        /// A slot's number.
        PlayerId as "player_id",
        /// A player's name.
        PlayerName as "player_name",
        /// An item's id.
        ItemId as "item_id",
        /// An item's name.
        ItemName as "item_name",
        /// A location's id.
        LocationId as "location_id",
        /// A location's name.
        LocationName as "location_name",
        /// An entrance's name.
        EntranceName as "entrance_name",
        /// A hint's status, in words.
        HintStatus as "hint_status",
        /// Coloured text.
        Color as "color",
    }
}
