//! The client against the real server, through good connections and bad.

mod connecting;
mod network;
mod playing;
mod racing;
mod scripted;
mod sharing;

use network::{PATIENCE, Relay, Server, config};
use tombolo_client::{Client, Error, Event, Reply};
use tombolo_multiworld::{Multiworld, Placement, Slot};
use tombolo_protocol::{GamePackage, ItemFlags, ItemId, LocationId, SlotId, Value};

const SLOTS: u32 = 12;

/// Slots `P1` to `P12` of the game Chests. Each `Chest n` holds the next slot's `Coin n`. `P12` plays Other.
fn multiworld(seed_name: &str) -> Multiworld {
    let mut package = GamePackage::default();
    package.item_name_to_id.extend((1..=500).map(|id| (format!("Coin {id}"), ItemId(id))));
    package.location_name_to_id.extend((1..=500).map(|id| (format!("Chest {id}"), LocationId(id))));
    package.seal();
    let mut multiworld = Multiworld::new(seed_name);
    multiworld.games.extend(["Chests", "Other"].map(|game| (game.into(), package.clone())));
    for number in 1..=SLOTS {
        let mut slot = Slot::player(format!("P{number}"), if number == SLOTS { "Other" } else { "Chests" });
        let place = |id| Placement::new(LocationId(id), ItemId(id), SlotId(number % SLOTS + 1), ItemFlags::USEFUL);
        slot.locations = (1..=100).map(place).collect();
        slot.slot_data = Value::object([("number", number)]);
        multiworld.add_slot(slot);
    }
    multiworld
}

fn server() -> Server {
    Server::start(multiworld("42"))
}

fn join(address: std::net::SocketAddr, name: &str) -> Client {
    let client = Client::start(config(address, name)).unwrap();
    done(client.confirm());
    client
}

#[track_caller]
fn outcome<T>(mut reply: Reply<T>) -> Result<T, Error> {
    reply.wait_for(PATIENCE).expect("the reply never came")
}

#[track_caller]
fn done<T>(reply: Reply<T>) -> T {
    outcome(reply).unwrap()
}

/// Skips events until `pick` takes one.
#[track_caller]
fn next<T>(client: &Client, mut pick: impl FnMut(Event) -> Option<T>) -> T {
    std::iter::from_fn(|| client.wait_for_event(PATIENCE)).find_map(&mut pick).expect("the event never came")
}

/// Every event that the server has caused so far.
fn events(client: &Client) -> Vec<Event> {
    done(client.confirm());
    std::iter::from_fn(|| client.poll()).collect()
}

fn items(events: Vec<Event>) -> Vec<(usize, i64)> {
    let item = |event| if let Event::Item { index, item } = event { Some((index, item.id.0)) } else { None };
    events.into_iter().filter_map(item).collect()
}

fn chests(ids: impl IntoIterator<Item = i64>) -> impl Iterator<Item = LocationId> {
    ids.into_iter().map(LocationId)
}
