//! From the room's messages to bytes that any number of connections can share.

use std::cell::RefCell;
use std::sync::Arc;

use bytes::Bytes;
use flate2::{Compress, FlushCompress};
use rustc_hash::FxHashMap;
use tombolo_room::Part;
use tungstenite::protocol::frame::FrameHeader;
use tungstenite::protocol::frame::coding::{CloseCode, Control, Data, OpCode};

/// A message below this takes one network packet either way, and clearing the compressor costs more than sending it.
const WORTH_COMPRESSING: usize = 1024;
/// Below this, a copy is cheaper than another entry in every queue.
const WORTH_SHARING: usize = 2048;

/// Framed messages, as chunks to be written in order.
#[derive(Default)]
pub(crate) struct Wire {
    chunks: Vec<Bytes>,
    tail: Vec<u8>,
}

impl Wire {
    pub(crate) fn finish(mut self) -> Vec<Bytes> {
        self.end_chunk();
        self.chunks
    }

    fn add(&mut self, shared: &Bytes) {
        if shared.len() < WORTH_SHARING {
            self.tail.extend_from_slice(shared);
        } else {
            self.end_chunk();
            self.chunks.push(shared.clone());
        }
    }

    fn end_chunk(&mut self) {
        if !self.tail.is_empty() {
            self.chunks.push(std::mem::take(&mut self.tail).into_boxed_slice().into());
        }
    }
}

/// Remembers the deflate blocks of text that recurs, such as the list of players or a game's data package.
#[derive(Default)]
pub(crate) struct Encoder {
    /// By address. The entry holds the text, so the address cannot come to mean another.
    recurring: FxHashMap<usize, (Arc<str>, Bytes)>,
}

impl Encoder {
    /// Appends one message.
    pub(crate) fn encode(&mut self, parts: &[Part], compression: Option<Effort>, wire: &mut Wire) {
        let length = parts.iter().map(|part| part.len()).sum();
        if let Some(effort) = compression.filter(|&effort| effort == Effort::Thorough || length >= WORTH_COMPRESSING) {
            return self.encode_compressed(parts, effort, wire);
        }
        write_header(OpCode::Data(Data::Text), false, length, &mut wire.tail);
        for part in parts {
            match part {
                Part::Shared(text) => wire.add(&Bytes::from_owner(Arc::<[u8]>::from(text.clone()))),
                own => wire.tail.extend_from_slice(own.as_bytes()),
            }
        }
    }

    /// Blocks that refer to nothing before them and end on a byte boundary can be joined in any order.
    fn encode_compressed(&mut self, parts: &[Part], effort: Effort, wire: &mut Wire) {
        let blocks = parts.iter().map(|part| match part {
            Part::Shared(text) => {
                let entry = self.recurring.entry(text.as_ptr().addr());
                entry.or_insert_with(|| (text.clone(), deflate(text, Effort::Thorough))).1.clone()
            }
            own => deflate(own, effort),
        });
        let mut blocks: Vec<Bytes> = blocks.collect();
        // The receiver puts back the last four bytes, which are the same after every sync flush.
        if let Some(last) = blocks.last_mut() {
            last.truncate(last.len() - 4);
        }
        write_header(OpCode::Data(Data::Text), true, blocks.iter().map(Bytes::len).sum(), &mut wire.tail);
        match blocks.as_slice() {
            [only] if matches!(parts, [Part::Own(_)]) => wire.tail.extend_from_slice(only),
            _ => blocks.iter().for_each(|block| wire.add(block)),
        }
    }

    /// Forgets the text that the room no longer has.
    pub(crate) fn tidy(&mut self) {
        self.recurring.retain(|_, (text, _)| Arc::strong_count(text) > 1);
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effort {
    Quick,
    Thorough,
}

/// Self-contained deflate blocks that end with a sync flush.
fn deflate(text: &str, effort: Effort) -> Bytes {
    thread_local!(static DEFLATERS: RefCell<[Option<Compress>; 2]> = const { RefCell::new([None, None]) });
    // A stored block.
    if let Ok(length) = u8::try_from(text.len()) {
        return [&[0, length, 0, !length, 0xff], text.as_bytes(), &[0, 0, 0, 0xff, 0xff]].concat().into();
    }
    DEFLATERS.with_borrow_mut(|deflaters| {
        let level = match effort {
            Effort::Quick => 1,
            Effort::Thorough => 6,
        };
        let deflater =
            deflaters[effort as usize].get_or_insert_with(|| Compress::new(flate2::Compression::new(level), false));
        deflater.reset();
        let mut blocks = Vec::new();
        while blocks.len() == blocks.capacity() {
            blocks.reserve(text.len() / 4 + 256);
            let rest = &text.as_bytes()[deflater.total_in() as usize..];
            deflater.compress_vec(rest, &mut blocks, FlushCompress::Sync).expect("any bytes can be compressed");
        }
        blocks.into()
    })
}

pub(crate) fn control_frame(kind: Control, payload: &[u8]) -> Bytes {
    let mut frame = Vec::with_capacity(2 + payload.len());
    write_header(OpCode::Control(kind), false, payload.len(), &mut frame);
    frame.extend_from_slice(payload);
    frame.into()
}

pub(crate) fn close_frame(code: CloseCode, reason: &'static str) -> Bytes {
    control_frame(Control::Close, &[&u16::from(code).to_be_bytes(), reason.as_bytes()].concat())
}

fn write_header(opcode: OpCode, compressed: bool, length: usize, out: &mut Vec<u8>) {
    let header = FrameHeader { opcode, rsv1: compressed, ..FrameHeader::default() };
    header.format(length as u64, out).expect("writing to memory cannot fail");
}
