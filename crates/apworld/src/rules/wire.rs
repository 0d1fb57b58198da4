//! What the adapter's `wire.py` sends.

use serde::Deserialize;
use tombolo_logic::Name;

/// A position in the list of all formulas. Operands come before what is made of them.
pub(super) type NodeIdx = usize;
/// A position in [`Map::regions`].
type RegionNumber = usize;

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Node {
    Constant(bool),
    Has(Name, u64),
    /// Items with their weight and cap, and the value that they must reach.
    Tally(Vec<(Name, u32, Option<u32>)>, u64),
    AtLeast(u32, Vec<NodeIdx>),
    Region(Name),
    Entrance(Name),
    Location(Name),
    Asked(u32),
}

/// One slot's rules.
#[derive(Debug, Deserialize)]
pub(crate) struct Traced {
    /// How many formulas came with earlier worlds.
    pub(super) first_node: usize,
    pub(super) nodes: Vec<Node>,
    pub(super) map: Map,
    pub(super) oracle: Option<OracleSpec>,
    /// Why the engine cannot follow these rules.
    pub(super) refusal: Option<String>,
    reads_placements: bool,
}

impl Traced {
    /// Whether a rule may look at what a location holds. If so, trace the world again when that has changed.
    pub fn reads_placements(&self) -> bool {
        self.reads_placements
    }
}

#[derive(Debug, PartialEq, Eq, Hash, Deserialize)]
pub(super) struct Map {
    /// The names of all the items and events that the slot owns.
    pub items: Vec<Name>,
    /// Copies that count differently from the others of their name: the kind's own name, and the item's.
    pub variants: Vec<(Name, Name)>,
    /// Whether the first region is where the player starts. If not, none can be reached.
    pub has_origin: bool,
    pub regions: Vec<Name>,
    pub entrances: Vec<(Name, RegionNumber, Option<RegionNumber>, NodeIdx)>,
    pub locations: Vec<(Name, Option<RegionNumber>, Option<i64>, NodeIdx)>,
    pub goal: NodeIdx,
}

#[derive(Debug, Deserialize)]
pub(super) struct OracleSpec {
    pub id: u32,
    /// The items whose counts a question lists, in order.
    pub items: Vec<Name>,
}
