//! What a changed game says about itself. It is a string that the entry point loads and drops, so it lasts exactly as
//! long as the change does.

use std::fmt;

use dotscope::CilAssemblyView;
use serde::{Deserialize, Serialize};

const PREFIX: &str = "tombolo-mod ";

/// A mod that a game loads.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mod {
    /// Its file: from the game's folder if it lies within that, and otherwise absolute.
    pub path: String,
    /// The full name of the class whose method is called.
    pub class: String,
    /// That method's name.
    pub method: String,
}

impl fmt::Display for Mod {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&tombolo_protocol::printable(&format!("{} ({}.{})", self.path, self.class, self.method)))
    }
}

#[derive(Serialize, Deserialize)]
pub struct Record {
    pub original_crc32: u32,
    pub mods: Vec<Mod>,
}

impl Record {
    pub fn find(game: &CilAssemblyView) -> Option<Self> {
        let mut strings = game.userstrings()?.iter();
        strings.find_map(|(_, text)| serde_json::from_str(text.to_string_lossy().strip_prefix(PREFIX)?).ok())
    }

    pub fn text(&self) -> String {
        format!("{PREFIX}{}", serde_json::json!(self))
    }
}
