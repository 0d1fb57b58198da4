//! A world's map and rules, as its game describes them.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use indexmap::map::Entry;
use rustc_hash::FxBuildHasher;
use tombolo_protocol::{ItemId, LocationId};

use crate::oracle::SharedOracle;
use crate::{EntranceIdx, ItemIdx, LocationIdx, Name, Oracle, RegionIdx, Rule};

/// A mistake in a world's description.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GraphError {
    /// A name was given twice.
    #[error("the {0} {1:?} is defined twice")]
    Duplicate(NameKind, Name),
    /// A name refers to nothing.
    #[error("there is no {0} called {1:?}")]
    Unknown(NameKind, Name),
    /// A rule names something that does not exist.
    #[error("in the rule of {place}: {cause}")]
    InRule {
        /// What the rule guards.
        place: String,
        /// What is wrong with it.
        cause: Box<GraphError>,
    },
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum NameKind {
    Item,
    Region,
    Entrance,
    Location,
    Rule,
}

impl fmt::Display for NameKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Item => "item or event",
            Self::Region => "region",
            Self::Entrance => "entrance",
            Self::Location => "location",
            Self::Rule => "rule",
        })
    }
}

/// Named things in the order of their indices. Unlike a map's, its equality minds that order.
#[derive(Clone, Debug)]
struct Table<T>(indexmap::IndexMap<Name, T, FxBuildHasher>);

impl<T> Table<T> {
    fn new() -> Self {
        Self(Default::default())
    }

    fn add(&mut self, kind: NameKind, name: Name, value: T) -> Result<usize, GraphError> {
        match self.0.entry(name) {
            Entry::Occupied(entry) => Err(GraphError::Duplicate(kind, entry.key().clone())),
            Entry::Vacant(entry) => Ok(entry.insert_entry(value).index()),
        }
    }

    fn find(&self, kind: NameKind, name: &str) -> Result<usize, GraphError> {
        self.0.get_index_of(name).ok_or_else(|| GraphError::Unknown(kind, name.into()))
    }

    fn name(&self, position: usize) -> &Name {
        self.0.get_index(position).expect("an index of this graph").0
    }
}

impl<T: PartialEq> PartialEq for Table<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_slice() == other.0.as_slice()
    }
}

impl<T: Eq> Eq for Table<T> {}

impl<T: Hash> Hash for Table<T> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.as_slice().hash(hasher);
    }
}

/// A game's items, shared by all its worlds. An item's [`ItemIdx`] is its position here.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ItemTable(Arc<Table<ItemId>>);

impl ItemTable {
    /// A table of these items, in this order.
    pub fn new(items: impl IntoIterator<Item = (impl Into<Name>, ItemId)>) -> Self {
        Self(Arc::new(Table(items.into_iter().map(|(name, id)| (name.into(), id)).collect())))
    }

    /// The index of the item with this name.
    pub fn find(&self, name: &str) -> Option<ItemIdx> {
        self.0.0.get_index_of(name).map(ItemIdx::new)
    }

    fn len(&self) -> usize {
        self.0.0.len()
    }
}

/// A one-way connection.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Entrance {
    /// Where it starts.
    pub from: RegionIdx,
    /// Where it leads; nowhere while it waits to be shuffled.
    pub to: Option<RegionIdx>,
    /// What taking it needs.
    pub rule: Rule,
}

/// A place that holds one item.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Location {
    /// Where it lies.
    pub region: RegionIdx,
    /// What clients call it. The place of an event has no id.
    pub id: Option<LocationId>,
    /// What it needs beyond its region.
    pub rule: Rule,
}

/// The regions, entrances, locations, events, named rules and goal of one world.
///
/// Rules refer to things by name, in any order; [`Logic::compile`](crate::Logic::compile) resolves them. Methods that
/// take an index panic on one from another graph.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Graph {
    items: ItemTable,
    /// The kinds beyond the game's table: events, and variants with their originals.
    events: Table<Option<ItemIdx>>,
    regions: Table<()>,
    entrances: Table<Entrance>,
    locations: Table<Location>,
    rules: Table<Rule>,
    oracle: Option<SharedOracle>,
    /// When this holds, the world is finished.
    pub goal: Rule,
}

impl Graph {
    /// The region where the player starts.
    pub const ORIGIN: RegionIdx = RegionIdx::new(0);

    /// A world of one region, whose goal is already met.
    pub fn new(items: ItemTable, origin: impl Into<Name>) -> Self {
        Self {
            items,
            events: Table::new(),
            regions: Table([(origin.into(), ())].into_iter().collect()),
            entrances: Table::new(),
            locations: Table::new(),
            rules: Table::new(),
            oracle: None,
            goal: Rule::Always,
        }
    }

    /// Adds a region.
    pub fn add_region(&mut self, name: impl Into<Name>) -> Result<RegionIdx, GraphError> {
        self.regions.add(NameKind::Region, name.into(), ()).map(RegionIdx::new)
    }

    /// Adds a one-way connection.
    pub fn add_entrance(
        &mut self,
        name: impl Into<Name>,
        from: RegionIdx,
        to: impl Into<Option<RegionIdx>>,
        rule: Rule,
    ) -> Result<EntranceIdx, GraphError> {
        let entrance = Entrance { from, to: to.into(), rule };
        self.entrances.add(NameKind::Entrance, name.into(), entrance).map(EntranceIdx::new)
    }

    /// Adds a location, or with no id the place of an event.
    pub fn add_location(
        &mut self,
        name: impl Into<Name>,
        region: RegionIdx,
        id: Option<LocationId>,
        rule: Rule,
    ) -> Result<LocationIdx, GraphError> {
        self.locations.add(NameKind::Location, name.into(), Location { region, id, rule }).map(LocationIdx::new)
    }

    /// Declares an event: an item that exists only in logic. A name that is already known keeps its index.
    pub fn add_event(&mut self, name: impl Into<Name>) -> ItemIdx {
        let name = name.into();
        self.item(&name).unwrap_or_else(|_| ItemIdx::new(self.items.len() + self.events.0.insert_full(name, None).0))
    }

    /// Declares a kind that rules count apart from `original`, and that players and clients know as `original`.
    pub fn add_variant(&mut self, name: impl Into<Name>, original: ItemIdx) -> Result<ItemIdx, GraphError> {
        let (name, original) = (name.into(), self.original(original));
        if self.items.find(&name).is_some() {
            return Err(GraphError::Duplicate(NameKind::Item, name));
        }
        Ok(ItemIdx::new(self.items.len() + self.events.add(NameKind::Item, name, Some(original))?))
    }

    /// What this kind is a variant of, or else the kind itself.
    pub fn original(&self, item: ItemIdx) -> ItemIdx {
        item.get().checked_sub(self.items.len()).and_then(|position| self.events.0[position]).unwrap_or(item)
    }

    /// Names a rule, for [`Rule::Named`]. However often it is used, it is evaluated once.
    pub fn define(&mut self, name: impl Into<Name>, rule: Rule) -> Result<(), GraphError> {
        self.rules.add(NameKind::Rule, name.into(), rule).map(drop)
    }

    /// Says who decides [`Rule::Asked`].
    pub fn set_oracle(&mut self, oracle: Arc<dyn Oracle>) {
        self.oracle = Some(SharedOracle(oracle));
    }

    /// Whether some of its rules are not data.
    pub fn has_oracle(&self) -> bool {
        self.oracle.is_some()
    }

    pub(crate) fn oracle(&self) -> Option<&dyn Oracle> {
        self.oracle.as_ref().map(|oracle| &*oracle.0)
    }

    /// Finds an item or event.
    pub fn item(&self, name: &str) -> Result<ItemIdx, GraphError> {
        match self.items.find(name) {
            Some(item) => Ok(item),
            None => Ok(ItemIdx::new(self.items.len() + self.events.find(NameKind::Item, name)?)),
        }
    }

    /// Finds a region.
    pub fn region(&self, name: &str) -> Result<RegionIdx, GraphError> {
        self.regions.find(NameKind::Region, name).map(RegionIdx::new)
    }

    /// Finds an entrance.
    pub fn entrance(&self, name: &str) -> Result<EntranceIdx, GraphError> {
        self.entrances.find(NameKind::Entrance, name).map(EntranceIdx::new)
    }

    /// Finds a location.
    pub fn location(&self, name: &str) -> Result<LocationIdx, GraphError> {
        self.locations.find(NameKind::Location, name).map(LocationIdx::new)
    }

    /// The position of a named rule in [`Graph::named_rules`].
    pub(crate) fn named_rule(&self, name: &str) -> Result<usize, GraphError> {
        self.rules.find(NameKind::Rule, name)
    }

    /// The name of an item or event.
    pub fn item_name(&self, item: ItemIdx) -> &Name {
        match item.get().checked_sub(self.items.len()) {
            None => self.items.0.name(item.get()),
            Some(event) => self.events.name(event),
        }
    }

    /// What clients call an item. An event has no id.
    pub fn item_id(&self, item: ItemIdx) -> Option<ItemId> {
        self.items.0.0.get_index(self.original(item).get()).map(|(_, &id)| id)
    }

    /// The name of a region.
    pub fn region_name(&self, region: RegionIdx) -> &Name {
        self.regions.name(region.get())
    }

    /// The name of an entrance.
    pub fn entrance_name(&self, entrance: EntranceIdx) -> &Name {
        self.entrances.name(entrance.get())
    }

    /// The name of a location.
    pub fn location_name(&self, location: LocationIdx) -> &Name {
        self.locations.name(location.get())
    }

    /// The game's items.
    pub fn item_table(&self) -> &ItemTable {
        &self.items
    }

    /// Every item, then every event and variant.
    pub fn items(&self) -> impl ExactSizeIterator<Item = ItemIdx> + use<> {
        (0..self.items.len() + self.events.0.len()).map(ItemIdx::new)
    }

    /// Every region.
    pub fn regions(&self) -> impl ExactSizeIterator<Item = RegionIdx> + use<> {
        (0..self.regions.0.len()).map(RegionIdx::new)
    }

    /// Every entrance.
    pub fn entrances(&self) -> impl ExactSizeIterator<Item = EntranceIdx> + use<> {
        (0..self.entrances.0.len()).map(EntranceIdx::new)
    }

    /// Every location.
    pub fn locations(&self) -> impl ExactSizeIterator<Item = LocationIdx> + use<> {
        (0..self.locations.0.len()).map(LocationIdx::new)
    }

    /// Every named rule.
    pub fn named_rules(&self) -> impl ExactSizeIterator<Item = (&Name, &Rule)> {
        self.rules.0.iter()
    }
}

macro_rules! indexed {
    ($index:ty => $output:ty, $table:ident) => {
        impl std::ops::Index<$index> for Graph {
            type Output = $output;

            fn index(&self, index: $index) -> &$output {
                &self.$table.0[index.get()]
            }
        }

        impl std::ops::IndexMut<$index> for Graph {
            fn index_mut(&mut self, index: $index) -> &mut $output {
                &mut self.$table.0[index.get()]
            }
        }
    };
}

indexed!(EntranceIdx => Entrance, entrances);
indexed!(LocationIdx => Location, locations);
