//! What generation keeps of a slot beside its world.

use std::collections::BTreeSet;

use tombolo_games::{Built, Confinement, Connection, Context};
use tombolo_logic::{LocationIdx, Name, World};

pub(crate) struct Slot {
    pub context: Context,
    pub confinements: Vec<Confinement>,
    pub connections: Vec<Connection>,
    /// By the player's options, for a Python slot as its world has left them.
    pub hinted_items: BTreeSet<String>,
    pub hinted_locations: BTreeSet<String>,
    /// By the game.
    pub start_hints: Vec<LocationIdx>,
    pub hint_entrances: Vec<(LocationIdx, Name)>,
}

impl Slot {
    pub fn split(built: Built) -> (World, Self) {
        let Built { world, context, confinements, connections, start_hints, hint_entrances, .. } = built;
        let hinted_items = context.options.start_hints().clone();
        let hinted_locations = context.options.start_location_hints().clone();
        (
            world,
            Self { context, confinements, connections, hinted_items, hinted_locations, start_hints, hint_entrances },
        )
    }

    pub fn is_python(&self) -> bool {
        tombolo_apworld::is_python(&**self.context.game())
    }

    pub fn take_warnings(&mut self) -> Vec<String> {
        self.context.take_warnings().iter().map(|warning| format!("{}: {warning}", self.context.name)).collect()
    }
}
