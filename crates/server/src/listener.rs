//! A room's port, on which `ws://` and `wss://` clients arrive alike.

use std::io;
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs};
use std::task::Poll;

use hyper::body::Incoming;
use hyper::{Request, StatusCode};
use socket2::{Domain, Socket, Type};
use tokio::net::{TcpListener, TcpStream};

use crate::front::{Answer, Door, Handshake, Host, MAX_VIEWERS};
use crate::{Certificate, Pages, RoomHandle, ServerError, metrics};

/// An open port that is not served yet.
#[derive(Debug)]
pub struct Listener {
    sockets: Vec<std::net::TcpListener>,
    addresses: Vec<SocketAddr>,
    certificate: Option<Certificate>,
    monitoring: bool,
    pages: Option<Pages>,
}

impl Listener {
    /// Opens `port` on every address of `host`, or on all IPv4 and IPv6 addresses. Port 0 takes any free one.
    pub fn bind(host: Option<&str>, mut port: u16) -> Result<Self, ServerError> {
        let name = format!("{}port {port}", host.map(|host| format!("{host:?}, ")).unwrap_or_default());
        let failed = |cause| ServerError::Listen { address: name.clone(), cause };
        let mut wanted = match host {
            Some(host) => (host.trim_matches(['[', ']']), port).to_socket_addrs().map_err(failed)?.collect(),
            None => vec![(Ipv4Addr::UNSPECIFIED, port).into(), (Ipv6Addr::UNSPECIFIED, port).into()],
        };
        wanted.sort();
        wanted.dedup();

        let (mut sockets, mut addresses) = (Vec::new(), Vec::new());
        let mut unavailable = io::Error::from(io::ErrorKind::AddrNotAvailable);
        for mut address in wanted {
            address.set_port(port);
            match listen(address) {
                Ok((socket, address)) => {
                    port = address.port();
                    sockets.push(socket);
                    addresses.push(address);
                }
                Err(error) if error.kind() == io::ErrorKind::AddrInUse => return Err(failed(error)),
                // Many machines have no IPv6.
                Err(error) => unavailable = error,
            }
        }
        if sockets.is_empty() {
            return Err(failed(unavailable));
        }
        Ok(Self { sockets, addresses, certificate: None, monitoring: false, pages: None })
    }

    /// Also takes `wss://`.
    pub fn with_tls(self, certificate: Certificate) -> Self {
        Self { certificate: Some(certificate), ..self }
    }

    /// Also answers `GET /metrics` and `GET /health`.
    pub fn with_monitoring(self) -> Self {
        Self { monitoring: true, ..self }
    }

    /// Hands every other request that is not for a WebSocket to `pages`, on threads apart from the room's.
    pub fn with_pages(self, pages: Pages) -> Self {
        Self { pages: Some(pages), ..self }
    }

    /// Where it listens: at least one address, and all with the same port.
    pub fn addresses(&self) -> &[SocketAddr] {
        &self.addresses
    }

    /// Passes clients to the room until that stops.
    pub async fn serve(mut self, room: RoomHandle) -> Result<(), ServerError> {
        let viewers = if self.pages.is_some() { MAX_VIEWERS } else { 0 };
        let door = Door::new(self.certificate.take(), Vec::new(), room.settings().max_waiting.saturating_add(viewers));
        let pages = self.pages.take().map(Pages::on_own_threads).transpose().map_err(ServerError::Runtime)?;
        let host = OneRoom { room: room.clone(), monitoring: self.monitoring, pages };
        tokio::select! { outcome = door.serve(self, host) => outcome, () = room.stopped() => Ok(()) }
    }

    pub(crate) fn into_sockets(self) -> io::Result<Vec<TcpListener>> {
        self.sockets.into_iter().map(TcpListener::from_std).collect()
    }
}

struct OneRoom {
    room: RoomHandle,
    monitoring: bool,
    pages: Option<Pages>,
}

impl Host for OneRoom {
    async fn answer(&self, request: Request<Incoming>) -> Answer {
        if let Some(handshake) = Handshake::of(&request) {
            return handshake.into_room(self.room.clone(), ());
        }
        match (request.uri().path(), &self.pages) {
            ("/metrics", _) if self.monitoring => Answer::text(StatusCode::OK, metrics::page(&self.room).await),
            ("/health", _) if self.monitoring && self.room.is_healthy() => Answer::text(StatusCode::OK, "ok\n"),
            ("/health", _) if self.monitoring => {
                Answer::text(StatusCode::SERVICE_UNAVAILABLE, "the room cannot save\n")
            }
            (_, Some(pages)) => pages.answer(request).await,
            ("/", None) => Answer::not_a_page(),
            (_, None) => Answer::text(StatusCode::NOT_FOUND, "not found\n"),
        }
    }
}

fn listen(address: SocketAddr) -> io::Result<(std::net::TcpListener, SocketAddr)> {
    let socket = Socket::new(Domain::for_address(address), Type::STREAM, None)?;
    if address.is_ipv6() {
        socket.set_only_v6(true)?;
    }
    // On Unix this allows a restart at once; on Windows it would allow two servers on one port.
    socket.set_reuse_address(cfg!(unix))?;
    socket.set_nonblocking(true)?;
    socket.bind(&address.into())?;
    socket.listen(8192)?;
    let socket = std::net::TcpListener::from(socket);
    socket.local_addr().map(|address| (socket, address))
}

pub(crate) async fn accept(sockets: &mut [TcpListener]) -> io::Result<(TcpStream, SocketAddr)> {
    // They take turns at being first.
    sockets.rotate_left(1);
    std::future::poll_fn(|context| {
        sockets.iter().map(|socket| socket.poll_accept(context)).find(Poll::is_ready).unwrap_or(Poll::Pending)
    })
    .await
}
