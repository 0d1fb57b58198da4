//! What generation keeps of a slot beside its world.

use tombolo_games::{Built, Confinement, Connection, Context};
use tombolo_logic::{LocationIdx, Name, World};

pub(crate) struct Slot {
    pub context: Context,
    pub confinements: Vec<Confinement>,
    pub connections: Vec<Connection>,
    pub start_hints: Vec<LocationIdx>,
    pub hint_entrances: Vec<(LocationIdx, Name)>,
}

impl Slot {
    pub fn split(built: Built) -> (World, Self) {
        let Built { world, context, confinements, connections, start_hints, hint_entrances, .. } = built;
        (world, Self { context, confinements, connections, start_hints, hint_entrances })
    }

    pub fn take_warnings(&mut self) -> Vec<String> {
        self.context.take_warnings().iter().map(|warning| format!("{}: {warning}", self.context.name)).collect()
    }
}
