//! A WebSocket client on `tungstenite`'s handshake keys and frame headers, since its own lacks compression.

mod dial;
mod frames;

pub(crate) use dial::Dialer;
pub(crate) use frames::{Incoming, Outgoing, Reader};

trait Stream: tokio::io::AsyncRead + tokio::io::AsyncWrite + Send + Unpin {}

impl<T: tokio::io::AsyncRead + tokio::io::AsyncWrite + Send + Unpin> Stream for T {}
