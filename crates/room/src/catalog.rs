//! Names by id, and the long texts that many clients ask for. Each is built when it is first needed.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use tombolo_multiworld::Multiworld;
use tombolo_protocol::{GamePackage, ItemId, LocationId, SlotId, WriteJson};

#[derive(Debug)]
pub(crate) struct Catalog {
    multiworld: Arc<Multiworld>,
    games: BTreeMap<String, GameIndex>,
    slot_data: Vec<OnceLock<Arc<str>>>,
    slot_info: OnceLock<Arc<str>>,
    /// Changes with the aliases, so the room fills and clears it.
    pub players: Option<Arc<str>>,
}

#[derive(Debug, Default)]
struct GameIndex {
    /// Positions in the package's maps.
    items: OnceLock<FxHashMap<ItemId, u32>>,
    locations: OnceLock<FxHashMap<LocationId, u32>>,
    json: OnceLock<Arc<str>>,
}

impl Catalog {
    pub fn new(multiworld: Arc<Multiworld>) -> Self {
        Self {
            games: multiworld.games.keys().map(|game| (game.clone(), GameIndex::default())).collect(),
            slot_data: vec![OnceLock::new(); multiworld.slots.len()],
            slot_info: OnceLock::new(),
            players: None,
            multiworld,
        }
    }

    /// The name of one of `slot`'s items.
    pub fn item_name(&self, slot: SlotId, item: ItemId) -> Cow<'_, str> {
        let name = self.packages(slot).find_map(|(package, index)| {
            let names = &package.item_name_to_id;
            let positions = index.items.get_or_init(|| names.values().copied().zip(0..).collect());
            names.get_index(*positions.get(&item)? as usize)
        });
        name.map_or_else(|| format!("Unknown item (ID:{item})").into(), |(name, _)| name.into())
    }

    /// The name of one of `slot`'s locations.
    pub fn location_name(&self, slot: SlotId, location: LocationId) -> Cow<'_, str> {
        let name = self.packages(slot).find_map(|(package, index)| {
            let names = &package.location_name_to_id;
            let positions = index.locations.get_or_init(|| names.values().copied().zip(0..).collect());
            names.get_index(*positions.get(&location)? as usize)
        });
        name.map_or_else(|| format!("Unknown location (ID:{location})").into(), |(name, _)| name.into())
    }

    /// Each game's name, with a way to get its package's JSON.
    pub fn package_texts(&self) -> impl Iterator<Item = (&String, impl FnOnce() -> Arc<str>)> {
        self.multiworld.games.iter().zip(self.games.values()).map(|((game, package), index)| {
            (game, move || Arc::clone(index.json.get_or_init(|| package.to_json().into())))
        })
    }

    pub fn slot_data(&self, slot: SlotId) -> Arc<str> {
        let index = slot.0 as usize - 1;
        Arc::clone(self.slot_data[index].get_or_init(|| self.multiworld.slots[index].slot_data.to_json().into()))
    }

    pub fn slot_info(&self) -> Arc<str> {
        let slots = self.multiworld.numbered_slots().map(|(id, slot)| (id, &slot.info));
        Arc::clone(self.slot_info.get_or_init(|| slots.collect::<BTreeMap<_, _>>().to_json().into()))
    }

    /// The slot's game, then the server's own, whose names are valid in every game.
    fn packages(&self, slot: SlotId) -> impl Iterator<Item = (&GamePackage, &GameIndex)> {
        let game = self.multiworld.slot(slot).map(|slot| slot.info.game.as_str());
        let games = game.into_iter().chain([GamePackage::ARCHIPELAGO]);
        games.filter_map(|game| self.multiworld.games.get(game).zip(self.games.get(game)))
    }
}
