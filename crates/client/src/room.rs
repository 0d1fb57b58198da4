//! What a client knows of its room.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use tombolo_protocol::server::{Connected, Permissions, RoomInfo, RoomUpdate};
use tombolo_protocol::{
    GamePackage, Hint, ItemFlags, ItemId, LocationId, NetworkItem, NetworkPlayer, SlotId, SlotType, Value, Version,
};

use crate::Names;

/// The room at one moment, as seen from the client's slot.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Room {
    /// Names the multiworld.
    pub seed_name: String,
    /// The Archipelago version that the server speaks.
    pub server_version: Version,
    /// The version that generated the multiworld.
    pub generator_version: Version,
    /// The server's features.
    pub server_tags: Vec<String>,
    /// Whether logging in needs a password.
    pub has_password: bool,
    /// When release, collect and remaining may be used.
    pub permissions: Permissions,
    /// The price of a hint, in percent of the slot's locations; see [`Room::hint_price`].
    pub hint_cost: i64,
    /// The hint points that a check earns.
    pub location_check_points: i64,
    /// The slot's hint points.
    pub hint_points: i64,
    /// The client's team.
    pub team: u32,
    /// The client's slot.
    pub slot: SlotId,
    /// The slot's checked locations, with those that the server has yet to hear of.
    pub checked: BTreeSet<LocationId>,
    /// The slot's other locations.
    pub missing: BTreeSet<LocationId>,
    /// Every item that the slot has received, in order.
    pub received: Vec<NetworkItem>,
    /// The hints for the slot's items and locations.
    pub hints: Vec<Hint>,
    slot_data: Arc<Value>,
    players: Arc<BTreeMap<SlotId, Player>>,
    pub(crate) names: Arc<BTreeMap<String, Arc<Names>>>,
}

/// A slot of the client's team.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Player {
    /// Its number.
    pub slot: SlotId,
    /// Its name.
    pub name: String,
    /// The name to show, which has its alias if it has one.
    pub alias: String,
    /// Its game.
    pub game: String,
    /// Player, spectator or item link.
    pub kind: SlotType,
    /// The members of an item link.
    pub members: Vec<SlotId>,
}

/// An item and its place, with their names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Item {
    /// The item, in its receiver's game.
    pub id: ItemId,
    /// Its name.
    pub name: String,
    /// Its worth.
    pub flags: ItemFlags,
    /// Who gets it.
    pub receiver: SlotId,
    /// The receiver's alias.
    pub receiver_name: String,
    /// In whose world it lies; 0 for the server.
    pub finder: SlotId,
    /// The finder's alias.
    pub finder_name: String,
    /// Where it lies; -1 for a cheated item and -2 for a starting item.
    pub location: LocationId,
    /// That location's name.
    pub location_name: String,
}

impl Room {
    pub(crate) fn new(info: &RoomInfo, login: Connected, names: BTreeMap<String, Arc<Names>>) -> Self {
        let players = login.slot_info.into_iter().map(|(slot, info)| {
            let (alias, members) = (info.name.clone(), info.group_members);
            (slot, Player { slot, name: info.name, alias, game: info.game, kind: info.kind, members })
        });
        let mut room = Self {
            seed_name: info.seed_name.clone(),
            server_version: info.version,
            generator_version: info.generator_version,
            server_tags: info.tags.clone(),
            has_password: info.password,
            permissions: info.permissions.clone(),
            hint_cost: info.hint_cost,
            location_check_points: info.location_check_points,
            hint_points: login.hint_points,
            team: login.team,
            slot: login.slot,
            checked: login.checked_locations.into_iter().collect(),
            missing: login.missing_locations.into_iter().collect(),
            received: Vec::new(),
            hints: Vec::new(),
            slot_data: Arc::new(login.slot_data.unwrap_or_default()),
            players: Arc::new(players.collect()),
            names: Arc::new(names),
        };
        room.set_aliases(login.players);
        room
    }

    /// Takes in all but the checked locations.
    pub(crate) fn update(&mut self, update: RoomUpdate) {
        self.hint_points = update.hint_points.unwrap_or(self.hint_points);
        self.hint_cost = update.hint_cost.unwrap_or(self.hint_cost);
        self.location_check_points = update.location_check_points.unwrap_or(self.location_check_points);
        if let Some(permissions) = update.permissions {
            self.permissions = permissions;
        }
        if let Some(players) = update.players {
            self.set_aliases(players);
        }
    }

    fn set_aliases(&mut self, listed: Vec<NetworkPlayer>) {
        let players = Arc::make_mut(&mut self.players);
        for listed in listed.into_iter().filter(|listed| listed.team == self.team) {
            players.entry(listed.slot).and_modify(|player| player.alias = listed.alias);
        }
    }

    /// Marks locations as checked, and returns those that were missing.
    pub(crate) fn mark(&mut self, locations: impl IntoIterator<Item = LocationId>) -> Vec<LocationId> {
        let news: Vec<_> = locations.into_iter().filter(|location| self.missing.remove(location)).collect();
        self.checked.extend(&news);
        news
    }

    /// What the game's generator left for its client; null if it was not asked for.
    pub fn slot_data(&self) -> &Value {
        &self.slot_data
    }

    /// The slot's game.
    pub fn game(&self) -> &str {
        self.game_of(self.slot)
    }

    fn game_of(&self, slot: SlotId) -> &str {
        self.player(slot).map_or(GamePackage::ARCHIPELAGO, |player| &player.game)
    }

    /// Every slot, in order.
    pub fn players(&self) -> impl Iterator<Item = &Player> {
        self.players.values()
    }

    /// One slot.
    pub fn player(&self, slot: SlotId) -> Option<&Player> {
        self.players.get(&slot)
    }

    /// Whether what goes to `slot` goes to this client: it is the client's own, or an item link that it is in.
    pub fn concerns_me(&self, slot: SlotId) -> bool {
        slot == self.slot || self.player(slot).is_some_and(|player| player.members.contains(&self.slot))
    }

    /// The hint points that one hint costs this slot.
    pub fn hint_price(&self) -> i64 {
        let locations = (self.checked.len() + self.missing.len()) as f64;
        // In floating point, because that is how the server rounds.
        if self.hint_cost == 0 { 0 } else { ((self.hint_cost as f64 * 0.01 * locations) as i64).max(1) }
    }

    /// The names in a game of this room.
    pub fn names(&self, game: &str) -> Option<&Names> {
        self.names.get(game).map(|names| &**names)
    }

    /// A slot's alias.
    pub fn player_name(&self, slot: SlotId) -> Cow<'_, str> {
        match self.player(slot) {
            Some(player) => Cow::Borrowed(&player.alias),
            None if slot == SlotId(0) => GamePackage::ARCHIPELAGO.into(),
            None => format!("Unknown player {slot}").into(),
        }
    }

    /// The name of an item in its receiver's game.
    pub fn item_name(&self, receiver: SlotId, item: ItemId) -> Cow<'_, str> {
        let name = self.names_for(receiver).find_map(|names| names.item_name(item));
        name.map_or_else(|| format!("Unknown item {item}").into(), Cow::Borrowed)
    }

    /// The name of a location in its finder's game.
    pub fn location_name(&self, finder: SlotId, location: LocationId) -> Cow<'_, str> {
        let name = self.names_for(finder).find_map(|names| names.location_name(location));
        name.map_or_else(|| format!("Unknown location {location}").into(), Cow::Borrowed)
    }

    /// The server's own ids, such as the cheat console's, are valid in every game.
    fn names_for(&self, slot: SlotId) -> impl Iterator<Item = &Names> {
        [self.game_of(slot), GamePackage::ARCHIPELAGO].into_iter().filter_map(|game| self.names(game))
    }

    /// Names an item whose `player` is its finder, as in [`Room::received`].
    pub fn describe(&self, item: NetworkItem, receiver: SlotId) -> Item {
        Item {
            id: item.item,
            name: self.item_name(receiver, item.item).into(),
            flags: item.flags,
            receiver,
            receiver_name: self.player_name(receiver).into(),
            finder: item.player,
            finder_name: self.player_name(item.player).into(),
            location: item.location,
            location_name: self.location_name(item.player, item.location).into(),
        }
    }

    pub(crate) fn hints_key(&self) -> String {
        format!("_read_hints_{}_{}", self.team, self.slot)
    }
}
