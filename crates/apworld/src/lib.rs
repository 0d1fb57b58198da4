//! Runs Archipelago's Python worlds in a child process and compiles their rules.
//!
//! An [`Archipelago`] adds the games of an Archipelago folder to a catalog. From there on they are used like any others:
//!
//! ```no_run
//! use tombolo_apworld::{Archipelago, Launch};
//! use tombolo_games::Catalog;
//!
//! let catalog = Catalog::bundled().with_python(Archipelago::new(Launch::new("Archipelago"))?);
//! let game = catalog.game("Hollow Knight")?;
//! println!("{} options", game.info().schema.options().len());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Python worlds work on each other, so they are not built one by one. A generator opens a [`Session`] for all of them,
//! which keeps Archipelago's multiworld in step with its own.

mod error;
mod game;
mod index;
mod process;
mod rules;
mod session;
mod values;

pub use error::{Activity, Exception, PythonError};
pub use game::is_python;
pub use index::Archipelago;
pub use process::Launch;
pub use session::{Comparison, Filler, Hints, Link, Order, Plan, Route, Session, SlotSpoiler, SpoilerSections};
