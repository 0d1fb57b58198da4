//! A room's changes as server-sent events.
//!
//! Nothing is queued for a reader. Each has a place in the board, and its next events are written when it has taken
//! the last ones, so a slow reader costs no memory and holds nobody up.

use std::collections::HashMap;
use std::convert::Infallible;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use axum::Extension;
use axum::body::Body;
use axum::extract::{Query, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::sync::mpsc;
use tokio::time::{sleep, timeout};
use tombolo_protocol::Hint;
use tombolo_room::Find;
use tombolo_store::database::TrackerId;

use super::api::http_date;
use super::board::{Board, Revision, Seat, Watched};
use super::visit::Tracked;
use crate::shell::{Problem, Visitor, subscriber};

const ITEMS_AT_ONCE: usize = 200;
const LEAST_GAP: Duration = Duration::from_millis(250);
/// Proxies close a connection that stays silent.
const HEARTBEAT: Duration = Duration::from_secs(20);
/// A reader that takes nothing for this long no longer keeps its room loaded.
const PATIENCE: Duration = Duration::from_secs(60);

#[derive(Deserialize)]
pub(super) struct Wishes {
    /// The number of items to skip. Without it, only new ones are sent.
    from: Option<usize>,
    only: Option<Only>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Only {
    Progress,
}

/// How far a reader has come.
#[derive(Clone, Copy)]
struct Cursor {
    items: Option<usize>,
    revision: Option<Revision>,
    wants_all: bool,
}

pub(super) async fn stream(
    State(readers): State<Arc<Readers>>,
    Extension(tracked): Extension<Tracked>,
    Query(wishes): Query<Wishes>,
    visitor: Visitor,
    headers: HeaderMap,
) -> Result<Response, Problem> {
    let ticket = readers.admit(tracked.id, visitor.address)?;
    let resumed = headers.get("last-event-id").and_then(|id| id.to_str().ok()?.parse().ok());
    let cursor = Cursor { items: resumed.or(wishes.from), revision: None, wants_all: wishes.only.is_none() };
    let (sender, receiver) = mpsc::channel(1);
    tokio::spawn(async move {
        tokio::select! {
            _ = feed(&tracked.room, cursor, &sender) => {}
            () = sender.closed() => {}
            () = tracked.room.handle.stopped() => {}
        }
    });
    // The ticket lives as long as the connection does.
    let chunks = futures_util::stream::unfold((receiver, ticket), async |(mut receiver, ticket)| {
        Some((Ok::<_, Infallible>(receiver.recv().await?), (receiver, ticket)))
    });
    let headers = [(header::CONTENT_TYPE, "text/event-stream"), (header::CACHE_CONTROL, "no-store")];
    Ok((headers, [("x-accel-buffering", "no")], Body::from_stream(chunks)).into_response())
}

async fn feed(room: &Watched, mut cursor: Cursor, reader: &mpsc::Sender<String>) -> Option<()> {
    let mut changes = room.handle.changes();
    loop {
        changes.mark_unchanged();
        let (text, is_level);
        (text, is_level, cursor) = room.read(move |board| cursor.advance(board)).await.ok()?;
        let text = if text.is_empty() { ":\n\n".into() } else { text };
        reader.send_timeout(text, PATIENCE).await.ok()?;
        if is_level {
            sleep(LEAST_GAP).await;
            timeout(HEARTBEAT, changes.changed()).await.unwrap_or(Ok(())).ok()?;
        }
    }
}

impl Cursor {
    /// The next events, whether they are all that there is, and the cursor after them.
    fn advance(self, board: &Board) -> (String, bool, Self) {
        let total = board.finds.len();
        let start = self.items.filter(|_| self.wants_all).map_or(total, |items| items.min(total));
        let end = total.min(start + ITEMS_AT_ONCE);
        let finds = board.finds[start..end].iter().zip(start + 1..);
        let mut text: String = finds.map(|(find, number)| event("item", Some(number), &item(board, find))).collect();
        if end < total || self.revision == Some(board.revision) {
            return (text, end == total, Self { items: Some(end), ..self });
        }
        if self.wants_all {
            let is_news = |changed: Revision| Some(changed) > self.revision;
            let hints = board.hints.iter().filter(|(_, changed)| is_news(*changed));
            text.extend(hints.map(|(known, _)| event("hint", None, &hint(board, known))));
            let seats = board.players().filter(|seat| is_news(seat.progress.changed));
            text.extend(seats.map(|seat| event("player", None, &player(seat))));
        }
        text += &event("progress", Some(end), &json!(board.totals()));
        (text, true, Self { items: Some(end), revision: Some(board.revision), ..self })
    }
}

/// JSON has no raw line break, so nobody's text can end an event.
fn event(name: &str, id: Option<usize>, data: &Value) -> String {
    let id = id.map(|id| format!("id: {id}\n")).unwrap_or_default();
    format!("event: {name}\n{id}data: {data}\n\n")
}

fn item(board: &Board, find: &Find) -> Value {
    json!({
        "finding_player": find.item.player,
        "receiving_player": find.receiver,
        "item": find.item.item,
        "item_name": board.names.item(find.receiver, find.item.item),
        "item_flags": find.item.flags.bits(),
        "location": find.item.location,
        "location_name": board.names.location(find.item.player, find.item.location),
        "cause": find.cause,
        "time": find.time.map(http_date),
    })
}

fn hint(board: &Board, hint: &Hint) -> Value {
    json!({
        "finding_player": hint.finding_player,
        "receiving_player": hint.receiving_player,
        "item": hint.item,
        "item_name": board.names.item(hint.receiving_player, hint.item),
        "item_flags": hint.item_flags.bits(),
        "location": hint.location,
        "location_name": board.names.location(hint.finding_player, hint.location),
        "entrance": hint.entrance,
        "found": hint.found,
        "status": hint.status.code(),
    })
}

fn player(seat: Seat) -> Value {
    json!({
        "player": seat.id,
        "name": seat.world.info.name,
        "alias": seat.standing().alias,
        "status": seat.standing().status.code(),
        "online": seat.standing().online,
        "checks_done": seat.standing().checked,
        "total_locations": seat.world.locations.len(),
    })
}

/// How many streams are open.
#[derive(Default)]
pub(super) struct Readers(Mutex<HashMap<Crowd, usize>>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Crowd {
    Everyone,
    Room(TrackerId),
    Network(IpAddr),
}

struct Ticket {
    readers: Arc<Readers>,
    crowds: [Crowd; 3],
}

impl Crowd {
    fn limit(self) -> usize {
        match self {
            Self::Everyone => 4096,
            Self::Room(_) => 1024,
            Self::Network(_) => 32,
        }
    }
}

impl Readers {
    fn admit(self: Arc<Self>, room: TrackerId, address: IpAddr) -> Result<Ticket, Problem> {
        let crowds = [Crowd::Everyone, Crowd::Room(room), Crowd::Network(subscriber(address))];
        let mut counts = self.counts();
        if crowds.iter().any(|crowd| counts.get(crowd).is_some_and(|&count| count >= crowd.limit())) {
            let text = "Too many event streams are open. Close one, or ask /api/tracker from time to time.";
            return Err(Problem::new(StatusCode::TOO_MANY_REQUESTS, text));
        }
        crowds.iter().for_each(|&crowd| *counts.entry(crowd).or_default() += 1);
        Ok(Ticket { readers: self.clone(), crowds })
    }

    fn counts(&self) -> MutexGuard<'_, HashMap<Crowd, usize>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        let mut counts = self.readers.counts();
        for crowd in self.crowds {
            if let Some(others @ 1..) = counts.remove(&crowd).map(|count| count - 1) {
                counts.insert(crowd, others);
            }
        }
    }
}
