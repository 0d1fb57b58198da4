//! What each kind of port does with a request.

use hyper::body::Incoming;
use hyper::{Request, StatusCode};
use tombolo_server::Pages;
use tombolo_server::front::{Answer, Handshake, Host};
use tombolo_store::database::RoomId;

use crate::{HostingError, Place, Rooms};

const SOCKETS: &str = "/ws/";

/// The path on the web port at which clients reach a room.
pub fn socket_path(room: RoomId) -> String {
    format!("{SOCKETS}{room}")
}

/// The web port, and the port for other nodes.
#[derive(Clone)]
pub(crate) struct WebPort {
    pub rooms: Rooms,
    pub pages: Pages,
}

pub(crate) struct RoomPort {
    pub rooms: Rooms,
    pub number: u16,
}

impl Host for WebPort {
    async fn answer(&self, request: Request<Incoming>) -> Answer {
        let path = request.uri().path();
        if let Some(room) = path.strip_prefix(SOCKETS) {
            let room = room.trim_end_matches('/').parse().ok();
            return connect(&self.rooms, room, request).await;
        }
        match path {
            "/health" if self.rooms.0.seen.borrow().reached_database => Answer::text(StatusCode::OK, "ok\n"),
            "/health" => Answer::text(StatusCode::SERVICE_UNAVAILABLE, "the database does not answer\n"),
            _ => self.pages.answer(request).await,
        }
    }
}

impl Host for RoomPort {
    async fn answer(&self, request: Request<Incoming>) -> Answer {
        connect(&self.rooms, self.rooms.0.ports.room_at(self.number), request).await
    }
}

/// Only a request for a WebSocket wakes a room, so a scan of the ports does not.
async fn connect(rooms: &Rooms, room: Option<RoomId>, mut request: Request<Incoming>) -> Answer {
    let missing = || Answer::text(StatusCode::NOT_FOUND, "There is no such room.\n");
    let Some(room) = room else { return missing() };
    let Some(handshake) = Handshake::of(&request) else { return Answer::not_a_page() };
    match rooms.find(room).await {
        Ok(Place::Here(live)) => handshake.into_room((*live).clone(), live),
        Ok(Place::Elsewhere(node)) => {
            let Ok(path) = socket_path(room).parse() else { return missing() };
            *request.uri_mut() = path;
            node.answer(request).await
        }
        Err(HostingError::NoSuchRoom) => missing(),
        Err(_) => Answer::text(StatusCode::SERVICE_UNAVAILABLE, "The room cannot be loaded just now.\n"),
    }
}
