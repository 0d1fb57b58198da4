//! A world while its game builds it.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use tombolo_logic::{
    Classification, EarlyItem, EntranceIdx, Graph, GraphError, Item, ItemIdx, Locality, LocationIdx, Logic, Name,
    NameKind, RegionIdx, Rule, Site, World,
};

use crate::{Context, GameError};

/// One slot's world under construction. It dereferences to the slot's [`Context`].
#[non_exhaustive]
pub struct Draft {
    /// Its map and rules.
    pub graph: Graph,
    /// Its items that the fill will place.
    pub pool: Vec<Item>,
    /// Its items that it holds from the start.
    pub start: Vec<Item>,
    /// Items to place where they can be reached at once.
    pub early: Vec<EarlyItem>,
    /// What a shuffle has joined, for the spoiler.
    pub connections: Vec<Connection>,
    context: Context,
    sites: Vec<Site>,
    start_hints: Vec<LocationIdx>,
    locality: Vec<(ItemIdx, Locality)>,
    hint_entrances: Vec<(LocationIdx, Name)>,
    confinements: Vec<Confinement>,
}

/// Two places that a shuffle has joined.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Connection {
    /// The way in.
    pub entrance: Name,
    /// Where it comes out.
    pub exit: Name,
    /// Whether the way back is joined too.
    pub two_way: bool,
}

/// Items that must be placed among certain locations of their own world.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Confinement {
    /// Every copy of these that is still in the pool.
    pub items: Vec<ItemIdx>,
    /// Where they may go.
    pub locations: Vec<LocationIdx>,
}

/// A world that is ready for the fill, and what else its game asked for.
#[non_exhaustive]
pub struct Built {
    /// The model that the fill works on.
    pub world: World,
    /// The slot, for the stages that remain.
    pub context: Context,
    /// Placements to make ahead of the main fill.
    pub confinements: Vec<Confinement>,
    /// Locations that are hinted from the start.
    pub start_hints: Vec<LocationIdx>,
    /// What a shuffle has joined.
    pub connections: Vec<Connection>,
    /// The entrance that hints name for a location. A later entry replaces an earlier one.
    pub hint_entrances: Vec<(LocationIdx, Name)>,
}

impl Draft {
    /// A world that has only its origin, [`Graph::ORIGIN`].
    pub fn new(context: Context) -> Self {
        let info = context.game().info();
        Self {
            graph: Graph::new(info.items.clone(), info.origin.clone()),
            pool: Vec::new(),
            start: Vec::new(),
            early: Vec::new(),
            start_hints: Vec::new(),
            connections: Vec::new(),
            context,
            sites: Vec::new(),
            locality: Vec::new(),
            hint_entrances: Vec::new(),
            confinements: Vec::new(),
        }
    }

    /// Adds a region.
    pub fn add_region(&mut self, name: impl Into<Name>) -> Result<RegionIdx, GameError> {
        Ok(self.graph.add_region(name)?)
    }

    /// Adds a one-way entrance called `From -> To`.
    pub fn connect(&mut self, from: RegionIdx, to: RegionIdx, rule: Rule) -> Result<EntranceIdx, GameError> {
        let name = format!("{} -> {}", self.graph.region_name(from), self.graph.region_name(to));
        Ok(self.graph.add_entrance(name, from, to, rule)?)
    }

    /// Adds one of the game's locations, with the id that its package gives it.
    pub fn add_location(
        &mut self,
        name: impl Into<Name>,
        region: RegionIdx,
        rule: Rule,
    ) -> Result<LocationIdx, GameError> {
        let name = name.into();
        match self.game().info().package.location_name_to_id.get(&*name) {
            Some(&id) => Ok(self.graph.add_location(name, region, Some(id), rule)?),
            None => Err(GraphError::Unknown(NameKind::Location, name).into()),
        }
    }

    /// Adds a place that grants `event` as soon as it can be reached. Clients see neither.
    pub fn add_event(
        &mut self,
        place: impl Into<Name>,
        event: impl Into<Name>,
        region: RegionIdx,
        rule: Rule,
    ) -> Result<LocationIdx, GameError> {
        let location = self.graph.add_location(place, region, None, rule)?;
        let item = Item::new(self.index, self.graph.add_event(event), Classification::PROGRESSION);
        self.site(location).lock(item);
        Ok(location)
    }

    /// What a location holds and may hold: lock an item there, limit its content, exclude it or give it priority.
    pub fn site(&mut self, location: LocationIdx) -> &mut Site {
        self.sites.resize_with(self.graph.locations().len(), Site::default);
        &mut self.sites[location.get()]
    }

    /// The items that are already placed.
    pub fn placed(&self) -> impl Iterator<Item = (LocationIdx, Item)> {
        self.graph.locations().zip(&self.sites).filter_map(|(location, site)| Some((location, site.item?)))
    }

    /// How many locations are still empty.
    pub fn vacancies(&self) -> usize {
        self.graph.locations().len() - self.placed().count()
    }

    /// A copy of one of the game's items, classified by the game.
    pub fn create_item(&mut self, name: &str) -> Result<Item, GameError> {
        let kind = self.game().info().items.find(name);
        Ok(self.make_item(kind.ok_or_else(|| GraphError::Unknown(NameKind::Item, name.into()))?))
    }

    /// Puts copies of an item in the pool.
    pub fn add_items(&mut self, name: &str, count: usize) -> Result<(), GameError> {
        for _ in 0..count {
            let item = self.create_item(name)?;
            self.pool.push(item);
        }
        Ok(())
    }

    /// Adds filler until the pool has an item for every empty location.
    pub fn pad_with_filler(&mut self) {
        for _ in self.pool.len()..self.vacancies() {
            let filler = self.make_filler();
            self.pool.push(filler);
        }
    }

    /// Takes one copy of an item out of the pool.
    pub fn take_from_pool(&mut self, kind: ItemIdx) -> Option<Item> {
        self.pool.iter().position(|item| item.kind == kind).map(|position| self.pool.remove(position))
    }

    /// Says in whose worlds an item may lie. An item that is said to be both local and non-local is local.
    pub fn set_locality(&mut self, kind: ItemIdx, locality: Locality) {
        self.locality.push((kind, locality));
    }

    /// Has a location hinted from the start, besides those that the player asks for.
    pub fn hint_at_start(&mut self, location: LocationIdx) {
        self.start_hints.push(location);
    }

    /// Has hints for a location name this entrance.
    pub fn set_hint_entrance(&mut self, location: LocationIdx, entrance: impl Into<Name>) {
        self.hint_entrances.push((location, entrance.into()));
    }

    /// Has these items placed among these locations, after plando and before the main fill: keys in their own dungeon.
    pub fn confine(
        &mut self,
        items: impl IntoIterator<Item = ItemIdx>,
        locations: impl IntoIterator<Item = LocationIdx>,
    ) {
        self.confinements.push(Confinement { items: Vec::from_iter(items), locations: Vec::from_iter(locations) });
    }

    /// Lowers the draft to a world. `compile` is [`Logic::compile`], or a cache in front of it.
    pub fn build(mut self, compile: impl FnOnce(Graph) -> Result<Arc<Logic>, GraphError>) -> Result<Built, GameError> {
        self.sites.resize_with(self.graph.locations().len(), Site::default);
        let mut world = World::new(self.context.name.clone(), compile(self.graph)?);
        (world.sites, world.pool, world.start, world.early) = (self.sites, self.pool, self.start, self.early);
        for (kind, locality) in self.locality {
            let known = &mut world.locality[kind.get()];
            if *known != Locality::Local {
                *known = locality;
            }
        }
        let Self { context, confinements, start_hints, connections, hint_entrances, .. } = self;
        Ok(Built { world, context, confinements, start_hints, connections, hint_entrances })
    }
}

impl Deref for Draft {
    type Target = Context;

    fn deref(&self) -> &Context {
        &self.context
    }
}

impl DerefMut for Draft {
    fn deref_mut(&mut self) -> &mut Context {
        &mut self.context
    }
}
