//! Messages to show, with their ids looked up.

use std::fmt;

use tombolo_protocol::server::{MessageKind, MessagePart, PartKind, PrintJson};
use tombolo_protocol::{HintStatus, ItemFlags, ItemId, LocationId, SlotId};

use crate::{Item, Room};

/// A message from the room. `Display` gives its plain text.
///
/// The text comes from other people and is not filtered: escape it for wherever it is shown.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Message {
    /// What it is about.
    pub kind: Option<MessageKind>,
    /// Its text, in order.
    pub parts: Vec<Part>,
    /// Who spoke, joined, left, finished, released or collected.
    pub slot: Option<SlotId>,
    /// The item that was sent, cheated or hinted.
    pub item: Option<Item>,
    /// Whether the hinted location is checked.
    pub found: Option<bool>,
    /// A chat message without its sender.
    pub chat: Option<String>,
    /// The tags of the client that joined or changed them.
    pub tags: Option<Vec<String>>,
    /// The seconds left of a countdown.
    pub countdown: Option<i64>,
}

/// A piece of a [`Message`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// What to show.
    pub text: String,
    /// What it stands for.
    pub meaning: Meaning,
}

/// What a [`Part`] stands for. An id is `None` where the server gave only a name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields' types and names say it")]
pub enum Meaning {
    /// Nothing but its text.
    Text,
    /// A player.
    Player { slot: Option<SlotId>, is_me: bool },
    /// An item, in its receiver's game.
    Item { id: Option<ItemId>, receiver: Option<SlotId>, flags: ItemFlags },
    /// A location, in its finder's game.
    Location { id: Option<LocationId>, finder: Option<SlotId> },
    /// An entrance.
    Entrance,
    /// A hint's status.
    HintStatus(HintStatus),
    /// Text with these of Archipelago's colour names, such as `red`, `bold` or `white_bg`.
    Colored(Vec<String>),
}

impl Message {
    pub(crate) fn new(packet: PrintJson, room: &Room) -> Self {
        Self {
            kind: packet.kind,
            parts: packet.data.into_iter().map(|part| Part::new(part, room)).collect(),
            slot: packet.slot,
            item: packet.item.zip(packet.receiving).map(|(item, receiver)| room.describe(item, receiver)),
            found: packet.found,
            chat: packet.message,
            tags: packet.tags,
            countdown: packet.countdown,
        }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.parts.iter().try_for_each(|part| f.write_str(&part.text))
    }
}

impl Part {
    fn new(part: MessagePart, room: &Room) -> Self {
        let (player, flags) = (part.player, part.flags.unwrap_or_default());
        let (number, owner) = (part.text.parse::<i64>().ok(), player.unwrap_or(room.slot));
        let (name, meaning) = match part.kind.unwrap_or_default() {
            PartKind::PlayerId => {
                let slot = part.text.parse().ok().map(SlotId);
                let is_me = slot.is_some_and(|slot| room.concerns_me(slot));
                (slot.map(|slot| room.player_name(slot)), Meaning::Player { slot, is_me })
            }
            PartKind::ItemId => {
                let id = number.map(ItemId);
                (id.map(|id| room.item_name(owner, id)), Meaning::Item { id, receiver: player, flags })
            }
            PartKind::LocationId => {
                let id = number.map(LocationId);
                (id.map(|id| room.location_name(owner, id)), Meaning::Location { id, finder: player })
            }
            PartKind::PlayerName => (None, Meaning::Player { slot: None, is_me: false }),
            PartKind::ItemName => (None, Meaning::Item { id: None, receiver: player, flags }),
            PartKind::LocationName => (None, Meaning::Location { id: None, finder: player }),
            PartKind::EntranceName => (None, Meaning::Entrance),
            PartKind::HintStatus => (None, Meaning::HintStatus(part.hint_status.unwrap_or_default())),
            PartKind::Color => {
                let colors = part.color.iter().flat_map(|names| names.split(';'));
                (None, Meaning::Colored(colors.map(String::from).collect()))
            }
            _ => (None, Meaning::Text),
        };
        Self { text: name.map_or(part.text, String::from), meaning }
    }
}
