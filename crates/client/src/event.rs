//! What a client tells its game.

use std::time::Duration;

use tombolo_protocol::LocationId;
use tombolo_protocol::server::Bounced;

use crate::{Change, Death, Error, Item, Message};

/// Something that has happened. [`Client::room`](crate::Client::room) already shows its effect.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// The client has logged in, for the first time or again.
    Connected,
    /// The connection broke or could not be made. The client tries again by itself.
    Disconnected {
        /// Why.
        cause: Error,
        /// How long until the next attempt.
        retry_in: Duration,
    },
    /// Trying again would not help. The client waits for [`Client::reconnect`](crate::Client::reconnect).
    Stopped(Error),
    /// An item to give to the player. Each comes once, in order, whatever happens to the connection.
    Item {
        /// Its place in the slot's list. Save `index + 1` together with the item's effect.
        index: usize,
        /// The item.
        item: Item,
    },
    /// Locations that this client did not check have become checked: in an earlier run, by a partner or by `!collect`.
    Checked(Vec<LocationId>),
    /// Something to show.
    Message(Box<Message>),
    /// The slot's hints have changed.
    Hints,
    /// Hint points, aliases or the room's settings have changed.
    RoomChanged,
    /// A watched key has changed. Each login also reports every watched key.
    Stored(Change),
    /// Someone else with the tag `DeathLink` has died.
    Death(Death),
    /// Any other `Bounce` that was aimed at this client.
    Bounced(Box<Bounced>),
    /// The server sent something unreadable, which was skipped.
    Warning(String),
}
