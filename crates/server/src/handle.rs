//! The way into a running room.

use std::net::IpAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use tokio::sync::{mpsc, oneshot, watch};
use tombolo_room::{ConnectionId, Room};

use crate::link::Link;
use crate::log::Log;
use crate::metrics::Traffic;
use crate::websocket::Compression;
use crate::{LogLine, Settings};

/// Input for a room. The queue has no bound of its own, since each connection bounds its share.
pub(crate) enum Event {
    Open {
        id: ConnectionId,
        link: Arc<Link>,
        address: IpAddr,
        compression: Compression,
    },
    /// A message's text, or why it has none.
    Message {
        id: ConnectionId,
        message: Result<String, String>,
        cost: usize,
    },
    Close(ConnectionId),
    Console(String),
    Command(String, oneshot::Sender<Vec<String>>),
    Look(Look),
    Stop,
}

pub(crate) type Look = Box<dyn FnOnce(&Room) + Send>;

/// Reaches a room from any task or thread. Once the room has stopped, every call does nothing.
#[derive(Clone)]
pub struct RoomHandle(Arc<Shared>);

struct Shared {
    events: mpsc::UnboundedSender<Event>,
    instance: u64,
    changes: watch::Sender<u64>,
    log: Log,
    settings: Settings,
    traffic: Traffic,
    connections_opened: AtomicU64,
    stopping: AtomicBool,
    store_failing: AtomicBool,
}

impl RoomHandle {
    pub(crate) fn new(settings: Settings) -> (Self, mpsc::UnboundedReceiver<Event>) {
        static INSTANCES: AtomicU64 = AtomicU64::new(0);
        let (events, receiver) = mpsc::unbounded_channel();
        let shared = Shared {
            events,
            instance: INSTANCES.fetch_add(1, Ordering::Relaxed),
            changes: watch::Sender::new(0),
            log: Log::default(),
            settings,
            traffic: Traffic::default(),
            connections_opened: AtomicU64::new(0),
            stopping: AtomicBool::new(false),
            store_failing: AtomicBool::new(false),
        };
        (Self(Arc::new(shared)), receiver)
    }

    /// Runs a console command, or says the line in chat if it is none.
    pub fn console(&self, line: impl Into<String>) {
        self.send(Event::Console(line.into()));
    }

    /// Like [`Self::console`], but returns the replies once what the line has changed is stored. `None` if the room has
    /// stopped.
    pub async fn command(&self, line: impl Into<String>) -> Option<Vec<String>> {
        let (reply, answer) = oneshot::channel();
        self.send(Event::Command(line.into(), reply));
        answer.await.ok()
    }

    /// Has the room finish what it has received, say goodbye to its clients and close its save.
    pub fn stop(&self) {
        self.0.stopping.store(true, Ordering::Relaxed);
        self.send(Event::Stop);
    }

    /// Reads from the room, at a moment when all that it holds is stored. `None` if it has stopped.
    pub async fn look<T: Send + 'static>(&self, read: impl FnOnce(&Room) -> T + Send + 'static) -> Option<T> {
        let (reply, answer) = oneshot::channel();
        self.send(Event::Look(Box::new(|room| _ = reply.send(read(room)))));
        answer.await.ok()
    }

    /// A number that rises whenever the room has stored or logged something, or a connection has come or gone.
    pub fn changes(&self) -> watch::Receiver<u64> {
        self.0.changes.subscribe()
    }

    /// Tells this run of the room from every other in the process. [`Self::changes`] starts anew with each.
    pub fn instance(&self) -> u64 {
        self.0.instance
    }

    /// The kept lines of the log whose numbers are above `after`. There are none without [`Driver::with_log`].
    ///
    /// [`Driver::with_log`]: crate::Driver::with_log
    pub fn log(&self, after: u64) -> Vec<LogLine> {
        self.0.log.after(after)
    }

    /// Whether the room has stopped, or is about to.
    pub fn is_stopping(&self) -> bool {
        self.0.stopping.load(Ordering::Relaxed) || self.0.events.is_closed()
    }

    /// Ends when the room has stopped.
    pub async fn stopped(&self) {
        self.0.events.closed().await;
    }

    /// Whether the room is running and able to store.
    pub fn is_healthy(&self) -> bool {
        !self.0.events.is_closed() && !self.0.store_failing.load(Ordering::Relaxed)
    }

    /// Whether the room was still there to take the event.
    pub(crate) fn send(&self, event: Event) -> bool {
        self.0.events.send(event).is_ok()
    }

    pub(crate) fn announce_change(&self) {
        self.0.changes.send_modify(|count| *count += 1);
    }

    pub(crate) fn kept_log(&self) -> &Log {
        &self.0.log
    }

    /// Returns whether that is news.
    pub(crate) fn set_store_failing(&self, failing: bool) -> bool {
        self.0.store_failing.swap(failing, Ordering::Relaxed) != failing
    }

    pub(crate) fn next_connection_id(&self) -> ConnectionId {
        ConnectionId(self.0.connections_opened.fetch_add(1, Ordering::Relaxed))
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.0.settings
    }

    pub(crate) fn traffic(&self) -> &Traffic {
        &self.0.traffic
    }
}
