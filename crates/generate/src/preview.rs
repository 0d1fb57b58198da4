//! One slot's world, built and not filled, for the tools that look at a game.

use std::slice;

use tombolo_apworld::Filler;
use tombolo_games::{Catalog, Confinement, Connection};
use tombolo_logic::{World, WorldIdx};
use tombolo_options::Player;

use crate::python::Python;
use crate::{GenerateError, Settings, build};

/// A world as the fill would get it.
#[non_exhaustive]
pub struct Preview {
    /// Its map, rules and items.
    pub world: World,
    /// Placements that its game asks for ahead of the main fill. A Python world has made its own.
    pub confinements: Vec<Confinement>,
    /// What a shuffle has joined.
    pub connections: Vec<Connection>,
    /// Answers for the rules that are not compiled.
    _python: Python,
}

/// Builds a slot by the stages of [`generate`](crate::generate), as the first of several, so its items keep their
/// localities.
pub fn build_world(player: &Player, catalog: &Catalog, settings: &Settings) -> Result<Preview, GenerateError> {
    let (mut worlds, mut slots) = build::build_all(slice::from_ref(player), false, catalog, settings, 1)?;
    let mut settings = settings.clone();
    settings.writes_files = false;
    let mut python = Python::build(&mut worlds, &mut slots, &settings, 1, Filler::Tombolo)?;
    python.pre_fill(&mut worlds)?;
    let (world, slot) = (worlds[WorldIdx::new(0)].clone(), slots.swap_remove(0));
    Ok(Preview { world, confinements: slot.confinements, connections: slot.connections, _python: python })
}
