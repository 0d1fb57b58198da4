//! Tools for a game's author: start a game, find its mistakes, ask what is in logic, draw it, pack it and test it.
//!
//! Each tool works on a [`Subject`], which may be a data game, a Manual game or any other that a catalog holds.
//!
//! ```
//! use tombolo_authoring::{Lint, Reach, Subject, new_game};
//! use tombolo_games::Catalog;
//!
//! let folder = tempfile::tempdir()?;
//! new_game(folder.path(), Some("Small Cave"))?;
//! let game = Subject::open(Catalog::bundled(), folder.path(), None)?;
//! assert!(Lint::default().run(&game).findings.is_empty());
//!
//! let built = game.build(&game.options([("gems_needed", 2)])?, 0)?;
//! let mut reach = Reach::new(&built.world);
//! reach.give("Lamp", 1)?;
//! assert_eq!(reach.explain("Cave - Ledge")?.missing.unwrap()[0].item, "Rope");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To test a game that is written in Rust, see [`Trial`].

mod graph;
mod holding;
mod lint;
mod manual;
mod new;
mod pack;
mod reach;
mod subject;
mod survey;
mod trial;
mod words;

pub use graph::Drawing;
pub use lint::{Finding, Lint, Report};
pub use new::{JSON_SCHEMA, new_game};
pub use pack::pack;
pub use reach::{Explanation, Listing, Missing, Place, Reach, Step};
pub use subject::Subject;
pub use trial::Trial;
