//! Why a node could not start, or a room could not be had.

use std::sync::Arc;

use tombolo_multiworld::FormatError;
use tombolo_room::{OptionError, RoomError};
use tombolo_server::ServerError;
use tombolo_store::database::DatabaseError;

/// A failure of the node, or of one room.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum HostingError {
    /// No room has this id.
    #[error("there is no such room")]
    NoSuchRoom,
    /// No seed has this id.
    #[error("there is no such seed")]
    NoSuchSeed,
    /// The node is stopping, and wakes no more rooms.
    #[error("the server is stopping")]
    Stopping,
    /// The database is one that nodes share, and this one has no usable [`node_address`](crate::Config::node_address).
    #[error(
        "--node-address must be a host and port of this computer that other nodes can reach, such as 10.0.0.5:7281"
    )]
    NodeAddress,
    /// The room could not be woken, and is left as it was. All who were waiting for it share the cause.
    #[error("the room cannot be loaded: {0}")]
    Waking(Arc<HostingError>),
    /// The room's task ended unexpectedly.
    #[error("the room has failed")]
    Crashed,
    /// A new room cannot have this option.
    #[error(transparent)]
    Option(#[from] OptionError),
    /// The seed's multiworld cannot be read.
    #[error(transparent)]
    Multiworld(#[from] FormatError),
    /// No room can be made from the multiworld and the records.
    #[error(transparent)]
    Room(#[from] RoomError),
    /// The database has failed.
    #[error(transparent)]
    Database(#[from] DatabaseError),
    /// A port or a certificate cannot be used.
    #[error(transparent)]
    Server(#[from] ServerError),
}
