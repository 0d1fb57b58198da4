//! Entrance shuffle.
//!
//! A game builds its usual map and names the entrances that take part in a [`Shuffle`]. The shuffle rejoins them so
//! that, with the world's own items, every region behind them can be reached and the goal can be met.
//!
//! ```
//! use rand::SeedableRng;
//! use tombolo_fill::entrances::{Inventory, Shuffle};
//! use tombolo_logic::{Graph, ItemTable, Rule};
//! use tombolo_protocol::ItemId;
//!
//! let mut graph = Graph::new(ItemTable::new([("Key", ItemId(1))]), "Square");
//! let mut shuffle = Shuffle::new();
//! for name in ["Inn", "Mill", "Forge"] {
//!     let house = graph.add_region(name)?;
//!     shuffle.two_way(graph.add_entrance(format!("{name} door"), Graph::ORIGIN, house, Rule::Always)?, "outside");
//!     shuffle.two_way(graph.add_entrance(format!("{name} exit"), house, Graph::ORIGIN, Rule::Always)?, "inside");
//! }
//! shuffle.allow("outside", ["inside"]).allow("inside", ["outside"]).join("Inn door", "Forge exit");
//!
//! let layout = shuffle.run(&mut graph, &Inventory::default(), &mut rand_chacha::ChaCha8Rng::seed_from_u64(1))?;
//! assert_eq!(layout.links.len(), 6);
//! assert_eq!(graph[graph.entrance("Inn door")?].to, Some(graph.region("Forge")?));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod ends;
mod explorer;
mod grow;
mod pairing;
mod roominess;

use std::collections::VecDeque;

use rand::Rng;
use tombolo_logic::{EntranceIdx, Graph, GraphError, ItemIdx, LocationIdx, Logic, Name, RegionIdx};

use ends::Ends;
use explorer::Explorer;
use grow::Care;
use pairing::Pairing;

/// How many layouts are tried before the shuffle is called impossible.
const ATTEMPTS: usize = 300;
/// How many complete layouts are compared in search of one that leaves room for a fill.
const CANDIDATES: usize = 50;
/// How many tries at pairing everything up show that the groups do not fit together.
const PAIRING_ATTEMPTS: usize = 10;

/// Which entrances are shuffled, and what may be joined to what.
///
/// Entrances belong to named groups. Unless [`allow`](Self::allow) says otherwise, a group leads to itself. One-way
/// entrances are never joined with two-way ones.
#[derive(Clone, Debug)]
pub struct Shuffle {
    doors: Vec<(EntranceIdx, Name)>,
    departures: Vec<(EntranceIdx, Name)>,
    arrivals: Vec<(Name, RegionIdx, Name)>,
    allowed: Vec<(Name, Vec<Name>)>,
    joins: Vec<(Name, Name)>,
    confinements: Vec<(Vec<ItemIdx>, Vec<LocationIdx>)>,
    is_coupled: bool,
    open_at_start: usize,
}

/// What a world has for getting around. Only progression belongs here.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Inventory {
    /// What it holds from the start.
    pub start: Vec<ItemIdx>,
    /// What the fill will place.
    pub pool: Vec<ItemIdx>,
    /// Events and other items that already lie in it.
    pub placed: Vec<(LocationIdx, ItemIdx)>,
    /// The locations where the fill may put progression.
    pub vacant: Vec<LocationIdx>,
    /// Whether a layout that reaches only the goal will do, when none reaches everything.
    pub is_minimal: bool,
}

/// The result of a shuffle.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Layout {
    /// Where each shuffled entrance now leads: the two-way ones, then the one-way ones, as they were added.
    pub links: Vec<Link>,
    /// By region: the last shuffled entrance on the way there, unless it can be reached without any.
    pub ways_in: Vec<Option<EntranceIdx>>,
}

/// Where one entrance leads.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// The way in.
    pub entrance: EntranceIdx,
    /// The two-way entrance that the player steps out of, or the name of a one-way arrival.
    pub exit: Name,
    /// The entrance that leads straight back, if there is one.
    pub back: Option<EntranceIdx>,
}

/// Why entrances could not be shuffled.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ShuffleError {
    /// The map has a mistake.
    #[error(transparent)]
    Graph(#[from] GraphError),
    /// A connection that was asked for cannot be made.
    #[error("{entrance:?} cannot lead to {exit:?}: {reason}")]
    Join {
        /// The way in.
        entrance: Name,
        /// Where it was to come out.
        exit: Name,
        /// What stands against it.
        reason: String,
    },
    /// The groups do not have matching numbers of entrances.
    #[error("the entrances do not pair up: {0}")]
    Unpaired(String),
    /// The goal is out of reach wherever the entrances lead.
    #[error("the goal cannot be met wherever the entrances lead, even with every item")]
    Goal,
    /// Every layout that was tried left some regions out.
    #[error(
        "no layout of the entrances reaches every region; the best of {ATTEMPTS} left out {}. There are more dead ends \
         than ways to them, or an entrance needs something that lies behind it",
        listed(.0)
    )]
    Unreachable(Vec<Name>),
}

impl Default for Shuffle {
    fn default() -> Self {
        Self::new()
    }
}

impl Shuffle {
    /// A coupled shuffle of nothing.
    pub fn new() -> Self {
        Self {
            doors: Vec::new(),
            departures: Vec::new(),
            arrivals: Vec::new(),
            allowed: Vec::new(),
            joins: Vec::new(),
            confinements: Vec::new(),
            is_coupled: true,
            open_at_start: 4,
        }
    }

    /// Adds one side of a door: a way out of its region, and a place to come out under the same name.
    pub fn two_way(&mut self, entrance: EntranceIdx, group: impl Into<Name>) -> &mut Self {
        self.doors.push((entrance, group.into()));
        self
    }

    /// Adds a way out with no way back, such as a pit. Add an [`arrival`](Self::arrival) for each.
    pub fn one_way(&mut self, entrance: EntranceIdx, group: impl Into<Name>) -> &mut Self {
        self.departures.push((entrance, group.into()));
        self
    }

    /// Adds a place where a one-way entrance may end.
    pub fn arrival(&mut self, name: impl Into<Name>, region: RegionIdx, group: impl Into<Name>) -> &mut Self {
        self.arrivals.push((name.into(), region, group.into()));
        self
    }

    /// Lets the entrances of `group` come out at those of `targets`, in place of its own.
    pub fn allow(&mut self, group: impl Into<Name>, targets: impl IntoIterator<Item = impl Into<Name>>) -> &mut Self {
        self.allowed.push((group.into(), targets.into_iter().map(Into::into).collect()));
        self
    }

    /// Whether going back through a door returns the player to where they came from.
    pub fn coupled(&mut self, is_coupled: bool) -> &mut Self {
        self.is_coupled = is_coupled;
        self
    }

    /// Fixes where an entrance comes out. In a coupled shuffle, that fixes the way back too.
    pub fn join(&mut self, entrance: impl Into<Name>, exit: impl Into<Name>) -> &mut Self {
        self.joins.push((entrance.into(), exit.into()));
        self
    }

    /// Says that these items will have to lie among these locations, so that the layout leaves them a place.
    pub fn confine(&mut self, items: Vec<ItemIdx>, locations: Vec<LocationIdx>) -> &mut Self {
        self.confinements.push((items, locations));
        self
    }

    /// How many empty locations should be open with no items, where the map allows it. The default is 4.
    pub fn open_at_start(&mut self, locations: usize) -> &mut Self {
        self.open_at_start = locations;
        self
    }

    /// Whether an entrance takes part, on either side of a connection.
    pub fn includes(&self, graph: &Graph, name: &str) -> bool {
        self.entrances().any(|entrance| **graph.entrance_name(entrance) == *name)
            || self.arrivals.iter().any(|(arrival, ..)| **arrival == *name)
    }

    /// Whether an entrance was added with [`two_way`](Self::two_way).
    pub fn is_two_way(&self, entrance: EntranceIdx) -> bool {
        self.doors.iter().any(|&(door, _)| door == entrance)
    }

    /// Rejoins the entrances. After an error the graph is as it was.
    ///
    /// Of the layouts that reach everything, it takes one in which the world's items could be found in turn without
    /// help from other worlds, if it meets one.
    pub fn run(&self, graph: &mut Graph, inventory: &Inventory, rng: &mut impl Rng) -> Result<Layout, ShuffleError> {
        let ends = Ends::new(self, graph)?;
        let mut open = graph.clone();
        self.entrances().for_each(|entrance| open[entrance].to = None);
        ends.lead(&mut open, ends.joined.iter().copied());
        let pairing = self.search(&ends, open, inventory, rng)?;
        ends.lead(graph, pairing.pairs());
        Ok(Layout { links: ends.links(&pairing), ways_in: self.ways_in(graph) })
    }

    fn entrances(&self) -> impl Iterator<Item = EntranceIdx> {
        self.doors.iter().chain(&self.departures).map(|&(entrance, _)| entrance)
    }

    /// `open` is the map with the shuffled entrances leading nowhere.
    fn search(
        &self,
        ends: &Ends,
        open: Graph,
        inventory: &Inventory,
        rng: &mut impl Rng,
    ) -> Result<Pairing, ShuffleError> {
        let mut explorer = Explorer::new(Logic::compile(open.clone())?, inventory);
        explorer.collect(inventory.pool.iter().copied());
        let start = explorer.mark();
        ends.regions().for_each(|region| explorer.enter(region));
        if !explorer.is_finished() {
            return Err(ShuffleError::Goal);
        }

        let (mut best, mut candidates) = (None, 0);
        let mut nearest: Option<(bool, Vec<RegionIdx>, Pairing)> = None;
        for attempt in 0..ATTEMPTS {
            explorer.undo(start);
            let mut pairing = pair_up(ends, rng)?;
            let care = if attempt % 2 == 0 { Care::Free } else { Care::DeadEndsLast };
            grow::grow(ends, &mut pairing, &mut explorer, care, rng);
            let missed: Vec<_> = ends.regions().filter(|&region| !explorer.reaches_region(region)).collect();
            if !missed.is_empty() {
                let is_lost = !explorer.is_finished();
                if nearest.as_ref().is_none_or(|known| (is_lost, missed.len()) < (known.0, known.1.len())) {
                    nearest = Some((is_lost, missed, pairing));
                }
                continue;
            }
            let mut joined = open.clone();
            ends.lead(&mut joined, pairing.pairs());
            let room = roominess::measure(Logic::compile(joined)?, inventory, &self.confinements, rng);
            if room.can_be_filled && room.open_at_start >= self.open_at_start.min(inventory.vacant.len()) {
                return Ok(pairing);
            }
            if best.as_ref().is_none_or(|(known, _)| room > *known) {
                best = Some((room, pairing));
            }
            candidates += 1;
            if candidates == CANDIDATES {
                break;
            }
        }
        match (best, nearest) {
            (Some((_, pairing)), _) => Ok(pairing),
            (None, Some((false, _, pairing))) if inventory.is_minimal => Ok(pairing),
            (None, nearest) => {
                let mut missed = nearest.map(|(_, missed, _)| missed).unwrap_or_default();
                missed.sort_unstable();
                missed.dedup();
                Err(ShuffleError::Unreachable(missed.iter().map(|&region| open.region_name(region).clone()).collect()))
            }
        }
    }

    /// Searches breadth first, counting only shuffled entrances as steps.
    fn ways_in(&self, graph: &Graph) -> Vec<Option<EntranceIdx>> {
        let mut is_shuffled = vec![false; graph.entrances().len()];
        self.entrances().for_each(|entrance| is_shuffled[entrance.get()] = true);
        let mut exits = vec![Vec::new(); graph.regions().len()];
        for entrance in graph.entrances().filter(|&entrance| graph[entrance].rule != tombolo_logic::Rule::Never) {
            exits[graph[entrance].from.get()].extend(graph[entrance].to.map(|to| (entrance, to)));
        }
        let mut ways = vec![None; exits.len()];
        let mut queue = VecDeque::from([(Graph::ORIGIN, None)]);
        while let Some((region, way)) = queue.pop_front() {
            if ways[region.get()].is_none() {
                ways[region.get()] = Some(way);
                for &(entrance, to) in &exits[region.get()] {
                    match is_shuffled[entrance.get()] {
                        true => queue.push_back((to, Some(entrance))),
                        false => queue.push_front((to, way)),
                    }
                }
            }
        }
        ways.into_iter().map(Option::flatten).collect()
    }
}

fn pair_up(ends: &Ends, rng: &mut impl Rng) -> Result<Pairing, ShuffleError> {
    let mut pairing = Pairing::random(ends, rng);
    for _ in 1..PAIRING_ATTEMPTS {
        pairing = pairing.or_else(|_| Pairing::random(ends, rng));
    }
    pairing.map_err(|spare| ShuffleError::Unpaired(ends.explain_spare(spare)))
}

fn listed(names: &[Name]) -> String {
    const SHOWN: usize = 4;
    let shown = names.iter().take(SHOWN).map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", ");
    if names.len() > SHOWN { format!("{shown} and {} more", names.len() - SHOWN) } else { shown }
}
