//! The model that every source of games lowers to.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use crate::{Graph, Item, ItemFilter, ItemIdx, ItemRule, LocationIdx, Logic, Name, WorldIdx};

/// What a slot is promised beyond its goal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Accessibility {
    /// Every location can be reached, and so can every progression item.
    #[default]
    Full,
    /// Every progression item can be reached.
    Items,
    /// Nothing more.
    Minimal,
}

/// How much a location is meant to matter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Weight {
    /// It may hold anything.
    #[default]
    Normal,
    /// It holds progression, if any is to be had.
    Priority,
    /// It holds neither progression nor a useful item.
    Excluded,
}

/// In whose worlds an item may lie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Locality {
    /// In any.
    #[default]
    Anywhere,
    /// In its owner's; for an item link, in a member's.
    Local,
    /// In any other.
    NonLocal,
}

/// Asks for copies of an item to be reachable from the start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EarlyItem {
    /// Which item.
    pub kind: ItemIdx,
    /// How many copies.
    pub count: u32,
    /// Whether they must also lie in their own world.
    pub local: bool,
}

/// What a location holds and may hold.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Site {
    /// Its content, once placed.
    pub item: Option<Item>,
    /// Whether that content must stay.
    pub locked: bool,
    /// Priority or exclusion.
    pub weight: Weight,
    /// A limit on its content.
    pub rule: Option<Arc<ItemRule>>,
    /// A further limit on its content.
    pub filter: Option<Arc<dyn ItemFilter>>,
}

impl Site {
    /// Places an item for good.
    pub fn lock(&mut self, item: Item) {
        (self.item, self.locked) = (Some(item), true);
    }

    /// Its content, if that counts in logic.
    #[inline]
    pub fn progression(&self) -> Option<Item> {
        self.item.filter(|item| item.is_progression())
    }

    /// Adds a limit on its content to those that it has.
    pub fn restrict(&mut self, rule: ItemRule) {
        self.rule = Some(Arc::new(match self.rule.take() {
            Some(earlier) => ItemRule::All([Arc::unwrap_or_clone(earlier), rule].into()),
            None => rule,
        }));
    }
}

/// One slot's copy of a game: its rules, its items and its player's wishes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct World {
    /// The slot's name.
    pub name: Name,
    /// Its map and rules.
    pub logic: Arc<Logic>,
    /// By location.
    pub sites: Vec<Site>,
    /// Its items that wait to be placed.
    pub pool: Vec<Item>,
    /// Its items that it holds from the start.
    pub start: Vec<Item>,
    /// By item.
    pub locality: Vec<Locality>,
    /// Items to place where they can be reached at once.
    pub early: Vec<EarlyItem>,
    /// What it is promised.
    pub accessibility: Accessibility,
    /// Progression balancing: how far it may trail the leader, from 0 (any distance) to 99.
    pub balancing: u8,
    /// For an item link, the worlds that share its items. Empty for a player.
    pub members: Vec<WorldIdx>,
}

impl World {
    /// A world with no items, full accessibility and no balancing.
    pub fn new(name: impl Into<Name>, logic: Arc<Logic>) -> Self {
        Self {
            name: name.into(),
            sites: vec![Site::default(); logic.graph().locations().len()],
            locality: vec![Locality::Anywhere; logic.graph().items().len()],
            logic,
            pool: Vec::new(),
            start: Vec::new(),
            early: Vec::new(),
            accessibility: Accessibility::Full,
            balancing: 0,
            members: Vec::new(),
        }
    }

    /// Its map and rules, as written.
    pub fn graph(&self) -> &Graph {
        self.logic.graph()
    }

    /// Whether this is an item link, which nobody plays.
    pub fn is_group(&self) -> bool {
        !self.members.is_empty()
    }
}

/// A location of the multiworld.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Spot {
    /// The world where it lies.
    pub world: WorldIdx,
    /// Which of that world's locations it is.
    pub location: LocationIdx,
}

/// All the worlds of a multiworld, in slot order. Index it by [`WorldIdx`] or by [`Spot`].
#[derive(Clone, Debug, Default)]
pub struct Worlds(Vec<World>);

impl Worlds {
    /// Adds the next slot's world.
    pub fn push(&mut self, world: World) -> WorldIdx {
        self.0.push(world);
        WorldIdx::new(self.0.len() - 1)
    }

    /// Every world's index.
    pub fn indices(&self) -> impl ExactSizeIterator<Item = WorldIdx> + use<> {
        (0..self.0.len()).map(WorldIdx::new)
    }

    /// The locations of one world.
    pub fn spots_of(&self, world: WorldIdx) -> impl ExactSizeIterator<Item = Spot> + use<> {
        (0..self[world].sites.len()).map(move |position| Spot { world, location: LocationIdx::new(position) })
    }

    /// Every location.
    pub fn spots(&self) -> impl Iterator<Item = Spot> {
        self.indices().flat_map(|world| self.spots_of(world))
    }

    /// Whether `item` may lie at `spot`, leaving aside whether the spot can be reached.
    #[inline]
    pub fn admits(&self, spot: Spot, item: Item) -> bool {
        let (site, owner) = (&self[spot], &self[item.owner]);
        let at_home = || spot.world == item.owner || owner.members.contains(&spot.world);
        (site.weight != Weight::Excluded || item.is_excludable())
            && match owner.locality[item.kind.get()] {
                Locality::Anywhere => true,
                Locality::Local => at_home(),
                Locality::NonLocal => !at_home(),
            }
            && site.rule.as_ref().is_none_or(|rule| rule.admits(spot.world, item))
            && site.filter.as_ref().is_none_or(|filter| filter.admits(self, spot, item))
    }

    /// The name of an item, as players know it.
    pub fn item_name(&self, item: Item) -> &Name {
        let graph = self[item.owner].graph();
        graph.item_name(graph.original(item.kind))
    }

    /// The name of a location.
    pub fn spot_name(&self, spot: Spot) -> &Name {
        self[spot.world].graph().location_name(spot.location)
    }

    /// Whether this is the place of an event, which no client checks.
    pub fn is_event(&self, spot: Spot) -> bool {
        self[spot.world].graph()[spot.location].id.is_none()
    }
}

impl std::ops::Deref for Worlds {
    type Target = Vec<World>;

    fn deref(&self) -> &Vec<World> {
        &self.0
    }
}

impl FromIterator<World> for Worlds {
    fn from_iter<I: IntoIterator<Item = World>>(worlds: I) -> Self {
        Self(worlds.into_iter().collect())
    }
}

impl Index<WorldIdx> for Worlds {
    type Output = World;

    #[inline]
    fn index(&self, world: WorldIdx) -> &World {
        &self.0[world.get()]
    }
}

impl IndexMut<WorldIdx> for Worlds {
    #[inline]
    fn index_mut(&mut self, world: WorldIdx) -> &mut World {
        &mut self.0[world.get()]
    }
}

impl Index<Spot> for Worlds {
    type Output = Site;

    #[inline]
    fn index(&self, spot: Spot) -> &Site {
        &self[spot.world].sites[spot.location.get()]
    }
}

impl IndexMut<Spot> for Worlds {
    #[inline]
    fn index_mut(&mut self, spot: Spot) -> &mut Site {
        &mut self[spot.world].sites[spot.location.get()]
    }
}
