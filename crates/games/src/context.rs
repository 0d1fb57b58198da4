//! What a game knows of one slot, from the first stage to the last.

use std::any::Any;
use std::sync::Arc;

use tombolo_logic::{Item, ItemIdx, Name, WorldIdx};
use tombolo_options::Options;

use crate::Game;

/// The portable random generator behind every decision.
pub type Random = rand_chacha::ChaCha8Rng;

/// One slot: its player, options and random stream, and what its game has noted about it.
pub struct Context {
    /// Which world this is.
    pub index: WorldIdx,
    /// The slot's name.
    pub name: Name,
    /// What the player chose.
    pub options: Options,
    /// This slot's own stream, so that no other slot's draws change it.
    pub random: Random,
    game: Arc<dyn Game>,
    notes: Vec<Box<dyn Any + Send + Sync>>,
    warnings: Vec<String>,
}

impl Context {
    /// A slot that plays `game`.
    pub fn new(game: Arc<dyn Game>, index: WorldIdx, name: impl Into<Name>, options: Options, random: Random) -> Self {
        Self { index, name: name.into(), options, random, game, notes: Vec::new(), warnings: Vec::new() }
    }

    /// The game that it plays.
    pub fn game(&self) -> &Arc<dyn Game> {
        &self.game
    }

    /// A copy of an item, classified by the game.
    pub fn make_item(&mut self, kind: ItemIdx) -> Item {
        Item::new(self.index, kind, self.game.clone().classify(self, kind))
    }

    /// One of the game's filler items.
    pub fn make_filler(&mut self) -> Item {
        let kind = self.game.clone().filler(self);
        self.make_item(kind)
    }

    /// Keeps a value for later stages, in place of any earlier one of its type.
    pub fn remember<T: Any + Send + Sync>(&mut self, value: T) {
        self.notes.retain(|note| !note.is::<T>());
        self.notes.push(Box::new(value));
    }

    /// The value of this type that an earlier stage kept.
    pub fn recall<T: Any>(&self) -> Option<&T> {
        self.notes.iter().find_map(|note| note.downcast_ref())
    }

    /// Tells the host of something that does not stop generation.
    pub fn warn(&mut self, message: impl Into<String>) {
        self.warnings.push(message.into());
    }

    /// The warnings since the last call.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }
}
