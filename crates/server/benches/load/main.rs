//! Loads a room of 2,000 slots and 5,000 connections, and one of a tenth of that, with saving on.
//!
//! `cargo bench -p tombolo-server --bench load [-- SLOTS...]`. docs/benchmarks.md explains the phases.

mod crowd;
mod server;

use std::time::{Duration, Instant};

use crowd::{Crowd, Heard};
use server::{Feed, Server};

const LOCATIONS_PER_SLOT: usize = 171;
const STEADY_RATE: u32 = 1000;
const STEADY_SECONDS: u32 = 3;
const FLAT_OUT_CHECKS_PER_SLOT: usize = 20;

#[tokio::main(flavor = "current_thread")]
async fn main() {
    #[cfg(unix)]
    rlimit::increase_nofile_limit(1 << 20).unwrap();
    if server::is_child() {
        return std::thread::spawn(server::serve).join().unwrap();
    }
    let sizes: Vec<usize> = std::env::args().filter_map(|word| word.parse().ok()).collect();
    for &slots in if sizes.is_empty() { &[200, 2000][..] } else { &sizes } {
        let connections = slots * 5 / 2;
        println!("\n{slots} slots, {} locations, {connections} connections", slots * LOCATIONS_PER_SLOT);
        println!("{:<30}{:>9}{:>9}{:>9}", "", "wall ms", "CPU ms", "peak MB");
        let multiworld = server::multiworld(slots).to_bytes();
        play(&multiworld, slots, connections).await;
        for (name, feed, connections) in [
            ("release, nobody connected", Feed::Full, 0),
            ("release, quiet feed", Feed::Quiet, connections),
            ("release, full feed", Feed::Full, connections),
        ] {
            release(name, Server::start(&multiworld, feed), slots, connections).await;
        }
    }
}

async fn play(multiworld: &[u8], slots: usize, connections: usize) {
    let began = (Instant::now(), Duration::ZERO);
    let server = Server::start(multiworld, Feed::Full);
    server.report("start", began, "");

    let began = server.mark();
    let mut crowd = Crowd::join(server.address, slots, connections).await;
    server.report("everyone connects", began, "");

    let mut checks = Checks { next_location: vec![1; slots], sent: vec![None; slots], waits: Vec::new() };
    let began = server.mark();
    checks.steady(&mut crowd).await;
    crowd.catch_up().await;
    server.report("steady checks", began, &checks.summary(began.0));

    let began = server.mark();
    checks.flat_out(&mut crowd).await;
    crowd.catch_up().await;
    server.report("checks, flat out", began, &checks.summary(began.0));

    let began = server.mark();
    drop(crowd);
    let _crowd = Crowd::join(server.address, slots, connections).await;
    server.report("everyone drops and reconnects", began, "");
}

async fn release(name: &str, mut server: Server, slots: usize, connections: usize) {
    let mut crowd = Crowd::join(server.address, slots, connections).await;
    let began = server.mark();
    let mut stored = server.release_all(slots);
    while stored.try_recv().is_err() {
        _ = tokio::time::timeout(Duration::from_millis(1), crowd.next()).await;
    }
    let note = format!("stored after {} ms", began.0.elapsed().as_millis());
    crowd.catch_up().await;
    server.report(name, began, &note);
}

/// Connection `n` plays slot `n`, with at most one check under way.
struct Checks {
    next_location: Vec<usize>,
    sent: Vec<Option<Instant>>,
    waits: Vec<Duration>,
}

impl Checks {
    /// Waits count from when a check was due, so that a stall cannot hide by holding later checks back.
    async fn steady(&mut self, crowd: &mut Crowd) {
        let began = Instant::now();
        for (number, slot) in (0..STEADY_RATE * STEADY_SECONDS).zip((0..self.sent.len()).cycle()) {
            let due = began + Duration::from_secs(1) * number / STEADY_RATE;
            while self.sent[slot].is_some() {
                self.acknowledged(crowd).await;
            }
            while tokio::time::timeout_at(due.into(), self.acknowledged(crowd)).await.is_ok() {}
            self.send(crowd, slot, due);
        }
        while self.sent.iter().any(Option::is_some) {
            self.acknowledged(crowd).await;
        }
    }

    async fn flat_out(&mut self, crowd: &mut Crowd) {
        let slots = self.sent.len();
        let mut left = vec![FLAT_OUT_CHECKS_PER_SLOT - 1; slots];
        (0..slots).for_each(|slot| self.send(crowd, slot, Instant::now()));
        for _ in 0..slots * FLAT_OUT_CHECKS_PER_SLOT {
            let slot = self.acknowledged(crowd).await;
            if left[slot] > 0 {
                left[slot] -= 1;
                self.send(crowd, slot, Instant::now());
            }
        }
    }

    fn send(&mut self, crowd: &mut Crowd, slot: usize, due: Instant) {
        assert!(self.next_location[slot] <= LOCATIONS_PER_SLOT, "too few slots for this many checks");
        crowd.check(slot, self.next_location[slot]);
        self.next_location[slot] += 1;
        self.sent[slot] = Some(due);
    }

    async fn acknowledged(&mut self, crowd: &mut Crowd) -> usize {
        loop {
            if let (slot, Heard::RoomUpdate) = crowd.next().await {
                self.waits.push(self.sent[slot].take().unwrap().elapsed());
                return slot;
            }
        }
    }

    fn summary(&mut self, began: Instant) -> String {
        let mut waits = std::mem::take(&mut self.waits);
        waits.sort();
        let [p50, p99] = [50, 99].map(|percent| waits[waits.len() * percent / 100].as_secs_f64() * 1e3);
        format!("{:.0} checks/s, p50 {p50:.1} ms, p99 {p99:.1} ms", waits.len() as f64 / began.elapsed().as_secs_f64())
    }
}
