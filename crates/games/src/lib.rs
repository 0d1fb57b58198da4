//! The [`Game`] trait, data games, Manual games and the bundled games.
//!
//! A [`Catalog`] finds games by name. However a game is written, it builds each slot's world on a [`Draft`]:
//!
//! ```
//! use rand::SeedableRng;
//! use tombolo_games::{Catalog, Context, Draft, Random};
//! use tombolo_logic::{Logic, State, WorldIdx};
//! use tombolo_options::Options;
//!
//! let game = Catalog::bundled().game("ChecksFinder")?;
//! let options = Options::defaults(&game.info().schema)?;
//! let slot = Context::new(game.clone(), WorldIdx::new(0), "Ada", options, Random::seed_from_u64(1));
//!
//! let mut draft = Draft::new(slot);
//! game.create_regions(&mut draft)?;
//! game.create_items(&mut draft)?;
//! game.set_rules(&mut draft)?;
//! let world = draft.build(Logic::compile)?.world;
//!
//! let mut state = State::new(world.logic.clone());
//! world.pool.iter().for_each(|item| state.collect(item.kind));
//! assert!(state.is_finished());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To write a game in Rust, start from ChecksFinder in `src/bundled/checksfinder.rs`, which is under 100 lines.

mod bundled;
mod catalog;
mod context;
mod data;
mod document;
mod draft;
mod files;
mod finished;
mod game;
mod info;
mod manual;
mod origins;
mod python;
mod shuffle;

pub use catalog::{Catalog, GameSource, Listing, LoadError};
pub use context::{Context, Random};
pub use data::{data_format_words, is_region_data, load_region_data};
pub use document::Document;
pub use draft::{Built, Confinement, Connection, Draft};
pub use files::Files;
pub use finished::{Find, Finished, OutputFile};
pub use game::{Game, GameError};
pub use info::GameInfo;
pub use origins::{Origins, Part};
pub use python::PythonGames;
pub use tombolo_fill::entrances::Shuffle;
