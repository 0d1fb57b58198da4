//! Who is behind an operator's reverse proxy.

use std::net::{IpAddr, SocketAddr};
use std::str::FromStr;

use hyper::HeaderMap;

use crate::Visitor;

/// An address such as `127.0.0.1`, or a block such as `172.16.0.0/12`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Network {
    address: IpAddr,
    host_bits: u32,
}

/// Text that is not a [`Network`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected an address such as 127.0.0.1, or a block such as 172.16.0.0/12")]
#[non_exhaustive]
pub struct BadNetwork;

impl Network {
    fn contains(self, address: IpAddr) -> bool {
        let difference = match (self.address, address) {
            (IpAddr::V4(ours), IpAddr::V4(theirs)) => (ours.to_bits() ^ theirs.to_bits()).into(),
            (IpAddr::V6(ours), IpAddr::V6(theirs)) => ours.to_bits() ^ theirs.to_bits(),
            _ => return false,
        };
        difference.unbounded_shr(self.host_bits) == 0
    }
}

impl FromStr for Network {
    type Err = BadNetwork;

    fn from_str(text: &str) -> Result<Self, BadNetwork> {
        let (address, prefix) = text.split_once('/').map_or((text, None), |(address, prefix)| (address, Some(prefix)));
        let address: IpAddr = address.parse().map_err(|_| BadNetwork)?;
        let bits: u32 = if address.is_ipv4() { 32 } else { 128 };
        let host_bits = prefix.map_or(Some(0), |prefix| bits.checked_sub(prefix.parse().ok()?)).ok_or(BadNetwork)?;
        Ok(Self { address, host_bits })
    }
}

/// Each proxy appends the address that it heard from, and the client may have written anything before those. So the
/// list is read from its end, for as long as the one who wrote an entry is trusted.
pub(super) fn visitor_behind(peer: Visitor, headers: &HeaderMap, proxies: &[Network]) -> Visitor {
    let trusted = |address| proxies.iter().any(|network| network.contains(address));
    if !trusted(peer.address) {
        return peer;
    }
    let from_end = |name| {
        let entries = headers.get_all(name).into_iter().flat_map(|line| line.as_bytes().split(|&byte| byte == b','));
        entries.rev().map(|entry| str::from_utf8(entry).unwrap_or_default().trim())
    };
    let parse = |entry: &str| entry.parse().or_else(|_| entry.parse().map(|socket: SocketAddr| socket.ip())).ok();
    let mut address = peer.address;
    for earlier in from_end("x-forwarded-for").map_while(parse) {
        address = earlier.to_canonical();
        if !trusted(address) {
            break;
        }
    }
    let scheme = from_end("x-forwarded-proto").next().map(str::to_ascii_lowercase);
    Visitor::new(address, scheme.map_or(peer.secure, |scheme| scheme == "https" || scheme == "wss"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn behind(peer: &str, forwarded: &str) -> String {
        let mut headers = HeaderMap::new();
        headers.insert("x-forwarded-for", forwarded.parse().unwrap());
        let proxies = ["10.0.0.0/8", "::1"].map(|network| network.parse().unwrap());
        visitor_behind(Visitor::new(peer.parse().unwrap(), false), &headers, &proxies).address.to_string()
    }

    #[test]
    fn only_what_a_trusted_proxy_wrote_is_believed() {
        assert_eq!(behind("192.0.2.1", "198.51.100.7"), "192.0.2.1");
        assert_eq!(behind("10.1.2.3", "198.51.100.7, 192.0.2.1"), "192.0.2.1");
        assert_eq!(behind("::1", "198.51.100.7, 192.0.2.1:443, 10.0.0.2"), "192.0.2.1");
        assert_eq!(behind("10.1.2.3", "198.51.100.7, unknown"), "10.1.2.3");
    }

    #[test]
    fn a_block_has_no_more_bits_than_its_address() {
        assert!("10.0.0.0/33".parse::<Network>().is_err());
        assert!("::/0".parse::<Network>().unwrap().contains("2001:db8::1".parse().unwrap()));
    }
}
