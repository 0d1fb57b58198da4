//! The trait that every game implements.

use std::any::Any;

use tombolo_logic::{Classification, GraphError, ItemIdx};
use tombolo_options::Problem;
use tombolo_protocol::Map;

use crate::{Context, Draft, Finished, GameInfo, OutputFile};

/// Why a game could not build or write a world.
#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[non_exhaustive]
pub enum GameError {
    /// The player's options cannot work together. The game itself is sound.
    #[error("{0}")]
    Options(String),
    /// The game's map or rules have a mistake.
    #[error(transparent)]
    Graph(#[from] GraphError),
    /// A mistake at a known place in the game's files.
    #[error(transparent)]
    #[diagnostic(transparent)]
    Source(#[from] Problem),
    /// This random draw did not work out, and another might.
    #[error("{0}")]
    Unlucky(String),
    /// Anything else.
    #[error("{0}")]
    Other(String),
}

/// A game: how to build one slot's world from its options, and what to hand its client afterwards.
///
/// The stages are Archipelago's, and run in the order of this trait. One value serves every slot, from several threads,
/// so keep what belongs to a slot in its context with [`Context::remember`], and draw only from [`Context::random`].
#[allow(unused_variables)]
pub trait Game: Any + Send + Sync {
    /// Its name, options, ids and groups.
    fn info(&self) -> &GameInfo;

    /// How the fill should treat a copy of an item that is made by name: by the game, or for a start inventory, an
    /// item link or plando.
    fn classify(&self, slot: &mut Context, item: ItemIdx) -> Classification;

    /// An item of which there may be any number, to fill locations that would otherwise be empty.
    fn filler(&self, slot: &mut Context) -> ItemIdx;

    /// Checks the options and makes the decisions that later stages share.
    fn generate_early(&self, world: &mut Draft) -> Result<(), GameError> {
        Ok(())
    }

    /// Adds regions, entrances, locations and events.
    fn create_regions(&self, world: &mut Draft) -> Result<(), GameError>;

    /// Fills the pool, with one item for each location that is still empty.
    fn create_items(&self, world: &mut Draft) -> Result<(), GameError>;

    /// Sets the goal, and any rule that was not given with its place.
    fn set_rules(&self, world: &mut Draft) -> Result<(), GameError>;

    /// Shuffles entrances.
    fn connect_entrances(&self, world: &mut Draft) -> Result<(), GameError> {
        Ok(())
    }

    /// Makes the random choices that do not bear on rules.
    fn generate_basic(&self, world: &mut Draft) -> Result<(), GameError> {
        Ok(())
    }

    /// Asks for items to be placed ahead of the main fill, with [`Draft::confine`].
    fn pre_fill(&self, world: &mut Draft) -> Result<(), GameError> {
        Ok(())
    }

    /// Looks at the finished placement, balancing included, before anything is written.
    fn post_fill(&self, world: &mut Finished) -> Result<(), GameError> {
        Ok(())
    }

    /// The player's own files: a patch, or a file for the client.
    fn generate_output(&self, world: &mut Finished) -> Result<Vec<OutputFile>, GameError> {
        Ok(Vec::new())
    }

    /// What the client is told when it connects.
    fn fill_slot_data(&self, world: &mut Finished) -> Result<Map, GameError> {
        Ok(Map::new())
    }

    /// A section of its own for the spoiler.
    fn write_spoiler(&self, world: &mut Finished) -> Option<String> {
        None
    }
}
