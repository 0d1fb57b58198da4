//! The wire format, through the crate's public interface.

mod packets;
mod values;
