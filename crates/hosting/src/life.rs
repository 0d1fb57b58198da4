//! A room's task: take it, load it, run it until it is idle, and release it.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::watch;
use tokio::time::sleep;
use tombolo_multiworld::Multiworld;
use tombolo_room::{Options, Room};
use tombolo_server::{Driver, RoomHandle};
use tombolo_store::database::{Database, Holder, Lease, Node, RoomId, SeedId};

use crate::place::Awake;
use crate::{HostingError, Rooms};

/// The log is stored behind the game, so that it costs a check nothing. A crash loses this much of it.
const LOG_DELAY: Duration = Duration::from_secs(2);

/// How far a room's task is. The channel closes when the task ends.
#[derive(Clone)]
pub(crate) enum Stage {
    Waking,
    Awake(Awake),
    Elsewhere(Node),
    Missing,
    Failed(Arc<HostingError>),
}

/// A room's entry in [`Rooms::stages`], which goes when its task does, even by a panic.
struct Entry {
    rooms: Rooms,
    room: RoomId,
    stage: watch::Sender<Stage>,
}

impl Drop for Entry {
    fn drop(&mut self) {
        self.rooms.stages().remove(&self.room);
    }
}

pub(crate) fn begin(rooms: Rooms, room: RoomId) -> watch::Receiver<Stage> {
    let (stage, receiver) = watch::channel(Stage::Waking);
    tokio::spawn(async move {
        let entry = Entry { rooms, room, stage };
        let last = live(&entry).await.unwrap_or_else(|error| {
            tracing::error!("Cannot wake room {room}: {error}");
            Some(Stage::Failed(error.into()))
        });
        if let Some(last) = last {
            entry.stage.send_replace(last);
        }
    });
    receiver
}

pub(crate) async fn ended(mut stage: watch::Receiver<Stage>) {
    while stage.changed().await.is_ok() {}
}

/// Returns the last stage, unless the room has run.
async fn live(Entry { rooms, room, stage }: &Entry) -> Result<Option<Stage>, HostingError> {
    let database = &rooms.0.database;
    // Anyone can ask for a made-up id, which must cost the rooms' commits nothing.
    let Some(entry) = database.room(*room).await? else { return Ok(Some(Stage::Missing)) };
    let lease = match database.take_room(*room, rooms.0.node.id).await? {
        Some(Holder::Caller(lease)) => lease,
        Some(Holder::Other(node)) => return Ok(Some(Stage::Elsewhere(node))),
        None => return Ok(Some(Stage::Missing)),
    };
    if entry.port.is_none() {
        rooms.give_port(*room).await;
    }
    let outcome = async {
        run(rooms, lease, load(rooms, lease, entry.seed).await?, stage).await;
        Ok(None)
    };
    let outcome = outcome.await;
    // If this fails, a later pulse does it.
    _ = database.release_room(lease).await;
    outcome
}

async fn load(rooms: &Rooms, lease: Lease, seed: SeedId) -> Result<Driver, HostingError> {
    let database = &rooms.0.database;
    let ((records, store), log) = tokio::try_join!(database.open_room(lease), database.room_log(lease.room))?;
    let room = with_multiworld(rooms, seed, |multiworld| {
        let mut room = Room::restore(multiworld, Options::default(), records)?;
        // All that a start puts out is how the stored options differ from the given ones, and none were given.
        room.take_output();
        Ok(room)
    });
    Ok(Driver::new(room.await?, rooms.0.config.settings.clone()).with_store(store).with_log(log).quietly())
}

/// Reads a seed's multiworld, and does `work` with it, on a thread that may block.
pub(crate) async fn with_multiworld<T: Send + 'static>(
    rooms: &Rooms,
    seed: SeedId,
    work: impl FnOnce(Multiworld) -> Result<T, HostingError> + Send + 'static,
) -> Result<T, HostingError> {
    let _turn = rooms.0.loads.acquire().await;
    let bytes = rooms.0.database.seed_multiworld(seed).await?.ok_or(HostingError::NoSuchSeed)?;
    let done = tokio::task::spawn_blocking(move || work(Multiworld::from_bytes(&bytes)?));
    done.await.map_err(|_| HostingError::Crashed)?
}

async fn run(rooms: &Rooms, lease: Lease, driver: Driver, stage: &watch::Sender<Stage>) {
    let (room, handle, database) = (lease.room, driver.handle(), &rooms.0.database);
    let mut stored = handle.log(0).last().map_or(0, |line| line.number);
    let (awake, running) = (Awake::new(lease, handle.clone()), tokio::spawn(driver.run()));
    stage.send_replace(Stage::Awake(awake.clone()));
    tracing::debug!("Room {room} is awake");

    let (mut changes, mut stopping) = (handle.changes(), rooms.0.stopping.subscribe());
    let keep_log = async {
        loop {
            sleep(LOG_DELAY).await;
            if store_log(database, lease, &handle, &mut stored).await {
                _ = changes.changed().await;
            }
        }
    };
    tokio::select! {
        () = awake.unused_for(rooms.0.config.idle) => {}
        _ = stopping.wait_for(|stopping| *stopping) => {}
        () = handle.stopped() => {}
        () = keep_log => {}
    }
    awake.close();
    handle.stop();
    match running.await {
        Ok(Ok(())) => tracing::debug!("Room {room} is asleep"),
        Ok(Err(error)) => tracing::warn!("Room {room} has stopped here, and its clients must reconnect: {error}"),
        Err(error) => tracing::error!("Room {room} has failed, and starts again from what it had stored: {error}"),
    }
    store_log(database, lease, &handle, &mut stored).await;
}

/// Stores the lines after number `stored`, and returns whether that worked.
async fn store_log(database: &Database, lease: Lease, handle: &RoomHandle, stored: &mut u64) -> bool {
    let lines = handle.log(*stored);
    let last = lines.last().map_or(*stored, |line| line.number);
    database.append_log(lease, lines).await.map(|()| *stored = last).is_ok()
}

impl Rooms {
    /// The rooms that are running here.
    pub(crate) fn awake(&self) -> Vec<(Lease, RoomHandle)> {
        let awake = |stage: &watch::Receiver<Stage>| match &*stage.borrow() {
            Stage::Awake(awake) => Some((awake.lease, awake.handle.clone())),
            _ => None,
        };
        self.stages().values().filter_map(awake).collect()
    }
}
