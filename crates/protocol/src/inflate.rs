//! Unpacking the messages of a WebSocket with `permessage-deflate` (RFC 7692).

use flate2::{Decompress, FlushDecompress, Status};

/// The end of a sync flush, which the sender leaves off.
const SYNC_FLUSH_END: [u8; 4] = [0, 0, 0xff, 0xff];
/// How far back compressed data can refer.
const WINDOW: usize = 32 << 10;
/// Each takes a sender two bytes, and us a copy of the window.
const MAX_FINAL_BLOCKS: usize = 256;

/// Why a message cannot be unpacked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InflateError {
    /// It is not deflate data.
    #[error("the message cannot be decompressed")]
    Broken,
    /// It unpacks to more than this limit.
    #[error("the message is larger than {0} bytes once decompressed")]
    TooLarge(usize),
    /// It ends its stream again and again.
    #[error("the message has more than {MAX_FINAL_BLOCKS} final deflate blocks")]
    TooManyEnds,
}

/// Unpacks one sender's messages in order, each of which may refer back to the earlier ones.
#[derive(Debug)]
pub struct Inflater {
    stream: Decompress,
    /// At least the last [`WINDOW`] bytes of the earlier messages.
    history: Vec<u8>,
}

impl Default for Inflater {
    fn default() -> Self {
        Self { stream: Decompress::new(false), history: Vec::new() }
    }
}

impl Inflater {
    /// Forgets the earlier messages, and recovers from an error.
    pub fn reset(&mut self) {
        self.stream.reset(false);
        self.history.clear();
    }

    /// The content of the next message, if that has at most `limit` bytes.
    pub fn inflate(&mut self, mut packed: Vec<u8>, limit: usize) -> Result<Vec<u8>, InflateError> {
        packed.extend_from_slice(&SYNC_FLUSH_END);
        let (mut bytes, mut rest, mut remembered, mut ends) = (Vec::new(), &packed[..], 0, 0);
        loop {
            if bytes.len() == bytes.capacity() {
                let wanted = bytes.len().saturating_add(packed.len().saturating_mul(4));
                bytes.reserve_exact(wanted.min(limit.saturating_add(1) - bytes.len()));
            }
            let before = self.stream.total_in();
            let status = self.stream.decompress_vec(rest, &mut bytes, FlushDecompress::Sync);
            let has_ended = status.map_err(|_| InflateError::Broken)? == Status::StreamEnd;
            rest = &rest[(self.stream.total_in() - before) as usize..];
            if bytes.len() > limit {
                return Err(InflateError::TooLarge(limit));
            }
            self.remember(&bytes[std::mem::replace(&mut remembered, bytes.len())..]);
            if has_ended {
                // More blocks may follow one that is marked final, and refer back into it.
                ends += 1;
                if ends > MAX_FINAL_BLOCKS {
                    return Err(InflateError::TooManyEnds);
                }
                self.stream.reset(false);
                self.stream.set_dictionary(last_window(&self.history)).map_err(|_| InflateError::Broken)?;
            }
            let is_done = if has_ended { rest.len() <= SYNC_FLUSH_END.len() } else { bytes.len() < bytes.capacity() };
            if is_done {
                return Ok(bytes);
            }
        }
    }

    fn remember(&mut self, bytes: &[u8]) {
        if self.history.len() > 2 * WINDOW {
            self.history.drain(..self.history.len() - WINDOW);
        }
        self.history.extend_from_slice(last_window(bytes));
    }
}

fn last_window(bytes: &[u8]) -> &[u8] {
    &bytes[bytes.len().saturating_sub(WINDOW)..]
}

#[cfg(test)]
mod tests {
    use super::*;

    // From RFC 7692, 7.2.3.4 and 7.2.3.2: "Hello" in a final block, and "Hello" as a reference to what came before.
    const LAST: &[u8] = &[0xf3, 0x48, 0xcd, 0xc9, 0xc9, 0x07, 0x00];
    const AGAIN: &[u8] = &[0xf2, 0x00, 0x11, 0x00, 0x00];

    fn alone(packed: Vec<u8>) -> Result<Vec<u8>, InflateError> {
        Inflater::default().inflate(packed, 10)
    }

    #[test]
    fn blocks_after_a_final_one_belong_to_the_message() {
        assert_eq!(alone([LAST, AGAIN].concat()).unwrap(), b"HelloHello");
        assert_eq!(alone(vec![0]).unwrap(), b"");
        assert_eq!(alone([3, 0].repeat(1000)), Err(InflateError::TooManyEnds));
    }

    #[test]
    fn a_message_may_refer_into_an_earlier_ones_final_block_until_a_reset() {
        let mut inflater = Inflater::default();
        assert_eq!(inflater.inflate([LAST, &[0]].concat(), 10).unwrap(), b"Hello");
        assert_eq!(inflater.inflate(AGAIN.into(), 10).unwrap(), b"Hello");
        inflater.reset();
        assert_eq!(inflater.inflate(AGAIN.into(), 10), Err(InflateError::Broken));
    }

    #[test]
    fn the_limit_is_exact() {
        let hello = || [LAST, &[0]].concat();
        assert!(Inflater::default().inflate(hello(), 5).is_ok());
        assert_eq!(Inflater::default().inflate(hello(), 4), Err(InflateError::TooLarge(4)));
    }
}
