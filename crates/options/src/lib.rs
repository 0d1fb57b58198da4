//! Option kinds, player files, weights, triggers and templates.

mod common;
mod def;
mod dice;
mod placement;
mod problem;
mod read;
mod schema;
mod value;
pub mod yaml;

pub use common::Accessibility;
pub use def::{Bosses, Choices, Connections, Counter, Keys, Kind, OptionDef, Range, Visibility};
use dice::Dice;
pub use placement::{
    Copies, Direction, Force, ItemLink, Plando, PlandoConnection, PlandoItem, PlandoText, PlandoWorld,
};
pub use problem::{Problem, Problems, closest};
pub use schema::{GameSchema, Games, Names, Preset, Version};
pub use value::{OptionValue, Options};
