//! A limit on each client's requests.

use std::collections::HashMap;
use std::net::{IpAddr, Ipv6Addr};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use axum::extract::Request;

use super::Problem;

pub(crate) const REQUESTS_PER_MINUTE: u32 = 1200;
/// How many requests one that may change something counts as.
const CHANGE_COST: u32 = 10;
const WINDOW: Duration = Duration::from_secs(60);

/// Each request moves its client's clock ahead, and that clock may lead the real one by a minute.
pub(super) struct Limiter {
    step: Option<Duration>,
    clocks: Mutex<Clocks>,
}

struct Clocks {
    of: HashMap<IpAddr, Instant>,
    swept: Instant,
}

impl Limiter {
    pub(super) fn new(per_minute: u32) -> Limiter {
        let clocks = Clocks { of: HashMap::new(), swept: Instant::now() };
        Limiter { step: WINDOW.checked_div(per_minute), clocks: Mutex::new(clocks) }
    }

    pub(super) fn admit(&self, client: IpAddr, request: &Request) -> Result<(), Problem> {
        let cost = match request.method().is_safe() {
            true if request.uri().path().starts_with("/assets/") => return Ok(()),
            true => 1,
            false => CHANGE_COST,
        };
        self.spend(client, cost, Instant::now()).map_err(Problem::too_often)
    }

    /// Fails with the time to wait.
    fn spend(&self, client: IpAddr, cost: u32, now: Instant) -> Result<(), Duration> {
        let Some(step) = self.step else { return Ok(()) };
        let mut clocks = self.clocks.lock().unwrap_or_else(PoisonError::into_inner);
        if now.duration_since(clocks.swept) > WINDOW {
            clocks.of.retain(|_, clock| *clock > now);
            clocks.swept = now;
        }
        let clock = clocks.of.entry(subscriber(client)).or_insert(now);
        let next = (*clock).max(now) + (step * cost).min(WINDOW);
        if next > now + WINDOW {
            return Err(next - (now + WINDOW));
        }
        *clock = next;
        Ok(())
    }
}

/// One subscriber has a whole /64 of IPv6.
pub(crate) fn subscriber(address: IpAddr) -> IpAddr {
    match address {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
        address => address,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_burst_is_allowed_and_then_the_steady_rate() {
        let (limiter, now) = (Limiter::new(6), Instant::now());
        let [ada, neighbour, other] = ["2001:db8::1", "2001:db8::2", "2001:db8:1::1"].map(|a| a.parse().unwrap());
        assert_eq!(limiter.spend(ada, 6, now), Ok(()));
        assert_eq!(limiter.spend(neighbour, 1, now), Err(Duration::from_secs(10)));
        assert_eq!(limiter.spend(other, 1, now), Ok(()));
        assert_eq!(limiter.spend(ada, 1, now + Duration::from_secs(10)), Ok(()));
    }
}
