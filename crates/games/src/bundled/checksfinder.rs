//! ChecksFinder, SunCat's minesweeper, and the example of a game written in Rust.
//!
//! The board starts with five columns, five rows and five bombs. Each item adds one of those, and with it a tile to
//! check. The names, ids and slot data are those that the game's client expects.

use rand::RngExt;
use tombolo_logic::{Classification, Counter, Graph, ItemIdx, Rule};
use tombolo_options::GameSchema;
use tombolo_protocol::{GamePackage, ItemId, LocationId, Map};

use crate::{Context, Draft, Finished, Game, GameError, GameInfo};

pub(super) const NAME: &str = "ChecksFinder";

/// Each item, with the number of copies that the largest board takes.
const UPGRADES: [(&str, u32); 3] = [("Map Width", 5), ("Map Height", 5), ("Map Bombs", 15)];
const FIRST_ITEM_ID: i64 = 80_000;

const TILES: u32 = 25;
const FREE_TILES: u32 = 5;
const FIRST_TILE_ID: i64 = 81_000;

const CLIENT_VERSION: u32 = 7;

/// One value serves every slot, so it holds only what is true of them all.
pub(super) struct ChecksFinder {
    info: GameInfo,
    upgrades: Counter,
}

impl ChecksFinder {
    pub(super) fn new() -> Self {
        // Options of the game's own would be added here, with `with_options`.
        let mut schema = GameSchema::new(NAME);
        schema.description = "Minesweeper on a board that grows with every item. Clear the largest one to win.".into();

        let items = UPGRADES.map(|(name, _)| name);
        let package = GamePackage {
            item_name_to_id: items.map(String::from).into_iter().zip((FIRST_ITEM_ID..).map(ItemId)).collect(),
            location_name_to_id: (1..=TILES).map(tile).zip((FIRST_TILE_ID..).map(LocationId)).collect(),
            ..GamePackage::default()
        };
        Self { info: GameInfo::new(schema, package), upgrades: Counter::total("Map upgrades", items) }
    }
}

fn tile(number: u32) -> String {
    format!("Tile {number}")
}

impl Game for ChecksFinder {
    fn info(&self) -> &GameInfo {
        &self.info
    }

    /// Rules count all three items, and rules see only progression.
    fn classify(&self, _: &mut Context, _: ItemIdx) -> Classification {
        Classification::PROGRESSION
    }

    /// The game has no true filler, but a spare upgrade does no harm.
    fn filler(&self, slot: &mut Context) -> ItemIdx {
        ItemIdx::new(slot.random.random_range(0..UPGRADES.len()))
    }

    fn create_regions(&self, world: &mut Draft) -> Result<(), GameError> {
        let board = world.add_region("Board")?;
        world.graph.add_entrance("New Board", Graph::ORIGIN, board, Rule::Always)?;
        for number in 1..=TILES {
            world.add_location(tile(number), board, self.upgrades.at_least(number.saturating_sub(FREE_TILES)))?;
        }
        Ok(())
    }

    fn create_items(&self, world: &mut Draft) -> Result<(), GameError> {
        UPGRADES.into_iter().try_for_each(|(name, copies)| world.add_items(name, copies as usize))
    }

    fn set_rules(&self, world: &mut Draft) -> Result<(), GameError> {
        world.graph.goal = Rule::all(UPGRADES.map(|(name, copies)| Rule::count(name, copies)));
        Ok(())
    }

    fn fill_slot_data(&self, world: &mut Finished) -> Result<Map, GameError> {
        Ok(Map::from([
            ("world_seed".into(), world.random.random::<u32>().into()),
            ("seed_name".into(), world.seed_name.into()),
            ("player_name".into(), (*world.name).into()),
            ("player_id".into(), world.index.slot().into()),
            ("client_version".into(), CLIENT_VERSION.into()),
            ("race".into(), world.race.into()),
        ]))
    }
}
