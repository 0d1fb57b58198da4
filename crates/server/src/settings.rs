//! What a host can set about the network side of a room.

use std::time::Duration;

/// Limits and timers. The defaults are well above what real clients need.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The bytes of one message from a client, both before and after decompression. A larger one is answered with
    /// `InvalidPacket`. Until a client has logged in it gets a quarter of this, which is Archipelago's limit.
    pub max_message: usize,
    /// The bytes that may wait for one client. If more are waiting when the next batch comes, it is dropped.
    pub max_backlog: usize,
    /// The time between pings. A client that is silent for three such spans is dropped.
    pub ping_interval: Duration,
    /// How long a connection may stay without logging in. Clients connect before they ask for the slot's name.
    pub login_timeout: Duration,
    /// How many connections to a port may be waiting to log in before the oldest make way.
    pub max_waiting: usize,
    /// Stops the room after this long without a new check.
    pub auto_shutdown: Option<Duration>,
    /// Logs every message in both directions, with passwords masked.
    pub log_network: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            max_message: 4 << 20,
            max_backlog: 32 << 20,
            ping_interval: Duration::from_secs(20),
            login_timeout: Duration::from_secs(300),
            max_waiting: 1024,
            auto_shutdown: None,
            log_network: false,
        }
    }
}
