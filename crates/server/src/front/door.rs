//! From a new TCP connection to a WebSocket, or to the answers for plain HTTP requests.

use std::convert::Infallible;
use std::io;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use bytes::Bytes;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{HeaderMap, Request};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::io::AsyncWriteExt;
use tokio::net::TcpStream;
use tokio::time::timeout;
use tokio_rustls::TlsAcceptor;

use super::answer::{Duplex, Sequel};
use super::{Answer, Host, Network, proxies, relay};
use crate::connection::{self, Arrival, CLOSING_TIME};
use crate::lobby::{Lobby, Ticket};
use crate::{Certificate, Listener, ServerError, Visitor, listener};

/// For the TLS handshake, and for the head of each request.
pub(super) const HANDSHAKE_TIME: Duration = Duration::from_secs(15);
/// The first byte of every TLS connection, and of no HTTP request.
const TLS_HANDSHAKE: u8 = 0x16;

/// Lets connections in, on any number of ports. Clones share one bound on those that have not logged in to a room.
#[derive(Clone)]
pub struct Door(Arc<Rules>);

struct Rules {
    guests: Guests,
    lobby: Lobby,
    max_waiting: usize,
}

pub(super) enum Guests {
    Anyone {
        tls: Option<TlsAcceptor>,
        proxies: Vec<Network>,
    },
    /// Only those that pass this acceptor's check of the client.
    Nodes(TlsAcceptor),
}

impl Door {
    /// A door for clients, with TLS beside plain HTTP if there is a certificate. `X-Forwarded-For` and
    /// `X-Forwarded-Proto` are believed only from `proxies`.
    pub fn new(certificate: Option<Certificate>, proxies: Vec<Network>, max_waiting: usize) -> Self {
        Self::admitting(Guests::Anyone { tls: certificate.map(Certificate::into_acceptor), proxies }, max_waiting)
    }

    pub(super) fn admitting(guests: Guests, max_waiting: usize) -> Self {
        Self(Arc::new(Rules { guests, lobby: Lobby::default(), max_waiting }))
    }

    /// Takes a port's connections until this future is dropped; those that have come in then go on. Of the listener,
    /// only its sockets are used.
    pub async fn serve(self, listener: Listener, host: impl Host) -> Result<(), ServerError> {
        let mut sockets = listener.into_sockets().map_err(ServerError::Runtime)?;
        let (host, lobby, mut failing) = (Arc::new(host), &self.0.lobby, false);
        loop {
            match listener::accept(&mut sockets).await {
                Ok((stream, peer)) => {
                    failing = false;
                    lobby.make_room(self.0.max_waiting).await;
                    let peer = peer.ip().to_canonical();
                    lobby.admit(peer, |ticket| self.clone().enter(stream, peer, ticket, host.clone()));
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
    }

    /// The handshakes' large futures are boxed, so that their memory is returned once they are over.
    async fn enter(self, stream: TcpStream, peer: IpAddr, ticket: Ticket, host: Arc<impl Host>) {
        _ = stream.set_nodelay(true);
        let tls = match &self.0.guests {
            Guests::Nodes(tls) => Some(tls),
            Guests::Anyone { tls: None, .. } => None,
            Guests::Anyone { tls: Some(tls), .. } => {
                let mut first = [0];
                let Ok(Ok(1)) = timeout(HANDSHAKE_TIME, stream.peek(&mut first)).await else { return };
                (first == [TLS_HANDSHAKE]).then_some(tls)
            }
        };
        let Some(tls) = tls else { return self.talk(stream, Visitor::new(peer, false), ticket, &*host).await };
        let secure = async { timeout(HANDSHAKE_TIME, tls.accept(stream)).await?.map(Box::new) };
        match Box::pin(secure).await {
            Ok(stream) => self.talk(stream, Visitor::new(peer, true), ticket, &*host).await,
            Err(error) => tracing::debug!("The TLS handshake with {peer} failed: {error}"),
        }
    }

    async fn talk(&self, stream: impl Duplex, peer: Visitor, ticket: Ticket, host: &impl Host) {
        let Some((stream, early_bytes, address, sequel)) = Box::pin(self.exchange(stream, peer, host)).await else {
            return;
        };
        match sequel {
            Sequel::Room { room, compression, guard: _guard } => {
                let arrival = Arrival { address, compression, early_bytes, ticket: Some(ticket) };
                connection::serve(stream, arrival, room).await;
            }
            Sequel::Tunnel(far_end) => {
                // Only the far end can tell when the client logs in, so it does the counting.
                drop(ticket);
                _ = Box::pin(relay::tunnel(stream, early_bytes, far_end)).await;
            }
        }
    }

    /// Answers requests, and hands back the stream if one has opened a WebSocket.
    async fn exchange<S: Duplex>(
        &self,
        stream: S,
        peer: Visitor,
        host: &impl Host,
    ) -> Option<(S, Bytes, IpAddr, Sequel)> {
        let upgrade = Mutex::new(None);
        let service = service_fn(|mut request: Request<_>| {
            let (visitor, upgrade) = (self.visitor(peer, request.headers()), &upgrade);
            request.extensions_mut().insert(visitor);
            Box::pin(async move {
                let Answer { response, sequel } = host.answer(request).await;
                *upgrade.lock().unwrap_or_else(PoisonError::into_inner) = sequel.map(|next| (visitor.address, next));
                Ok::<_, Infallible>(response)
            })
        });
        let mut http = http1::Builder::new();
        http.max_buf_size(32 << 10).timer(TokioTimer::new()).header_read_timeout(HANDSHAKE_TIME);
        let http1::Parts { io, read_buf, .. } =
            http.serve_connection(TokioIo::new(stream), service).without_shutdown().await.ok()?;
        let (mut stream, upgrade) = (io.into_inner(), upgrade.lock().unwrap_or_else(PoisonError::into_inner).take());
        let Some((address, sequel)) = upgrade else {
            _ = timeout(CLOSING_TIME, stream.shutdown()).await;
            return None;
        };
        Some((stream, read_buf, address, sequel))
    }

    fn visitor(&self, peer: Visitor, headers: &HeaderMap) -> Visitor {
        match &self.0.guests {
            Guests::Anyone { proxies, .. } => proxies::visitor_behind(peer, headers, proxies),
            Guests::Nodes(_) => Visitor { relayed: true, ..relay::visitor_in(headers).unwrap_or(peer) },
        }
    }
}
