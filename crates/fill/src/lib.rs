//! Item placement, balancing, spheres, playthrough and entrance shuffle.
//!
//! The fill is an assumed fill: it pretends that every unplaced item is held, takes some away, and puts them where
//! they can still be reached. So at every step, all that was promised stays within reach.
//!
//! ```
//! use rand::SeedableRng;
//! use tombolo_fill::{Fill, Spheres, verify};
//! use tombolo_logic::{Classification, Graph, Item, ItemTable, Logic, Rule, World, WorldIdx, Worlds};
//! use tombolo_protocol::{ItemId, LocationId};
//!
//! let mut graph = Graph::new(ItemTable::new([("Key", ItemId(1)), ("Coin", ItemId(2))]), "Beach");
//! let shell = graph.add_location("Shell", Graph::ORIGIN, Some(LocationId(1)), Rule::Always)?;
//! graph.add_location("Chest", Graph::ORIGIN, Some(LocationId(2)), Rule::has("Key"))?;
//! let key = Item::new(WorldIdx::new(0), graph.item("Key")?, Classification::PROGRESSION);
//! let coin = Item::new(WorldIdx::new(0), graph.item("Coin")?, Classification::FILLER);
//! let mut world = World::new("Ada", Logic::compile(graph)?);
//! world.pool = vec![key, coin];
//! let mut worlds = Worlds::from_iter([world]);
//!
//! Fill::default().run(&mut worlds, &mut rand_chacha::ChaCha8Rng::seed_from_u64(1), &mut |_| coin)?;
//! verify(&worlds, &Spheres::new(&worlds))?;
//! assert_eq!(worlds[WorldIdx::new(0)].sites[shell.get()].item, Some(key));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod balance;
mod diagnose;
pub mod entrances;
mod error;
mod fill;
mod placer;
mod playthrough;
mod scatter;
mod spheres;
mod verify;

pub use balance::balance;
pub use error::{FillError, Warning};
pub use fill::{Fill, PanicMethod};
pub use placer::{Request, place_among};
pub use playthrough::Playthrough;
pub use spheres::{Spheres, sendable_spheres};
pub use verify::verify;
