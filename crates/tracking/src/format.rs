//! The two JSON documents in a logic file. Every number that refers to something is a position in one of the lists.

use serde::{Deserialize, Serialize};
use tombolo_logic::Name;
use tombolo_protocol::{ItemId, LocationId, SlotId};

pub(crate) const VERSION: u32 = 1;
pub(crate) const SLOT_ENTRY: &str = "slot.json";
pub(crate) const RULES_ENTRY: &str = "rules.json";

/// What differs between slots with equal rules.
#[derive(Serialize, Deserialize)]
pub(crate) struct Header {
    pub version: u32,
    pub seed_name: String,
    pub slot: SlotId,
    pub name: Name,
    /// Events held from the start.
    pub start: Vec<usize>,
    /// A location, and what reaching it gives without the server's part.
    pub events: Vec<(usize, usize)>,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Document {
    /// Events have no id, and come last.
    pub items: Vec<(Name, Option<ItemId>)>,
    /// The first is the origin.
    pub regions: Vec<Name>,
    /// Name, from, to, rule.
    pub entrances: Vec<(Name, usize, Option<usize>, usize)>,
    /// Name, region, id, rule.
    pub locations: Vec<(Name, usize, Option<LocationId>, usize)>,
    pub counters: Vec<(Name, Vec<Term>)>,
    pub rules: Vec<Node>,
    pub goal: usize,
}

/// Item, weight, cap.
pub(crate) type Term = (usize, u32, u32);

/// A rule whose parts are other nodes, so that no depth of rule needs recursion to read.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Node {
    Always,
    Never,
    Has(usize, u32),
    Sum(usize, u32),
    AtLeast(u32, Vec<usize>),
    Region(usize),
    Entrance(usize),
    Location(usize),
}
