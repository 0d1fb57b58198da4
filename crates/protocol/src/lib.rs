//! Archipelago's network packets, ids and exact JSON values.

mod ids;

pub use ids::{ItemFlags, ItemId, LocationId, SlotId};
