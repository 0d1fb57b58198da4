//! A frame's packets, checked as JSON but not yet decoded.

use super::fields::Fields;
use super::{Decode, PacketError};
use crate::Map;
use crate::json::Reader;

/// One element of a frame.
#[derive(Clone, Copy, Debug)]
pub struct RawPacket<'a> {
    text: &'a str,
    values: usize,
}

/// Finds the packets in a frame, without building their values.
///
/// # Errors
/// The frame is not JSON, is not a list, or has more than [`RawPacket::MAX_PER_FRAME`] packets.
pub fn split_frame(frame: &str) -> Result<Vec<RawPacket<'_>>, PacketError> {
    let mut reader = Reader::new(frame);
    let mut packets = Vec::new();
    reader.list(|reader| {
        if packets.len() == RawPacket::MAX_PER_FRAME {
            return Err(PacketError::new(format!("more than {} packets", RawPacket::MAX_PER_FRAME)));
        }
        let before = reader.skipped();
        let text = reader.skip()?;
        packets.push(RawPacket { text, values: reader.skipped() - before });
        Ok(())
    })?;
    reader.end()?;
    Ok(packets)
}

impl<'a> RawPacket<'a> {
    /// The most packets in one frame.
    pub const MAX_PER_FRAME: usize = 200_000;

    /// The packet's JSON text.
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// How many JSON values the packet holds at any depth, which bounds the memory that decoding it takes.
    pub fn value_count(&self) -> usize {
        self.values
    }

    /// The packet's `cmd`.
    ///
    /// # Errors
    /// The packet is not an object, or has no string called `cmd`.
    pub fn cmd(&self) -> Result<String, PacketError> {
        self.fields()?.required("cmd")
    }

    /// All the packet's members, for replies that repeat their request.
    ///
    /// # Errors
    /// The packet is not an object.
    pub fn to_map(&self) -> Result<Map, PacketError> {
        Map::decode(&mut Reader::new(self.text))
    }

    pub(super) fn fields(&self) -> Result<Fields<'a>, PacketError> {
        Fields::read(&mut Reader::new(self.text))
    }
}
