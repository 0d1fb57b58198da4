//! A slot's logic as a file, and what is in logic with given items.
//!
//! The generator writes one file for each slot with [`Rules`]. It holds the map, the rules and the events, and
//! nothing about where items lie. [`SlotLogic`] reads it, and a [`Tracker`] follows the slot's items through it.
//!
//! ```
//! use tombolo_logic::{Graph, ItemTable, Logic, Rule, World};
//! use tombolo_protocol::{ItemId, LocationId, SlotId};
//! use tombolo_tracking::{Reach, Rules, SlotLogic, Tracker};
//!
//! let mut graph = Graph::new(ItemTable::new([("Key", ItemId(1))]), "Beach");
//! graph.add_location("Chest", Graph::ORIGIN, Some(LocationId(7)), Rule::count("Key", 2))?;
//! let world = World::new("Ada", Logic::compile(graph)?);
//! let rules = Rules::pack(world.graph())?.expect("every rule is data");
//! let file = rules.file_for(&world, SlotId(1), "12345")?;
//!
//! let mut tracker = Tracker::new(SlotLogic::from_bytes(&file)?);
//! tracker.set_items([ItemId(1)]);
//! assert_eq!(tracker.explain().location(LocationId(7)).to_string(), "needs Key x2 (has 1)");
//! tracker.set_items([ItemId(1), ItemId(1)]);
//! assert_eq!(tracker.explain().location(LocationId(7)), Reach::Open);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod explain;
mod format;
mod read;
mod tracker;
mod write;

pub use explain::{Explanation, Reach};
pub use read::{LogicReader, ReadError, SlotLogic};
pub use tracker::Tracker;
pub use write::{Rules, SharedRules};

/// What the name of a logic file ends with, after the dot.
pub const EXTENSION: &str = "tlogic";
