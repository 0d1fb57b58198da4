//! Packets: splitting a frame, and the typed form of each packet.

#[macro_use]
mod macros;

pub mod client;
mod decode;
mod fields;
mod raw;
mod records;
pub mod server;

pub(crate) use decode::Decode;
pub use decode::PacketError;
pub use raw::{RawPacket, split_frame};
