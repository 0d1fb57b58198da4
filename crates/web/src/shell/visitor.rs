//! Who asks, and by which name they know us.

use std::net::{IpAddr, Ipv4Addr};
use std::sync::Arc;

use axum::extract::{FromRequestParts, Request};
use axum::http::header;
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
    public_host: Option<Arc<str>>,
}

impl Visitor {
    pub(super) fn of(request: &Request, public_host: Option<Arc<str>>) -> Visitor {
        let client = request.extensions().get::<tombolo_server::Visitor>();
        let host = request.headers().get(header::HOST).and_then(|host| host.to_str().ok());
        let host = host.filter(|host| !host.contains('@') && host.parse::<Authority>().is_ok());
        Visitor {
            address: client.map_or(Ipv4Addr::UNSPECIFIED.into(), |client| client.address),
            host: host.unwrap_or("localhost").to_owned(),
            secure: client.is_some_and(|client| client.secure),
            public_host,
        }
    }

    /// The host, without a port, at which this visitor reaches rooms' own ports.
    pub(crate) fn room_host(&self) -> &str {
        let without_port = self.host.rsplit_once(':').filter(|(_, port)| !port.ends_with(']')).map(|(name, _)| name);
        self.public_host.as_deref().or(without_port).unwrap_or(&self.host)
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
