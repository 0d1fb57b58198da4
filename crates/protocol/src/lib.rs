//! Archipelago's network packets, ids and exact JSON values.
//!
//! ```
//! use tombolo_protocol::Value;
//!
//! let text = r#"{"flags":2361183241434822606849,"scale":1.0}"#;
//! let value: Value = text.parse()?;
//! assert_eq!(value.to_string(), text);
//! # Ok::<(), tombolo_protocol::JsonError>(())
//! ```

mod game_package;
mod ids;
mod json;
mod types;

pub use game_package::GamePackage;
pub use ids::{ItemFlags, ItemId, LocationId, SlotId};
pub use json::{JsonError, Map, Value};
pub use num_bigint::BigInt;
pub use types::{ClientStatus, Hint, HintStatus, NetworkItem, NetworkSlot, Permission, SlotType, UnknownName, Version};
