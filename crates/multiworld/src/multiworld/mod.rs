//! What a `.archipelago` file holds.

mod read;
mod write;

use std::collections::BTreeMap;
use std::ops::Deref;
use std::path::Path;

use tombolo_protocol::{
    GamePackage, Hint, ItemFlags, ItemId, LocationId, Map, NetworkSlot, SlotId, SlotType, Value, Version,
};

use crate::{FileError, FormatError, Packing};

/// The first byte of a `.archipelago` file.
const FORMAT: u8 = 3;

/// Everything that a room needs to know about a generated game.
///
/// In one that was read from a file, every [`SlotId`] names a slot.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Multiworld {
    /// The seed's public name.
    pub seed_name: String,
    /// The Archipelago release that made the file, or that it stands for.
    pub generator_version: Version,
    /// The oldest server that may host the file.
    pub minimum_server_version: Version,
    /// Whether clients are asked to hide spoilers.
    pub race_mode: bool,
    /// Players, then item-link groups. Slot `n` is at index `n - 1`.
    pub slots: Vec<Slot>,
    /// The names with which clients log in. Some games add one that is stored in the ROM.
    pub connect_names: BTreeMap<String, SlotId>,
    /// The data package of each game, the server's own included.
    pub games: BTreeMap<String, GamePackage>,
    /// The `server_options` of the generator's `host.yaml`, which a server uses on request.
    pub server_options: Map,
}

/// One player's world, or an item-link group.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Slot {
    /// Its name, game and kind.
    pub info: NetworkSlot,
    /// What is at its locations. A group has none.
    pub locations: Locations,
    /// What the game's client is told when it connects; `Null` for a group.
    pub slot_data: Value,
    /// The items that it starts with.
    pub start_inventory: Vec<ItemId>,
    /// The hints that it starts with, as finder or receiver.
    pub start_hints: Vec<Hint>,
    /// The entrances that hints name for its locations.
    pub entrances: BTreeMap<LocationId, String>,
    /// The oldest client that may play it.
    pub minimum_client_version: Version,
}

/// The item at one location.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placement {
    /// The location, in its own slot's game.
    pub location: LocationId,
    /// The item, in its receiver's game.
    pub item: ItemId,
    /// The player or group that gets the item.
    pub receiver: SlotId,
    /// The item's worth.
    pub flags: ItemFlags,
    /// The sphere in which the location opens, from 0. Files from before 0.5 have none.
    pub sphere: Option<u32>,
}

/// A slot's placements in order of location id, so that a position in the slice is a dense index.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Locations(Vec<Placement>);

impl Multiworld {
    /// A multiworld with no slots yet, which knows only the server's own game.
    pub fn new(seed_name: impl Into<String>) -> Self {
        Self {
            seed_name: seed_name.into(),
            generator_version: Version::CURRENT,
            minimum_server_version: Version::new(0, 5, 0),
            race_mode: false,
            slots: Vec::new(),
            connect_names: BTreeMap::new(),
            games: [(GamePackage::ARCHIPELAGO.into(), GamePackage::archipelago())].into(),
            server_options: Map::new(),
        }
    }

    /// Appends a slot and, unless it is a group, lets clients log in with its name.
    pub fn add_slot(&mut self, slot: Slot) -> SlotId {
        let id = SlotId(self.slots.len() as u32 + 1);
        if slot.info.kind != SlotType::Group {
            self.connect_names.insert(slot.info.name.clone(), id);
        }
        self.slots.push(slot);
        id
    }

    /// The slot with this id.
    pub fn slot(&self, id: SlotId) -> Option<&Slot> {
        self.slots.get((id.0 as usize).checked_sub(1)?)
    }

    /// Every slot with its id, in order.
    pub fn numbered_slots(&self) -> impl Iterator<Item = (SlotId, &Slot)> + Clone {
        (1..).map(SlotId).zip(&self.slots)
    }

    /// What is at a slot's location.
    pub fn placement(&self, slot: SlotId, location: LocationId) -> Option<&Placement> {
        let locations = &self.slot(slot)?.locations;
        locations.get(locations.position(location)?)
    }

    /// Reads a `.archipelago` file, or a zip that holds one.
    pub fn open(path: &Path) -> Result<Self, FileError> {
        crate::error::read_file(path, Self::from_bytes)
    }

    /// Reads the bytes of a `.archipelago` file from Archipelago 0.4 to 0.6, or of a zip that holds one.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, FormatError> {
        read::multiworld(bytes)
    }

    /// The bytes of a `.archipelago` file, which depend on nothing but `self`.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.to_bytes_packed(Packing::Compressed)
    }

    /// Like [`Multiworld::to_bytes`], packed in this way.
    pub fn to_bytes_packed(&self, packing: Packing) -> Vec<u8> {
        crate::zlib::deflate(vec![FORMAT], &write::multiworld(self), packing)
    }
}

impl Slot {
    /// A player's slot with nothing in it yet.
    pub fn player(name: impl Into<String>, game: impl Into<String>) -> Self {
        let info = NetworkSlot { name: name.into(), game: game.into(), ..NetworkSlot::default() };
        Self { slot_data: Map::new().into(), ..Self::empty(info) }
    }

    /// An item link, whose items go to all its members.
    pub fn group(name: impl Into<String>, game: impl Into<String>, group_members: Vec<SlotId>) -> Self {
        Self::empty(NetworkSlot { name: name.into(), game: game.into(), kind: SlotType::Group, group_members })
    }

    fn empty(info: NetworkSlot) -> Self {
        Self {
            info,
            locations: Locations::default(),
            slot_data: Value::Null,
            start_inventory: Vec::new(),
            start_hints: Vec::new(),
            entrances: BTreeMap::new(),
            minimum_client_version: Version::new(0, 1, 6),
        }
    }
}

impl Placement {
    /// A placement whose sphere is not known.
    pub const fn new(location: LocationId, item: ItemId, receiver: SlotId, flags: ItemFlags) -> Self {
        Self { location, item, receiver, flags, sphere: None }
    }

    /// The same placement, in this sphere.
    pub const fn in_sphere(self, sphere: u32) -> Self {
        Self { sphere: Some(sphere), ..self }
    }
}

impl Locations {
    /// Where in the slice a location is.
    pub fn position(&self, location: LocationId) -> Option<usize> {
        self.0.binary_search_by_key(&location, |placement| placement.location).ok()
    }
}

impl Deref for Locations {
    type Target = [Placement];

    fn deref(&self) -> &[Placement] {
        &self.0
    }
}

/// Of two placements at one location, the first is kept.
impl FromIterator<Placement> for Locations {
    fn from_iter<I: IntoIterator<Item = Placement>>(placements: I) -> Self {
        let mut placements = Vec::from_iter(placements);
        placements.sort_by_key(|placement| placement.location);
        placements.dedup_by_key(|placement| placement.location);
        placements.shrink_to_fit();
        Self(placements)
    }
}
