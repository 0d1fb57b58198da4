//! Why a room cannot open, and why a packet is not carried out.

use tombolo_protocol::server::Fault;
use tombolo_protocol::{SlotId, Version};

use crate::OptionError;

/// Why a room cannot be opened.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RoomError {
    /// The multiworld needs a later protocol.
    #[error("the multiworld needs a server for Archipelago {0}, and this one speaks {current}", current = Version::CURRENT)]
    NewerMultiworld(Version),
    /// The multiworld refers to a slot that it does not have.
    #[error("the multiworld refers to slot {0}, which it does not have")]
    MissingSlot(SlotId),
    /// A password was given for a slot that does not exist.
    #[error("a password is set for the slot {0:?}, but no slot has that name")]
    UnknownSlotName(String),
    /// The save is of another multiworld.
    #[error("the save belongs to another multiworld")]
    ForeignSave,
    /// Part of the stored state cannot be read, or does not fit the multiworld.
    #[error("the saved record {record:?} is damaged, newer or from another multiworld: {problem}")]
    BadRecord {
        /// The record's key, or its position among those without one.
        record: String,
        /// What is wrong with it.
        problem: String,
    },
    /// An option has a value that it cannot have.
    #[error(transparent)]
    Option(#[from] OptionError),
}

/// The content of an `InvalidPacket`. A handler that returns one has changed nothing.
#[derive(Debug)]
pub(crate) struct Invalid {
    pub fault: Fault,
    pub cause: String,
}

impl Invalid {
    pub fn cmd(cause: impl ToString) -> Self {
        Self { fault: Fault::Cmd, cause: cause.to_string() }
    }

    pub fn arguments(cause: impl ToString) -> Self {
        Self { fault: Fault::Arguments, cause: cause.to_string() }
    }
}

pub(crate) type Handled = Result<(), Invalid>;
