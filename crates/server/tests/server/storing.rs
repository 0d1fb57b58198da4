use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tombolo_room::Record;
use tombolo_store::{Problem, Store, StoreError};

use crate::client::{get, is};
use crate::*;

#[derive(Clone, Default)]
struct Disk {
    full: Arc<AtomicBool>,
}

impl Store for Disk {
    fn commit(&mut self, _: &[Record]) -> Result<(), StoreError> {
        if self.full.load(Ordering::SeqCst) { Err(StoreError::new("test", Problem::DiskFull)) } else { Ok(()) }
    }
}

fn storing() -> (Server, Disk) {
    let disk = Disk::default();
    let driver = Driver::new(room(), Settings::default()).with_store(disk.clone());
    (Server::start(driver, loopback().with_monitoring()), disk)
}

/// A finder and its receiver, after a check that cannot be stored.
fn stalled(server: &Server, disk: &Disk) -> [Client; 2] {
    let mut clients = ["P1", "P2"].map(|slot| Client::playing(server.address, slot));
    clients.iter_mut().for_each(|client| drop(client.drain()));
    disk.full.store(true, Ordering::SeqCst);
    clients[0].check(1);
    eventually(|| get(server.address, "/health").starts_with("HTTP/1.1 503"));
    clients
}

#[test]
fn a_check_that_cannot_be_stored_is_told_to_no_one() {
    let (server, disk) = storing();
    let clients = stalled(&server, &disk);
    server.room.stop();
    for mut client in clients {
        let next = client.frames.read(None).unwrap().unwrap();
        assert_eq!(next.payload()[..2], 1001u16.to_be_bytes());
    }
    assert!(matches!(server.ended(), Err(ServerError::Store(_))));
}

#[test]
fn the_room_goes_on_once_it_can_store_again() {
    let (server, disk) = storing();
    let [mut finder, mut receiver] = stalled(&server, &disk);
    disk.full.store(false, Ordering::SeqCst);
    finder.expect("RoomUpdate");
    receiver.expect("ReceivedItems");
    assert!(get(server.address, "/health").starts_with("HTTP/1.1 200"));
}

#[test]
fn resending_checks_writes_nothing() {
    let (server, _) = storing();
    let mut client = Client::playing(server.address, "P1");
    client.check(1);
    client.drain();
    let commits = server.metric("commits_total");
    (0..100).for_each(|_| client.check(1));
    assert!(!client.drain().iter().any(|packet| is(packet, "RoomUpdate")));
    assert_eq!(server.metric("commits_total"), commits);
}

#[test]
fn exit_says_goodbye_to_clients() {
    let (server, _) = storing();
    let mut client = Client::playing(server.address, "P1");
    server.room.console("/exit");
    assert_eq!(client.close_code(), Some(1001));
    drop(client);
    server.ended().unwrap();
}

#[test]
fn an_idle_room_stops_by_itself_if_asked_to() {
    Server::with(|settings| settings.auto_shutdown = Some(Duration::from_millis(50))).ended().unwrap();
}
