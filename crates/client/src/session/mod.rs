//! The protocol from the client's side, without I/O: packets in; events and frames out.

mod incoming;
mod login;
mod requests;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;

use tokio::sync::mpsc::UnboundedSender;
use tombolo_protocol::client::{ConnectUpdate, Get, LocationChecks, Packet, SetNotify, StatusUpdate};
use tombolo_protocol::server::RoomInfo;
use tombolo_protocol::{ClientStatus, LocationId, Map, WriteJson};

use self::requests::Requests;
pub(crate) use self::requests::{Answer, Kind, Request};
use crate::socket::Outgoing;
use crate::{Config, Error, Event, Key, Names, Room};

/// Archipelago refuses a frame of more than 1 MiB.
const CHECKS_PER_PACKET: usize = 20_000;

pub(crate) struct Session {
    pub config: Config,
    pub events: VecDeque<Event>,
    /// From the last login. It outlives the connection.
    pub room: Option<Arc<Room>>,
    /// The times of this client's recent DeathLinks, which the server sends back to it too.
    pub own_deaths: VecDeque<f64>,
    /// Why the client has given up, if it has.
    pub stopped: Option<Error>,
    wire: Option<Wire>,
    names: BTreeMap<String, Arc<Names>>,
    /// Every check of the game's. They are kept for good, in case the server comes back with an older save.
    checks: BTreeSet<LocationId>,
    status: Option<ClientStatus>,
    watched: BTreeSet<Key>,
    requests: Requests,
}

/// What lasts for one connection.
struct Wire {
    frames: UnboundedSender<Outgoing>,
    phase: Phase,
}

enum Phase {
    Greeting,
    LoggingIn { info: Box<RoomInfo>, tags: Vec<String> },
    Playing { resyncing: bool },
}

impl Session {
    pub fn new(config: Config) -> Self {
        Self {
            config,
            events: VecDeque::new(),
            room: None,
            own_deaths: VecDeque::new(),
            stopped: None,
            wire: None,
            names: BTreeMap::new(),
            checks: BTreeSet::new(),
            status: None,
            watched: BTreeSet::new(),
            requests: Requests::default(),
        }
    }

    pub fn open(&mut self, frames: UnboundedSender<Outgoing>) {
        self.wire = Some(Wire { frames, phase: Phase::Greeting });
    }

    /// Forgets the connection, and returns whether it had logged in.
    pub fn hang_up(&mut self) -> bool {
        let was_online = self.is_online();
        self.wire = None;
        self.requests.interrupt();
        was_online
    }

    /// Fails every request, now and until `stopped` is cleared. Checks are kept.
    pub fn stop(&mut self, error: Error) {
        self.requests.fail_unsent(&error);
        self.stopped = Some(error.clone());
        self.events.push_back(Event::Stopped(error));
    }

    pub fn is_online(&self) -> bool {
        matches!(self.wire, Some(Wire { phase: Phase::Playing { .. }, .. }))
    }

    pub fn is_owed_an_answer(&self) -> bool {
        !self.is_online() || self.requests.any_in_flight()
    }

    pub fn check(&mut self, locations: Vec<LocationId>) {
        self.checks.extend(&locations);
        let news = self.room.as_mut().map(|room| Arc::make_mut(room).mark(locations));
        self.send_checks(&news.unwrap_or_default());
    }

    pub fn set_status(&mut self, status: ClientStatus) {
        if self.status != Some(ClientStatus::Goal) {
            self.status = Some(status);
            self.send_state(StatusUpdate { status });
        }
    }

    pub fn set_tag(&mut self, tag: &str, present: bool) {
        if self.config.tags.iter().any(|known| known == tag) != present {
            self.config.tags.retain(|known| known != tag);
            self.config.tags.extend(present.then(|| tag.to_owned()));
            self.send_tags();
        }
    }

    pub fn watch(&mut self, key: Key) {
        if self.watched.insert(key.clone())
            && let Some(room) = &self.room
        {
            self.send_watch(vec![key.name(room)]);
        }
    }

    fn send_tags(&mut self) {
        self.send_state(ConnectUpdate { tags: Some(self.config.tags.clone()), items_handling: None });
    }

    fn send_checks(&mut self, locations: &[LocationId]) {
        for locations in locations.chunks(CHECKS_PER_PACKET) {
            self.send_state(LocationChecks { locations: locations.into() });
        }
    }

    fn send_watch(&mut self, keys: Vec<String>) {
        if self.is_online() {
            self.send(&[SetNotify { keys: keys.clone() }.into(), Get { keys, extra: Map::new() }.into()]);
        }
    }

    /// Sends what every login sends anew, so that nothing is lost by dropping it while offline.
    fn send_state(&mut self, packet: impl Into<Packet>) {
        if self.is_online() {
            self.submit(Request::unheeded(packet.into()));
        }
    }

    fn send(&self, packets: &[Packet]) {
        if let Some(wire) = &self.wire {
            _ = wire.frames.send(Outgoing::Text(packets.to_json()));
        }
    }
}
