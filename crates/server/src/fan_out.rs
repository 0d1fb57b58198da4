//! Hands the room's messages to the connections that they are for.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use rustc_hash::FxHashMap;
use tokio::time::Instant;
use tombolo_room::{ConnectionId, Frame, Recipients};
use tungstenite::protocol::frame::coding::CloseCode;

use crate::RoomHandle;
use crate::link::{Link, Phase};
use crate::websocket::{Compression, Encoder, Wire, close_frame};

/// A message for more connections than this is news for the room rather than an answer to someone, and may wait a
/// moment for company. A write costs about the same for one message as for a hundred.
const FEW_RECIPIENTS: usize = 8;
/// The pause between two rounds of writes grows with their number, which keeps them to a small share of a core.
const PAUSE_PER_CONNECTION: Duration = Duration::from_micros(250);
const LONGEST_PAUSE: Duration = Duration::from_millis(250);

pub(crate) struct FanOut {
    room: RoomHandle,
    clients: FxHashMap<ConnectionId, Client>,
    encoder: Encoder,
    batch: u64,
    /// Those with news in their queues that have not been woken for it.
    unwoken: Vec<ConnectionId>,
    next_round: Instant,
}

struct Client {
    link: Arc<Link>,
    address: IpAddr,
    compress: bool,
    /// The last batch that had anything for it.
    batch: u64,
    unwoken: bool,
}

/// Messages in a row with the same recipients, in the forms that those need: plain, and compressed.
pub(crate) struct Parcel {
    to: Recipients,
    forms: [Vec<Bytes>; 2],
}

impl FanOut {
    pub(crate) fn new(room: RoomHandle) -> Self {
        let (clients, encoder) = Default::default();
        Self { room, clients, encoder, batch: 0, unwoken: Vec::new(), next_round: Instant::now() }
    }

    pub(crate) fn add(&mut self, id: ConnectionId, link: Arc<Link>, address: IpAddr, compression: Compression) {
        let compress = compression == Compression::Both;
        self.clients.insert(id, Client { link, address, compress, batch: 0, unwoken: false });
    }

    pub(crate) fn remove(&mut self, id: ConnectionId) {
        self.clients.remove(&id);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.clients.is_empty()
    }

    pub(crate) fn link(&self, id: ConnectionId) -> Option<&Link> {
        self.clients.get(&id).map(|client| &*client.link)
    }

    pub(crate) fn pack(&mut self, frames: &[Frame]) -> Vec<Parcel> {
        let parcels = frames.chunk_by(|a, b| same_recipients(&a.to, &b.to)).map(|run| {
            let to = run[0].to.clone();
            let forms = [false, true].map(|compress| {
                let mut wire = Wire::default();
                if to.iter().any(|id| self.clients.get(id).is_some_and(|client| client.compress == compress)) {
                    run.iter().for_each(|frame| self.encoder.encode(&frame.parts, compress, &mut wire));
                }
                wire.finish()
            });
            Parcel { to, forms }
        });
        let parcels = parcels.collect();
        if self.batch.is_multiple_of(64) {
            self.encoder.tidy();
        }
        parcels
    }

    pub(crate) fn deliver(&mut self, parcels: Vec<Parcel>) {
        self.batch += 1;
        let max_backlog = self.room.settings().max_backlog;
        for Parcel { to, forms } in parcels {
            for id in to.iter() {
                let Some(client) = self.clients.get_mut(id) else { continue };
                let mut link = client.link.lock();
                // Only what earlier batches left counts, so that no single answer is too large for a healthy client.
                let first_of_batch = std::mem::replace(&mut client.batch, self.batch) != self.batch;
                if first_of_batch && link.backlog() > max_backlog && link.phase != Phase::Dropped {
                    tracing::warn!("Dropped a client at {} that was not reading its messages", client.address);
                    self.room.traffic().dropped_clients.add(1);
                    link.drop_now();
                }
                forms[usize::from(client.compress)].iter().for_each(|chunk| link.push(chunk.clone()));
                if to.len() <= FEW_RECIPIENTS || link.backlog() > max_backlog / 32 {
                    link.wake();
                } else if !std::mem::replace(&mut client.unwoken, true) {
                    self.unwoken.push(*id);
                }
            }
        }
    }

    /// When [`Self::wake_if_due`] next has something to do.
    pub(crate) fn next_round(&self) -> Option<Instant> {
        (!self.unwoken.is_empty()).then_some(self.next_round)
    }

    pub(crate) fn wake_if_due(&mut self, now: Instant) {
        if self.next_round().is_none_or(|due| now < due) {
            return;
        }
        let count = u32::try_from(self.unwoken.len()).unwrap_or(u32::MAX);
        self.next_round = now + (PAUSE_PER_CONNECTION * count).min(LONGEST_PAUSE);
        for id in self.unwoken.drain(..) {
            let Some(client) = self.clients.get_mut(&id) else { continue };
            client.unwoken = false;
            let mut link = client.link.lock();
            if link.backlog() > 0 {
                link.wake();
            }
        }
    }

    pub(crate) fn close_all(&self) {
        let farewell = close_frame(CloseCode::Away, "the server is stopping");
        for client in self.clients.values() {
            let mut link = client.link.lock();
            link.close(farewell.clone());
            link.unprocessed = 0;
            link.wake();
        }
    }
}

/// No connection outlives its room, even if the room's task is cancelled.
impl Drop for FanOut {
    fn drop(&mut self) {
        self.clients.values().for_each(|client| client.link.lock().drop_now());
    }
}

fn same_recipients(a: &[ConnectionId], b: &[ConnectionId]) -> bool {
    std::ptr::eq(a, b) || a == b
}
