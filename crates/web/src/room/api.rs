//! The routes of Archipelago's web API that concern a room, with its JSON.

use std::collections::BTreeMap;
use std::time::SystemTime;

use axum::body::Bytes;
use axum::extract::Request;
use axum::http::{HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use httpdate::fmt_http_date;
use serde::Serialize;
use serde_json::{Value, json};
use tombolo_protocol::{Hint, ItemId, LocationId, SlotId, WriteJson};

use super::board::{Board, Seat};
use super::downloads::patch_path;
use super::visit::{Entered, Home, Tracked};
use crate::shell::Problem;

/// Receiver, finder, location, item, found, entrance, flags, status.
type HintRow<'a> = (SlotId, SlotId, LocationId, ItemId, bool, &'a str, u64, u8);

/// Lets a page of any site read the answers, as Archipelago does. None depends on a cookie.
pub(super) async fn open_to_all(request: Request, next: Next) -> Response {
    let mut response = if request.method() == Method::OPTIONS {
        let allowed = [(header::ACCESS_CONTROL_ALLOW_METHODS, "GET"), (header::ACCESS_CONTROL_ALLOW_HEADERS, "*")];
        (StatusCode::OK, allowed).into_response()
    } else {
        next.run(request).await
    };
    response.headers_mut().insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, HeaderValue::from_static("*"));
    response
}

pub(super) async fn room_status(Extension(room): Extension<Entered>) -> Result<Json<Value>, Problem> {
    let watched = room.tracked.room.clone();
    watched.read(move |board| Json(status_of(&room, board))).await
}

pub(super) async fn tracker(Extension(tracked): Extension<Tracked>) -> Result<Response, Problem> {
    tracked.room.shared("tracker", progress_of).await.map(json_response)
}

pub(super) async fn static_tracker(Extension(tracked): Extension<Tracked>) -> Result<Response, Problem> {
    tracked.room.shared("static_tracker", |board| constants_of(board).to_string()).await.map(json_response)
}

/// Slot data often says where items are.
pub(super) async fn slot_data_tracker(Extension(tracked): Extension<Tracked>) -> Result<Response, Problem> {
    if tracked.room.read(|board| board.race).await? {
        return Err(Problem::forbidden("This room is a race, so its slot data is not shown."));
    }
    tracked.room.shared("slot_data_tracker", slot_data_of).await.map(json_response)
}

fn json_response(body: Bytes) -> Response {
    ([(header::CONTENT_TYPE, "application/json")], body).into_response()
}

fn status_of(room: &Entered, board: &Board) -> Value {
    let (last_activity, timeout) = match &room.home {
        Home::Hosted { last_activity, timeout, .. } => (*last_activity, timeout.as_secs()),
        Home::Single(single) => (single.opened, 0),
    };
    let times = board.seats().flat_map(|seat| [seat.standing().last_activity, seat.standing().last_connection]);
    let seats = || board.seats().filter(|seat| !seat.is_group());
    let downloads = seats().filter(|seat| !board.bundle.patches(seat.id).is_empty());
    let downloads = downloads.map(|seat| json!({ "slot": seat.id, "download": patch_path(room, seat.id, 0) }));
    json!({
        "tracker": room.tracked.id,
        "players": Vec::from_iter(seats().map(|seat| [&seat.world.info.name, &seat.world.info.game])),
        "last_port": room.port().unwrap_or(0),
        "last_activity": http_date(times.flatten().fold(last_activity, SystemTime::max)),
        "timeout": timeout,
        "downloads": Vec::from_iter(downloads),
    })
}

/// A list with an object for each slot. A large room's runs to megabytes, so it is never built as a tree of values.
fn per_slot<'a, T: Serialize>(
    seats: impl Iterator<Item = Seat<'a>>,
    key: &str,
    value: impl Fn(Seat<'a>) -> T,
) -> String {
    list(seats.map(|seat| {
        let value = serde_json::to_string(&value(seat)).unwrap_or_default();
        format!(r#"{{"team":0,"player":{},"{key}":{value}}}"#, seat.id)
    }))
}

fn list(elements: impl Iterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(elements).join(","))
}

fn progress_of(board: &Board) -> String {
    let mut hints: BTreeMap<SlotId, Vec<HintRow>> = BTreeMap::new();
    for (hint, _) in &board.hints {
        board.concerned(hint).into_iter().for_each(|slot| hints.entry(slot).or_default().push(hint_row(hint)));
    }
    // An item link's hints are listed with its members.
    hints.retain(|&slot, _| board.seat(slot).is_some_and(|seat| !seat.is_group()));
    hints.values_mut().for_each(|rows| rows.sort_unstable());
    let received = |seat: Seat| {
        let items = seat.progress.received.iter();
        Vec::from_iter(items.map(|item| (item.item, item.location, item.player, item.flags.bits())))
    };
    let players = || board.players();
    let members = [
        ("aliases", per_slot(players(), "alias", |seat| &seat.standing().alias)),
        ("player_items_received", per_slot(players(), "items", received)),
        ("player_checks_done", per_slot(players(), "locations", |seat| &seat.progress.checked)),
        ("total_checks_done", json!([{ "team": 0, "checks_done": board.totals().checks_done }]).to_string()),
        ("hints", per_slot(board.seats(), "hints", |seat| hints.get(&seat.id).map_or(&[][..], Vec::as_slice))),
        ("activity_timers", per_slot(players(), "time", |seat| seat.standing().last_activity.map(http_date))),
        ("connection_timers", per_slot(players(), "time", |seat| seat.standing().last_connection.map(http_date))),
        ("player_status", per_slot(players(), "status", |seat| seat.standing().status.code())),
    ];
    format!("{{{}}}", members.map(|(key, value)| format!(r#""{key}":{value}"#)).join(","))
}

fn hint_row(hint: &Hint) -> HintRow<'_> {
    let Hint { receiving_player, finding_player, location, item, found, ref entrance, item_flags, status } = *hint;
    (receiving_player, finding_player, location, item, found, entrance, item_flags.bits().into(), status.code())
}

fn constants_of(board: &Board) -> Value {
    let groups = board.seats().filter(|seat| seat.is_group() && !seat.world.info.group_members.is_empty());
    let groups = groups
        .map(|seat| json!({ "slot": seat.id, "name": seat.world.info.name, "members": seat.world.info.group_members }));
    let games = board.multiworld.games.iter();
    let games = games.map(|(game, package)| (game, json!({ "checksum": package.checksum, "version": 0 })));
    let per_player = |key: &str, value: fn(Seat) -> Value| {
        Vec::from_iter(board.players().map(|seat| json!({ "team": 0, "player": seat.id, key: value(seat) })))
    };
    json!({
        "groups": Vec::from_iter(groups),
        "datapackage": BTreeMap::from_iter(games),
        "player_locations_total": per_player("total_locations", |seat| seat.world.locations.len().into()),
        "player_game": per_player("game", |seat| seat.world.info.game.as_str().into()),
    })
}

/// Written by the protocol's own encoder, which keeps integers of any size exact.
fn slot_data_of(board: &Board) -> String {
    let entry = |seat: Seat| format!(r#"{{"player":{},"slot_data":{}}}"#, seat.id, seat.world.slot_data.to_json());
    list(board.players().map(entry))
}

/// A time from an `.apsave` may lie outside the years that the format has.
pub(super) fn http_date(time: SystemTime) -> String {
    const LAST_SECOND: std::time::Duration = std::time::Duration::from_secs(253_402_300_799);
    let since = time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
    fmt_http_date(SystemTime::UNIX_EPOCH + since.min(LAST_SECOND))
}
