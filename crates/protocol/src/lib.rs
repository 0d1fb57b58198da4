//! Archipelago's network packets, ids and exact JSON values.
//!
//! A WebSocket frame holds a list of packets. [`split_frame`] checks a frame and finds its packets,
//! [`client::Packet`] and [`server::Packet`] decode what each side sends, and [`WriteJson`] encodes them.
//!
//! ```
//! use tombolo_protocol::{LocationId, Value, WriteJson, client, split_frame};
//!
//! let sent = client::Packet::from(client::LocationChecks { locations: vec![LocationId(81000)] });
//! let frame = [&sent].to_json();
//! assert_eq!(frame, r#"[{"cmd":"LocationChecks","locations":[81000]}]"#);
//! assert_eq!(client::Packet::decode(&split_frame(&frame)?[0])?, Some(sent));
//!
//! let text = r#"{"flags":2361183241434822606849,"scale":1.0}"#;
//! assert_eq!(text.parse::<Value>()?.to_string(), text);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod game_package;
mod ids;
mod inflate;
mod json;
mod packet;
mod text;
mod types;

pub use game_package::GamePackage;
pub use ids::{ItemFlags, ItemId, LocationId, SlotId};
pub use inflate::{InflateError, Inflater};
pub use json::{JsonError, Map, ObjectWriter, Value, WriteJson};
pub use num_bigint::BigInt;
pub use packet::{PacketError, RawPacket, client, server, split_frame};
pub use text::printable;
pub use types::{
    ClientStatus, Hint, HintStatus, ItemsHandling, NetworkItem, NetworkPlayer, NetworkSlot, Permission, SlotType,
    UnknownName, Version,
};
