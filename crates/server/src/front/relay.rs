//! Passes a request, or a WebSocket, on to another node.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Duration;

use bytes::Bytes;
use hyper::client::conn::http1;
use hyper::{HeaderMap, Request, StatusCode};
use hyper_util::rt::TokioIo;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, ReadBuf};
use tokio::net::TcpStream;
use tokio::time::timeout;
use tokio_rustls::{TlsAcceptor, TlsConnector};

use super::answer::{Duplex, Sequel};
use super::door::Guests;
use super::{Answer, Door, node_tls};
use crate::connection::CLOSING_TIME;
use crate::pages::{AnyError, Task, boxed};
use crate::{ServerError, Visitor};

/// The client's address, then ` tls` if it used that. Only a node's door reads it, and a node always writes it anew.
const VISITOR: &str = "tombolo-visitor";
const CONNECT_TIME: Duration = Duration::from_secs(5);
const WRITE_TIME: Duration = Duration::from_secs(120);

/// The encrypted way between the nodes that share a secret. No other gets in, or is told anything.
pub struct Relay {
    acceptor: TlsAcceptor,
    connector: TlsConnector,
}

impl Relay {
    /// The relay of the cluster that has this secret.
    pub fn new(secret: &[u8; 32]) -> Result<Self, ServerError> {
        let ends = node_tls::both_ends(secret).map_err(|error| ServerError::Runtime(io::Error::other(error)));
        ends.map(|(acceptor, connector)| Self { acceptor, connector })
    }

    /// The door for what other nodes pass on.
    pub fn door(&self, max_waiting: usize) -> Door {
        Door::admitting(Guests::Nodes(self.acceptor.clone()), max_waiting)
    }

    /// Has the node at `address` answer a request, for the same [`Visitor`].
    ///
    /// The exchange, or the WebSocket that it opens, is cut when `gone` ends: a paused node closes nothing by itself.
    pub async fn pass<B>(
        &self,
        address: &str,
        request: Request<B>,
        gone: impl Future<Output = ()> + Send + 'static,
    ) -> io::Result<Answer>
    where
        B: hyper::body::Body<Data: Send, Error: Into<AnyError>> + Send + 'static,
    {
        let connect = async {
            let socket = TcpStream::connect(address).await?;
            socket.set_nodelay(true)?;
            let name = socket.peer_addr()?.ip().into();
            self.connector.connect(name, Until { socket, gone: Some(Box::pin(gone)) }).await
        };
        let stream = timeout(CONNECT_TIME, connect).await??;
        exchange(stream, request).await.map_err(io::Error::other)
    }
}

async fn exchange<S, B>(stream: S, mut request: Request<B>) -> Result<Answer, AnyError>
where
    S: Duplex + 'static,
    B: hyper::body::Body<Data: Send, Error: Into<AnyError>> + Send + 'static,
{
    let visitor = request.extensions().get::<Visitor>().ok_or("the request has no visitor")?;
    let visitor = format!("{}{}", visitor.address, if visitor.secure { " tls" } else { "" });
    request.headers_mut().insert(VISITOR, visitor.try_into()?);

    let (mut sender, connection) = http1::handshake(TokioIo::new(stream)).await?;
    tokio::spawn(connection.with_upgrades());
    let mut response = sender.send_request(request).await?;
    if response.status() != StatusCode::SWITCHING_PROTOCOLS {
        return Ok(response.map(boxed).into());
    }
    let far_end = Box::new(TokioIo::new(hyper::upgrade::on(&mut response).await?));
    Ok(Answer { response: response.map(|_| boxed(String::new())), sequel: Some(Sequel::Tunnel(far_end)) })
}

pub(super) fn visitor_in(headers: &HeaderMap) -> Option<Visitor> {
    let text = headers.get(VISITOR)?.to_str().ok()?;
    let address = text.trim_end_matches(" tls");
    Some(Visitor::new(address.parse().ok()?, address != text))
}

/// Copies both ways until either ends. The far end does the pinging, and so notices a client that has vanished.
pub(super) async fn tunnel(client: impl Duplex, early_bytes: Bytes, mut far_end: impl Duplex) -> io::Result<()> {
    far_end.write_all(&early_bytes).await?;
    drop(early_bytes);
    let ((mut from_client, mut to_client), (mut from_far, mut to_far)) =
        (tokio::io::split(client), tokio::io::split(far_end));
    tokio::select! {
        copied = copy(&mut from_client, &mut to_far) => copied?,
        copied = copy(&mut from_far, &mut to_client) => copied?,
    };
    timeout(CLOSING_TIME, to_client.shutdown()).await?
}

/// While a write waits, nothing is read, not even the other end's goodbye. So the wait has a limit.
async fn copy(from: &mut (impl AsyncRead + Unpin), to: &mut (impl AsyncWrite + Unpin)) -> io::Result<()> {
    let mut buffer = Vec::with_capacity(8 << 10);
    while from.read_buf(&mut buffer).await? > 0 {
        timeout(WRITE_TIME, async { to.write_all(&buffer).await.and(to.flush().await) }).await??;
        buffer.clear();
    }
    Ok(())
}

/// A socket that fails once `gone` has ended.
struct Until {
    socket: TcpStream,
    gone: Option<Task<()>>,
}

impl Until {
    fn socket(&mut self, context: &mut Context) -> io::Result<Pin<&mut TcpStream>> {
        self.gone.take_if(|gone| gone.as_mut().poll(context).is_ready());
        self.gone.as_ref().map(|_| Pin::new(&mut self.socket)).ok_or_else(|| io::Error::other("the node is gone"))
    }
}

impl AsyncRead for Until {
    fn poll_read(mut self: Pin<&mut Self>, context: &mut Context, buffer: &mut ReadBuf) -> Poll<io::Result<()>> {
        self.socket(context)?.poll_read(context, buffer)
    }
}

impl AsyncWrite for Until {
    fn poll_write(mut self: Pin<&mut Self>, context: &mut Context, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.socket(context)?.poll_write(context, bytes)
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        self.socket(context)?.poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        self.socket(context)?.poll_shutdown(context)
    }
}
