//! What an `.apsave` file holds.

mod read;
mod write;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::time::SystemTime;

use tombolo_protocol::{ClientStatus, Hint, LocationId, Map, NetworkItem, SlotId};

use crate::{FileError, FormatError, Multiworld};

/// The `version` entry of the saves that Archipelago 0.4 to 0.6 write.
const VERSION: u8 = 2;

/// A room's progress, as Archipelago's server saves it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Save {
    /// A copy of [`Multiworld::connect_names`], by which Archipelago recognises its save.
    pub connect_names: BTreeMap<String, SlotId>,
    /// The slots that have any progress.
    pub slots: BTreeMap<SlotId, SavedSlot>,
    /// Data storage.
    pub stored_data: Map,
    /// The room's options by their names in `/option`. Archipelago needs all ten, or none.
    pub game_options: Map,
}

/// One slot's progress.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SavedSlot {
    /// Its checked locations.
    pub checked: BTreeSet<LocationId>,
    /// Every item that it has received, in order, without its start inventory.
    pub received: Vec<NetworkItem>,
    /// The part of `received` that goes to a client which gives itself the items of its own world.
    pub received_from_others: Vec<NetworkItem>,
    /// The hints that concern it, as finder or receiver.
    pub hints: Vec<Hint>,
    /// How many hints it has paid for.
    pub hints_used: u32,
    /// The name that it has chosen.
    pub alias: Option<String>,
    /// How far it is.
    pub status: ClientStatus,
    /// When it last checked a new location.
    pub last_activity: Option<SystemTime>,
    /// When it last connected or left.
    pub last_connection: Option<SystemTime>,
    /// For a group, the members that have collected.
    pub group_collected: BTreeSet<SlotId>,
}

impl Save {
    /// The save of a room in which nothing has happened.
    pub fn new(multiworld: &Multiworld) -> Self {
        Self { connect_names: multiworld.connect_names.clone(), ..Self::default() }
    }

    /// Reads an `.apsave` file.
    pub fn open(path: &Path) -> Result<Self, FileError> {
        crate::error::read_file(path, Self::from_bytes)
    }

    /// Reads the bytes of an `.apsave` file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, FormatError> {
        read::save(bytes)
    }

    /// The bytes of an `.apsave` file.
    pub fn to_bytes(&self) -> Vec<u8> {
        crate::zlib::deflate(Vec::new(), &write::save(self), crate::Packing::Compressed)
    }

    /// Whether this can be a save of `multiworld`.
    ///
    /// A save does not name its seed, and a group that plays again keeps its names. So every found and hinted item
    /// must also be where the multiworld has it.
    pub fn belongs_to(&self, multiworld: &Multiworld) -> bool {
        let holds = |finder, location, item| multiworld.placement(finder, location).is_some_and(|at| at.item == item);
        let fits = |(&id, slot): (&SlotId, &SavedSlot)| {
            // Cheated items come from locations -1 and -2.
            let mut found = slot.received.iter().filter(|item| !matches!(item.location.0, -2 | -1));
            multiworld.slot(id).is_some()
                && slot.checked.iter().all(|&location| multiworld.placement(id, location).is_some())
                && found.all(|item| holds(item.player, item.location, item.item))
                && slot.hints.iter().all(|hint| holds(hint.finding_player, hint.location, hint.item))
        };
        self.connect_names == multiworld.connect_names && self.slots.iter().all(fits)
    }
}
