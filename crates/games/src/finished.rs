//! A world once every item has its place.

use std::ops::{Deref, DerefMut};

use tombolo_logic::{Classification, Name, World, Worlds};
use tombolo_protocol::{ItemId, LocationId, SlotId};

use crate::Context;

/// One slot's view of the finished multiworld. It dereferences to the slot's [`Context`].
#[non_exhaustive]
pub struct Finished<'a> {
    /// Every world, with its items placed.
    pub worlds: &'a Worlds,
    /// The seed's public name.
    pub seed_name: &'a str,
    /// Whether this is a race, in which a player's files must give nothing away.
    pub race: bool,
    context: &'a mut Context,
}

/// What a player finds at one location.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Find<'a> {
    /// The location's name.
    pub location: &'a Name,
    /// The location's id.
    pub location_id: LocationId,
    /// The item's name.
    pub item: &'a Name,
    /// The item's id, in its receiver's game.
    pub item_id: ItemId,
    /// The item's worth.
    pub class: Classification,
    /// Who gets it.
    pub receiver: SlotId,
    /// That slot's name.
    pub receiver_name: &'a Name,
}

/// A file for one player. In the multiworld's zip it is called `AP_<seed>_P<slot>_<name>.<extension>`.
#[derive(Clone, Debug)]
pub struct OutputFile {
    /// Without the dot.
    pub extension: String,
    /// Its bytes.
    pub content: Vec<u8>,
}

impl<'a> Finished<'a> {
    /// The view of `context`'s slot.
    pub fn new(worlds: &'a Worlds, context: &'a mut Context, seed_name: &'a str, race: bool) -> Self {
        Self { worlds, seed_name, race, context }
    }

    /// This slot's world.
    pub fn world(&self) -> &'a World {
        &self.worlds[self.index]
    }

    /// What lies at each of this slot's locations, leaving out events.
    pub fn finds(&self) -> impl Iterator<Item = Find<'a>> + use<'a> {
        let (worlds, graph) = (self.worlds, self.world().graph());
        worlds.spots_of(self.index).filter_map(move |spot| {
            let item = worlds[spot].item?;
            Some(Find {
                location: graph.location_name(spot.location),
                location_id: graph[spot.location].id?,
                item: worlds.item_name(item),
                item_id: worlds[item.owner].graph().item_id(item.kind)?,
                class: item.class,
                receiver: item.owner.slot(),
                receiver_name: &worlds[item.owner].name,
            })
        })
    }
}

impl Deref for Finished<'_> {
    type Target = Context;

    fn deref(&self) -> &Context {
        self.context
    }
}

impl DerefMut for Finished<'_> {
    fn deref_mut(&mut self) -> &mut Context {
        self.context
    }
}
