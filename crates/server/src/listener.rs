//! A room's port, on which `ws://` and `wss://` clients arrive alike.

use std::io;
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs};
use std::task::Poll;
use std::time::Duration;

use socket2::{Domain, Socket, Type};
use tokio::net::{TcpListener, TcpStream};

use crate::http::Door;
use crate::lobby::Lobby;
use crate::{Certificate, RoomHandle, ServerError};

/// An open port that is not served yet.
#[derive(Debug)]
pub struct Listener {
    sockets: Vec<std::net::TcpListener>,
    addresses: Vec<SocketAddr>,
    certificate: Option<Certificate>,
    monitoring: bool,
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
        Ok(Self { sockets, addresses, certificate: None, monitoring: false })
    }

    /// Also takes `wss://`.
    pub fn with_tls(self, certificate: Certificate) -> Self {
        Self { certificate: Some(certificate), ..self }
    }

    /// Also answers `GET /metrics` and `GET /health`.
    pub fn with_monitoring(self) -> Self {
        Self { monitoring: true, ..self }
    }

    /// Where it listens: at least one address, and all with the same port.
    pub fn addresses(&self) -> &[SocketAddr] {
        &self.addresses
    }

    /// Passes clients to the room until that stops.
    pub async fn serve(self, room: RoomHandle) -> Result<(), ServerError> {
        let sockets = self.sockets.into_iter().map(TcpListener::from_std).collect::<io::Result<Vec<_>>>();
        let mut sockets = sockets.map_err(ServerError::Runtime)?;
        let door = Door::new(room.clone(), self.certificate, self.monitoring);
        let (lobby, mut failing) = (Lobby::default(), false);
        let admit_all = async {
            loop {
                match accept(&mut sockets).await {
                    Ok((stream, peer)) => {
                        failing = false;
                        lobby.make_room(room.settings().max_waiting).await;
                        let address = peer.ip().to_canonical();
                        lobby.admit(address, |ticket| door.clone().enter(stream, address, ticket));
                    }
                    Err(error) if error.kind() == io::ErrorKind::ConnectionAborted => {}
                    // Most likely the process is out of file descriptors.
                    Err(error) => {
                        if !std::mem::replace(&mut failing, true) {
                            tracing::warn!("Cannot take a new connection: {error}");
                        }
                        lobby.evict();
                        tokio::time::sleep(Duration::from_millis(10)).await;
                    }
                }
            }
        };
        tokio::select! { () = admit_all => Ok(()), () = room.stopped() => Ok(()) }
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

async fn accept(sockets: &mut [TcpListener]) -> io::Result<(TcpStream, SocketAddr)> {
    // They take turns at being first.
    sockets.rotate_left(1);
    std::future::poll_fn(|context| {
        sockets.iter().map(|socket| socket.poll_accept(context)).find(Poll::is_ready).unwrap_or(Poll::Pending)
    })
    .await
}
