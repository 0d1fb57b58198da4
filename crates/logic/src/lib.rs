//! Rules as data, the world graph and incremental reachability.
//!
//! A [`Graph`] says what a world is: regions, entrances and locations, each behind a [`Rule`]. It compiles to a
//! [`Logic`], in which an item wakes only what it can open. A [`State`] follows one world as items come and go, and a
//! [`Sweep`] follows all the [`World`]s of a multiworld.
//!
//! ```
//! use tombolo_logic::{Graph, ItemTable, Logic, Rule, State};
//! use tombolo_protocol::{ItemId, LocationId};
//!
//! let items = ItemTable::new([("Key", ItemId(1))]);
//! let mut graph = Graph::new(items, "Beach");
//! let tower = graph.add_region("Tower")?;
//! graph.add_entrance("Tower door", Graph::ORIGIN, tower, Rule::count("Key", 2))?;
//! let lamp = graph.add_location("Lamp room", tower, Some(LocationId(1)), Rule::Always)?;
//! let key = graph.item("Key")?;
//!
//! let mut state = State::new(Logic::compile(graph)?);
//! state.collect(key);
//! let one_key = state.mark();
//! state.collect(key);
//! assert!(state.reaches(lamp));
//! state.undo(one_key);
//! assert!(!state.reaches(lamp));
//! # Ok::<(), tombolo_logic::GraphError>(())
//! ```

mod compile;
mod explain;
mod graph;
mod index;
mod item;
mod jagged;
mod oracle;
mod plain;
mod rule;
mod state;
mod sweep;
mod world;

pub use compile::Logic;
pub use explain::{Explainer, Need, Needed};
pub use graph::{Entrance, Graph, GraphError, ItemTable, Location, NameKind};
pub use index::{EntranceIdx, ItemIdx, LocationIdx, QuestionIdx, RegionIdx, WorldIdx};
pub use item::{Classification, Item, ItemFilter, ItemRule};
pub use oracle::Oracle;
pub use plain::PlainState;
pub use rule::{Counter, Rule, Term};
pub use state::{Mark, State};
pub use sweep::{Sweep, SweepMark};
pub use world::{Accessibility, EarlyItem, Locality, Site, Spot, Weight, World, Worlds};

/// The name of an item, a place or a rule. Cheap to clone.
pub type Name = std::sync::Arc<str>;
