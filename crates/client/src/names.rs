//! One game's names, both ways.

use std::collections::HashMap;

use tombolo_protocol::{GamePackage, ItemId, LocationId};

/// The names of one game's items and locations.
#[derive(Debug)]
pub struct Names {
    package: GamePackage,
    items: HashMap<ItemId, usize>,
    locations: HashMap<LocationId, usize>,
}

impl Names {
    pub(crate) fn new(package: GamePackage) -> Self {
        Self {
            items: package.item_name_to_id.values().copied().zip(0..).collect(),
            locations: package.location_name_to_id.values().copied().zip(0..).collect(),
            package,
        }
    }

    pub(crate) fn checksum(&self) -> Option<&str> {
        self.package.checksum.as_deref()
    }

    /// An item's name.
    pub fn item_name(&self, item: ItemId) -> Option<&str> {
        Some(self.package.item_name_to_id.get_index(*self.items.get(&item)?)?.0)
    }

    /// A location's name.
    pub fn location_name(&self, location: LocationId) -> Option<&str> {
        Some(self.package.location_name_to_id.get_index(*self.locations.get(&location)?)?.0)
    }

    /// The item with exactly this name.
    pub fn item_id(&self, name: &str) -> Option<ItemId> {
        self.package.item_name_to_id.get(name).copied()
    }

    /// The location with exactly this name.
    pub fn location_id(&self, name: &str) -> Option<LocationId> {
        self.package.location_name_to_id.get(name).copied()
    }

    /// Every item of the game, in its own order.
    pub fn items(&self) -> impl Iterator<Item = (&str, ItemId)> {
        self.package.item_name_to_id.iter().map(|(name, id)| (&**name, *id))
    }

    /// Every location of the game, in its own order. A slot may have only some.
    pub fn locations(&self) -> impl Iterator<Item = (&str, LocationId)> {
        self.package.location_name_to_id.iter().map(|(name, id)| (&**name, *id))
    }
}
