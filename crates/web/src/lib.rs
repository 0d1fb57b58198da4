//! The web host's pages and API.

mod room;
mod shell;

pub use room::{RoomPages, RoomPagesError};
