//! A WebSocket client that shows its frames.

use std::collections::VecDeque;
use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};

use flate2::write::{DeflateDecoder, DeflateEncoder};
use tombolo_protocol::Value;
use tungstenite::protocol::frame::coding::{Control, Data, OpCode};
use tungstenite::protocol::frame::{Frame, FrameHeader, FrameSocket};

pub const DEFLATE: &str = "permessage-deflate; client_max_window_bits";

pub struct Client<S = TcpStream> {
    pub frames: FrameSocket<S>,
    pub response: String,
    pub compressed_messages: usize,
    packets: VecDeque<Value>,
}

pub fn tcp(address: SocketAddr) -> TcpStream {
    let stream = TcpStream::connect(address).unwrap();
    stream.set_read_timeout(Some(crate::PATIENCE)).unwrap();
    stream.set_nodelay(true).unwrap();
    stream
}

pub fn get(address: SocketAddr, path: &str) -> String {
    let (mut stream, mut response) = (tcp(address), String::new());
    stream.write_all(format!("GET {path} HTTP/1.1\r\nHost: test\r\nConnection: close\r\n\r\n").as_bytes()).unwrap();
    stream.read_to_string(&mut response).unwrap();
    response
}

impl Client {
    pub fn open(address: SocketAddr) -> Self {
        Self::over(tcp(address), "")
    }

    pub fn playing(address: SocketAddr, slot: &str) -> Self {
        let mut client = Self::open(address);
        client.log_in(slot);
        client
    }
}

impl<S: Read + Write> Client<S> {
    pub fn over(mut stream: S, offer: &str) -> Self {
        let request = format!(
            "GET / HTTP/1.1\r\nHost: test\r\nConnection: keep-alive, Upgrade\r\nUpgrade: websocket\r\n\
             Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n\
             Sec-WebSocket-Extensions: {offer}\r\n\r\n"
        );
        stream.write_all(request.as_bytes()).unwrap();
        let (mut response, mut byte) = (String::new(), [0]);
        while !response.ends_with("\r\n\r\n") {
            stream.read_exact(&mut byte).unwrap();
            response.push(byte[0].into());
        }
        assert!(response.contains("s3pPLMBiTxaQ9kYGzzhZRbK+xOo="), "{response}");
        Self { frames: FrameSocket::new(stream), response, compressed_messages: 0, packets: VecDeque::new() }
    }

    pub fn log_in(&mut self, slot: &str) -> Value {
        self.send(&format!(
            r#"[{{"cmd":"Connect","name":"{slot}","game":"Archipelago","password":null,"uuid":"","tags":[],
                "items_handling":7,"slot_data":true,"version":{{"major":0,"minor":6,"build":7,"class":"Version"}}}}]"#
        ));
        self.expect("Connected")
    }

    pub fn send_frame(&mut self, opcode: OpCode, compressed: bool, payload: &[u8]) {
        let header = FrameHeader { opcode, rsv1: compressed, mask: Some([9, 8, 7, 6]), ..FrameHeader::default() };
        self.frames.send(Frame::from_payload(header, payload.to_vec().into())).unwrap();
    }

    pub fn send(&mut self, text: &str) {
        self.send_frame(OpCode::Data(Data::Text), false, text.as_bytes());
    }

    pub fn send_compressed(&mut self, text: &str) {
        let mut encoder = DeflateEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(text.as_bytes()).and_then(|()| encoder.flush()).unwrap();
        let packed = encoder.get_ref();
        self.send_frame(OpCode::Data(Data::Text), true, &packed[..packed.len() - 4]);
    }

    pub fn check(&mut self, location: u32) {
        self.send(&format!(r#"[{{"cmd":"LocationChecks","locations":[{location}]}}]"#));
    }

    /// Returns the packets that come before the answer to a fresh request.
    pub fn drain(&mut self) -> Vec<Value> {
        self.send(r#"[{"cmd":"Get","keys":[]}]"#);
        std::iter::repeat_with(|| self.packet()).take_while(|packet| !is(packet, "Retrieved")).collect()
    }

    pub fn expect(&mut self, command: &str) -> Value {
        std::iter::repeat_with(|| self.packet()).find(|packet| is(packet, command)).unwrap()
    }

    /// The code of the close frame, if one comes before the connection ends.
    pub fn close_code(&mut self) -> Option<u16> {
        let mut frames = std::iter::from_fn(|| self.frames.read(None).ok().flatten());
        let close = frames.find(|frame| frame.header().opcode == OpCode::Control(Control::Close))?;
        close.payload().first_chunk().copied().map(u16::from_be_bytes)
    }

    fn packet(&mut self) -> Value {
        while self.packets.is_empty() {
            let frame = self.frames.read(None).unwrap().expect("the connection has ended");
            let mut payload = frame.payload().to_vec();
            if frame.header().opcode == OpCode::Control(Control::Ping) {
                self.send_frame(OpCode::Control(Control::Pong), false, &payload);
                continue;
            } else if frame.header().rsv1 {
                self.compressed_messages += 1;
                let mut decoder = DeflateDecoder::new(Vec::new());
                decoder.write_all(&[&payload[..], &[0, 0, 0xff, 0xff]].concat()).unwrap();
                decoder.flush().unwrap();
                payload.clone_from(decoder.get_ref());
            }
            let packets: Value = str::from_utf8(&payload).unwrap().parse().unwrap();
            self.packets.extend(packets.as_list().unwrap().iter().cloned());
        }
        self.packets.pop_front().unwrap()
    }
}

pub fn is(packet: &Value, command: &str) -> bool {
    packet.get("cmd").and_then(Value::as_str) == Some(command)
}
