//! Where a room is, as people type it and as links give it.

use std::fmt;
use std::net::Ipv6Addr;
use std::str::FromStr;

use percent_encoding::percent_decode_str;

const DEFAULT_PORT: u16 = 38281;

/// A room's address: `host`, `host:port`, or either after `ws://` or `wss://`.
///
/// Without a scheme, the client tries TLS and falls back to a plain connection.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    /// `None` until it is known.
    pub(crate) tls: Option<bool>,
    pub(crate) host: String,
    pub(crate) port: u16,
    pub(crate) path: String,
}

/// An address with the login that it may carry, as in `archipelago://Name:password@host:port`.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Invitation {
    /// Where the room is.
    pub address: Address,
    /// The slot's name.
    pub name: Option<String>,
    /// The password.
    pub password: Option<String>,
}

/// What is wrong with an address. It does not repeat the address, which may hold a password.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}; an address looks like archipelago.gg:38281")]
pub struct AddressError(&'static str);

impl FromStr for Invitation {
    type Err = AddressError;

    fn from_str(text: &str) -> Result<Self, AddressError> {
        // Room pages show the address as a command to paste.
        let text = text.trim();
        let text = text.strip_prefix("/connect ").unwrap_or(text).trim_start();
        let (scheme, rest) = text.split_once("://").unwrap_or(("archipelago", text));
        let tls = match &*scheme.to_ascii_lowercase() {
            "archipelago" => None,
            "ws" => Some(false),
            "wss" => Some(true),
            _ => return Err(AddressError("the scheme must be ws://, wss:// or archipelago://")),
        };
        let (authority, path) = rest.split_at(rest.find(['/', '?', '#']).unwrap_or(rest.len()));
        let (login, place) = authority.rsplit_once('@').unwrap_or(("", authority));
        let (name, password) = login.split_once(':').unwrap_or((login, ""));
        let decoded =
            |text| Some(percent_decode_str(text).decode_utf8_lossy().into_owned()).filter(|_| !text.is_empty());

        // A link's query is for Archipelago's launcher.
        let path = path.split(if tls.is_some() { &['#'][..] } else { &['#', '?'] }).next().unwrap_or_default();
        let path = format!("/{}", path.strip_prefix('/').unwrap_or(path));
        if !path.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err(AddressError("the path has a space or a character that is not ASCII"));
        }
        let (host, port) = host_and_port(place)?;
        let port = port.unwrap_or(match tls {
            Some(true) if path != "/" => 443,
            Some(false) if path != "/" => 80,
            _ => DEFAULT_PORT,
        });
        Ok(Self {
            address: Address { tls, host: host.into(), port, path },
            name: decoded(name),
            // Archipelago's room pages write "None" for no password.
            password: decoded(password).filter(|password| password != "None"),
        })
    }
}

fn host_and_port(place: &str) -> Result<(&str, Option<u16>), AddressError> {
    let (host, port) = match place.rsplit_once(':') {
        Some((host, port)) if !place.ends_with(']') && place.parse::<Ipv6Addr>().is_err() => {
            let port = port.parse().ok().filter(|&port| port != 0);
            (host, Some(port.ok_or(AddressError("the port must be a number from 1 to 65535"))?))
        }
        _ => (place, None),
    };
    let host = host.strip_prefix('[').and_then(|host| host.strip_suffix(']')).unwrap_or(host);
    let is_name = !host.is_empty() && host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-._".contains(&byte));
    if !is_name && host.parse::<Ipv6Addr>().is_err() {
        return Err(AddressError("the host must be a name or an IP address"));
    }
    Ok((host, port))
}

/// Drops any login; [`Invitation`] keeps it.
impl FromStr for Address {
    type Err = AddressError;

    fn from_str(text: &str) -> Result<Self, AddressError> {
        text.parse().map(|invitation: Invitation| invitation.address)
    }
}

impl Address {
    pub(crate) fn authority(&self) -> String {
        let Self { host, port, .. } = self;
        if host.contains(':') { format!("[{host}]:{port}") } else { format!("{host}:{port}") }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scheme = self.tls.map_or("", |tls| if tls { "wss://" } else { "ws://" });
        write!(f, "{scheme}{}{}", self.authority(), if self.path == "/" { "" } else { &self.path })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_are_read_as_people_type_them() {
        for (typed, meant) in [
            ("localhost", "localhost:38281"),
            (" /connect archipelago.gg:5000\n", "archipelago.gg:5000"),
            ("WSS://example.org/", "wss://example.org:38281"),
            ("wss://example.org/room/a?b=c", "wss://example.org:443/room/a?b=c"),
            ("::1", "[::1]:38281"),
            ("[::1]", "[::1]:38281"),
            ("ws://[::1]:7", "ws://[::1]:7"),
        ] {
            assert_eq!(typed.parse::<Address>().unwrap().to_string(), meant);
        }
        for typed in ["", ":80", "host:", "host:0", "host:70000", "https://host", "a b", "ws://host/a\r\nb: c"] {
            assert!(typed.parse::<Address>().is_err(), "{typed:?}");
        }
    }

    #[test]
    fn a_link_carries_its_login() {
        let link: Invitation = "archipelago://Zo%C3%AB%20B:None@host:5?game=X&room=y".parse().unwrap();
        assert_eq!((link.name.as_deref(), link.password), (Some("Zoë B"), None));
        assert_eq!(link.address.to_string(), "host:5");
        assert_eq!("Ada:a:b@c@host".parse::<Invitation>().unwrap().password.unwrap(), "a:b@c");
    }
}
