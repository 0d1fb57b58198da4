//! What players ask of the placement: item links and plando.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use serde_json::{Value as Json, json};

use crate::problem::{Problem, quoted};

/// One slot's part in an item link. Groups are expanded.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ItemLink {
    /// The link's name, cut to 16 characters.
    pub name: String,
    /// The items offered, without the excluded ones.
    pub item_pool: BTreeSet<String>,
    /// Items that this slot keeps out of the link.
    pub exclude: BTreeSet<String>,
    /// What fills the freed locations; nothing means the game's filler.
    pub replacement_item: Option<String>,
    /// Linked items that stay in the members' worlds.
    pub local_items: BTreeSet<String>,
    /// Linked items that leave the members' worlds.
    pub non_local_items: BTreeSet<String>,
    /// Whether the replacements are shared too.
    pub link_replacement: bool,
    /// Whether to drop the link if no other slot joins it.
    pub skip_if_solo: bool,
}

impl ItemLink {
    pub(crate) fn to_json(&self) -> Json {
        json!({
            "name": self.name,
            "item_pool": self.item_pool,
            "exclude": self.exclude,
            "replacement_item": self.replacement_item,
            "local_items": self.local_items,
            "non_local_items": self.non_local_items,
            "link_replacement": self.link_replacement,
            "skip_if_solo": self.skip_if_solo,
        })
    }
}

impl fmt::Display for ItemLink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({})", self.name, Vec::from_iter(self.item_pool.iter().map(String::as_str)).join(", "))
    }
}

bitflags::bitflags! {
    /// The kinds of plando that the host allows. Reads and displays as `bosses, items`.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Plando: u8 {
        /// `plando_items`.
        const ITEMS = 1;
        /// `plando_connections`.
        const CONNECTIONS = 2;
        /// `plando_texts`.
        const TEXTS = 4;
        /// Boss placements.
        const BOSSES = 8;
    }
}

impl Default for Plando {
    /// Everything but items.
    fn default() -> Self {
        !Self::ITEMS
    }
}

impl FromStr for Plando {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self, Problem> {
        let words =
            text.split(',').map(str::trim).filter(|word| !word.is_empty() && !word.eq_ignore_ascii_case("none"));
        words
            .map(|word| {
                Self::from_name(&word.to_uppercase()).ok_or_else(|| {
                    Problem::error(format!("{} is not a kind of plando; they are {}", quoted(word), Self::all()))
                })
            })
            .collect()
    }
}

impl fmt::Display for Plando {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.iter_names().map(|(name, _)| name.to_lowercase()).collect();
        if names.is_empty() { f.write_str("none") } else { f.write_str(&names.join(", ")) }
    }
}

/// One block of `plando_items`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct PlandoItem {
    /// The owner's items, with groups expanded. A name may repeat.
    pub items: Vec<(String, Copies)>,
    /// Locations and groups of the target worlds, `early_locations` or `non_early_locations`. Never empty.
    pub locations: Vec<String>,
    /// Whose locations.
    pub world: PlandoWorld,
    /// Whether the items are taken from the pool, rather than added.
    pub from_pool: bool,
    /// What happens if the block cannot be placed.
    pub force: Force,
    /// The fewest to place; nothing means as many as there are items and locations.
    pub min: Option<u32>,
    /// The most to place; nothing means as many as there are items and locations.
    pub max: Option<u32>,
}

/// How many of an item a plando block offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Copies {
    /// This many.
    Exactly(u32),
    /// All that the pool has.
    All,
}

/// The worlds in which a plando block places its items.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum PlandoWorld {
    /// The owner's.
    Own,
    /// Any but the owner's.
    Others,
    /// Any.
    Any,
    /// That of this slot number.
    Slot(u32),
    /// Those of these players.
    Named(Vec<String>),
}

/// What happens if a plando block cannot be placed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Force {
    /// Generation fails (`force: true`).
    Fail,
    /// There is a warning (`force: false`).
    Warn,
    /// Nothing (`force: silent`).
    Silent,
}

impl PlandoItem {
    pub(crate) fn to_json(&self) -> Json {
        let mut items = serde_json::Map::new();
        for (name, copies) in &self.items {
            let entry = items.entry(name).or_insert(json!(0));
            *entry = match (copies, entry.as_u64()) {
                (Copies::Exactly(count), Some(earlier)) => json!(earlier + u64::from(*count)),
                _ => json!(true),
            };
        }
        let world = match &self.world {
            PlandoWorld::Own => json!(false),
            PlandoWorld::Others => json!(true),
            PlandoWorld::Any => Json::Null,
            PlandoWorld::Slot(slot) => json!(slot),
            PlandoWorld::Named(names) => json!(names),
        };
        let force = if self.force == Force::Silent { json!("silent") } else { json!(self.force == Force::Fail) };
        let count = match (self.min, self.max) {
            (None, None) => json!(false),
            (min, None) => json!({ "min": min }),
            (min, max) => json!({ "min": min, "max": max }),
        };
        json!({
            "items": items,
            "locations": self.locations,
            "world": world,
            "from_pool": self.from_pool,
            "force": force,
            "count": count,
        })
    }
}

impl fmt::Display for PlandoItem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let items = self.items.iter().map(|(name, copies)| match copies {
            Copies::Exactly(1) => name.clone(),
            Copies::Exactly(count) => format!("{name} x{count}"),
            Copies::All => format!("every {name}"),
        });
        write!(f, "({}: {})", items.collect::<Vec<_>>().join(", "), self.locations.join(", "))
    }
}

/// One entry of `plando_connections`. Names are spelt as the game lists them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct PlandoConnection {
    /// The way in.
    pub entrance: String,
    /// Where it leads.
    pub exit: String,
    /// Which ways are joined.
    pub direction: Direction,
}

/// Which ways a plando connection joins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// From the entrance to the exit.
    Entrance,
    /// From the exit to the entrance.
    Exit,
    /// Both.
    Both,
}

impl PlandoConnection {
    pub(crate) fn to_json(&self) -> Json {
        let direction = match self.direction {
            Direction::Entrance => "entrance",
            Direction::Exit => "exit",
            Direction::Both => "both",
        };
        json!({ "entrance": self.entrance, "exit": self.exit, "direction": direction })
    }
}

impl fmt::Display for PlandoConnection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let arrow = match self.direction {
            Direction::Entrance => "=>",
            Direction::Exit => "<=",
            Direction::Both => "<=>",
        };
        write!(f, "{} {arrow} {}", self.entrance, self.exit)
    }
}

/// One entry of `plando_texts`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct PlandoText {
    /// Which of the game's texts.
    pub at: String,
    /// Its new lines.
    pub text: Vec<String>,
}

impl PlandoText {
    pub(crate) fn to_json(&self) -> Json {
        json!({ "at": self.at, "text": self.text })
    }
}

impl fmt::Display for PlandoText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.at, self.text.join(" "))
    }
}
