//! A game for tests: four floors of four chests, each floor behind one more key.

use rand::RngExt;
use tombolo_games::{Context, Draft, Finished, Game, GameError, GameInfo, OutputFile};
use tombolo_logic::{Classification, EarlyItem, Graph, ItemIdx, Rule};
use tombolo_options::{GameSchema, OptionDef};
use tombolo_protocol::{GamePackage, ItemId, LocationId, Map};

pub const KEY: ItemId = ItemId(1);
pub const LAMP: ItemId = ItemId(2);
pub const CAKE: ItemId = ItemId(3);
pub const COIN: ItemId = ItemId(4);

pub struct Tower(GameInfo);

impl Tower {
    pub fn new() -> Self {
        let options = ["early_lamp", "lamp_upstairs", "fickle", "broken"].map(OptionDef::toggle);
        let items = [("Key", KEY), ("Lamp", LAMP), ("Cake", CAKE), ("Coin", COIN)];
        let package = GamePackage {
            item_name_to_id: items.map(|(name, id)| (name.to_owned(), id)).into(),
            location_name_to_id: (0..16).map(|n| (format!("Chest {n}"), LocationId(n))).collect(),
            location_name_groups: [("Top".to_owned(), (12..16).map(|n| format!("Chest {n}")).collect())].into(),
            ..GamePackage::default()
        };
        let mut info = GameInfo::new(GameSchema::new("Tower").with_options(options), package);
        info.has_paths = true;
        Self(info)
    }
}

impl Game for Tower {
    fn info(&self) -> &GameInfo {
        &self.0
    }

    fn classify(&self, _: &mut Context, item: ItemIdx) -> Classification {
        [Classification::PROGRESSION, Classification::PROGRESSION, Classification::USEFUL, Classification::FILLER]
            [item.get()]
    }

    fn filler(&self, _: &mut Context) -> ItemIdx {
        ItemIdx::new(3)
    }

    fn generate_early(&self, world: &mut Draft) -> Result<(), GameError> {
        if world.options.is_on("broken") {
            return Err(GameError::Options("`broken` cannot be on".into()));
        }
        if world.options.is_on("fickle") && world.random.random_bool(0.5) {
            return Err(GameError::Unlucky("the coin came up tails".into()));
        }
        Ok(())
    }

    fn create_regions(&self, world: &mut Draft) -> Result<(), GameError> {
        let mut below = Graph::ORIGIN;
        for floor in 0..4 {
            let region = world.add_region(format!("Floor {floor}"))?;
            world.connect(below, region, Rule::count("Key", floor))?;
            for chest in floor * 4..floor * 4 + 4 {
                let location = world.add_location(format!("Chest {chest}"), region, Rule::Always)?;
                world.set_hint_entrance(location, format!("Stairs {floor}"));
            }
            below = region;
        }
        world.add_event("Roof", "Dawn", below, Rule::has("Lamp")).map(drop)
    }

    fn create_items(&self, world: &mut Draft) -> Result<(), GameError> {
        [("Key", 3), ("Lamp", 1), ("Cake", 2)]
            .into_iter()
            .try_for_each(|(name, count)| world.add_items(name, count))?;
        world.pad_with_filler();
        if world.options.is_on("early_lamp") {
            world.early.push(EarlyItem { kind: world.graph.item("Lamp")?, count: 1, local: true });
        }
        Ok(())
    }

    fn set_rules(&self, world: &mut Draft) -> Result<(), GameError> {
        world.graph.goal = Rule::has("Dawn");
        Ok(())
    }

    fn pre_fill(&self, world: &mut Draft) -> Result<(), GameError> {
        if world.options.is_on("lamp_upstairs") {
            world.confine([world.graph.item("Lamp")?], world.graph.locations().take(16).skip(12));
        }
        Ok(())
    }

    fn generate_output(&self, world: &mut Finished) -> Result<Vec<OutputFile>, GameError> {
        Ok(vec![OutputFile { extension: "tower".into(), content: vec![world.finds().count() as u8] }])
    }

    fn fill_slot_data(&self, world: &mut Finished) -> Result<Map, GameError> {
        Ok([("noise".to_owned(), i64::from(world.random.random::<u32>()).into())].into())
    }
}
