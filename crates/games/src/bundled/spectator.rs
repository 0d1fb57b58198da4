//! The server's own game, "Archipelago". A slot that plays it has no locations and only watches.

use tombolo_logic::{Classification, ItemIdx};
use tombolo_options::GameSchema;
use tombolo_protocol::GamePackage;

use crate::{Context, Draft, Game, GameError, GameInfo};

pub(super) struct Spectator(GameInfo);

impl Spectator {
    pub(super) fn new() -> Self {
        let mut schema = GameSchema::new(GamePackage::ARCHIPELAGO);
        schema.description = "A slot that watches the room and plays nothing.".into();
        Self(GameInfo::new(schema, GamePackage::archipelago()))
    }
}

impl Game for Spectator {
    fn info(&self) -> &GameInfo {
        &self.0
    }

    fn classify(&self, _: &mut Context, _: ItemIdx) -> Classification {
        Classification::FILLER
    }

    fn filler(&self, _: &mut Context) -> ItemIdx {
        ItemIdx::new(0)
    }

    fn create_regions(&self, _: &mut Draft) -> Result<(), GameError> {
        Ok(())
    }

    fn create_items(&self, _: &mut Draft) -> Result<(), GameError> {
        Ok(())
    }

    fn set_rules(&self, _: &mut Draft) -> Result<(), GameError> {
        Ok(())
    }
}
