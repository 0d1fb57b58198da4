//! What has no fixed size crosses to C as JSON.

use tombolo_client::protocol::{Hint, Value};
use tombolo_client::{Death, Item, Meaning, Message, Part, Player, Room};

macro_rules! object {
    ($($key:literal: $value:expr),+ $(,)?) => {
        Value::object([$(($key, Value::from($value))),+])
    };
}
pub(crate) use object;

pub(crate) fn item(item: &Item) -> Value {
    object! {
        "item": item.id, "name": &item.name, "flags": item.flags.bits(),
        "receiver": item.receiver, "receiver_name": &item.receiver_name,
        "finder": item.finder, "finder_name": &item.finder_name,
        "location": item.location, "location_name": &item.location_name,
    }
}

pub(crate) fn message(message: &Message) -> Value {
    object! {
        "kind": message.kind.as_ref().map(|kind| kind.name()),
        "slot": message.slot,
        "item": message.item.as_ref().map(item),
        "parts": Value::list(message.parts.iter().map(part)),
    }
}

fn part(Part { text, meaning, .. }: &Part) -> Value {
    match meaning {
        Meaning::Player { slot, is_me } => object! { "text": text, "kind": "player", "slot": *slot, "is_me": *is_me },
        Meaning::Item { id, flags, .. } => object! { "text": text, "kind": "item", "item": *id, "flags": flags.bits() },
        Meaning::Location { id, .. } => object! { "text": text, "kind": "location", "location": *id },
        Meaning::Entrance => object! { "text": text, "kind": "entrance" },
        Meaning::HintStatus(status) => object! { "text": text, "kind": "hint_status", "status": status.code() },
        Meaning::Colored(colors) => object! { "text": text, "kind": "color", "colors": colors.clone() },
        _ => object! { "text": text, "kind": "text" },
    }
}

pub(crate) fn death(death: &Death) -> Value {
    object! { "source": &death.source, "cause": death.cause.clone(), "time": death.time }
}

pub(crate) fn room(room: &Room) -> Value {
    let player = |it: &Player| {
        object! { "slot": it.slot, "name": &it.name, "alias": &it.alias, "game": &it.game, "members": it.members.clone() }
    };
    let hint = |it: &Hint| {
        object! {
            "item": it.item, "flags": it.item_flags.bits(), "receiver": it.receiving_player, "finder": it.finding_player,
            "location": it.location, "entrance": &it.entrance, "found": it.found, "status": it.status.code(),
        }
    };
    let allowed = &room.permissions;
    object! {
        "seed_name": &room.seed_name, "server_version": room.server_version.to_string(),
        "team": room.team, "slot": room.slot, "game": room.game(),
        "hint_points": room.hint_points, "hint_price": room.hint_price(),
        "release": allowed.release.name(), "collect": allowed.collect.name(), "remaining": allowed.remaining.name(),
        "players": Value::list(room.players().map(player)),
        "hints": Value::list(room.hints.iter().map(hint)),
    }
}
