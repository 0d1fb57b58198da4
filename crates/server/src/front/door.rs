//! From a new TCP connection to a WebSocket, or to the answer for a plain HTTP request.

use std::convert::Infallible;
use std::net::IpAddr;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use bytes::Bytes;
use hyper::header::{CONNECTION, CONTENT_TYPE, HeaderValue};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Request, Response, StatusCode};
use hyper_util::rt::TokioIo;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpStream;
use tokio::time::timeout;
use tokio_rustls::TlsAcceptor;

use crate::connection::{self, Arrival};
use crate::lobby::Ticket;
use crate::websocket::{self, Compression};
use crate::{Certificate, RoomHandle, metrics};

/// For each of the TLS and HTTP handshakes.
const HANDSHAKE_TIME: Duration = Duration::from_secs(15);
/// The first byte of every TLS connection, and of no HTTP request.
const TLS_HANDSHAKE: u8 = 0x16;

pub(crate) struct Door {
    room: RoomHandle,
    tls: Option<TlsAcceptor>,
    monitoring: bool,
}

impl Door {
    pub(crate) fn new(room: RoomHandle, certificate: Option<Certificate>, monitoring: bool) -> Arc<Self> {
        Arc::new(Self { room, tls: certificate.map(Certificate::into_acceptor), monitoring })
    }

    /// The handshakes' large futures are boxed, so that their memory is returned once they are over.
    pub(crate) async fn enter(self: Arc<Self>, stream: TcpStream, address: IpAddr, ticket: Ticket) {
        _ = stream.set_nodelay(true);
        let Some(tls) = &self.tls else { return self.serve(stream, address, ticket).await };
        let mut first = [0];
        if !matches!(timeout(HANDSHAKE_TIME, stream.peek(&mut first)).await, Ok(Ok(1))) {
            return;
        }
        if first != [TLS_HANDSHAKE] {
            return self.serve(stream, address, ticket).await;
        }
        let secure = async { timeout(HANDSHAKE_TIME, tls.accept(stream)).await?.map(Box::new) };
        match Box::pin(secure).await {
            Ok(stream) => self.serve(stream, address, ticket).await,
            Err(error) => tracing::debug!("The TLS handshake with {address} failed: {error}"),
        }
    }

    async fn serve<S: AsyncRead + AsyncWrite + Unpin>(&self, stream: S, address: IpAddr, ticket: Ticket) {
        let Ok(Some((stream, compression, early_bytes))) =
            Box::pin(timeout(HANDSHAKE_TIME, self.upgrade(stream))).await
        else {
            return;
        };
        let arrival = Arrival { address, compression, early_bytes, ticket: Some(ticket) };
        connection::serve(stream, arrival, self.room.clone()).await;
    }

    /// Answers one request, and hands back the stream if that opened a WebSocket.
    async fn upgrade<S: AsyncRead + AsyncWrite + Unpin>(&self, stream: S) -> Option<(S, Compression, Bytes)> {
        let agreed = OnceLock::new();
        let service = service_fn(|request| self.respond(request, &agreed));
        let mut http = http1::Builder::new();
        let exchange = http.max_buf_size(32 << 10).serve_connection(TokioIo::new(stream), service);
        let http1::Parts { io, read_buf, .. } = exchange.without_shutdown().await.ok()?;
        agreed.get().map(|&compression| (io.into_inner(), compression, read_buf))
    }

    async fn respond<B>(
        &self,
        request: Request<B>,
        agreed: &OnceLock<Compression>,
    ) -> Result<Response<String>, Infallible> {
        if let Ok((response, compression)) = websocket::accept(&request) {
            _ = agreed.set(compression);
            return Ok(response);
        }
        let (status, body) = match request.uri().path() {
            "/metrics" if self.monitoring => (StatusCode::OK, metrics::page(&self.room).await),
            "/health" if self.monitoring && self.room.is_healthy() => (StatusCode::OK, "ok\n".into()),
            "/health" if self.monitoring => (StatusCode::SERVICE_UNAVAILABLE, "the room cannot save\n".into()),
            "/" => (
                StatusCode::UPGRADE_REQUIRED,
                "This is a multiworld room. Open it with an Archipelago client.\n".into(),
            ),
            _ => (StatusCode::NOT_FOUND, "not found\n".into()),
        };
        let mut response = Response::new(body);
        *response.status_mut() = status;
        response
            .headers_mut()
            .insert(CONTENT_TYPE, HeaderValue::from_static("text/plain; version=0.0.4; charset=utf-8"));
        response.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
        Ok(response)
    }
}
