//! What is true of a game whatever its options.

use std::sync::Arc;

use tombolo_logic::{ItemTable, Name};
use tombolo_options::GameSchema;
use tombolo_protocol::{GamePackage, Version};

use crate::Origins;

/// A game's name, options, ids and groups.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GameInfo {
    /// Its name, options and groups, as player files see them.
    pub schema: Arc<GameSchema>,
    /// Its ids and groups, as clients see them.
    pub package: GamePackage,
    /// Its items, as rules see them.
    pub items: ItemTable,
    /// The name of the region where the player starts.
    pub origin: Name,
    /// The oldest client that can play it.
    pub minimum_client_version: Version,
    /// Whether the spoiler should show the way to each of its locations in the playthrough.
    pub has_paths: bool,
    /// Where its files define its parts, for messages to its author.
    pub origins: Arc<Origins>,
}

impl GameInfo {
    /// Joins a game's options with its ids.
    ///
    /// The schema gets the package's names and groups, and the package gets its checksum and the groups `Everything`
    /// and `Everywhere`. The origin is called `Menu`.
    pub fn new(mut schema: GameSchema, mut package: GamePackage) -> Self {
        schema.items.extend(package.item_name_to_id.keys());
        schema.locations.extend(package.location_name_to_id.keys());
        package.item_name_groups.iter().for_each(|(group, members)| schema.items.add_group(group, members));
        package.location_name_groups.iter().for_each(|(group, members)| schema.locations.add_group(group, members));
        package.item_name_groups.insert("Everything".into(), package.item_name_to_id.keys().cloned().collect());
        package.location_name_groups.insert("Everywhere".into(), package.location_name_to_id.keys().cloned().collect());
        package.seal();
        Self {
            schema: Arc::new(schema),
            items: ItemTable::new(package.item_name_to_id.iter().map(|(name, &id)| (name.as_str(), id))),
            package,
            origin: "Menu".into(),
            minimum_client_version: Version::new(0, 1, 6),
            has_paths: false,
            origins: Arc::default(),
        }
    }

    /// The name that player files use.
    pub fn name(&self) -> &str {
        &self.schema.name
    }
}
