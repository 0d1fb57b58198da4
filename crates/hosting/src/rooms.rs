//! One node, and what can be asked of it.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::sync::{Semaphore, watch};
use tombolo_multiworld::Save;
use tombolo_protocol::Value;
use tombolo_room::{Options, Room};
use tombolo_server::front::{Door, MAX_VIEWERS, Relay};
use tombolo_server::{Listener, Pages};
use tombolo_store::database::{Database, Node, NodeId, OwnerId, RoomEntry, RoomId, SeedId};

use crate::life::{self, Stage};
use crate::ports::Ports;
use crate::pulse::{self, Seen};
use crate::routes::WebPort;
use crate::{Config, HostingError, OtherNode, Place};

/// How many multiworlds are read at once, which bounds the memory of a start at which all rooms are wanted.
const LOADS: usize = 4;
/// How long a stop waits for rooms to store their last changes and see their clients off.
const STOP_TIME: Duration = Duration::from_secs(15);

/// All the rooms of a database, as one node sees them.
#[derive(Clone)]
pub struct Rooms(pub(crate) Arc<Shared>);

pub(crate) struct Shared {
    pub database: Database,
    pub config: Config,
    pub node: Node,
    pub door: Door,
    pub relay: Relay,
    pub ports: Ports,
    pub loads: Semaphore,
    pub seen: watch::Sender<Seen>,
    pub stopping: watch::Sender<bool>,
    /// The last node that the log has called unreachable.
    pub unreachable: Mutex<Option<NodeId>>,
    /// The rooms that have a task here, from before they are taken until after they are released.
    stages: Mutex<BTreeMap<RoomId, watch::Receiver<Stage>>>,
    node_port: Mutex<Option<Listener>>,
}

impl Rooms {
    /// Joins the database's nodes and opens every room's port. [`Self::serve`] must follow, to keep the lease.
    pub async fn start(database: Database, config: Config) -> Result<Self, HostingError> {
        tombolo_server::raise_file_limit();
        let (node_port, address) = match &config.node_address {
            Some(address) => listen_for_nodes(address).map(|(port, address)| (Some(port), Some(address)))?,
            None if database.is_shared() => return Err(HostingError::NodeAddress),
            None => (None, None),
        };
        let max_waiting = config.settings.max_waiting.saturating_add(MAX_VIEWERS);
        let rooms = Self(Arc::new(Shared {
            door: Door::new(config.certificate.clone(), config.trusted_proxies.clone(), max_waiting),
            relay: Relay::new(&database.secret("nodes").await?)?,
            node: database.join(address, pulse::hold(&config)).await?,
            ports: Ports::default(),
            loads: Semaphore::new(LOADS),
            seen: watch::Sender::new(Seen::at_start()),
            stopping: watch::Sender::new(false),
            unreachable: Mutex::default(),
            stages: Mutex::default(),
            node_port: Mutex::new(node_port),
            database,
            config,
        }));
        rooms.reopen_ports().await?;
        Ok(rooms)
    }

    /// Serves `pages` and the rooms' paths on the web port until `stop` ends. Then it closes its rooms, which other
    /// nodes can take at once.
    ///
    /// # Errors
    /// A later release has changed the database, so this node has stopped by itself.
    pub async fn serve(
        &self,
        web_port: Listener,
        pages: Pages,
        stop: impl Future<Output = ()>,
    ) -> Result<(), HostingError> {
        let host = WebPort { rooms: self.clone(), pages };
        let node_port = lock(&self.0.node_port).take();
        let for_nodes = async {
            let Some(port) = node_port else { return std::future::pending().await };
            self.0
                .relay
                .door(self.0.config.settings.max_waiting.saturating_add(MAX_VIEWERS))
                .serve(port, host.clone())
                .await
        };
        let mut pulse = std::pin::pin!(pulse::beat(self));
        // The node's port stays open until it has left, or a new process could take its address and so its rooms.
        let mut for_nodes = std::pin::pin!(for_nodes);
        let outcome = tokio::select! {
            outcome = self.0.door.clone().serve(web_port, host.clone()) => outcome.map_err(HostingError::from),
            outcome = &mut for_nodes => outcome.map_err(HostingError::from),
            error = &mut pulse => Err(error),
            () = stop => Ok(()),
        };
        self.0.stopping.send_replace(true);
        self.0.ports.close_all();
        let leave = async {
            self.all_asleep().await;
            self.0.database.leave(self.0.node.id).await
        };
        if !matches!(tokio::time::timeout(STOP_TIME, leave).await, Ok(Ok(()))) {
            tracing::warn!("The database did not answer, so this node's rooms are free only when its lease runs out");
        }
        outcome
    }

    /// Makes a room, with the multiworld's own server options and then `options`, named as in `host.yaml`.
    pub async fn create(
        &self,
        seed: SeedId,
        owner: OwnerId,
        options: &[(String, Value)],
    ) -> Result<RoomEntry, HostingError> {
        self.create_with(seed, owner, options.to_vec(), None).await
    }

    /// Makes a room that goes on from Archipelago's save, whose options replace the multiworld's.
    pub async fn create_from_apsave(
        &self,
        seed: SeedId,
        owner: OwnerId,
        save: Save,
    ) -> Result<RoomEntry, HostingError> {
        self.create_with(seed, owner, Vec::new(), Some(save)).await
    }

    async fn create_with(
        &self,
        seed: SeedId,
        owner: OwnerId,
        given: Vec<(String, Value)>,
        save: Option<Save>,
    ) -> Result<RoomEntry, HostingError> {
        let database = &self.0.database;
        let first = life::with_multiworld(self, seed, move |multiworld| {
            let mut options = Options::default();
            // They include what only a single room's server has a use for, such as its port.
            multiworld.server_options.iter().for_each(|(name, value)| _ = options.set(name, value));
            given.iter().try_for_each(|(name, value)| options.set(name, value))?;
            let mut room = match save {
                Some(save) => Room::from_apsave(multiworld, options, save)?,
                None => Room::new(multiworld, options)?,
            };
            Ok(room.take_output().records)
        });
        let id = database.create_room(seed, owner, first.await?).await?.ok_or(HostingError::NoSuchSeed)?;
        self.give_port(id).await;
        database.room(id).await?.ok_or(HostingError::NoSuchRoom)
    }

    /// Deletes a room with all its progress, and closes its port and its clients' connections.
    pub async fn delete(&self, room: RoomId) -> Result<(), HostingError> {
        self.0.database.delete_room(room).await?;
        self.awake().iter().filter(|(lease, _)| lease.room == room).for_each(|(_, handle)| handle.stop());
        self.reopen_ports().await
    }

    /// Where a room is. If no node has it, this one wakes it.
    pub async fn find(&self, room: RoomId) -> Result<Place, HostingError> {
        loop {
            let mut stage = self.stage_of(room)?;
            let reached = stage.wait_for(|stage| !matches!(stage, Stage::Waking)).await.map(|stage| stage.clone());
            match reached {
                Ok(Stage::Awake(awake)) => match awake.enter() {
                    Some(live) => return Ok(Place::Here(live)),
                    // It is falling asleep, and can be woken once it has.
                    None => life::ended(stage).await,
                },
                Ok(Stage::Elsewhere(node)) => return Ok(Place::Elsewhere(OtherNode::new(self.clone(), node))),
                Ok(Stage::Missing) => return Err(HostingError::NoSuchRoom),
                Ok(Stage::Failed(cause)) => return Err(HostingError::Waking(cause)),
                Ok(Stage::Waking) | Err(_) => return Err(HostingError::Crashed),
            }
        }
    }

    /// [`Config::idle`].
    pub fn idle_timeout(&self) -> Duration {
        self.0.config.idle
    }

    fn stage_of(&self, room: RoomId) -> Result<watch::Receiver<Stage>, HostingError> {
        let mut stages = self.stages();
        if *self.0.stopping.borrow() {
            return Err(HostingError::Stopping);
        }
        Ok(stages.entry(room).or_insert_with(|| life::begin(self.clone(), room)).clone())
    }

    async fn all_asleep(&self) {
        let stages: Vec<_> = self.stages().values().cloned().collect();
        for stage in stages {
            life::ended(stage).await;
        }
    }

    pub(crate) fn stages(&self) -> MutexGuard<'_, BTreeMap<RoomId, watch::Receiver<Stage>>> {
        lock(&self.0.stages)
    }
}

impl std::fmt::Debug for Rooms {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Rooms").field("node", &self.0.node).finish_non_exhaustive()
    }
}

/// Also returns the address with the port that it got.
fn listen_for_nodes(address: &str) -> Result<(Listener, String), HostingError> {
    let (host, port) = address.rsplit_once(':').ok_or(HostingError::NodeAddress)?;
    let listener = Listener::bind(Some(host), port.parse().map_err(|_| HostingError::NodeAddress)?)?;
    let bound = listener.addresses()[0];
    if bound.ip().is_unspecified() {
        return Err(HostingError::NodeAddress);
    }
    Ok((listener, format!("{host}:{}", bound.port())))
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
