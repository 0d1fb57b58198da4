//! The room's state and its inputs.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::take;
use std::net::IpAddr;
use std::sync::Arc;
use std::time::SystemTime;

use rustc_hash::FxHashMap;
use tombolo_multiworld::{Multiworld, Slot};
use tombolo_protocol::{GamePackage, SlotId, Version};

use crate::catalog::Catalog;
use crate::countdown::Countdown;
use crate::guesses::Guesses;
use crate::history::History;
use crate::limits::Budget;
use crate::login::Client;
use crate::outbox::Outbox;
use crate::records::Journal;
use crate::slot::Slots;
use crate::storage::Storage;
use crate::{ConnectionId, Counters, Options, Output, RoomError, text};

/// What the host knows about a connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Peer {
    /// Where it comes from. Password guesses are counted by address.
    pub address: IpAddr,
    /// Whether it uses permessage-deflate.
    pub compressed: bool,
}

impl Peer {
    /// A connection from `address`.
    pub fn new(address: IpAddr, compressed: bool) -> Self {
        Self { address, compressed }
    }
}

/// A multiworld being played.
#[derive(Debug)]
pub struct Room {
    pub(crate) multiworld: Arc<Multiworld>,
    pub(crate) catalog: Catalog,
    pub(crate) options: Options,
    pub(crate) slots: Slots,
    pub(crate) history: History,
    pub(crate) storage: Storage,
    pub(crate) journal: Journal,

    pub(crate) peers: FxHashMap<ConnectionId, Peer>,
    pub(crate) clients: BTreeMap<ConnectionId, Client>,
    pub(crate) admin: Option<ConnectionId>,
    pub(crate) guesses: Guesses,
    pub(crate) countdown: Option<Countdown>,

    /// Slots whose clients are owed items or their full list of checks, which are sent once a batch.
    pub(crate) owed: Vec<SlotId>,
    /// Slots whose hints have changed during the current packet or command.
    pub(crate) changed_hints: BTreeSet<SlotId>,
    pub(crate) outbox: Outbox,
    pub(crate) output: Output,
    pub(crate) budget: Budget,
    pub(crate) counters: Counters,
    /// The time of the input that is being handled.
    pub(crate) now: SystemTime,
}

impl Room {
    /// Opens a room in which nothing has happened yet.
    ///
    /// # Errors
    /// The multiworld is too new or refers to a slot that it lacks, or a slot password names no slot.
    pub fn new(multiworld: impl Into<Arc<Multiworld>>, options: Options) -> Result<Self, RoomError> {
        Self::restore(multiworld, options, [])
    }

    /// A room without progress, which has stored nothing.
    pub(crate) fn blank(mut multiworld: Arc<Multiworld>, mut options: Options) -> Result<Self, RoomError> {
        if multiworld.minimum_server_version > Version::CURRENT {
            return Err(RoomError::NewerMultiworld(multiworld.minimum_server_version));
        }
        if !multiworld.games.contains_key(GamePackage::ARCHIPELAGO) {
            Arc::make_mut(&mut multiworld).games.insert(GamePackage::ARCHIPELAGO.into(), GamePackage::archipelago());
        }
        let names: BTreeSet<_> = multiworld.slots.iter().map(|slot| &slot.info.name).collect();
        if let Some(name) = options.slot_passwords.keys().find(|name| !names.contains(name)) {
            return Err(RoomError::UnknownSlotName(name.clone()));
        }
        options.drop_empty_passwords();
        let mut room = Self {
            slots: Slots::new(&multiworld)?,
            catalog: Catalog::new(Arc::clone(&multiworld)),
            journal: Journal::new(&options),
            multiworld,
            options,
            history: History::default(),
            storage: Storage::default(),
            peers: FxHashMap::default(),
            clients: BTreeMap::new(),
            admin: None,
            guesses: Guesses::default(),
            countdown: None,
            owed: Vec::new(),
            changed_hints: BTreeSet::new(),
            outbox: Outbox::default(),
            output: Output::default(),
            budget: Budget::default(),
            counters: Counters::default(),
            now: SystemTime::UNIX_EPOCH,
        };
        for hint in Arc::clone(&room.multiworld).slots.iter().flat_map(|slot| &slot.start_hints) {
            room.adopt_hint(hint);
        }
        Ok(room)
    }

    /// A connection has opened. It is sent `RoomInfo`.
    pub fn open(&mut self, connection: ConnectionId, peer: Peer, now: SystemTime) {
        self.close(connection, now);
        self.peers.insert(connection, peer);
        self.outbox.open(connection);
        self.greet(connection);
    }

    /// A connection has sent a text frame. Whatever is wrong with it is answered with `InvalidPacket`.
    pub fn receive(&mut self, connection: ConnectionId, frame: &str, now: SystemTime) {
        self.now = now;
        if self.peers.contains_key(&connection) {
            self.handle_frame(connection, frame);
        }
    }

    /// A connection has closed.
    pub fn close(&mut self, connection: ConnectionId, now: SystemTime) {
        self.now = now;
        if self.peers.remove(&connection).is_some() {
            self.outbox.close(connection);
            self.storage.unwatch(connection);
            self.log_out(connection);
        }
    }

    /// The host has typed a line: a `/` command, or something to say.
    pub fn console(&mut self, line: &str, now: SystemTime) {
        self.now = now;
        self.run_host_line(line.trim());
        self.announce_changed_hints();
    }

    /// Like [`Self::console`], but returns the replies instead of adding them to the output. They too may be shown
    /// only once the output's records are stored.
    pub fn command(&mut self, line: &str, now: SystemTime) -> Vec<String> {
        let earlier = self.output.console.len();
        self.console(line, now);
        self.output.console.split_off(earlier)
    }

    /// Lets time pass. Call it at [`Self::next_tick`].
    pub fn tick(&mut self, now: SystemTime) {
        self.now = now;
        self.advance_countdown();
    }

    /// When the room next has something to do without input.
    pub fn next_tick(&self) -> Option<SystemTime> {
        self.countdown.as_ref().map(Countdown::due)
    }

    /// The size of the frames that [`Self::take_output`] would return, roughly.
    pub fn pending_bytes(&self) -> usize {
        self.outbox.bytes()
    }

    /// Takes what the inputs so far have caused.
    pub fn take_output(&mut self) -> Output {
        for slot in take(&mut self.owed) {
            self.settle(slot);
        }
        let mut output = take(&mut self.output);
        output.records = self.take_records();
        output.frames = self.outbox.take();
        output.finds = self.history.take_unreported();
        output
    }

    /// What is fixed about a slot, whose id has been checked.
    pub(crate) fn world(&self, slot: SlotId) -> &Slot {
        &self.multiworld.slots[slot.0 as usize - 1]
    }

    pub(crate) fn log(&mut self, line: &str) {
        self.output.log.push(text::for_terminal(line));
    }
}
