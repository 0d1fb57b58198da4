//! A world's items and its player's wishes, as they cross the channel in either direction.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use tombolo_logic::{
    Accessibility, Classification, EarlyItem, Graph, Item, Locality, LocationIdx, Name, Site, Spot, Weight, World,
    WorldIdx, Worlds,
};

use crate::PythonError;

/// A location: its player, and its position in that world.
pub(super) type Place = (usize, usize);

/// An item: its player, the name of its kind, and its classification.
#[derive(Deserialize, Serialize)]
pub(super) struct Named(usize, Name, u8);

#[derive(Deserialize, Serialize)]
pub(super) struct Contents {
    /// By location.
    placed: Vec<Option<Named>>,
    locked: Vec<usize>,
    priority: Vec<usize>,
    excluded: Vec<usize>,
    pool: Vec<Named>,
    start: Vec<Named>,
}

#[derive(Deserialize, Serialize)]
pub(super) struct Wishes {
    local: Vec<Name>,
    non_local: Vec<Name>,
    early: BTreeMap<Name, u32>,
    local_early: BTreeMap<Name, u32>,
    accessibility: String,
    balancing: u8,
}

pub(super) fn player(world: WorldIdx) -> usize {
    world.get() + 1
}

pub(super) fn place(spot: Spot) -> Place {
    (player(spot.world), spot.location.get())
}

pub(super) fn world_of(worlds: &Worlds, player: usize) -> Result<WorldIdx, PythonError> {
    let world = player.checked_sub(1).filter(|&world| world < worlds.len());
    world.map(WorldIdx::new).ok_or_else(|| PythonError::Garbled(format!("there is no player {player}")))
}

pub(super) fn spot(worlds: &Worlds, (player, position): Place) -> Result<Spot, PythonError> {
    let world = world_of(worlds, player)?;
    match position < worlds[world].sites.len() {
        true => Ok(Spot { world, location: LocationIdx::new(position) }),
        false => Err(PythonError::Garbled(format!("{} has no location {position}", worlds[world].name))),
    }
}

impl Named {
    pub fn of(worlds: &Worlds, item: Item) -> Self {
        Self(player(item.owner), worlds[item.owner].graph().item_name(item.kind).clone(), item.class.bits())
    }

    pub fn resolve(&self, worlds: &Worlds) -> Result<Item, PythonError> {
        let owner = world_of(worlds, self.0)?;
        self.of_world(owner, worlds[owner].graph())
    }

    pub fn of_world(&self, owner: WorldIdx, graph: &Graph) -> Result<Item, PythonError> {
        let kind =
            graph.item(&self.1).map_err(|error| PythonError::Undrivable(format!("in slot {}, {error}", self.0)))?;
        Ok(Item::new(owner, kind, Classification::from_bits_truncate(self.2)))
    }
}

impl Contents {
    pub fn of(worlds: &Worlds, world: &World) -> Self {
        let named = |items: &[Item]| items.iter().map(|&item| Named::of(worlds, item)).collect();
        let positions = |wanted: &dyn Fn(&Site) -> bool| {
            world.sites.iter().enumerate().filter(|(_, site)| wanted(site)).map(|(position, _)| position).collect()
        };
        Self {
            placed: world.sites.iter().map(|site| site.item.map(|item| Named::of(worlds, item))).collect(),
            locked: positions(&|site| site.locked),
            priority: positions(&|site| site.weight == Weight::Priority),
            excluded: positions(&|site| site.weight == Weight::Excluded),
            pool: named(&world.pool),
            start: named(&world.start),
        }
    }

    pub fn apply(&self, worlds: &mut Worlds, world: WorldIdx) -> Result<(), PythonError> {
        let resolve = |items: &[Named]| items.iter().map(|item| item.resolve(worlds)).collect::<Result<_, _>>();
        (worlds[world].pool, worlds[world].start) = (resolve(&self.pool)?, resolve(&self.start)?);
        for (spot, item) in worlds.spots_of(world).zip(&self.placed) {
            let item = item.as_ref().map(|item| item.resolve(worlds)).transpose()?;
            let site = &mut worlds[spot];
            (site.item, site.locked, site.weight) = (item, false, Weight::Normal);
        }
        let mut mark = |positions: &[usize], change: fn(&mut Site)| {
            positions.iter().for_each(|&position| worlds[world].sites.get_mut(position).into_iter().for_each(change));
        };
        mark(&self.locked, |site| site.locked = site.item.is_some());
        mark(&self.priority, |site| site.weight = Weight::Priority);
        mark(&self.excluded, |site| site.weight = Weight::Excluded);
        Ok(())
    }
}

impl Wishes {
    pub fn of(world: &World) -> Self {
        let graph = world.graph();
        let with = |locality| {
            let kinds = graph.items().filter(|kind| world.locality[kind.get()] == locality);
            kinds.map(|kind| graph.item_name(kind).clone()).collect()
        };
        let early = |local| {
            let mut counts = BTreeMap::<Name, u32>::new();
            for early in world.early.iter().filter(|early| early.local == local) {
                let count = counts.entry(graph.item_name(early.kind).clone()).or_default();
                *count = count.saturating_add(early.count);
            }
            counts.retain(|_, count| *count > 0);
            counts
        };
        let accessibility = match world.accessibility {
            Accessibility::Full => "full",
            Accessibility::Items => "items",
            Accessibility::Minimal => "minimal",
        };
        Self {
            local: with(Locality::Local),
            non_local: with(Locality::NonLocal),
            early: early(false),
            local_early: early(true),
            accessibility: accessibility.into(),
            balancing: world.balancing,
        }
    }

    /// Names that the world has no item for are passed over.
    pub fn apply(&self, world: &mut World) {
        let logic = world.logic.clone();
        let kind = |name: &Name| logic.graph().item(name).ok();
        for (names, locality) in [(&self.non_local, Locality::NonLocal), (&self.local, Locality::Local)] {
            names.iter().filter_map(kind).for_each(|kind| world.locality[kind.get()] = locality);
        }
        for kind in logic.graph().items() {
            world.locality[kind.get()] = world.locality[logic.graph().original(kind).get()];
        }
        world.early.clear();
        for (counts, local) in [(&self.early, false), (&self.local_early, true)] {
            let early = counts.iter().filter_map(|(name, &count)| Some(EarlyItem { kind: kind(name)?, count, local }));
            world.early.extend(early);
        }
        world.balancing = self.balancing;
        world.accessibility = match &*self.accessibility {
            "minimal" => Accessibility::Minimal,
            "items" => Accessibility::Items,
            _ => Accessibility::Full,
        };
    }
}
