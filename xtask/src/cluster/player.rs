//! Clients that never stop playing, and remember all that they were told.
//!
//! A check can be sent again without harm, so it cannot show a commit that was stored twice. Each player therefore
//! also appends numbered notes to a list in data storage, and never sends one again.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::net::TcpStream;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};
use tungstenite::{Message, WebSocket};

use super::{PATIENCE, all_differ, eventually};

pub const GAME: &str = "ChecksFinder";
/// A note that must never be stored.
pub const REFUSED: &str = "sent to a former owner";
const NOTES: &str = "notes";

pub struct Players(Vec<Arc<Mutex<Player>>>);

#[derive(Default)]
struct Player {
    /// Where to connect. Without one, it rests.
    url: Option<String>,
    /// Where its latest note was acknowledged.
    playing_at: Option<String>,
    allowed_checks: usize,
    checked: BTreeSet<i64>,
    notes_sent: usize,
    notes: Vec<String>,
    /// Every item that it has been told of, with its place in the list.
    received: Vec<(usize, Value)>,
}

pub struct Connection {
    socket: WebSocket<TcpStream>,
    packets: VecDeque<Value>,
    connected: Value,
    received: BTreeMap<usize, Value>,
}

pub fn name(number: usize) -> String {
    format!("Player{number}")
}

pub fn note(text: &str) -> Value {
    json!({ "cmd": "Set", "key": NOTES, "default": [], "want_reply": true, "operations": [{ "operation": "add", "value": [text] }] })
}

impl Players {
    pub fn start(count: usize) -> Self {
        let start = |number| {
            let player = Arc::default();
            let weak = Arc::downgrade(&player);
            std::thread::spawn(move || {
                while let Some(player) = weak.upgrade() {
                    _ = play(number, &player);
                    std::thread::sleep(Duration::from_millis(100));
                }
            });
            player
        };
        Self((0..count).map(start).collect())
    }

    /// Deals the addresses out among the players.
    pub fn move_to(&self, urls: Vec<String>) {
        self.0.iter().zip(urls.iter().cycle()).for_each(|(player, url)| lock(player).url = Some(url.clone()));
    }

    pub fn allow_checks(&self, more: usize) {
        self.0.iter().for_each(|player| lock(player).allowed_checks += more);
    }

    /// Waits until everyone has had more checks and notes acknowledged, at their latest address.
    pub fn play_on(&self, checks: usize) -> Result<()> {
        self.allow_checks(checks);
        let before: Vec<_> = self.0.iter().map(|player| lock(player).notes.len()).collect();
        let has_played = |(player, before): (MutexGuard<Player>, &usize)| {
            player.checked.len() == player.allowed_checks
                && player.notes.len() > before + 3
                && player.playing_at == player.url
        };
        eventually("all players play on", || Ok(self.0.iter().map(|player| lock(player)).zip(&before).all(has_played)))
    }

    /// Compares the room with what each player was told. Returns how many checks and notes that was.
    pub fn finish_and_compare(self, url: &str) -> Result<(usize, usize)> {
        let players: Vec<_> = self.0.iter().map(|player| std::mem::take(&mut *lock(player))).collect();
        let (mut checks, mut notes, mut items) = (0, 0, 0);
        for (number, player) in players.iter().enumerate() {
            let mut room = Connection::open(url, number, PATIENCE)?;
            room.send(json!({ "cmd": "Get", "keys": [NOTES] }))?;
            let stored: Vec<String> = serde_json::from_value(room.until("Retrieved")?["keys"][NOTES].take())?;
            ensure!(all_differ(stored.iter().cloned()), "a note is doubled");
            ensure!(!stored.iter().any(|note| note == REFUSED), "a former owner has stored a change");
            let kept = stored.iter().filter(|note| player.notes.contains(note));
            ensure!(kept.eq(&player.notes), "an acknowledged note is lost, or out of order");

            ensure!(
                BTreeSet::from_iter(ids(&room.connected["checked_locations"])) == player.checked,
                "a check is lost"
            );
            ensure!(all_differ(room.received.values().map(Value::to_string)), "an item is doubled");
            let same = |(index, item): &(usize, Value)| room.received.get(index) == Some(item);
            ensure!(player.received.iter().all(same), "an item is lost, or has changed its place");
            (checks, notes, items) =
                (checks + player.checked.len(), notes + player.notes.len(), items + room.received.len());
        }
        ensure!(items == checks, "{checks} checks have sent {items} items");
        Ok((checks, notes))
    }
}

/// Plays over one connection, until that fails or the player is moved.
fn play(number: usize, player: &Mutex<Player>) -> Result<()> {
    let url = lock(player).url.clone().context("resting")?;
    // It waits for ever, in effect: a node that passes it on to a paused one must end the connection.
    let mut connection = Connection::open(&url, number, PATIENCE * 2)?;
    let locations = ["checked_locations", "missing_locations"].map(|list| ids(&connection.connected[list]));
    let locations = BTreeSet::from_iter(locations.concat());
    let stored = ids(&connection.connected["checked_locations"]);
    lock(player).checked.extend(stored);
    while lock(player).url.as_ref() == Some(&url) {
        let (text, check) = {
            let mut player = lock(player);
            player.notes_sent += 1;
            // An acknowledged check is never sent again, or its loss would not show.
            let check = locations.iter().take(player.allowed_checks).find(|id| !player.checked.contains(id));
            (format!("{number}/{}", player.notes_sent), check.copied())
        };
        let outcome = (|| {
            if let Some(location) = check {
                connection.send(json!({ "cmd": "LocationChecks", "locations": [location] }))?;
                while !ids(&connection.until("RoomUpdate")?["checked_locations"]).contains(&location) {}
                lock(player).checked.insert(location);
            }
            connection.send(note(&text))?;
            connection.until("SetReply")
        })();
        lock(player).received.extend(std::mem::take(&mut connection.received));
        outcome?;
        lock(player).notes.push(text);
        lock(player).playing_at = Some(url.clone());
        std::thread::sleep(Duration::from_millis(5));
    }
    Ok(())
}

impl Connection {
    /// Logs in as a player.
    pub fn open(url: &str, number: usize, patience: Duration) -> Result<Self> {
        let stream = TcpStream::connect(url.split('/').nth(2).context("the URL has no host")?)?;
        stream.set_read_timeout(Some(patience))?;
        stream.set_nodelay(true)?;
        let (socket, _) = tungstenite::client(url, stream)?;
        let mut connection =
            Self { socket, packets: VecDeque::new(), connected: Value::Null, received: BTreeMap::new() };
        connection.send(json!({
            "cmd": "Connect", "name": name(number), "game": GAME, "password": null, "items_handling": 3,
            "version": { "major": 0, "minor": 6, "build": 7 },
        }))?;
        connection.connected = connection.until("Connected")?;
        Ok(connection)
    }

    pub fn send(&mut self, packet: Value) -> Result<()> {
        Ok(self.socket.send(json!([packet]).to_string().into())?)
    }

    pub fn until(&mut self, command: &str) -> Result<Value> {
        loop {
            match self.packets.pop_front() {
                Some(packet) if packet["cmd"] == command => return Ok(packet),
                Some(packet) if packet["cmd"] == "ReceivedItems" => {
                    let first = packet["index"].as_u64().context("no index")? as usize;
                    self.received
                        .extend((first..).zip(packet["items"].as_array().context("no items")?.iter().cloned()));
                }
                Some(_) => {}
                None => match self.socket.read()? {
                    Message::Text(text) => self.packets = serde_json::from_str(&text)?,
                    Message::Close(_) => bail!("the room has closed the connection"),
                    _ => {}
                },
            }
        }
    }
}

fn ids(list: &Value) -> Vec<i64> {
    list.as_array().into_iter().flatten().filter_map(Value::as_i64).collect()
}

fn lock(player: &Mutex<Player>) -> MutexGuard<'_, Player> {
    player.lock().unwrap_or_else(PoisonError::into_inner)
}
