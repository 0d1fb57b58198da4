//! A room that has been found, here or on another node.

use std::ops::Deref;
use std::sync::Arc;
use std::time::Duration;

use hyper::{Request, Response, StatusCode};
use tokio::sync::watch;
use tokio::time::{Instant, timeout};
use tombolo_server::front::Answer;
use tombolo_server::{Body, RoomHandle, Visitor};
use tombolo_store::database::{Lease, Node};

use crate::Rooms;
use crate::rooms::lock;

type AnyError = Box<dyn std::error::Error + Send + Sync>;

/// Where a room runs.
pub enum Place {
    /// In this process.
    Here(LiveRoom),
    /// In another.
    Elsewhere(OtherNode),
}

/// A room in this process, which is not unloaded for being idle while this or a clone of it is held.
#[derive(Clone)]
pub struct LiveRoom(Arc<Use>);

struct Use(Awake);

/// A loaded room, and the count of those who are using it.
#[derive(Clone)]
pub(crate) struct Awake {
    pub lease: Lease,
    pub handle: RoomHandle,
    /// `None` once the room takes no more.
    users: watch::Sender<Option<usize>>,
}

impl Awake {
    pub fn new(lease: Lease, handle: RoomHandle) -> Self {
        Self { lease, handle, users: watch::Sender::new(Some(0)) }
    }

    pub fn enter(self) -> Option<LiveRoom> {
        let open = !self.handle.is_stopping();
        let entered = open && self.users.send_if_modified(|users| users.as_mut().map(|count| *count += 1).is_some());
        entered.then(|| LiveRoom(Arc::new(Use(self))))
    }

    /// Ends, and lets no more in, once nobody has used the room for `span`.
    pub async fn unused_for(&self, span: Duration) {
        let mut users = self.users.subscribe();
        loop {
            _ = users.wait_for(|users| *users == Some(0)).await;
            let close = |users: &mut Option<usize>| users.take_if(|count| *count == 0).is_some();
            if timeout(span, users.changed()).await.is_err() && self.users.send_if_modified(close) {
                return;
            }
        }
    }

    pub fn close(&self) {
        self.users.send_replace(None);
    }
}

impl Drop for Use {
    fn drop(&mut self) {
        self.0.users.send_modify(|users| *users = users.map(|count| count - 1));
    }
}

impl Deref for LiveRoom {
    type Target = RoomHandle;

    fn deref(&self) -> &RoomHandle {
        &self.0.0.handle
    }
}

/// The node that has a room.
pub struct OtherNode {
    rooms: Rooms,
    node: Node,
}

impl OtherNode {
    pub(crate) fn new(rooms: Rooms, node: Node) -> Self {
        Self { rooms, node }
    }

    /// Has that node's pages answer the request, which must still have its whole URI and its [`Visitor`].
    ///
    /// The answer is 503 if the node cannot be reached, or the request has been passed on once already.
    pub async fn pass<B>(self, request: Request<B>) -> Response<Body>
    where
        B: hyper::body::Body<Data: Send, Error: Into<AnyError>> + Send + 'static,
    {
        self.answer(request).await.into_response()
    }

    pub(crate) async fn answer<B>(self, request: Request<B>) -> Answer
    where
        B: hyper::body::Body<Data: Send, Error: Into<AnyError>> + Send + 'static,
    {
        let Self { rooms, node: Node { id, address, .. } } = self;
        let first_hop = request.extensions().get::<Visitor>().is_none_or(|visitor| !visitor.relayed);
        if let Some(address) = address.filter(|_| first_hop) {
            let (mut seen, now) = (rooms.0.seen.subscribe(), Instant::now());
            let gone = async move { _ = seen.wait_for(|seen| seen.has_lost(id, now)).await };
            match rooms.0.relay.pass(&address, request, gone).await {
                Ok(answer) => return answer,
                // All of a dead node's clients come back at once, and again and again.
                Err(error) if lock(&rooms.0.unreachable).replace(id) != Some(id) => {
                    tracing::warn!("Cannot pass requests on to the node at {address}: {error}");
                }
                Err(error) => tracing::debug!("Cannot pass a request on to the node at {address}: {error}"),
            }
        }
        Answer::text(StatusCode::SERVICE_UNAVAILABLE, "The room is moving to another server. Try again in a moment.\n")
    }
}
