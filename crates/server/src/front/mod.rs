//! From a TCP connection to a room, a page or another node.
//!
//! A [`Door`] does TLS and HTTP, and asks a [`Host`] for the [`Answer`] to each request.

mod answer;
mod door;
mod node_tls;
mod proxies;
mod relay;

pub use answer::{Answer, Handshake, Host};
pub use door::Door;
pub use proxies::{BadNetwork, Network};
pub use relay::Relay;

/// How many more connections a port keeps when it also serves pages, since a browser never logs in.
pub const MAX_VIEWERS: usize = 8192;
