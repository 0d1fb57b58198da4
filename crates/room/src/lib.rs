//! A multiworld room as a state machine without I/O.
//!
//! The host feeds a [`Room`] with connections, frames, console lines and the time. Then it takes the [`Output`],
//! commits its records, and only after that sends its frames. Feeding everything that is waiting before taking the
//! output is what batches broadcasts.
//!
//! ```
//! use std::{net::Ipv4Addr, time::SystemTime};
//!
//! use tombolo_multiworld::{Multiworld, Placement, Slot};
//! use tombolo_protocol::{ItemFlags, ItemId, LocationId, SlotId};
//! use tombolo_room::{ConnectionId, Options, Peer, Room};
//!
//! let mut slot = Slot::player("Ada", "Lantern Hunt");
//! slot.locations = [Placement::new(LocationId(7), ItemId(1), SlotId(1), ItemFlags::empty())].into_iter().collect();
//! let mut multiworld = Multiworld::new("12345");
//! multiworld.add_slot(slot);
//!
//! let mut room = Room::new(multiworld.clone(), Options::default())?;
//! let (ada, now) = (ConnectionId(1), SystemTime::now());
//! room.open(ada, Peer::new(Ipv4Addr::LOCALHOST.into(), true), now);
//! room.receive(ada, r#"[
//!     {"cmd": "Connect", "name": "Ada", "game": "Lantern Hunt", "password": null, "items_handling": 7,
//!      "version": {"major": 0, "minor": 6, "build": 7}},
//!     {"cmd": "LocationChecks", "locations": [7]}
//! ]"#, now);
//! let output = room.take_output();
//! assert!(output.frames.iter().any(|frame| frame.text().contains("ReceivedItems")));
//!
//! let restored = Room::restore(multiworld, Options::default(), output.records)?;
//! assert_eq!(restored.counters().locations_checked, 1);
//! # Ok::<(), tombolo_room::RoomError>(())
//! ```

mod apsave;
mod catalog;
mod checks;
mod commands;
mod countdown;
mod error;
mod fuzzy;
mod guesses;
mod hints;
mod history;
mod limits;
mod login;
mod messages;
mod options;
mod outbox;
mod output;
mod packets;
mod records;
mod room;
mod slot;
mod storage;
mod text;
mod view;

pub use error::RoomError;
pub use history::{Cause, Find};
pub use limits::Limits;
pub use options::{CountdownMode, OptionError, Options};
pub use output::{ConnectionId, Frame, Output, Part, Recipients, Record};
pub use room::{Peer, Room};
pub use view::{Counters, SlotView};
