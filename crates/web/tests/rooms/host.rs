//! A running room, and plain clients for both of its protocols.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tempfile::TempDir;
use tombolo_multiworld::Multiworld;
use tombolo_room::{Options, Room};
use tombolo_server::{Driver, Listener, RoomHandle, Settings};
use tombolo_web::RoomPages;
use tungstenite::WebSocket;

use crate::seed;

const PATIENCE: Duration = Duration::from_secs(30);

pub struct Host {
    pub address: SocketAddr,
    pub handle: RoomHandle,
    pub folder: TempDir,
    /// Paths.
    pub room: String,
    pub owner: String,
    /// Ids.
    pub id: String,
    pub tracker: String,
}

pub struct Answer {
    pub status: u16,
    head: String,
    pub body: BufReader<TcpStream>,
}

pub struct Player(WebSocket<TcpStream>);

impl Host {
    pub fn plain() -> Self {
        Self::start(seed::multiworld(), Options::default())
    }

    pub fn start(multiworld: Multiworld, options: Options) -> Self {
        let folder = TempDir::new().unwrap();
        let file = folder.path().join("AP_4242.zip");
        std::fs::write(&file, seed::zip(&multiworld)).unwrap();
        let driver = Driver::new(Room::new(multiworld, options).unwrap(), Settings::default()).with_log(Vec::new());
        let listener = Listener::bind(Some("127.0.0.1"), 0).unwrap();
        let (address, handle) = (listener.addresses()[0], driver.handle());
        let base = format!("http://{address}");
        let pages = RoomPages::open(&file, handle.clone(), &base).unwrap();
        let (room, owner) = (pages.room_link().replace(&base, ""), pages.owner_link().replace(&base, ""));
        let listener = listener.with_pages(pages.into_pages());
        std::thread::spawn(move || tombolo_server::run(driver, listener));

        let mut host =
            Self { address, handle, folder, id: room.replace("/room/", ""), room, owner, tracker: "".into() };
        host.tracker = host.get(&format!("/api/room_status/{}", host.id)).json()["tracker"].as_str().unwrap().into();
        host
    }

    pub fn get(&self, path: &str) -> Answer {
        self.send("GET", path, "", "")
    }

    /// A path in which `{}` stands for the tracker's id.
    pub fn track(&self, path: &str) -> Answer {
        self.get(&path.replace("{}", &self.tracker))
    }

    /// In HTTP/1.0, whose bodies come without chunks. Each of `headers` ends its own line.
    pub fn send(&self, method: &str, path: &str, headers: &str, form: &str) -> Answer {
        let (mut stream, address) = (self.connect(), self.address);
        let content = format!("Content-Type: application/x-www-form-urlencoded\r\nContent-Length: {}", form.len());
        let request = format!("{method} {path} HTTP/1.0\r\nHost: {address}\r\n{headers}{content}\r\n\r\n{form}");
        stream.write_all(request.as_bytes()).unwrap();
        let (mut body, mut head) = (BufReader::new(stream), String::new());
        while body.read_line(&mut head).unwrap() > "\r\n".len() {}
        Answer { status: head.split(' ').nth(1).unwrap().parse().unwrap(), head, body }
    }

    /// The header that makes a request the owner's.
    pub fn owners_cookie(&self) -> String {
        format!("Cookie: {}\r\n", self.get(&self.owner).header("set-cookie").unwrap().split(';').next().unwrap())
    }

    pub fn join(&self, name: &str) -> Player {
        let mut player =
            Player(tungstenite::client(format!("ws://{}/ws/{}", self.address, self.id), self.connect()).unwrap().0);
        let version = json!({ "major": 0, "minor": 6, "build": 7 });
        player.send(json!({
            "cmd": "Connect", "name": name, "game": seed::GAME, "password": null, "items_handling": 7, "version": version,
        }));
        player
    }

    fn connect(&self) -> TcpStream {
        let stream = TcpStream::connect(self.address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.handle.stop();
    }
}

impl Answer {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.head.lines().filter_map(|line| line.split_once(": ")).find(|(known, _)| *known == name).map(|line| line.1)
    }

    pub fn bytes(mut self) -> Vec<u8> {
        assert_eq!(self.status, 200);
        let mut bytes = Vec::new();
        self.body.read_to_end(&mut bytes).unwrap();
        bytes
    }

    pub fn text(self) -> String {
        String::from_utf8(self.bytes()).unwrap()
    }

    pub fn json(self) -> Value {
        serde_json::from_slice(&self.bytes()).unwrap()
    }

    /// The head and the body, of a stream as far as its first `progress`.
    pub fn everything(mut self) -> String {
        while self.body.read_line(&mut self.head).unwrap() > 0 && !self.head.ends_with("event: progress\n") {}
        self.head
    }

    /// The names and data of a stream's events, up to and with the next `progress`.
    pub fn events(&mut self) -> Vec<(String, Value)> {
        let (mut events, mut name) = (Vec::new(), String::new());
        for line in self.body.by_ref().lines().map(Result::unwrap) {
            match line.split_once(": ") {
                Some(("event", new)) => name = new.into(),
                Some(("data", data)) => events.push((name.clone(), serde_json::from_str(data).unwrap())),
                None if name == "progress" => break,
                _ => {}
            }
        }
        events
    }
}

impl Player {
    /// Returns once the room has dealt with the packet.
    pub fn send(&mut self, packet: Value) -> &mut Self {
        self.0.send(json!([packet, { "cmd": "Get", "keys": [] }]).to_string().into()).unwrap();
        while !self.0.read().unwrap().to_text().unwrap().contains("\"Retrieved\"") {}
        self
    }

    pub fn check(&mut self, location: i64) -> &mut Self {
        self.send(json!({ "cmd": "LocationChecks", "locations": [location] }))
    }

    pub fn hint(&mut self, location: i64) -> &mut Self {
        self.send(json!({ "cmd": "LocationScouts", "locations": [location], "create_as_hint": 1 }))
    }
}

pub fn eventually(mut condition: impl FnMut() -> bool) {
    let began = Instant::now();
    while !condition() {
        assert!(began.elapsed() < PATIENCE, "it never happened");
        std::thread::sleep(Duration::from_millis(20));
    }
}
