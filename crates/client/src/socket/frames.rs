//! Messages as frames (RFC 6455). The server's are inflated (RFC 7692); the client's are too short to gain from it.

use std::io::{self, Cursor};

use tokio::io::{AsyncReadExt, AsyncWriteExt, ReadHalf, WriteHalf};
use tokio::sync::mpsc::UnboundedReceiver;
use tombolo_protocol::Inflater;
use tungstenite::protocol::frame::FrameHeader;
use tungstenite::protocol::frame::coding::{CloseCode, Control, Data, OpCode};

use super::Stream;

/// Before and after inflating. The largest games' names take a few megabytes.
const MAX_MESSAGE: usize = 128 << 20;
const READ_SIZE: usize = 32 << 10;

#[derive(Debug, PartialEq)]
pub(crate) enum Incoming {
    Text(String),
    Ping(Vec<u8>),
}

pub(crate) enum Outgoing {
    Text(String),
    Pong(Vec<u8>),
    Close,
}

pub(crate) struct Reader {
    stream: ReadHalf<Box<dyn Stream>>,
    received: Vec<u8>,
    consumed: usize,
    message: Vec<u8>,
    is_compressed: bool,
    /// Archipelago's server refers back to earlier messages.
    inflater: Inflater,
}

impl Reader {
    pub(super) fn new(stream: ReadHalf<Box<dyn Stream>>, received: Vec<u8>) -> Self {
        let inflater = Inflater::default();
        Self { stream, received, consumed: 0, message: Vec::new(), is_compressed: false, inflater }
    }

    /// Waits for more bytes. Cancelling it loses none.
    pub async fn fill(&mut self) -> io::Result<()> {
        self.received.drain(..std::mem::take(&mut self.consumed));
        if self.received.is_empty() {
            self.received.shrink_to(READ_SIZE);
        }
        self.received.reserve(READ_SIZE);
        match self.stream.read_buf(&mut self.received).await? {
            0 => Err(io::Error::other("the connection was cut")),
            _ => Ok(()),
        }
    }

    /// The next whole message among the bytes that have come.
    pub fn next(&mut self) -> io::Result<Option<Incoming>> {
        loop {
            let rest = &self.received[self.consumed..];
            let mut cursor = Cursor::new(rest);
            let Some((header, length)) = FrameHeader::parse(&mut cursor).map_err(io::Error::other)? else {
                return Ok(None);
            };
            if length > (MAX_MESSAGE - self.message.len()) as u64 {
                return Err(too_large());
            }
            let start = cursor.position() as usize;
            let Some(payload) = rest.get(start..start + length as usize) else { return Ok(None) };
            self.consumed += start + payload.len();
            match header.opcode {
                OpCode::Control(Control::Ping) => return Ok(Some(Incoming::Ping(payload.into()))),
                OpCode::Control(Control::Close) => return Err(closed(payload)),
                OpCode::Control(_) => continue,
                OpCode::Data(Data::Continue) => {}
                OpCode::Data(_) => self.is_compressed = header.rsv1,
            }
            self.message.extend_from_slice(payload);
            if header.is_final {
                let mut bytes = std::mem::take(&mut self.message);
                if self.is_compressed {
                    bytes = self.inflater.inflate(bytes, MAX_MESSAGE).map_err(io::Error::other)?;
                }
                return String::from_utf8(bytes).map(|text| Some(Incoming::Text(text))).map_err(io::Error::other);
            }
        }
    }
}

fn too_large() -> io::Error {
    io::Error::other(format!("the server sent a message of more than {MAX_MESSAGE} bytes"))
}

fn closed(payload: &[u8]) -> io::Error {
    match String::from_utf8_lossy(payload.get(2..).unwrap_or_default()) {
        reason if reason.is_empty() => io::Error::other("the server closed the connection"),
        reason => io::Error::other(format!("the server closed the connection: {reason}")),
    }
}

pub(crate) struct Writer(pub(super) WriteHalf<Box<dyn Stream>>);

impl Writer {
    /// Writes until it has sent [`Outgoing::Close`]. What waits together is written together.
    pub async fn run(mut self, mut queue: UnboundedReceiver<Outgoing>) -> io::Result<()> {
        let (mut batch, mut is_open) = (Vec::new(), true);
        while is_open && queue.recv_many(&mut batch, 256).await > 0 {
            let mut bytes = Vec::new();
            for outgoing in batch.drain(..) {
                match outgoing {
                    Outgoing::Text(text) => frame(OpCode::Data(Data::Text), text.as_bytes(), &mut bytes)?,
                    Outgoing::Pong(payload) => frame(OpCode::Control(Control::Pong), &payload, &mut bytes)?,
                    Outgoing::Close => {
                        frame(
                            OpCode::Control(Control::Close),
                            &u16::from(CloseCode::Normal).to_be_bytes(),
                            &mut bytes,
                        )?;
                        is_open = false;
                        break;
                    }
                }
            }
            self.0.write_all(&bytes).await?;
            self.0.flush().await?;
        }
        Ok(())
    }
}

fn frame(opcode: OpCode, payload: &[u8], out: &mut Vec<u8>) -> io::Result<()> {
    let mask: [u8; 4] = rand::random();
    let header = FrameHeader { opcode, mask: Some(mask), ..FrameHeader::default() };
    header.format(payload.len() as u64, out).map_err(io::Error::other)?;
    out.extend(payload.iter().zip(mask.iter().cycle()).map(|(byte, key)| byte ^ key));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reader() -> Reader {
        Reader::new(tokio::io::split(Box::new(tokio::io::empty()) as Box<dyn Stream>).0, Vec::new())
    }

    /// The examples of RFC 7692: a fragmented message, then one that refers back to it.
    #[test]
    fn compressed_messages_survive_fragments_pings_and_any_cut_into_reads() {
        let bytes: &[&[u8]] =
            &[b"\x41\x03\xf2\x48\xcd", b"\x89\x01p", b"\x80\x04\xc9\xc9\x07\x00", b"\xc1\x05\xf2\x00\x11\x00\x00"];
        for read_size in 1..25 {
            let (mut reader, mut all) = (reader(), Vec::new());
            for read in bytes.concat().chunks(read_size) {
                reader.received.extend_from_slice(read);
                all.extend(std::iter::from_fn(|| reader.next().unwrap()));
            }
            let hello = || Incoming::Text("Hello".into());
            assert_eq!(all, [Incoming::Ping(b"p".into()), hello(), hello()]);
        }
    }

    #[test]
    fn an_endless_message_is_refused_by_its_header() {
        let mut reader = reader();
        reader.received.extend_from_slice(b"\x81\x7f\x7f\xff\xff\xff\xff\xff\xff\xff");
        assert!(reader.next().unwrap_err().to_string().contains("more than"));
    }
}
