//! Nodes in one process, on one SQLite database. `cargo xtask cluster` runs real processes on PostgreSQL.

mod client;
mod nodes;
mod ports;
mod sleeping;

use std::net::{SocketAddr, TcpListener};
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU16, Ordering};
use std::time::{Duration, Instant};

use client::Client;
use hyper::{Request, Response};
use tempfile::TempDir;
use tokio::runtime::Runtime;
use tokio::sync::oneshot;
use tombolo_hosting::{Config, HostingError, Place, Rooms, socket_path};
use tombolo_multiworld::{Multiworld, Placement, Slot};
use tombolo_protocol::{ItemFlags, ItemId, LocationId, SlotId};
use tombolo_server::{Body, Listener, Pages, Visitor};
use tombolo_store::database::{Database, NewSeed, OwnerId, RoomEntry, RoomId, SeedId};

const PATIENCE: Duration = Duration::from_secs(30);

/// A database with a seed in which Ada has locations 1 to 9.
struct Site {
    database: Database,
    seed: SeedId,
    runtime: Runtime,
    _folder: TempDir,
}

struct Node {
    rooms: Rooms,
    web: SocketAddr,
    stop: oneshot::Sender<()>,
    serving: tokio::task::JoinHandle<Result<(), HostingError>>,
}

impl Site {
    fn new() -> Self {
        let mut slot = Slot::player("Ada", "Archipelago");
        let place = |id| Placement::new(LocationId(id), ItemId(id), SlotId(1), ItemFlags::empty());
        slot.locations = (1..=9).map(place).collect();
        let mut multiworld = Multiworld::new("42");
        multiworld.add_slot(slot);
        multiworld.server_options.extend([("hint_cost".into(), 20.into()), ("port".into(), 1.into())]);

        let (folder, runtime) = (tempfile::tempdir().unwrap(), Runtime::new().unwrap());
        let database = runtime.block_on(Database::sqlite(folder.path())).unwrap();
        let seed = NewSeed::new(OwnerId::random(), multiworld.to_bytes(), &multiworld);
        Self { seed: runtime.block_on(database.add_seed(seed)).unwrap(), database, runtime, _folder: folder }
    }

    fn wait<T>(&self, work: impl Future<Output = T>) -> T {
        self.runtime.block_on(work)
    }

    /// A node whose rooms have no ports, unless `change` says so.
    fn node(&self, change: impl FnOnce(&mut Config)) -> Node {
        let mut config = Config::default();
        (config.host, config.ports) = (Some("127.0.0.1".into()), RangeInclusive::new(1, 0));
        change(&mut config);
        let rooms = self.wait(Rooms::start(self.database.clone(), config)).unwrap();
        let (listener, (stop, stopped)) = (Listener::bind(Some("127.0.0.1"), 0).unwrap(), oneshot::channel());
        let (web, node, for_pages) = (listener.addresses()[0], rooms.clone(), rooms.clone());
        let pages = Pages::new(tower::service_fn(move |request| {
            let rooms = for_pages.clone();
            async move { Ok(page(rooms, web, request).await) }
        }));
        let serving = self.runtime.spawn(async move { node.serve(listener, pages, async { _ = stopped.await }).await });
        Node { rooms, web, stop, serving }
    }

    fn room(&self, node: &Node) -> RoomEntry {
        self.wait(node.rooms.create(self.seed, OwnerId::random(), &[])).unwrap()
    }

    fn entry(&self, room: RoomId) -> RoomEntry {
        self.wait(self.database.room(room)).unwrap().unwrap()
    }

    fn stop(&self, node: Node) {
        drop(node.stop);
        self.wait(node.serving).unwrap().unwrap();
    }
}

impl Node {
    fn play(&self, room: RoomId) -> Client {
        Client::playing(self.web, &socket_path(room))
    }
}

/// `/ROOM` says which node has the room, and who is asking.
async fn page(rooms: Rooms, web: SocketAddr, request: Request<hyper::body::Incoming>) -> Response<Body> {
    let Visitor { address, secure, .. } = *request.extensions().get().unwrap();
    match rooms.find(request.uri().path()[1..].parse().unwrap()).await.unwrap() {
        Place::Elsewhere(node) => node.pass(request).await,
        Place::Here(_) => {
            let text = format!("at {web} for {address}, secure: {secure}");
            tombolo_server::front::Answer::text(hyper::StatusCode::OK, text).into_response()
        }
    }
}

/// Free ports in a row, from below those that the system hands out.
fn free_ports(count: u16) -> RangeInclusive<u16> {
    static NEXT: AtomicU16 = AtomicU16::new(0);
    loop {
        let first = 10_000 + (std::process::id() % 100) as u16 * 100 + NEXT.fetch_add(count, Ordering::Relaxed);
        if (first..first + count).all(|port| TcpListener::bind(at(port)).is_ok()) {
            return first..=first + count - 1;
        }
    }
}

fn at(port: u16) -> SocketAddr {
    ([127, 0, 0, 1], port).into()
}

fn eventually(mut condition: impl FnMut() -> bool) {
    let began = Instant::now();
    while !condition() {
        assert!(began.elapsed() < PATIENCE, "it never happened");
        std::thread::sleep(Duration::from_millis(5));
    }
}
