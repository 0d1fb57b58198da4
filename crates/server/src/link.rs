//! What a connection's task and its room's driver share: the bytes on their way out, and a little state.

use std::collections::VecDeque;
use std::io::IoSlice;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::task::Waker;

use bytes::{Buf, Bytes};

/// What a chunk costs beyond its bytes, so that a flood of tiny ones is bounded too.
const CHUNK_OVERHEAD: usize = 64;

#[derive(Default)]
pub(crate) struct Link(Mutex<LinkState>);

impl Link {
    pub(crate) fn lock(&self) -> MutexGuard<'_, LinkState> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Default)]
pub(crate) struct LinkState {
    queue: VecDeque<Bytes>,
    backlog: usize,
    /// The cost of the messages that the room has yet to look at.
    pub unprocessed: usize,
    /// Whether the task has stopped reading until `unprocessed` falls.
    pub paused: bool,
    pub logged_in: bool,
    pub phase: Phase,
    pub waker: Option<Waker>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Phase {
    #[default]
    Open,
    /// A close frame is the last thing in the queue.
    Closing,
    /// The task must end at once.
    Dropped,
}

impl LinkState {
    pub(crate) fn backlog(&self) -> usize {
        self.backlog
    }

    pub(crate) fn push(&mut self, chunk: Bytes) {
        if self.phase == Phase::Open {
            self.backlog += chunk.len() + CHUNK_OVERHEAD;
            self.queue.push_back(chunk);
        }
    }

    pub(crate) fn close(&mut self, close_frame: Bytes) {
        if self.phase == Phase::Open {
            self.push(close_frame);
            self.phase = Phase::Closing;
        }
    }

    pub(crate) fn drop_now(&mut self) {
        (self.queue, self.backlog, self.phase) = (VecDeque::new(), 0, Phase::Dropped);
        self.wake();
    }

    pub(crate) fn wake(&mut self) {
        if let Some(waker) = self.waker.take() {
            waker.wake();
        }
    }

    /// Points `slices` at the front of the queue, and returns the part of it that is in use.
    pub(crate) fn front<'a, 's>(&'a self, slices: &'s mut [IoSlice<'a>]) -> &'s [IoSlice<'a>] {
        let count = slices.iter_mut().zip(&self.queue).map(|(slice, chunk)| *slice = IoSlice::new(chunk)).count();
        &slices[..count]
    }

    pub(crate) fn advance(&mut self, mut written: usize) {
        self.backlog -= written;
        while let Some(chunk) = self.queue.pop_front_if(|chunk| chunk.len() <= written) {
            written -= chunk.len();
            self.backlog -= CHUNK_OVERHEAD;
        }
        match self.queue.front_mut() {
            Some(chunk) => chunk.advance(written),
            // One burst must not leave every connection with a large queue for good.
            None => self.queue.shrink_to(32),
        }
    }
}
