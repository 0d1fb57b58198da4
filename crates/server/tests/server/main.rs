//! A room on a loopback port, and clients that behave well and badly.

mod client;
mod compression;
mod limits;
mod pages;
mod ports;
mod storing;
mod watching;

use std::net::SocketAddr;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use client::Client;
use tombolo_multiworld::{Multiworld, Placement, Slot};
use tombolo_protocol::{ItemFlags, ItemId, LocationId, SlotId, Value};
use tombolo_room::{Options, Room};
use tombolo_server::{Driver, Listener, RoomHandle, ServerError, Settings};

const PATIENCE: Duration = Duration::from_secs(30);

/// Slots `P1` to `P12`, each with locations 1 to 100 that hold the next slot's items.
fn room() -> Room {
    let mut multiworld = Multiworld::new("42");
    for number in 1..=12 {
        let mut slot = Slot::player(format!("P{number}"), "Archipelago");
        let place = |id| Placement::new(LocationId(id), ItemId(id), SlotId(number % 12 + 1), ItemFlags::empty());
        slot.locations = (1..=100).map(place).collect();
        slot.slot_data = Value::object([("numbers", Value::list(0..3000))]);
        multiworld.add_slot(slot);
    }
    Room::new(multiworld, Options::default()).unwrap()
}

fn loopback() -> Listener {
    Listener::bind(Some("127.0.0.1"), 0).unwrap()
}

struct Server {
    address: SocketAddr,
    room: RoomHandle,
    thread: Option<JoinHandle<Result<(), ServerError>>>,
}

impl Server {
    fn start(driver: Driver, listener: Listener) -> Self {
        let (address, room) = (listener.addresses()[0], driver.handle());
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        let serve = async {
            tokio::spawn(listener.serve(driver.handle()));
            driver.run().await
        };
        Self { address, room, thread: Some(std::thread::spawn(move || runtime.block_on(serve))) }
    }

    fn with(change: impl FnOnce(&mut Settings)) -> Self {
        let mut settings = Settings::default();
        change(&mut settings);
        Self::start(Driver::new(room(), settings), loopback().with_monitoring())
    }

    fn plain() -> Self {
        Self::with(|_| {})
    }

    fn metric(&self, name: &str) -> u64 {
        let page = client::get(self.address, "/metrics");
        page.lines().find_map(|line| line.strip_prefix(&format!("tombolo_{name} "))).unwrap().parse().unwrap()
    }

    fn ended(mut self) -> Result<(), ServerError> {
        self.thread.take().unwrap().join().unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.room.stop();
    }
}

fn eventually(mut condition: impl FnMut() -> bool) {
    let began = Instant::now();
    while !condition() {
        assert!(began.elapsed() < PATIENCE, "it never happened");
        std::thread::sleep(Duration::from_millis(5));
    }
}
