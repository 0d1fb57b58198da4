//! Who asks, and by which name they know us.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};

use axum::extract::{ConnectInfo, FromRequestParts, Request};
use axum::http::request::Parts;
use axum::http::uri::Authority;

use super::Problem;

/// The far end of a request, seen through any trusted proxies.
#[derive(Clone, Debug)]
pub(crate) struct Visitor {
    pub(crate) address: IpAddr,
    /// The host and port in the visitor's address bar.
    pub(crate) host: String,
    /// Whether the visitor uses HTTPS.
    pub(crate) secure: bool,
}

impl Visitor {
    pub(super) fn of(request: &Request, trusted: &[IpAddr]) -> Visitor {
        let list = |name| {
            let values = request.headers().get_all(name).into_iter();
            values.flat_map(|value| value.to_str().unwrap_or_default().split(',')).map(str::trim)
        };
        let peer = request.extensions().get::<ConnectInfo<SocketAddr>>();
        let mut address = peer.map_or(Ipv4Addr::UNSPECIFIED.into(), |peer| peer.ip().to_canonical());
        let proxied = trusted.contains(&address);
        let forwarded = |name| list(name).next().filter(|_| proxied);

        // Each proxy adds its own peer at the end; what stands before the first stranger is that stranger's claim.
        for hop in list("x-forwarded-for").rev() {
            match hop.parse::<IpAddr>() {
                Ok(hop) if trusted.contains(&address) => address = hop.to_canonical(),
                _ => break,
            }
        }
        let host = forwarded("x-forwarded-host").or_else(|| list("host").next());
        let host = host.filter(|host| !host.contains('@') && host.parse::<Authority>().is_ok());
        Visitor {
            address,
            host: host.unwrap_or("localhost").to_owned(),
            secure: forwarded("x-forwarded-proto") == Some("https"),
        }
    }

    /// The whole address of `path`, to be shared.
    pub(crate) fn url(&self, path: &str) -> String {
        format!("{}://{}{path}", if self.secure { "https" } else { "http" }, self.host)
    }
}

impl<S: Sync> FromRequestParts<S> for Visitor {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Visitor, Problem> {
        parts.extensions.get().cloned().ok_or_else(|| Problem::internal("a route is outside the shell"))
    }
}
