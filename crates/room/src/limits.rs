//! Bounds on what one client can make a room do.

use crate::error::{Handled, Invalid};

/// Bounds on what clients may ask for. The defaults are far above what real games use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The size of one value in data storage, in bytes of JSON.
    pub value_bytes: usize,
    /// The size of all keys and values in data storage.
    pub storage_bytes: usize,
    /// The work that one frame may cause, in bytes processed and sent. Packets beyond it are refused.
    pub frame_work: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { value_bytes: 4 << 20, storage_bytes: 256 << 20, frame_work: 64 << 20 }
    }
}

/// JSON values in one packet. Decoding takes memory in proportion.
pub(crate) const PACKET_VALUES: usize = 1_000_000;
/// Invalid packets that are answered in one frame, before the rest of it is dropped.
pub(crate) const INVALID_PER_FRAME: usize = 100;
pub(crate) const KEY_BYTES: usize = 4096;
/// What a stored or watched key is taken to cost beyond its text.
pub(crate) const KEY_OVERHEAD: usize = 64;
/// The keys that one connection watches.
pub(crate) const WATCHED_BYTES: usize = 8 << 20;
pub(crate) const CHAT_BYTES: usize = 16 << 10;
/// The tags of one connection together. They are repeated to everyone when it joins.
pub(crate) const TAG_BYTES: usize = 16 << 10;

/// The work that is left for the current frame.
#[derive(Debug, Default)]
pub(crate) struct Budget(pub usize);

impl Budget {
    pub fn spend(&mut self, work: usize) -> Handled {
        self.0 = self.0.saturating_sub(work);
        if self.is_spent() { Err(Invalid::arguments("the frame asks for too much work at once")) } else { Ok(()) }
    }

    /// For work that is already done or cannot be refused; the next packet pays for it.
    pub fn charge(&mut self, work: usize) {
        self.0 = self.0.saturating_sub(work);
    }

    pub fn is_spent(&self) -> bool {
        self.0 == 0
    }
}
