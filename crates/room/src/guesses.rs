//! Limits how fast passwords can be guessed.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::net::{IpAddr, Ipv6Addr};
use std::time::{Duration, SystemTime};

/// Wrong guesses that an address may make at once.
const BURST: u32 = 10;
/// How long it takes for one wrong guess to be forgiven.
const INTERVAL: Duration = Duration::from_secs(30);
/// Addresses that are remembered. Beyond this, new ones share one allowance.
const MAX_ADDRESSES: usize = 10_000;

/// Which password is being tried. Each has its own allowance, so guessing at `!admin` locks nobody out of the room.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Door {
    Room,
    Admin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Right,
    Wrong,
    /// Not looked at, because of too many wrong guesses.
    Locked,
}

#[derive(Debug, Default)]
pub(crate) struct Guesses {
    debts: HashMap<(Door, Option<IpAddr>), Debt>,
    hasher: RandomState,
}

#[derive(Debug)]
struct Debt {
    /// When every wrong guess will have been forgiven.
    until: SystemTime,
    /// A client that keeps reconnecting with one outdated password is not guessing.
    last_guess: u64,
}

impl Guesses {
    pub fn judge(&mut self, door: Door, address: IpAddr, guess: &str, password: &str, now: SystemTime) -> Verdict {
        // Clients try without a password before they ask their player for one.
        if guess.is_empty() {
            return Verdict::Wrong;
        }
        let mut key = (door, Some(network(address)));
        if self.debts.len() >= MAX_ADDRESSES && !self.debts.contains_key(&key) {
            self.debts.retain(|_, debt| debt.until > now);
            key.1.take_if(|_| self.debts.len() >= MAX_ADDRESSES);
        }
        let debt = self.debts.get(&key);
        let owed = debt.and_then(|debt| debt.until.duration_since(now).ok()).unwrap_or_default();
        if owed > INTERVAL * (BURST - 1) {
            return Verdict::Locked;
        }
        // Comparing keyed hashes first keeps the time taken from telling how much of a guess was right.
        if self.hasher.hash_one(guess) == self.hasher.hash_one(password) && guess == password {
            return Verdict::Right;
        }
        let last_guess = self.hasher.hash_one((guess, password));
        if debt.is_none_or(|debt| debt.last_guess != last_guess) {
            self.debts.insert(key, Debt { until: now + owed + INTERVAL, last_guess });
        }
        Verdict::Wrong
    }
}

/// One subscriber has a whole IPv6 /64.
fn network(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
        address => address,
    }
}
