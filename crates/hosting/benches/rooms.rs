//! 1,000 rooms of which 100 are played: memory, and time to wake. docs/benchmarks.md explains the phases.
//!
//! `cargo bench -p tombolo-hosting --bench rooms -- MULTIWORLD [ARCHIPELAGO_DIR PYTHON]`, with absolute paths.

use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use hyper::Response;
use tokio::runtime::Runtime;
use tombolo_hosting::{Config, Rooms};
use tombolo_multiworld::Multiworld;
use tombolo_protocol::{SlotType, Value};
use tombolo_server::{Listener, Pages};
use tombolo_store::database::{Database, NewSeed, OwnerId};

type Client = tungstenite::WebSocket<TcpStream>;

const ROOMS: usize = 1000;
const ACTIVE: usize = 100;
/// Set for the host under test, which is this program again, so that its memory is its own.
const DATA: &str = "TOMBOLO_BENCH_DATA";

struct Process(Child);

fn main() {
    if let Some(data) = std::env::var_os(DATA) {
        return Runtime::new().unwrap().block_on(host(Path::new(&data)));
    }
    let arguments: Vec<_> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let Some(file) = arguments.first() else { return eprintln!("Name a multiworld") };
    tombolo_server::raise_file_limit();
    let zip = std::fs::read(file).unwrap();
    let multiworld = Multiworld::from_bytes(&zip).unwrap();
    let locations: usize = multiworld.slots.iter().map(|slot| slot.locations.len()).sum();
    println!("{} slots, {locations} locations, {} games", multiworld.slots.len(), multiworld.games.len() - 1);

    // The system's temporary folder is often in memory, where a commit costs nothing.
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let ports = Runtime::new().unwrap().block_on(fill(folder.path(), &zip, &multiworld));
    tombolo(folder.path(), &ports, &multiworld);
    if let [_, archipelago, python] = &arguments[..] {
        let copy = folder.path().join(Path::new(file).file_name().unwrap());
        std::fs::write(&copy, zip).unwrap();
        peer(archipelago, python, &copy, &multiworld);
    }
}

fn tombolo(data: &Path, ports: &[u16], multiworld: &Multiworld) {
    let start = || {
        let process = Process::start(Command::new(std::env::current_exe().unwrap()).env(DATA, data));
        drop(reach(*ports.last().unwrap()));
        process
    };
    let (began, active) = (Instant::now(), &ports[..ACTIVE]);
    let process = start();
    println!("start, until the last port is open: {:.0?}", began.elapsed());
    println!("{ROOMS} rooms asleep: {}", process.memory());
    let clients: Vec<_> = active.iter().flat_map(|&port| play(port, multiworld)).collect();
    println!("{ACTIVE} of them played by {} clients: {}", clients.len(), process.memory());
    drop((process, clients));

    let wake = |&port: &u16| {
        let began = Instant::now();
        connect(port);
        began.elapsed()
    };
    let process = start();
    summarise("wake, one after another", active.iter().map(wake).collect());
    summarise("connect to a room that is awake", active.iter().map(wake).collect());
    drop(process);
    let _process = start();
    std::thread::scope(|scope| {
        let wakers: Vec<_> = active.iter().map(|port| scope.spawn(|| wake(port))).collect();
        summarise("wake, all at once", wakers.into_iter().map(|waker| waker.join().unwrap()).collect());
    });
}

fn peer(archipelago: &str, python: &str, file: &Path, multiworld: &Multiworld) {
    let (port, began) = (TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port(), Instant::now());
    let mut command = Command::new(python);
    command.current_dir(archipelago).env("SKIP_REQUIREMENTS_UPDATE", "1").arg("MultiServer.py").arg(file);
    let process =
        Process::start(command.args(["--host", "127.0.0.1", "--port", &port.to_string()]).stderr(Stdio::null()));
    connect(port);
    println!("Archipelago, start of one room: {:.2?}", began.elapsed());
    let _clients = play(port, multiworld);
    println!("Archipelago, one room played: {}", process.memory());
}

/// Gives each room a seed of its own, and returns their ports.
async fn fill(data: &Path, zip: &[u8], multiworld: &Multiworld) -> Vec<u16> {
    let (database, owner, config) = (Database::sqlite(data).await.unwrap(), OwnerId::random(), Config::default());
    let (seed, mut ports) = (NewSeed::new(owner, zip.to_vec(), multiworld), Vec::new());
    for _ in 0..ROOMS {
        let seed = database.add_seed(seed.clone()).await.unwrap();
        let room = database.create_room(seed, owner, Vec::new()).await.unwrap().unwrap();
        let free = |port| TcpListener::bind(("127.0.0.1", port)).is_ok();
        ports.push(database.assign_port(room, config.ports.clone(), config.abandoned, free).await.unwrap().unwrap());
    }
    ports
}

async fn host(data: &Path) {
    let mut config = Config::default();
    config.host = Some("127.0.0.1".into());
    let rooms = Rooms::start(Database::sqlite(data).await.unwrap(), config).await.unwrap();
    let pages = Pages::new(tower::service_fn(|_| async { Ok(Response::new(String::new())) }));
    rooms.serve(Listener::bind(Some("127.0.0.1"), 0).unwrap(), pages, std::future::pending()).await.unwrap();
}

/// Each player logs in, checks half its locations, five to a message, and stays.
fn play(port: u16, multiworld: &Multiworld) -> Vec<Client> {
    let players = multiworld.slots.iter().filter(|slot| slot.info.kind == SlotType::Player);
    let clients = players.map(|slot| {
        let (mut client, [name, game]) =
            (connect(port), [&slot.info.name, &slot.info.game].map(|text| Value::from(&**text)));
        let mut send = |packet: String| client.send(format!("[{packet}]").into()).unwrap();
        send(format!(
            r#"{{"cmd":"Connect","name":{name},"game":{game},"password":null,"uuid":"","tags":[],"items_handling":7,
                "version":{{"major":0,"minor":6,"build":7,"class":"Version"}}}}"#
        ));
        for placements in slot.locations[..slot.locations.len() / 2].chunks(5) {
            let locations = Value::list(placements.iter().map(|placement| placement.location.0));
            send(format!(r#"{{"cmd":"LocationChecks","locations":{locations}}}"#));
        }
        send(r#"{"cmd":"Get","keys":[]}"#.into());
        read_until(&mut client, "Retrieved");
        client
    });
    clients.collect()
}

fn reach(port: u16) -> TcpStream {
    let began = Instant::now();
    loop {
        match TcpStream::connect(("127.0.0.1", port)) {
            Ok(stream) => return stream,
            Err(error) => assert!(began.elapsed() < Duration::from_secs(300), "{error}"),
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

fn connect(port: u16) -> Client {
    let stream = reach(port);
    stream.set_nodelay(true).unwrap();
    stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
    let (mut client, _) = tungstenite::client(format!("ws://127.0.0.1:{port}/"), stream).unwrap();
    read_until(&mut client, "RoomInfo");
    client
}

fn read_until(client: &mut Client, command: &str) {
    while !client.read().unwrap().to_text().is_ok_and(|text| text.contains(command)) {}
}

fn summarise(phase: &str, mut times: Vec<Duration>) {
    times.sort();
    println!("{phase}: median {:.1?}, slowest {:.1?}", times[times.len() / 2], times[times.len() - 1]);
}

impl Process {
    fn start(command: &mut Command) -> Self {
        Self(command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap())
    }

    /// Resident memory, which is known on Linux only.
    fn memory(&self) -> String {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.0.id())).unwrap_or_default();
        let kilobytes = status.split_once("VmRSS:").and_then(|(_, rest)| rest.split_whitespace().next()?.parse().ok());
        kilobytes.map_or("-".into(), |kilobytes: f64| format!("{:.1} MB", kilobytes / 1024.0))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}
