//! How quick the pages of a large, half-played room are, and what their viewers cost its players.
//!
//! `cargo bench -p tombolo-web --bench tracker -- /absolute/path/AP_12345.zip`

use std::error::Error;
use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tombolo_multiworld::{Multiworld, Slot};
use tombolo_room::{Options, Room};
use tombolo_server::{Driver, Listener, Settings};
use tombolo_web::RoomPages;
use tungstenite::WebSocket;

type Outcome<T = ()> = Result<T, Box<dyn Error + Send + Sync>>;

const PLAYERS: usize = 100;
const CHECKS_EACH: usize = 10;
/// As often as the pages' script asks at most.
const VIEWER_PACE: Duration = Duration::from_millis(700);
/// They share one address, whose rate limit allows about this many for the length of a round.
const VIEWERS: usize = 50;

fn main() -> Outcome {
    let Some(source) = std::env::args_os().skip(1).map(PathBuf::from).find(|path| path.is_file()) else {
        eprintln!("Name a multiworld's zip, by its absolute path.");
        return Ok(());
    };
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("room.zip");
    std::fs::copy(source, &file)?;
    let multiworld = Multiworld::open(&file)?;
    let driver =
        Driver::new(Room::new(multiworld.clone(), Options::default())?, Settings::default()).with_log(Vec::new());
    let listener = Listener::bind(Some("127.0.0.1"), 0)?;
    let address = listener.addresses()[0];
    let pages = RoomPages::open(&file, driver.handle(), "")?;
    let room = pages.room_link();
    let listener = listener.with_pages(pages.into_pages());
    thread::spawn(move || tombolo_server::run(driver, listener));

    let mut players = Vec::new();
    for slot in multiworld.slots.iter().filter(|slot| !slot.locations.is_empty()) {
        let mut player = Player::join(address, slot)?;
        player.check(slot.locations.len().div_ceil(2))?;
        if players.len() < PLAYERS && player.left.len() >= 2 * CHECKS_EACH {
            players.push(player);
        }
    }
    let status: Value = serde_json::from_str(&get(address, &room.replace("/room/", "/api/room_status/"))?.1)?;
    let tracker = status["tracker"].as_str().ok_or("the room has no tracker")?;
    let locations: usize = multiworld.slots.iter().map(|slot| slot.locations.len()).sum();
    println!("{} slots, {locations} locations", multiworld.slots.len());
    time_pages(address, &room, tracker)?;
    [0, VIEWERS].into_iter().try_for_each(|viewers| time_play(address, tracker, &mut players, viewers))
}

fn time_pages(address: SocketAddr, room: &str, tracker: &str) -> Outcome {
    let trackers = ["/tracker/T", "/tracker/T/0/1", "/tracker/T/items?q=key", "/sphere_tracker/T", "/api/tracker/T"];
    for path in trackers.into_iter().chain(["/tracker/T/items.csv", room]) {
        let url = if path == room { path.into() } else { path.replace('T', tracker) };
        let (first, body) = get(address, &url)?;
        let later = (0..9).map(|_| Ok(get(address, &url)?.0)).collect::<Outcome<Vec<_>>>()?;
        println!("{path:<30} {:>6} kB, first {first:>9.1?}, then {}", body.len() / 1000, spread(later));
    }
    Ok(())
}

/// Each player checks a location every second, while each viewer keeps the room's tracker current.
fn time_play(address: SocketAddr, tracker: &str, players: &mut [Player], viewers: usize) -> Outcome {
    let (is_over, page, count) = (&AtomicBool::new(false), &format!("/tracker/{tracker}"), players.len());
    let view = move |number: usize| {
        let mut waits = Vec::new();
        thread::sleep(VIEWER_PACE.mul_f64(number as f64 / viewers as f64));
        while !is_over.load(Ordering::Relaxed) {
            waits.push(get(address, page)?.0);
            thread::sleep(VIEWER_PACE);
        }
        Ok(waits)
    };
    let play = move |number: usize, player: &mut Player| {
        thread::sleep(Duration::from_secs_f64(number as f64 / count as f64));
        (0..CHECKS_EACH).map(|_| player.check(1).inspect(|_| thread::sleep(Duration::from_secs(1)))).collect()
    };
    let gather = |threads: Vec<thread::ScopedJoinHandle<Outcome<Vec<Duration>>>>| {
        let waits = threads.into_iter().map(|thread| thread.join().map_err(|_| "a thread panicked")?);
        waits.collect::<Outcome<Vec<_>>>().map(|waits| spread(waits.concat()))
    };
    thread::scope(|scope| {
        let viewing = (0..viewers).map(|number| scope.spawn(move || view(number))).collect();
        let playing = players.iter_mut().enumerate().map(|(number, player)| scope.spawn(move || play(number, player)));
        let checks = gather(playing.collect());
        is_over.store(true, Ordering::Relaxed);
        println!("{count} players, {viewers} viewers: a check {}; the tracker {}", checks?, gather(viewing)?);
        Ok(())
    })
}

fn spread(mut times: Vec<Duration>) -> String {
    if times.is_empty() {
        return "is not asked for".into();
    }
    times.sort();
    let at = |percent: usize| times.get(times.len() * percent / 100).copied().unwrap_or_default();
    format!("{:.1?} (99%: {:.1?})", at(50), at(99))
}

fn get(address: SocketAddr, path: &str) -> Outcome<(Duration, String)> {
    let (start, mut stream, mut answer) = (Instant::now(), TcpStream::connect(address)?, String::new());
    stream.write_all(format!("GET {path} HTTP/1.0\r\n\r\n").as_bytes())?;
    stream.read_to_string(&mut answer)?;
    match answer.split_once("\r\n\r\n") {
        Some((head, body)) if head.split(' ').nth(1) == Some("200") => Ok((start.elapsed(), body.into())),
        _ => Err(format!("{path}: {}", answer.lines().next().unwrap_or_default()).into()),
    }
}

struct Player {
    socket: WebSocket<TcpStream>,
    left: Vec<i64>,
}

impl Player {
    fn join(address: SocketAddr, slot: &Slot) -> Outcome<Self> {
        let stream = TcpStream::connect(address)?;
        stream.set_nodelay(true)?;
        let (socket, _) = tungstenite::client(format!("ws://{address}"), stream)?;
        let mut player = Self { socket, left: slot.locations.iter().rev().map(|place| place.location.0).collect() };
        let connect = json!({
            "cmd": "Connect", "name": slot.info.name, "game": slot.info.game, "password": null, "tags": ["NoText"],
            "items_handling": 7, "version": { "major": 0, "minor": 6, "build": 7 },
        });
        player.ask(connect)?;
        Ok(player)
    }

    /// Returns how long the room took to confirm them.
    fn check(&mut self, count: usize) -> Outcome<Duration> {
        let locations = self.left.split_off(self.left.len() - count);
        self.ask(json!({ "cmd": "LocationChecks", "locations": locations }))
    }

    /// Both of the packets that are sent here are answered with a list of checked locations.
    fn ask(&mut self, packet: Value) -> Outcome<Duration> {
        let start = Instant::now();
        self.socket.send(json!([packet]).to_string().into())?;
        while !self.socket.read()?.to_text()?.contains("checked_locations") {}
        Ok(start.elapsed())
    }
}
