//! Hands the room's messages to the connections that they are for.
//!
//! A write costs about the same for one message as for a hundred. So only a client that has just spoken is written to
//! at once; the others get their news in rounds.

use std::collections::VecDeque;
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
use crate::websocket::{Compression, Effort, Encoder, Wire, close_frame};

/// The pause between two rounds of writes grows with their number, which keeps them to a small share of a core.
const PAUSE_PER_CONNECTION: Duration = Duration::from_micros(250);
const LONGEST_PAUSE: Duration = Duration::from_millis(250);
/// A round is spread over its pause in steps of this many writes, so that an answer never waits for all of it.
const STEP: usize = 128;
/// From here on, the bytes that better compression saves cost more than it does.
const LARGE_AUDIENCE: usize = 128;

pub(crate) struct FanOut {
    room: RoomHandle,
    clients: FxHashMap<ConnectionId, Client>,
    encoder: Encoder,
    /// The number of the batch that is being gathered, from 1.
    batch: u64,
    /// Those with news in their queues that have not been woken for it.
    unwoken: VecDeque<ConnectionId>,
    next_step: Instant,
}

struct Client {
    link: Arc<Link>,
    address: IpAddr,
    compress: bool,
    /// The last batch that had anything for it.
    batch: u64,
    spoke_in: u64,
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
        Self { room, clients, encoder, batch: 1, unwoken: VecDeque::new(), next_step: Instant::now() }
    }

    pub(crate) fn add(&mut self, id: ConnectionId, link: Arc<Link>, address: IpAddr, compression: Compression) {
        let compress = compression == Compression::Both;
        self.clients.insert(id, Client { link, address, compress, batch: 0, spoke_in: self.batch, unwoken: false });
    }

    pub(crate) fn remove(&mut self, id: ConnectionId) {
        self.clients.remove(&id);
    }

    pub(crate) fn connections(&self) -> usize {
        self.clients.len()
    }

    /// Notes that a client is waiting for its answer to the current batch.
    pub(crate) fn has_spoken(&mut self, id: ConnectionId) -> Option<&Link> {
        let client = self.clients.get_mut(&id)?;
        client.spoke_in = self.batch;
        Some(&client.link)
    }

    pub(crate) fn pack(&mut self, frames: &[Frame]) -> Vec<Parcel> {
        let parcels = frames.chunk_by(|a, b| same_recipients(&a.to, &b.to)).map(|run| {
            let to = run[0].to.clone();
            let effort = if to.len() > LARGE_AUDIENCE { Effort::Thorough } else { Effort::Quick };
            let forms = [false, true].map(|compress| {
                let mut wire = Wire::default();
                if to.iter().any(|id| self.clients.get(id).is_some_and(|client| client.compress == compress)) {
                    run.iter()
                        .for_each(|frame| self.encoder.encode(&frame.parts, compress.then_some(effort), &mut wire));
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
                if client.spoke_in == self.batch || link.backlog() > max_backlog / 32 {
                    link.wake();
                } else if !std::mem::replace(&mut client.unwoken, true) {
                    self.unwoken.push_back(*id);
                }
            }
        }
        self.batch += 1;
    }

    /// When [`Self::wake_if_due`] next has something to do.
    pub(crate) fn next_step(&self) -> Option<Instant> {
        (!self.unwoken.is_empty()).then_some(self.next_step)
    }

    pub(crate) fn wake_if_due(&mut self, now: Instant) {
        if self.next_step().is_none_or(|due| now < due) {
            return;
        }
        let pause = PAUSE_PER_CONNECTION.min(LONGEST_PAUSE / self.clients.len().max(1) as u32);
        let overdue = (now - self.next_step).div_duration_f32(pause) as usize;
        let count = STEP.saturating_add(overdue).min(self.unwoken.len());
        self.next_step = now + pause * count.min(STEP) as u32;
        for id in self.unwoken.drain(..count) {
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
