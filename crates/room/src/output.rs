//! What a room asks its host to do.

use std::borrow::Cow;
use std::ops::{Deref, Range};
use std::sync::Arc;

/// Names a connection. The host picks the numbers and does not reuse them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConnectionId(pub u64);

/// Everything that a room has produced since its output was last taken.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Output {
    /// What to commit before any of `frames` is sent.
    pub records: Vec<Record>,
    /// What to send, in order.
    pub frames: Vec<Frame>,
    /// Lines for the host's log, without passwords or terminal escapes.
    pub log: Vec<String>,
    /// Replies to console commands, without terminal escapes.
    pub console: Vec<String>,
    /// The new entries of [`Room::history`](crate::Room::history).
    pub finds: Range<usize>,
    /// Whether `/exit` was used.
    pub shutdown: bool,
}

/// A piece of a room's stored state. Only the room reads its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    /// With a key, the record replaces any earlier one that has the same key. Without, it is appended to a log
    /// whose order must be kept.
    pub key: Option<String>,
    /// JSON.
    pub body: String,
}

/// One WebSocket text message.
#[derive(Clone, Debug)]
pub struct Frame {
    /// Who gets it. Some may have closed since.
    pub to: Recipients,
    /// The text, in pieces.
    pub parts: Vec<Part>,
}

/// The connections that get a [`Frame`].
#[derive(Clone, Debug)]
pub enum Recipients {
    /// One connection.
    One(ConnectionId),
    /// Several, for which the frame is best compressed once.
    Many(Arc<[ConnectionId]>),
}

/// A piece of a [`Frame`]'s text.
#[derive(Clone, Debug)]
pub enum Part {
    /// Text that is only in this frame.
    Own(String),
    /// Long text that recurs in many frames, such as the player list. A host may cache its compressed form by address
    /// for as long as it holds the `Arc`.
    Shared(Arc<str>),
}

impl Frame {
    /// The whole text.
    pub fn text(&self) -> Cow<'_, str> {
        match self.parts.as_slice() {
            [part] => Cow::Borrowed(part),
            parts => Cow::Owned(parts.iter().map(Deref::deref).collect()),
        }
    }
}

impl Deref for Recipients {
    type Target = [ConnectionId];

    fn deref(&self) -> &[ConnectionId] {
        match self {
            Self::One(connection) => std::slice::from_ref(connection),
            Self::Many(connections) => connections,
        }
    }
}

impl Deref for Part {
    type Target = str;

    fn deref(&self) -> &str {
        match self {
            Self::Own(text) => text,
            Self::Shared(text) => text,
        }
    }
}
