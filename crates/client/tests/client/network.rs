//! A real server on a loopback port, and a relay in front of it that can fail.

#![allow(dead_code, reason = "the terminal client's tests share this file, and each uses a part")]

use std::io::{Read, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::ops::Range;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use tombolo_client::{Address, Config};
use tombolo_multiworld::Multiworld;
use tombolo_protocol::Permission;
use tombolo_room::{Options, Room};
use tombolo_server::{Driver, Listener, RoomHandle, Settings};

pub const PATIENCE: Duration = Duration::from_secs(60);

pub struct Server {
    pub address: SocketAddr,
    pub room: RoomHandle,
}

impl Server {
    /// Nothing is released or collected, so every item is sent by a check.
    pub fn start(multiworld: Multiworld) -> Self {
        Self::with(multiworld, |_| {}, |listener| listener)
    }

    pub fn with(
        multiworld: Multiworld,
        set: impl FnOnce(&mut Options),
        listen: impl FnOnce(Listener) -> Listener,
    ) -> Self {
        let mut options = Options::default();
        (options.release_mode, options.collect_mode) = (Permission::Disabled, Permission::Disabled);
        set(&mut options);
        let driver = Driver::new(Room::new(multiworld, options).unwrap(), Settings::default());
        let listener = listen(Listener::bind(Some("127.0.0.1"), 0).unwrap());
        let (address, room) = (listener.addresses()[0], driver.handle());
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        let serve = async {
            tokio::spawn(listener.serve(driver.handle()));
            driver.run().await
        };
        thread::spawn(move || runtime.block_on(serve));
        Self { address, room }
    }

    pub fn look<T: Send + 'static>(&self, read: impl FnOnce(&Room) -> T + Send + 'static) -> T {
        tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(self.room.look(read)).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.room.stop();
    }
}

pub fn ws(address: SocketAddr) -> Address {
    format!("ws://{address}").parse().unwrap()
}

pub fn config(address: SocketAddr, name: &str) -> Config {
    let mut config = Config::new(ws(address), name);
    (config.first_retry, config.longest_retry) = (Duration::from_millis(2), Duration::from_millis(20));
    config.cache = None;
    config
}

pub struct Relay {
    pub address: SocketAddr,
    state: Arc<Mutex<RelayState>>,
}

#[derive(Default)]
struct RelayState {
    is_down: bool,
    sockets: Vec<TcpStream>,
    connections: usize,
    /// To the server, and from it.
    bytes: [usize; 2],
}

impl Relay {
    pub fn new(server: SocketAddr) -> Self {
        Self::failing(server, 0, usize::MAX - 1..usize::MAX)
    }

    /// Cuts each connection once either direction has carried a number of bytes from `lifetimes`.
    pub fn failing(server: SocketAddr, seed: u64, lifetimes: Range<usize>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let relay = Self { address: listener.local_addr().unwrap(), state: Arc::default() };
        let (shared, mut random) = (relay.state.clone(), rand_chacha::ChaCha8Rng::seed_from_u64(seed));
        thread::spawn(move || {
            for near in listener.incoming().flatten() {
                let mut state = shared.lock().unwrap();
                let Some(far) = (!state.is_down).then(|| TcpStream::connect(server).ok()).flatten() else { continue };
                let clone = |socket: &TcpStream| socket.try_clone().unwrap();
                state.connections += 1;
                state.sockets.retain(|socket| socket.peer_addr().is_ok());
                state.sockets.push(clone(&near));
                for (direction, ends) in [(clone(&near), clone(&far)), (far, near)].into_iter().enumerate() {
                    let (shared, lifetime) = (shared.clone(), random.random_range(lifetimes.clone()));
                    thread::spawn(move || {
                        carry(ends, lifetime, |count| shared.lock().unwrap().bytes[direction] += count)
                    });
                }
            }
        });
        relay
    }

    pub fn set_down(&self, is_down: bool) {
        let mut state = self.state.lock().unwrap();
        state.is_down = is_down;
        state.sockets.drain(..).for_each(|socket| _ = socket.shutdown(Shutdown::Both));
    }

    pub fn connections(&self) -> usize {
        self.state.lock().unwrap().connections
    }

    pub fn bytes(&self) -> [usize; 2] {
        self.state.lock().unwrap().bytes
    }
}

fn carry((from, mut to): (TcpStream, TcpStream), lifetime: usize, count: impl Fn(usize)) {
    let (mut limited, mut buffer) = ((&from).take(lifetime as u64), [0; 4096]);
    _ = to.set_nodelay(true);
    while let Ok(length @ 1..) = limited.read(&mut buffer) {
        count(length);
        if to.write_all(&buffer[..length]).is_err() {
            break;
        }
    }
    _ = (from.shutdown(Shutdown::Both), to.shutdown(Shutdown::Both));
}
