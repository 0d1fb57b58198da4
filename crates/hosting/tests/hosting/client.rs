//! A game's client, and a browser.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};

use tombolo_protocol::Value;
use tungstenite::WebSocket;
use tungstenite::client::IntoClientRequest;

pub struct Client {
    socket: WebSocket<TcpStream>,
    /// How many locations were checked when it logged in.
    pub checked: usize,
}

fn tcp(address: SocketAddr) -> Option<TcpStream> {
    TcpStream::connect(address).ok().inspect(|stream| stream.set_read_timeout(Some(crate::PATIENCE)).unwrap())
}

pub fn get(address: SocketAddr, path: &str, headers: &str) -> String {
    let (mut stream, mut response) = (tcp(address).unwrap(), Vec::new());
    stream.write_all(format!("GET {path} HTTP/1.0\r\n{headers}\r\n").as_bytes()).unwrap();
    _ = stream.read_to_end(&mut response);
    String::from_utf8_lossy(&response).into()
}

impl Client {
    /// With `forwarded`, it is a proxy for a client at that address.
    pub fn open(address: SocketAddr, path: &str, forwarded: Option<&str>) -> Option<Self> {
        let mut request = format!("ws://{address}{path}").into_client_request().unwrap();
        forwarded.map(|client| request.headers_mut().insert("x-forwarded-for", client.parse().unwrap()));
        Some(Self { socket: tungstenite::client(request, tcp(address)?).ok()?.0, checked: 0 })
    }

    pub fn playing(address: SocketAddr, path: &str) -> Self {
        let mut client = Self::open(address, path, None).unwrap();
        assert!(client.log_in(""));
        client
    }

    pub fn log_in(&mut self, password: &str) -> bool {
        let answer = self.ask(
            &format!(
                r#"{{"cmd":"Connect","name":"Ada","game":"Archipelago","password":"{password}","items_handling":7,
                    "version":{{"major":0,"minor":6,"build":7}}}}"#
            ),
            "Connect",
        );
        answer.unwrap().get("checked_locations").map(|list| self.checked = list.as_list().unwrap().len()).is_some()
    }

    /// Whether the check was acknowledged.
    pub fn check(&mut self, location: u32) -> bool {
        self.ask(&format!(r#"{{"cmd":"LocationChecks","locations":[{location}]}}"#), "RoomUpdate").is_some()
    }

    /// Reads until the server ends the connection.
    pub fn is_sent_away(&mut self) -> bool {
        let error = std::iter::repeat_with(|| self.socket.read()).find_map(Result::err).unwrap();
        let waited = [std::io::ErrorKind::WouldBlock, std::io::ErrorKind::TimedOut];
        !matches!(error, tungstenite::Error::Io(error) if waited.contains(&error.kind()))
    }

    /// The first packet whose name starts with `answer`.
    fn ask(&mut self, packet: &str, answer: &str) -> Option<Value> {
        self.socket.send(format!("[{packet}]").into()).ok()?;
        loop {
            let packets: Value = self.socket.read().ok()?.to_text().ok()?.parse().ok()?;
            let named = |packet: &&Value| packet.get("cmd").and_then(Value::as_str).unwrap().starts_with(answer);
            if let Some(packet) = packets.as_list()?.iter().find(named) {
                return Some(packet.clone());
            }
        }
    }
}
