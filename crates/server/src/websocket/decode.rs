//! From a client's bytes to its messages. A message that is too large is skipped, never held.

use std::cell::RefCell;
use std::io::Cursor;

use tombolo_protocol::Inflater;
use tungstenite::protocol::frame::FrameHeader;
use tungstenite::protocol::frame::coding::{Control, Data, OpCode};

const MAX_HEADER: usize = 14;
const MAX_CONTROL_PAYLOAD: u64 = 125;

#[derive(Debug, PartialEq)]
pub(crate) enum Incoming {
    Text(String),
    /// A well-framed message that cannot be used, and why. The connection can go on.
    Unusable(String),
    Ping(Vec<u8>),
    Close,
}

/// A breach of RFC 6455, after which the frames that follow cannot be trusted.
#[derive(Debug, PartialEq)]
pub(crate) struct Violation(pub &'static str);

#[derive(Default)]
pub(crate) struct Decoder {
    may_be_compressed: bool,
    /// The start of a header that a read has cut in two.
    header: Vec<u8>,
    frame: Option<Frame>,
    control: Vec<u8>,
    message: Option<Message>,
}

struct Frame {
    opcode: OpCode,
    is_final: bool,
    /// Rotated so that its first byte applies to the next byte of payload.
    mask: [u8; 4],
    remaining: u64,
}

struct Message {
    compressed: bool,
    /// `None` once the message has outgrown the limit.
    payload: Option<Vec<u8>>,
}

impl Decoder {
    pub(crate) fn new(may_be_compressed: bool) -> Self {
        Self { may_be_compressed, ..Self::default() }
    }

    /// Takes bytes from the front of `input` until something is complete, or none are left.
    pub(crate) fn next(&mut self, input: &mut &[u8], limit: usize) -> Result<Option<Incoming>, Violation> {
        loop {
            let Some(mut frame) = self.frame.take().map_or_else(|| self.begin_frame(input), |frame| Ok(Some(frame)))?
            else {
                return Ok(None);
            };
            self.take_payload(&mut frame, input, limit);
            if frame.remaining > 0 {
                self.frame = Some(frame);
                return Ok(None);
            }
            let control = std::mem::take(&mut self.control);
            match frame.opcode {
                OpCode::Control(Control::Ping) => return Ok(Some(Incoming::Ping(control))),
                OpCode::Control(Control::Close) => return Ok(Some(Incoming::Close)),
                OpCode::Data(_) if frame.is_final => return Ok(self.message.take().map(|whole| whole.text(limit))),
                _ => {}
            }
        }
    }

    fn begin_frame(&mut self, input: &mut &[u8]) -> Result<Option<Frame>, Violation> {
        let (earlier, mut bytes) = (self.header.len(), [0; MAX_HEADER]);
        let fresh = input.len().min(MAX_HEADER - earlier);
        bytes[..earlier].copy_from_slice(&self.header);
        bytes[earlier..][..fresh].copy_from_slice(&input[..fresh]);
        let mut cursor = Cursor::new(&bytes[..earlier + fresh]);
        let Some((header, length)) = FrameHeader::parse(&mut cursor).map_err(|_| Violation("unknown opcode"))? else {
            self.header.extend_from_slice(std::mem::take(input));
            return Ok(None);
        };
        *input = &input[cursor.position() as usize - earlier..];
        self.header.clear();

        let mask = header.mask.ok_or(Violation("a client's frames must be masked"))?;
        let starts_message = matches!(header.opcode, OpCode::Data(Data::Text | Data::Binary));
        if header.rsv2 || header.rsv3 || (header.rsv1 && !(starts_message && self.may_be_compressed)) {
            return Err(Violation("reserved bits are set"));
        }
        match header.opcode {
            OpCode::Control(_) if header.is_final && length <= MAX_CONTROL_PAYLOAD => {}
            OpCode::Control(_) => return Err(Violation("a control frame is long or fragmented")),
            OpCode::Data(_) if starts_message == self.message.is_some() => {
                return Err(Violation("fragments are out of order"));
            }
            OpCode::Data(_) => {
                self.message.get_or_insert(Message { compressed: header.rsv1, payload: Some(Vec::new()) });
            }
        }
        Ok(Some(Frame { opcode: header.opcode, is_final: header.is_final, mask, remaining: length }))
    }

    fn take_payload(&mut self, frame: &mut Frame, input: &mut &[u8], limit: usize) {
        let (masked, rest) = input.split_at(frame.remaining.min(input.len() as u64) as usize);
        *input = rest;
        let target = match (frame.opcode, &mut self.message) {
            (OpCode::Data(_), Some(message)) => {
                message.payload.take_if(|payload| payload.len() + masked.len() > limit);
                message.payload.as_mut()
            }
            _ => Some(&mut self.control),
        };
        if let Some(target) = target {
            target.extend(masked.iter().enumerate().map(|(index, byte)| byte ^ frame.mask[index % 4]));
        }
        frame.mask.rotate_left(masked.len() % 4);
        frame.remaining -= masked.len() as u64;
    }
}

impl Message {
    /// Binary messages count as text, since some clients' libraries send nothing else.
    fn text(self, limit: usize) -> Incoming {
        let bytes = match self.payload {
            Some(payload) if self.compressed => inflate(payload, limit),
            Some(payload) => Ok(payload),
            None => Err(format!("the message is larger than {limit} bytes")),
        };
        let text = bytes.and_then(|bytes| String::from_utf8(bytes).map_err(|_| "the message is not UTF-8".into()));
        text.map_or_else(Incoming::Unusable, Incoming::Text)
    }
}

fn inflate(packed: Vec<u8>, limit: usize) -> Result<Vec<u8>, String> {
    thread_local!(static INFLATER: RefCell<Inflater> = RefCell::default());
    INFLATER.with_borrow_mut(|inflater| {
        inflater.reset();
        inflater.inflate(packed, limit).map_err(|error| error.to_string())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frame(first: u8, payload: &[u8]) -> Vec<u8> {
        let mask = [1, 2, 3, 4];
        let masked = payload.iter().zip(mask.iter().cycle()).map(|(byte, key)| byte ^ key);
        [first, 0x80 | payload.len() as u8].into_iter().chain(mask).chain(masked).collect()
    }

    fn decode(bytes: &[u8], read_size: usize) -> Result<Vec<Incoming>, Violation> {
        let (mut decoder, mut all) = (Decoder::new(true), Vec::new());
        for mut read in bytes.chunks(read_size) {
            while let Some(incoming) = decoder.next(&mut read, 10)? {
                all.push(incoming);
            }
        }
        Ok(all)
    }

    #[test]
    fn messages_survive_any_cut_into_reads() {
        let hello = [0xf2, 0x48, 0xcd, 0xc9, 0xc9, 0x07, 0x00];
        let frames = [
            frame(0x01, b"frag"),
            frame(0x89, b"ping"),
            frame(0x80, b"ments"),
            frame(0x81, b"more than ten bytes"),
            frame(0xc1, &hello),
            frame(0x81, b""),
            frame(0x88, b""),
        ];
        let expected = [
            Incoming::Ping(b"ping".into()),
            Incoming::Text("fragments".into()),
            Incoming::Unusable("the message is larger than 10 bytes".into()),
            Incoming::Text("Hello".into()),
            Incoming::Text(String::new()),
            Incoming::Close,
        ];
        for read_size in 1..100 {
            assert_eq!(decode(&frames.concat(), read_size).unwrap(), expected);
        }
    }

    #[test]
    fn frames_that_break_the_standard_are_violations() {
        let unmasked = vec![0x81, 0];
        for bytes in [unmasked, frame(0x80, b"stray"), frame(0x09, b""), frame(0xa1, b""), frame(0x83, b"")] {
            assert!(decode(&bytes, 100).is_err(), "{bytes:?}");
        }
    }
}
