//! Bounds the connections that have not logged in, without letting them lock out those that would.

use std::collections::BTreeMap;
use std::net::{IpAddr, Ipv6Addr};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::task::AbortHandle;
use tokio::time::{Instant, sleep};

/// Long enough for a real client to log in while thousands reconnect at once.
const GRACE: Duration = Duration::from_secs(5);

#[derive(Clone, Default)]
pub(crate) struct Lobby(Arc<Mutex<Waiting>>);

#[derive(Default)]
struct Waiting {
    /// By network, and within it in order of arrival.
    guests: BTreeMap<IpAddr, BTreeMap<u64, Guest>>,
    count: usize,
    arrivals: u64,
}

struct Guest {
    since: Instant,
    task: Option<AbortHandle>,
}

/// A place in the lobby, given up by dropping it.
pub(crate) struct Ticket {
    lobby: Lobby,
    network: IpAddr,
    number: u64,
}

impl Lobby {
    /// Spawns a new connection's task, which holds the ticket until its client has logged in.
    pub(crate) fn admit<F>(&self, address: IpAddr, task: impl FnOnce(Ticket) -> F)
    where
        F: Future<Output = ()> + Send + 'static,
    {
        let (network, mut waiting) = (network_of(address), self.lock());
        let number = waiting.arrivals;
        waiting.arrivals += 1;
        waiting.count += 1;
        waiting.guests.entry(network).or_default().insert(number, Guest { since: Instant::now(), task: None });
        drop(waiting);
        let task = tokio::spawn(task(Ticket { lobby: self.clone(), network, number }));
        if let Some(guest) = self.lock().guests.get_mut(&network).and_then(|guests| guests.get_mut(&number)) {
            guest.task = Some(task.abort_handle());
        }
    }

    /// Returns once fewer than `capacity` are waiting. Until then new connections stay in the system's queue.
    pub(crate) async fn make_room(&self, capacity: usize) {
        while self.lock().count >= capacity.max(1) {
            if !self.evict() {
                sleep(Duration::from_millis(5)).await;
            }
        }
    }

    /// Ends the oldest connection of the network with the most, if it has had its chance.
    pub(crate) fn evict(&self) -> bool {
        let mut waiting = self.lock();
        let oldest = waiting.guests.iter().filter_map(|(&network, guests)| {
            guests.first_key_value().map(|(&number, guest)| (guests.len(), guest.since.elapsed(), network, number))
        });
        let Some((_, _, network, number)) = oldest.max().filter(|&(_, age, ..)| age >= GRACE) else { return false };
        let task = waiting.remove(network, number).and_then(|guest| guest.task);
        drop(waiting);
        task.inspect(|task| task.abort());
        true
    }

    fn lock(&self) -> MutexGuard<'_, Waiting> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Waiting {
    fn remove(&mut self, network: IpAddr, number: u64) -> Option<Guest> {
        let guests = self.guests.get_mut(&network)?;
        let guest = guests.remove(&number)?;
        if guests.is_empty() {
            self.guests.remove(&network);
        }
        self.count -= 1;
        Some(guest)
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        self.lobby.lock().remove(self.network, self.number);
    }
}

/// One household has a whole IPv6 /64.
fn network_of(address: IpAddr) -> IpAddr {
    match address {
        IpAddr::V4(_) => address,
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
    }
}
