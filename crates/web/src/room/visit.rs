//! From the id in an address to a running room, and who the visitor is to it.

use std::sync::Arc;
use std::time::{Duration, SystemTime};

use axum::body::Body;
use axum::extract::{FromRequestParts, Path, Request, State};
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::middleware::Next;
use axum::response::Response;
use serde::Deserialize;
use tombolo_hosting::{HostingError, Place, Rooms};
use tombolo_protocol::SlotId;
use tombolo_store::database::{Database, OwnerId, RoomEntry, RoomId, SeedId, TrackerId};

use super::board::{Boards, Watched};
use super::single::Single;
use crate::shell::{Problem, Session, Visitor};

/// Where rooms come from.
pub(super) enum Source {
    Hosted { database: Database, rooms: Rooms },
    Single(Arc<Single>),
}

pub(super) struct Directory {
    source: Source,
    boards: Arc<Boards>,
}

/// A room as the holder of its tracker's id may know it.
#[derive(Clone)]
pub(super) struct Tracked {
    pub id: TrackerId,
    pub room: Watched,
}

/// A room as the holder of its own id may know it.
#[derive(Clone)]
pub(super) struct Entered {
    pub id: RoomId,
    pub tracked: Tracked,
    pub home: Home,
}

/// How a room is hosted.
#[derive(Clone)]
pub(super) enum Home {
    Hosted {
        database: Database,
        seed: SeedId,
        owner: OwnerId,
        port: Option<u16>,
        last_activity: SystemTime,
        timeout: Duration,
    },
    Single(Arc<Single>),
}

/// Whether the visitor owns the room that has been entered.
pub(super) struct IsOwner(pub bool);

/// The slot that an address names.
#[derive(Deserialize)]
pub(super) struct SlotPath {
    pub slot: SlotId,
}

#[derive(Deserialize)]
pub(super) struct IdPath {
    id: String,
}

#[derive(Clone, Copy)]
enum Key {
    Room(RoomId),
    Tracker(TrackerId),
}

pub(super) async fn by_room(
    State(directory): State<Arc<Directory>>,
    Path(path): Path<IdPath>,
    request: Request,
    next: Next,
) -> Result<Response, Problem> {
    directory.serve(Key::Room(path.id.parse().map_err(|_| no_room())?), request, next).await
}

pub(super) async fn by_tracker(
    State(directory): State<Arc<Directory>>,
    Path(path): Path<IdPath>,
    request: Request,
    next: Next,
) -> Result<Response, Problem> {
    directory.serve(Key::Tracker(path.id.parse().map_err(|_| no_room())?), request, next).await
}

impl Directory {
    pub fn new(source: Source) -> Self {
        Self { source, boards: Arc::default() }
    }

    async fn serve(&self, key: Key, mut request: Request, next: Next) -> Result<Response, Problem> {
        let entered = match &self.source {
            Source::Single(single) => self.enter_single(key, single).await?,
            Source::Hosted { database, rooms } => {
                let entry = match key {
                    Key::Room(id) => database.room(id).await,
                    Key::Tracker(id) => database.room_by_tracker(id).await,
                };
                let entry = entry?.ok_or_else(no_room)?;
                let live = match rooms.find(entry.id).await.map_err(out_of_reach)? {
                    Place::Here(live) => live,
                    Place::Elsewhere(node) => return Ok(node.pass(request).await.map(Body::new)),
                };
                let files = async {
                    let seed = database.seed(entry.seed).await?;
                    let zip = database.seed_zip(entry.seed).await?;
                    zip.zip(seed).map(|(zip, seed)| (zip.into(), seed.race)).ok_or_else(no_room)
                };
                let room = self.boards.watch(&live, files).await?.holding(live);
                let RoomEntry { seed, owner, port, last_activity, .. } = entry;
                let (database, timeout) = (database.clone(), rooms.idle_timeout());
                let home = Home::Hosted { database, seed, owner, port, last_activity, timeout };
                Entered { id: entry.id, tracked: Tracked { id: entry.tracker, room }, home }
            }
        };
        match key {
            Key::Room(_) => _ = request.extensions_mut().insert(entered),
            Key::Tracker(_) => _ = request.extensions_mut().insert(entered.tracked),
        }
        Ok(next.run(request).await)
    }

    async fn enter_single(&self, key: Key, single: &Arc<Single>) -> Result<Entered, Problem> {
        let is_known = match key {
            Key::Room(id) => id == single.keys.room,
            Key::Tracker(id) => id == single.keys.tracker,
        };
        if !is_known {
            return Err(no_room());
        }
        let room = self.boards.watch(&single.room, async { Ok((single.zip.clone(), false)) }).await?;
        let tracked = Tracked { id: single.keys.tracker, room };
        Ok(Entered { id: single.keys.room, tracked, home: Home::Single(single.clone()) })
    }
}

impl Entered {
    pub fn path(&self) -> String {
        format!("/room/{}", self.id)
    }

    /// The room's own port, if it has one.
    pub fn port(&self) -> Option<u16> {
        match &self.home {
            Home::Hosted { port, .. } => *port,
            Home::Single(single) => Some(single.port),
        }
    }

    /// Where a WebSocket reaches the room on the port of its pages.
    pub fn socket_path(&self) -> String {
        match self.home {
            Home::Hosted { .. } => tombolo_hosting::socket_path(self.id),
            Home::Single(_) => "/".into(),
        }
    }

    pub fn socket_url(&self, visitor: &Visitor) -> String {
        format!("{}://{}{}", if visitor.secure { "wss" } else { "ws" }, visitor.host, self.socket_path())
    }

    /// What to type into a client. The name by which a visitor has reached the page is one that works for them.
    pub fn address(&self, visitor: &Visitor) -> String {
        match self.home {
            Home::Hosted { port: Some(port), .. } => format!("{}:{port}", visitor.room_host()),
            // Without a port, a client would assume 38281 where the browser has assumed 80 or 443.
            Home::Single(_) if visitor.room_host() != visitor.host => visitor.host.clone(),
            _ => self.socket_url(visitor),
        }
    }

    /// A single room's page may be open to all who reach its port, so there the spoiler is the owner's.
    pub fn shows_spoiler(&self, is_owner: bool) -> bool {
        is_owner || matches!(self.home, Home::Hosted { .. })
    }
}

impl<S: Send + Sync> FromRequestParts<S> for IsOwner {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, Problem> {
        Ok(Self(match parts.extensions.get::<Entered>().map(|entered| entered.home.clone()) {
            Some(Home::Hosted { owner, .. }) => Session::from_request_parts(parts, state).await?.owner() == owner,
            Some(Home::Single(single)) => single.is_owner(&parts.headers),
            None => false,
        }))
    }
}

pub(super) fn no_room() -> Problem {
    Problem::not_found("There is no such room or tracker. The link may have been cut short, or the room deleted.")
}

pub(super) fn no_slot() -> Problem {
    Problem::not_found("The room has no such slot.")
}

pub(super) fn not_running() -> Problem {
    Problem::new(StatusCode::SERVICE_UNAVAILABLE, "The room is not running just now. Try again in a moment.")
}

/// The error may name the room or a node, so only the log gets it.
fn out_of_reach(error: HostingError) -> Problem {
    if matches!(error, HostingError::NoSuchRoom) {
        return no_room();
    }
    tracing::warn!("A page could not reach its room: {}", tombolo_protocol::printable(&error.to_string()));
    not_running()
}
