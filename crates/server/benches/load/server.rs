//! The server under test. It is this program again, as a child process, so that its CPU and memory are its own.

use std::io::{BufRead, BufReader, Write};
use std::net::SocketAddr;
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;
use tokio::sync::oneshot;
use tombolo_multiworld::{Multiworld, Placement, Slot};
use tombolo_protocol::{GamePackage, ItemFlags, ItemId, LocationId, SlotId};
use tombolo_room::{Options, Room};
use tombolo_server::{Driver, Listener, Settings};
use tombolo_store::SaveFiles;

use crate::LOCATIONS_PER_SLOT;

pub const GAME: &str = "Load Test";
/// Real ids have about this many digits.
pub const FIRST_ID: usize = 7_000_000;
const FILE: &str = "TOMBOLO_LOAD_FILE";
const QUIET: &str = "TOMBOLO_LOAD_QUIET";
const REPORT: &str = "report";

#[derive(PartialEq)]
pub enum Feed {
    Full,
    Quiet,
}

/// Every location holds a random item for a random slot.
pub fn multiworld(slots: usize) -> Multiworld {
    let ids = || (1..=LOCATIONS_PER_SLOT).map(|number| (FIRST_ID + number) as i64);
    let mut package = GamePackage {
        item_name_to_id: ids().map(|id| (format!("Item {id}"), ItemId(id))).collect(),
        location_name_to_id: ids().map(|id| (format!("Location {id}"), LocationId(id))).collect(),
        ..GamePackage::default()
    };
    package.seal();
    let mut multiworld = Multiworld::new("load");
    multiworld.games.insert(GAME.into(), package);
    let mut state = 1u64;
    let mut one_to = |last: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % last + 1
    };
    for number in 0..slots {
        let mut slot = Slot::player(format!("Player{number}"), GAME);
        let place = |id| {
            let (item, flags) =
                (FIRST_ID + one_to(LOCATIONS_PER_SLOT), ItemFlags::from_bits_retain(one_to(3) as u8 - 1));
            Placement::new(LocationId(id), ItemId(item as i64), SlotId(one_to(slots) as u32), flags)
        };
        slot.locations = ids().map(place).collect();
        multiworld.add_slot(slot);
    }
    multiworld
}

pub fn is_child() -> bool {
    std::env::var_os(FILE).is_some()
}

/// Prints its address, and then for each line [`REPORT`] how many locations are checked and stored.
pub fn serve() {
    let file = PathBuf::from(std::env::var_os(FILE).unwrap());
    let mut options = Options::default();
    options.quiet_feed = std::env::var_os(QUIET).is_some();
    let opened = SaveFiles::beside(&file).open(Multiworld::open(&file).unwrap(), options).unwrap();
    let driver = Driver::new(opened.room, Settings::default()).with_store(opened.store);
    let (room, listener) = (driver.handle(), Listener::bind(Some("127.0.0.1"), 0).unwrap());
    println!("{}", listener.addresses()[0]);
    std::thread::spawn(move || {
        let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
        for line in std::io::stdin().lines().map_while(Result::ok) {
            match line.as_str() {
                REPORT => println!("{}", runtime.block_on(room.look(Room::counters)).unwrap().locations_checked),
                _ => room.console(line),
            }
        }
        room.stop();
    });
    tombolo_server::run(driver, listener).unwrap();
}

pub struct Server {
    pub address: SocketAddr,
    process: Child,
    output: Option<BufReader<ChildStdout>>,
    _folder: TempDir,
}

impl Server {
    pub fn start(multiworld: &[u8], feed: Feed) -> Self {
        // The system's temporary folder is often in memory, where a commit costs nothing.
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        let file = folder.path().join("load.archipelago");
        std::fs::write(&file, multiworld).unwrap();
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.env(FILE, file).envs((feed == Feed::Quiet).then_some((QUIET, "1")));
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(process.stdout.take().unwrap());
        let address = (&mut output).lines().next().unwrap().unwrap().parse().unwrap();
        Self { address, process, output: Some(output), _folder: folder }
    }

    /// The answer comes when every location is checked and stored.
    pub fn release_all(&mut self, slots: usize) -> oneshot::Receiver<()> {
        let (mut input, output) = (self.process.stdin.as_ref().unwrap(), self.output.take().unwrap());
        let lines: String = (0..slots).map(|number| format!("/release Player{number}\n")).collect();
        input.write_all(format!("{lines}{REPORT}\n").as_bytes()).unwrap();
        let (done, answer) = oneshot::channel();
        std::thread::spawn(move || {
            assert_eq!(output.lines().next().unwrap().unwrap(), (slots * LOCATIONS_PER_SLOT).to_string());
            done.send(())
        });
        answer
    }

    pub fn mark(&self) -> (Instant, Duration) {
        (Instant::now(), self.cpu().unwrap_or_default())
    }

    pub fn report(&self, phase: &str, (began, cpu_before): (Instant, Duration), note: &str) {
        let wall = began.elapsed().as_millis();
        let cpu = self.cpu().map_or("-".into(), |cpu| (cpu - cpu_before).as_millis().to_string());
        let peak = self.peak_kilobytes().map_or("-".into(), |kilobytes| (kilobytes / 1024).to_string());
        println!("{phase:<30}{wall:>9}{cpu:>9}{peak:>9}  {note}");
    }

    /// CPU and memory are known on Linux only, which counts time in hundredths of a second.
    fn cpu(&self) -> Option<Duration> {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", self.process.id())).ok()?;
        let ticks = stat.rsplit_once(')')?.1.split_whitespace().skip(11).take(2).map(|field| field.parse::<u64>().ok());
        Some(Duration::from_millis(10 * ticks.sum::<Option<u64>>()?))
    }

    fn peak_kilobytes(&self) -> Option<u64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.process.id())).ok()?;
        status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
