//! Option kinds, player files, weights, triggers and templates.
//!
//! A game describes its options in a [`GameSchema`]. [`PlayerFiles`] reads what the players wrote and rolls it into
//! one [`Player`] for each slot, or reports every [`Problem`] at once.
//!
//! ```
//! use std::sync::Arc;
//! use tombolo_options::{GameSchema, OptionDef, PlayerFiles, Settings, yaml::Source};
//!
//! let game = GameSchema::new("Harbour")
//!     .with_options([OptionDef::choice("tide", ["low", "high"]), OptionDef::range("boats", 1, 9)])
//!     .with_items(["Lamp", "Rope"]);
//!
//! let mut files = PlayerFiles::default();
//! files.add(&Source::new(
//!     "ada.yaml",
//!     "{name: Ada, game: Harbour, Harbour: {tide: {low: 0, high: 1}, boats: random-range-2-4}}",
//! ));
//! let rolled = files.roll(&vec![Arc::new(game)], &Settings::default())?;
//!
//! let ada = &rolled.players[0];
//! assert_eq!(ada.options.text("tide"), Some("high"));
//! assert!(matches!(ada.options.number("boats"), Some(2..=4)));
//! # Ok::<(), tombolo_options::Problems>(())
//! ```

mod common;
mod csv;
mod def;
mod dice;
mod files;
mod placement;
mod problem;
mod read;
mod roll;
mod schema;
mod template;
mod value;
pub mod yaml;

pub use common::Accessibility;
pub use csv::csv;
pub use def::{Bosses, Choices, Connections, Counter, Keys, Kind, OptionDef, Range, Visibility};
use dice::Dice;
pub use files::PlayerFiles;
pub use placement::{
    Copies, Direction, Force, ItemLink, Plando, PlandoConnection, PlandoItem, PlandoText, PlandoWorld,
};
pub use problem::{Problem, Problems, closest};
pub use read::{Chosen, OptionReader, Verdict};
pub use roll::{Player, Rolled, Settings};
pub use schema::{GameSchema, Games, Names, Preset, Version};
pub use template::TemplateStyle;
pub use value::{OptionValue, Options};
