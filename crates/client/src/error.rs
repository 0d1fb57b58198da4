//! What can go wrong.

use tombolo_protocol::server::Refusal;
use tombolo_protocol::{LocationId, SlotId};

/// Why a connection ended or a request failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The client could not be set up.
    #[error("the client cannot start: {0}")]
    Start(String),
    /// The server cannot be reached, or the connection broke.
    #[error("{0}")]
    Network(String),
    /// The server refused the login.
    #[error("the server refused the login: {}", reasons(.0))]
    Refused(Vec<Refusal>),
    /// The address now leads to a different multiworld, as when a room has lost its port to another.
    #[error("this address hosts the multiworld {found:?}, not {expected:?}")]
    OtherMultiworld {
        /// The seed name of the game being played.
        expected: String,
        /// The seed name of the room.
        found: String,
    },
    /// The server did not carry out the request.
    #[error("the server rejected the request: {0}")]
    Rejected(String),
    /// The connection broke before the answer came. The request is not repeated, since it may have been carried out.
    #[error("the connection broke before the server answered, so the request may or may not have been carried out")]
    Interrupted,
    /// The request makes sense only at once, and there is no connection.
    #[error("there is no connection")]
    Offline,
    /// The client was dropped.
    #[error("the client is closed")]
    Closed,
    /// The slot has no such location.
    #[error("this slot has no location {0}")]
    UnknownLocation(LocationId),
    /// A key of data storage holds something that its feature does not define.
    #[error("data storage holds an unexpected value at {0:?}")]
    UnexpectedValue(String),
    /// A slot's gift box does not take the gift.
    #[error("slot {0} does not take this gift: {1}")]
    GiftRefused(SlotId, &'static str),
}

fn reasons(refusals: &[Refusal]) -> String {
    let reasons = refusals.iter().map(|refusal| match refusal {
        Refusal::InvalidSlot => "no slot has this name",
        Refusal::InvalidGame => "the slot plays another game",
        Refusal::IncompatibleVersion => "the room needs another version of the client",
        Refusal::InvalidPassword => "the password is wrong or missing",
        Refusal::InvalidItemsHandling => "the items-handling flags make no sense",
        other => other.name(),
    });
    if refusals.is_empty() { "it gave no reason".into() } else { reasons.collect::<Vec<_>>().join(", and ") }
}

impl Error {
    pub(crate) fn network(cause: impl ToString) -> Self {
        Self::Network(cause.to_string())
    }
}
