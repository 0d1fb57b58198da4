//! The pages and the API of a room, for the web host and for `tombolo host` alike.
//!
//! A room has two ids. Its own opens everything but the owner's part. Its tracker's opens only the trackers, whose
//! handlers are given a [`visit::Tracked`], which does not know the way in.

mod api;
mod board;
mod bundle;
mod console;
mod csv;
mod downloads;
mod events;
mod pages;
mod save;
mod single;
mod visit;

use std::sync::Arc;

use axum::Router;
use axum::http::{HeaderValue, header};
use axum::middleware::{from_fn, from_fn_with_state, map_response};
use axum::response::Response;
use axum::routing::{get, post};
use tombolo_hosting::Rooms;
use tombolo_store::database::Database;

pub(crate) use self::bundle::Bundle;
pub(crate) use self::downloads::spoiler_of;
use self::pages::{finds, hints, overview, play, room, slot, spheres};
pub use self::single::{RoomPages, RoomPagesError};
use self::visit::{Directory, Source, by_room, by_tracker};
use crate::shell::{Asset, asset};

pub(crate) const ASSETS: &[Asset] = &[
    asset!("room/chat.js"),
    asset!("room/client.js"),
    asset!("room/dom.js"),
    asset!("room/lists.js"),
    asset!("room/live.js"),
    asset!("room/locations.js"),
    asset!("room/logic.js"),
    asset!("room/morph.js"),
    asset!("room/names.js"),
    asset!("room/play.css"),
    asset!("room/play.js"),
    asset!("room/protocol.js"),
    asset!("room/room.css"),
    asset!("room/socket.js"),
    asset!("room/unconfirmed.js"),
];

/// The routes of all the web host's rooms.
pub(crate) fn routes(database: Database, rooms: Rooms) -> Router {
    routes_of(Source::Hosted { database, rooms })
}

fn routes_of(source: Source) -> Router {
    let directory = Arc::new(Directory::new(source));
    let by_room = from_fn_with_state(directory.clone(), by_room);
    let by_tracker = from_fn_with_state(directory, by_tracker);
    let inside = Router::new()
        .route("/room/{id}", get(room::show))
        .route("/room/{id}/console", post(room::console))
        .route("/room/{id}/log", get(downloads::log))
        .route("/room/{id}/save", get(save::download))
        .route("/room/{id}/spoiler", get(downloads::spoiler))
        .route("/room/{id}/logic/{slot}", get(downloads::logic))
        .route("/room/{id}/play/{slot}", get(play::show))
        .route("/room/{id}/play/{slot}/reach", get(play::reach))
        .route("/slot_file/{id}/{slot}", get(downloads::patch))
        .route_layer(by_room.clone());
    let trackers = Router::new()
        .route("/tracker/{id}", get(overview::show))
        .route("/tracker/{id}/players.csv", get(overview::export))
        .route("/tracker/{id}/items", get(finds::show))
        .route("/tracker/{id}/items.csv", get(finds::export))
        .route("/tracker/{id}/hints", get(hints::show))
        .route("/tracker/{id}/hints.csv", get(hints::export))
        .route("/tracker/{id}/0/{slot}", get(slot::show))
        .route("/tracker/{id}/0/{slot}/locations.csv", get(slot::export))
        .route("/generic_tracker/{id}/0/{slot}", get(slot::show))
        .route("/sphere_tracker/{id}", get(spheres::show))
        .route_layer(by_tracker.clone());
    let api = Router::new()
        .route("/api/tracker/{id}", get(api::tracker))
        .route("/api/static_tracker/{id}", get(api::static_tracker))
        .route("/api/slot_data_tracker/{id}", get(api::slot_data_tracker))
        .route("/api/events/{id}", get(events::stream).with_state(Arc::default()))
        .route_layer(by_tracker)
        .merge(Router::new().route("/api/room_status/{id}", get(api::room_status)).route_layer(by_room))
        .route_layer(from_fn(api::open_to_all));
    inside.merge(trackers).merge(api).route_layer(map_response(unlisted))
}

/// A link that was posted somewhere should not end up in a search engine.
async fn unlisted(mut response: Response) -> Response {
    response.headers_mut().insert(header::HeaderName::from_static("x-robots-tag"), HeaderValue::from_static("noindex"));
    response
}
