//! Items and locations by name.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use tombolo_multiworld::Multiworld;
use tombolo_protocol::{GamePackage, ItemId, LocationId, SlotId};

pub(in crate::room) struct Names {
    multiworld: Arc<Multiworld>,
    games: HashMap<String, OnceLock<Positions>>,
}

/// Where each id is in its game's package.
struct Positions {
    items: HashMap<ItemId, usize>,
    locations: HashMap<LocationId, usize>,
}

impl Names {
    pub fn new(multiworld: Arc<Multiworld>) -> Self {
        Self { games: multiworld.games.keys().map(|game| (game.clone(), OnceLock::new())).collect(), multiworld }
    }

    /// Slot 0 stands for the host.
    pub fn slot(&self, slot: SlotId) -> &str {
        self.multiworld.slot(slot).map_or("The host", |slot| &slot.info.name)
    }

    pub fn item(&self, receiver: SlotId, item: ItemId) -> Cow<'_, str> {
        let name = self.packages(receiver).find_map(|(game, at)| game.item_name_to_id.get_index(*at.items.get(&item)?));
        name.map_or_else(|| format!("Item {item}").into(), |(name, _)| name.into())
    }

    pub fn location(&self, finder: SlotId, location: LocationId) -> Cow<'_, str> {
        let mut packages = self.packages(finder);
        let name = packages.find_map(|(game, at)| game.location_name_to_id.get_index(*at.locations.get(&location)?));
        name.map_or_else(|| format!("Location {location}").into(), |(name, _)| name.into())
    }

    /// The slot's game, then the server's own, whose names hold in every game.
    fn packages(&self, slot: SlotId) -> impl Iterator<Item = (&GamePackage, &Positions)> {
        let game = self.multiworld.slot(slot).map(|slot| slot.info.game.as_str());
        game.into_iter().chain([GamePackage::ARCHIPELAGO]).filter_map(|game| {
            let package = self.multiworld.games.get(game)?;
            let positions = self.games.get(game)?.get_or_init(|| Positions {
                items: package.item_name_to_id.values().copied().zip(0..).collect(),
                locations: package.location_name_to_id.values().copied().zip(0..).collect(),
            });
            Some((package, positions))
        })
    }
}
