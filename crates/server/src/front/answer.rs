//! What becomes of a request.

use std::any::Any;

use hyper::body::Incoming;
use hyper::header::{CONNECTION, CONTENT_TYPE, HeaderValue, SEC_WEBSOCKET_VERSION, UPGRADE};
use hyper::{Request, Response, StatusCode};
use tokio::io::{AsyncRead, AsyncWrite};

use crate::pages::boxed;
use crate::websocket::{self, Compression};
use crate::{Body, RoomHandle};

/// Decides what a port's requests are for.
pub trait Host: Send + Sync + 'static {
    /// Answers a request, which has a [`Visitor`](crate::Visitor) among its extensions.
    fn answer(&self, request: Request<Incoming>) -> impl Future<Output = Answer> + Send;
}

/// A response, and what then happens on the connection.
pub struct Answer {
    pub(super) response: Response<Body>,
    pub(super) sequel: Option<Sequel>,
}

pub(super) enum Sequel {
    Room { room: RoomHandle, compression: Compression, guard: Box<dyn Any + Send> },
    Tunnel(Box<dyn Duplex>),
}

pub(super) trait Duplex: AsyncRead + AsyncWrite + Send + Unpin {}

impl<S: AsyncRead + AsyncWrite + Send + Unpin> Duplex for S {}

/// A client's request for a WebSocket, not yet granted.
pub struct Handshake(Response<String>, Compression);

impl Handshake {
    /// `None` if the request is for something else.
    pub fn of<B>(request: &Request<B>) -> Option<Self> {
        websocket::accept(request).ok().map(|(response, compression)| Self(response, compression))
    }

    /// Makes the connection a client of `room`. `guard` is dropped when it ends.
    pub fn into_room(self, room: RoomHandle, guard: impl Any + Send) -> Answer {
        let sequel = Sequel::Room { room, compression: self.1, guard: Box::new(guard) };
        Answer { response: self.0.map(boxed), sequel: Some(sequel) }
    }
}

impl Answer {
    /// Plain text, after which the connection is closed.
    pub fn text(status: StatusCode, text: impl Into<String>) -> Self {
        let mut response = Response::new(boxed(text.into()));
        *response.status_mut() = status;
        // Prometheus looks for the version, and browsers pass over it.
        let kind = HeaderValue::from_static("text/plain; version=0.0.4; charset=utf-8");
        response.headers_mut().extend([(CONTENT_TYPE, kind), (CONNECTION, HeaderValue::from_static("close"))]);
        response.into()
    }

    /// What a room's address answers to a browser, or to a client of another version of WebSocket.
    pub fn not_a_page() -> Self {
        let text = "This is a multiworld room. Open it with an Archipelago client.\n";
        let mut answer = Self::text(StatusCode::UPGRADE_REQUIRED, text);
        let offered = [(UPGRADE, "websocket"), (SEC_WEBSOCKET_VERSION, "13")];
        answer.response.headers_mut().extend(offered.map(|(name, value)| (name, HeaderValue::from_static(value))));
        answer
    }

    /// The response alone, for a request that did not ask for a WebSocket.
    pub fn into_response(self) -> Response<Body> {
        self.response
    }
}

impl From<Response<Body>> for Answer {
    fn from(response: Response<Body>) -> Self {
        Self { response, sequel: None }
    }
}
