//! `serve`, `inspect` and `export-save`, run as a host runs them.

mod crashes;
mod saves;
mod settings;

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;
use tombolo_multiworld::{Multiworld, Placement, Slot};
use tombolo_protocol::{ItemFlags, ItemId, LocationId, SlotId, Value};
use tungstenite::{Message, WebSocket};

const TOMBOLO: &str = env!("CARGO_BIN_EXE_tombolo");
const SERVE: [&str; 6] = ["serve", "game.archipelago", "--host", "127.0.0.1", "--port", "0"];

/// A folder with `game.archipelago`, in which Ada and Chen each hold the other's items at locations 1 and up.
struct Game(TempDir);

impl Game {
    fn new(locations: i64) -> Self {
        let mut multiworld = Multiworld::new("42");
        for (name, other) in [("Ada", 2), ("Chen", 1)] {
            let mut slot = Slot::player(name, "Archipelago");
            let place = |id| Placement::new(LocationId(id), ItemId(id), SlotId(other), ItemFlags::empty());
            slot.locations = (1..=locations).map(place).collect();
            multiworld.add_slot(slot);
        }
        multiworld.server_options.insert("hint_cost".into(), 77.into());
        let game = Self(tempfile::tempdir().unwrap());
        game.write("game.archipelago", multiworld.to_bytes());
        game
    }

    fn file(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.file(name), content).unwrap();
    }

    fn command(&self, program: &str, words: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).args(words);
        command
    }

    fn output(&self, words: &[&str]) -> String {
        let output = self.command(TOMBOLO, words).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// The message of a command that fails, with its line breaks undone.
    fn error(&self, words: &[&str]) -> String {
        let output = self.command(TOMBOLO, words).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        let message = String::from_utf8(output.stderr).unwrap();
        message.split_whitespace().filter(|word| !matches!(*word, "│" | "|")).collect::<Vec<_>>().join(" ")
    }

    fn serve(&self, flags: &[&str]) -> Server {
        Server::start(self.command(TOMBOLO, &SERVE).args(flags))
    }
}

struct Server {
    process: Child,
    output: BufReader<ChildStdout>,
    address: String,
}

impl Server {
    fn start(command: &mut Command) -> Self {
        // Nothing reads the log, which must never hold the room up.
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(process.stdout.take().unwrap());
        let mut server = Self { process, output, address: String::new() };
        let line = server.line_with("127.0.0.1:");
        server.address = line.split(' ').find(|word| word.contains(':')).unwrap().into();
        server
    }

    fn line_with(&mut self, text: &str) -> String {
        (&mut self.output).lines().map(Result::unwrap).find(|line| line.contains(text)).expect("the server has ended")
    }

    fn console(&mut self, line: &str) {
        writeln!(self.process.stdin.as_mut().unwrap(), "{line}").unwrap();
    }

    /// Stops it, and returns all that it has logged.
    fn log(mut self) -> String {
        self.console("/exit");
        std::io::read_to_string(self.process.stderr.take().unwrap()).unwrap()
    }

    fn connect(&self) -> Client {
        let stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
        stream.set_nodelay(true).unwrap();
        let (socket, _) = tungstenite::client(format!("ws://{}", self.address), stream).unwrap();
        Client { socket, packets: VecDeque::new() }
    }

    /// A client, and its `Connected` packet.
    fn play(&self, slot: &str) -> (Client, Value) {
        let mut client = self.connect();
        let connected = client.log_in(slot, "").unwrap();
        (client, connected)
    }
}

/// As a crash would.
impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

struct Client {
    socket: WebSocket<TcpStream>,
    packets: VecDeque<Value>,
}

impl Client {
    fn send(&mut self, packet: &str) {
        _ = self.socket.send(Message::text(format!("[{packet}]")));
    }

    fn log_in(&mut self, slot: &str, password: &str) -> Option<Value> {
        self.send(&format!(
            r#"{{"cmd":"Connect","name":"{slot}","game":"Archipelago","password":"{password}","uuid":"","tags":[],
               "items_handling":7,"version":{{"major":0,"minor":6,"build":7,"class":"Version"}}}}"#
        ));
        self.find(|packet| command(packet).starts_with("Connect")).filter(|packet| command(packet) == "Connected")
    }

    fn check(&mut self, location: i64) {
        self.send(&format!(r#"{{"cmd":"LocationChecks","locations":[{location}]}}"#));
    }

    fn expect(&mut self, name: &str) -> Value {
        self.find(|packet| command(packet) == name).unwrap()
    }
}

/// The packets until the connection ends or falls silent.
impl Iterator for Client {
    type Item = Value;

    fn next(&mut self) -> Option<Value> {
        while self.packets.is_empty() {
            if let Message::Text(text) = self.socket.read().ok()? {
                self.packets.extend(text.parse::<Value>().unwrap().as_list().unwrap().iter().cloned());
            }
        }
        self.packets.pop_front()
    }
}

fn command(packet: &Value) -> &str {
    packet.get("cmd").and_then(Value::as_str).unwrap()
}

fn checked(packet: &Value) -> Vec<i64> {
    let locations = packet.get("checked_locations").and_then(Value::as_list).unwrap_or_default();
    locations.iter().filter_map(Value::as_i64).collect()
}
