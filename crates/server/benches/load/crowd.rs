//! Thousands of clients with compression on. They read every byte, but inflate only what they are waiting for.

use std::cell::RefCell;
use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use flate2::{Decompress, FlushDecompress};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::TcpStream;
use tokio::net::tcp::{OwnedReadHalf, OwnedWriteHalf};
use tokio::sync::mpsc;
use tokio::task::JoinSet;

use crate::server::{FIRST_ID, GAME};

const TEXT: u8 = 1;
const PING: u8 = 9;
const PONG: u8 = 10;
const UPGRADE: &str = "GET / HTTP/1.1\r\nHost: load\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\
    Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n\
    Sec-WebSocket-Extensions: permessage-deflate\r\n\r\n";

#[derive(Clone, Copy, PartialEq)]
pub enum Heard {
    RoomInfo,
    Connected,
    RoomUpdate,
    Ping,
    Pong,
    End,
}

pub struct Crowd {
    clients: Vec<(OwnedWriteHalf, Arc<AtomicBool>)>,
    events: mpsc::UnboundedReceiver<(usize, Heard)>,
    _readers: JoinSet<()>,
}

impl Crowd {
    /// Connects all at once. Those beyond the first of each slot stand for its trackers and text clients.
    pub async fn join(address: SocketAddr, slots: usize, connections: usize) -> Self {
        let ((sender, events), mut readers, mut clients) = (mpsc::unbounded_channel(), JoinSet::new(), Vec::new());
        let opening = (0..connections).map(|_| async move {
            let mut stream = TcpStream::connect(address).await.unwrap();
            stream.set_nodelay(true).unwrap();
            stream.write_all(UPGRADE.as_bytes()).await.unwrap();
            stream.into_split()
        });
        for (index, (reader, writer)) in opening.collect::<JoinSet<_>>().join_all().await.into_iter().enumerate() {
            let (waiting, sender) = (Arc::new(AtomicBool::new(true)), sender.clone());
            clients.push((writer, waiting.clone()));
            readers.spawn(async move {
                let tell = |heard| _ = sender.send((index, heard));
                _ = listen(BufReader::with_capacity(64 << 10, reader), &waiting, tell).await;
                tell(Heard::End);
            });
        }
        let (mut crowd, mut connected) = (Self { clients, events, _readers: readers }, 0);
        while connected < connections {
            match crowd.next().await {
                (index, Heard::RoomInfo) => crowd.log_in(index, index % slots),
                (_, heard) => connected += usize::from(heard == Heard::Connected),
            }
        }
        crowd.catch_up().await;
        crowd
    }

    pub fn check(&mut self, index: usize, location: usize) {
        self.ask(index, &format!(r#"[{{"cmd":"LocationChecks","locations":[{}]}}]"#, FIRST_ID + location));
    }

    /// Returns when everyone has read all that the server has for them, since a pong queues behind it.
    pub async fn catch_up(&mut self) {
        (0..self.clients.len()).for_each(|index| self.send(index, PING, b""));
        for _ in 0..self.clients.len() {
            while self.next().await.1 != Heard::Pong {}
        }
    }

    pub async fn next(&mut self) -> (usize, Heard) {
        let Some((index, heard)) = self.events.recv().await else { return std::future::pending().await };
        assert!(heard != Heard::End, "the server has dropped connection {index}");
        if heard == Heard::Ping {
            self.send(index, PONG, b"");
        }
        (index, heard)
    }

    fn log_in(&mut self, index: usize, slot: usize) {
        let version = r#"{"major":0,"minor":6,"build":7,"class":"Version"}"#;
        let who = format!(r#""name":"Player{slot}","game":"{GAME}","password":null,"uuid":"{index}""#);
        self.ask(index, &format!(r#"[{{"cmd":"Connect",{who},"version":{version},"items_handling":7,"tags":[]}}]"#));
    }

    fn ask(&mut self, index: usize, text: &str) {
        self.clients[index].1.store(true, Ordering::Relaxed);
        self.send(index, TEXT, text.as_bytes());
    }

    /// A mask of zeros leaves the payload as it is.
    fn send(&mut self, index: usize, opcode: u8, payload: &[u8]) {
        let mut frame = vec![0x80 | opcode, 0x80 | payload.len().min(126) as u8];
        frame.extend((payload.len() >= 126).then(|| (payload.len() as u16).to_be_bytes()).into_iter().flatten());
        frame.extend([0; 4].iter().chain(payload));
        assert_eq!(self.clients[index].0.try_write(&frame).unwrap(), frame.len());
    }
}

async fn listen(mut reader: BufReader<OwnedReadHalf>, waiting: &AtomicBool, tell: impl Fn(Heard)) -> io::Result<()> {
    while reader.read_line(&mut String::new()).await? > "\r\n".len() {}
    let mut start = Vec::new();
    loop {
        let [first, second] = reader.read_u16().await?.to_be_bytes();
        let mut length = match second {
            126 => reader.read_u16().await?.into(),
            127 => reader.read_u64().await? as usize,
            short => short.into(),
        };
        let wanted = if waiting.load(Ordering::Relaxed) { 4096 } else { 0 };
        start.clear();
        while length > 0 {
            let available = reader.fill_buf().await?;
            let taken = available.len().min(length);
            if taken == 0 {
                return Ok(());
            }
            start.extend_from_slice(&available[..taken.min(wanted - start.len())]);
            reader.consume(taken);
            length -= taken;
        }
        match first & 0x0f {
            PING => tell(Heard::Ping),
            PONG => tell(Heard::Pong),
            TEXT if wanted > 0 => {
                if let Some(answer) = answer_in(&start, first & 0x40 != 0) {
                    waiting.store(false, Ordering::Relaxed);
                    tell(answer);
                }
            }
            _ => {}
        }
    }
}

/// Broadcasts start with `PrintJSON`, and are not inflated beyond that.
fn answer_in(start: &[u8], compressed: bool) -> Option<Heard> {
    thread_local!(static INFLATER: RefCell<Decompress> = RefCell::new(Decompress::new(false)));
    let text_up_to = |limit| {
        let mut text = Vec::with_capacity(limit);
        if compressed {
            INFLATER.with_borrow_mut(|inflater| {
                inflater.reset(false);
                inflater.decompress_vec(start, &mut text, FlushDecompress::Sync).unwrap();
            });
        } else {
            text.extend_from_slice(&start[..limit.min(start.len())]);
        }
        String::from_utf8(text).unwrap()
    };
    match text_up_to(32) {
        text if text.contains("PrintJSON") => None,
        text if text.contains("RoomInfo") => Some(Heard::RoomInfo),
        text if text.contains("Connected") => Some(Heard::Connected),
        _ => text_up_to(16 << 10).contains("RoomUpdate").then_some(Heard::RoomUpdate),
    }
}
