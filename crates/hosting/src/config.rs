//! What an operator can set.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use tombolo_server::front::Network;
use tombolo_server::{Certificate, Settings};

use crate::HostingError;

const IDLE_SECONDS: u32 = 600;
const LEASE_SECONDS: u32 = 15;
/// Below the ports that Linux, Windows and macOS give to outgoing connections.
const PORTS: RangeInclusive<u16> = 24_000..=25_999;

/// How a node hosts its rooms.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Config {
    /// Where rooms' ports are opened. `None` is all addresses.
    pub host: Option<String>,
    /// The ports that rooms get. If the range is empty, rooms have only their paths.
    pub ports: RangeInclusive<u16>,
    /// How long a room must have slept before a new one may take its port, when no other is free.
    pub abandoned: Duration,
    /// How long a room stays loaded after its last client or viewer has gone.
    pub idle: Duration,
    /// How long a node may be silent before others take its rooms.
    pub lease: Duration,
    /// Adds TLS to the web port and to every room's.
    pub certificate: Option<Certificate>,
    /// The reverse proxies whose word on a client's address is taken.
    pub trusted_proxies: Vec<Network>,
    /// The host and port at which this node listens for others, and they reach it. `None` if there are no others.
    pub node_address: Option<String>,
    /// The limits on each room's connections.
    pub settings: Settings,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            host: None,
            ports: PORTS,
            abandoned: Duration::from_secs(30 * 24 * 60 * 60),
            idle: Duration::from_secs(IDLE_SECONDS.into()),
            lease: Duration::from_secs(LEASE_SECONDS.into()),
            certificate: None,
            trusted_proxies: Vec::new(),
            node_address: None,
            settings: Settings::default(),
        }
    }
}

/// A [`Config`] on the command line.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Hosting")]
#[group(id = "hosting")]
pub struct Flags {
    /// The ports that rooms get, or `none` for only a path on the web port [default: 24000-25999]
    #[arg(long, value_name = "FIRST-LAST", value_parser = port_range)]
    room_ports: Option<RangeInclusive<u16>>,
    /// Unload a room this long after its last client or viewer has gone; the next one wakes it
    #[arg(long, value_name = "SECONDS", default_value_t = IDLE_SECONDS, value_parser = clap::value_parser!(u32).range(1..))]
    idle_timeout: u32,
    /// A PEM certificate chain, which adds https:// and wss:// on all ports
    #[arg(long, value_name = "FILE")]
    cert: Option<PathBuf>,
    /// The certificate's key, unless it is in the same file
    #[arg(long, value_name = "FILE", requires = "cert")]
    cert_key: Option<PathBuf>,
    /// A reverse proxy's address or block, whose X-Forwarded-For and X-Forwarded-Proto are believed (repeatable)
    #[arg(long, value_name = "ADDRESS")]
    trusted_proxy: Vec<Network>,
    /// Where this node listens for the others on the same PostgreSQL, and they reach it
    #[arg(long, value_name = "HOST:PORT")]
    node_address: Option<String>,
    /// How long this node may be silent before others take its rooms
    #[arg(long, value_name = "SECONDS", default_value_t = LEASE_SECONDS, value_parser = clap::value_parser!(u32).range(2..))]
    lease: u32,
}

impl Flags {
    /// The configuration for a node that listens on `host`. This reads the certificate.
    pub fn config(&self, host: Option<&str>) -> Result<Config, HostingError> {
        let certificate = self.cert.as_deref().map(|chain| Certificate::load(chain, self.cert_key.as_deref()));
        Ok(Config {
            host: host.map(String::from),
            ports: self.room_ports.clone().unwrap_or(PORTS),
            idle: Duration::from_secs(self.idle_timeout.into()),
            lease: Duration::from_secs(self.lease.into()),
            certificate: certificate.transpose()?,
            trusted_proxies: self.trusted_proxy.clone(),
            node_address: self.node_address.clone(),
            ..Config::default()
        })
    }
}

fn port_range(text: &str) -> Result<RangeInclusive<u16>, &'static str> {
    if text == "none" {
        return Ok(RangeInclusive::new(1, 0));
    }
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    match (first.trim().parse(), last.trim().parse()) {
        (Ok(first @ 1..), Ok(last)) if first <= last => Ok(first..=last),
        _ => Err("expected two ports from 1 to 65535, the lower first, such as 24000-25999; or none"),
    }
}
