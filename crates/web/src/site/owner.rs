//! What a session owns, and how it moves to another browser.

use std::cmp::Reverse;

use axum::Router;
use axum::extract::{Path, State};
use axum::response::Redirect;
use axum::routing::{get, post};
use maud::{Markup, html};
use tombolo_store::database::{Lobby, RoomEntry, Seed};

use super::parts::{delete_button, heading, moment, page};
use super::{App, missing, parse_id, seeds};
use crate::shell::{Page, Problem, Session, Visitor, copy_field};

const NAMES_SHOWN: usize = 4;

pub(super) fn routes() -> Router<App> {
    Router::new()
        .route("/user-content", get(content))
        .route("/user-content/rooms/{room}/delete", post(delete_room))
        .route("/session", get(link))
        .route("/session/{token}", get(offer).post(adopt))
}

async fn content(State(app): State<App>, session: Session) -> Result<Page, Problem> {
    let owner = session.owner();
    let (mut lobbies, mut seeds, mut rooms) =
        tokio::try_join!(app.database.lobbies_of(owner), app.database.seeds_of(owner), app.database.rooms_of(owner))?;
    lobbies.sort_by_key(|lobby| Reverse(lobby.created));
    seeds.sort_by_key(|seed| Reverse(seed.created));
    rooms.sort_by_key(|room| Reverse(room.last_activity));
    let body = html! {
        header.page-head {
            div {
                p.eyebrow { "This browser" }
                h1 { "Your games" }
                p.lead { "There are no accounts. What you make belongs to this browser’s session." }
            }
            a.button href="/session" { "Use another browser" }
        }
        div.stack {
            (shelf("Rooms", rooms.iter().map(|room| room_row(room, &seeds)), html! { "A room is opened from a seed." }))
            (shelf("Lobbies", lobbies.iter().map(lobby_row), html! { a href="/lobbies" { "Open a lobby" } " to gather players." }))
            (shelf("Seeds", seeds.iter().map(seed_row), html! { "A seed comes from a lobby or an " a href="/uploads" { "upload" } "." }))
        }
    };
    Ok(page("Your games", body))
}

fn shelf(title: &str, rows: impl ExactSizeIterator<Item = Markup>, if_empty: Markup) -> Markup {
    html! {
        section.card {
            h2 { (title) }
            @if rows.len() == 0 { p.muted { "None yet. " (if_empty) } }
            @else { ul.entries { @for row in rows { li { (row) } } } }
        }
    }
}

fn room_row(room: &RoomEntry, seeds: &[Seed]) -> Markup {
    let title = seeds.iter().find(|seed| seed.id == room.seed).map_or("A room of someone else’s seed".into(), names);
    html! {
        div {
            a href={ "/room/" (room.id) } { strong { (title) } }
            p.muted.small { "Last played " (moment(room.last_activity)) @if let Some(port) = room.port { " · port " (port) } }
        }
        div.row {
            @if room.awake { span.badge.good { "Awake" } } @else { span.badge { "Asleep" } }
            a.button.quiet.small href={ "/tracker/" (room.tracker) } { "Tracker" }
            (delete_button(&format!("/user-content/rooms/{}/delete", room.id), "Delete", "Delete this room and all its progress?"))
        }
    }
}

fn lobby_row(lobby: &Lobby) -> Markup {
    html! {
        div {
            a href={ "/lobby/" (lobby.id) } { strong { (lobby.title) } }
            p.muted.small { (moment(lobby.created)) }
        }
        div.row {
            @if lobby.open { span.badge.good { "Open" } } @else { span.badge { "Closed" } }
            (delete_button(&format!("/lobby/{}/delete", lobby.id), "Delete", "Delete this lobby and its players’ files?"))
        }
    }
}

fn seed_row(seed: &Seed) -> Markup {
    html! {
        div {
            a href={ "/seed/" (seed.id) } { strong { (names(seed)) } }
            p.muted.small { (moment(seed.created)) " · " (seed.name) }
        }
        div.row { @if seed.race { span.badge.info { "Race" } } (seeds::delete_seed_button(seed)) }
    }
}

fn names(seed: &Seed) -> String {
    let names: Vec<_> = seeds::players(seed).map(|(name, _)| name).collect();
    match names.split_at_checked(NAMES_SHOWN) {
        Some((shown, rest)) if !rest.is_empty() => format!("{} and {} more", shown.join(", "), rest.len()),
        _ if names.is_empty() => "No players".into(),
        _ => names.join(", "),
    }
}

async fn delete_room(State(app): State<App>, session: Session, Path(id): Path<String>) -> Result<Redirect, Problem> {
    let room = app.database.room(parse_id(&id, "room")?).await?.ok_or_else(|| missing("room"))?;
    if room.owner != session.owner() {
        return Err(Problem::forbidden("Only the room's owner can delete it."));
    }
    app.rooms.delete(room.id).await.map_err(Problem::internal)?;
    Ok(Redirect::to("/user-content"))
}

async fn link(session: Session, visitor: Visitor) -> Page {
    let body = html! {
        (heading(html! { "Your session" }, "Take it with you", "Open this link in another browser, and that browser owns your lobbies, seeds and rooms too."))
        div.card.stack.narrow {
            (copy_field("Your session’s link", &visitor.url(&format!("/session/{}", session.token()))))
            p.notice.warn { strong { "Keep it to yourself." } " It is as good as a password. A bookmark of it brings everything back if you clear your cookies." }
        }
    };
    page("Your session", body)
}

/// Asks first: otherwise any link could put a visitor into a session that someone else can read.
async fn offer(Path(_token): Path<String>) -> Page {
    let body = html! {
        (heading(html! { "Your session" }, "Switch to this session?", "Go on only if this link is your own. Whoever else has it will own everything that you make."))
        form.card.stack.narrow method="post" {
            p { "What this browser has made so far stays with its present session. " a href="/session" { "Save that session’s link" } " first if you want it back." }
            p.row { button.primary { "Switch" } a.button href="/" { "Cancel" } }
        }
    };
    page("Switch session", body)
}

async fn adopt(session: Session, Path(token): Path<String>) -> Result<Redirect, Problem> {
    session.switch_to(&token).ok_or_else(|| missing("session"))?;
    Ok(Redirect::to("/user-content"))
}
