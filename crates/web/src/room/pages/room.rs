//! A room's own page: how to join, the slots with their files, and the owner's console.

use axum::extract::Query;
use axum::response::Redirect;
use axum::{Extension, Form};
use maud::{Markup, html};
use serde::Deserialize;

use super::table::Shown::{Always, IfRoom};
use super::table::{Cell, Table, Wishes};
use super::words::{count, utc};
use super::{Tab, View, fraction, live_light, overview, play};
use crate::room::board::{Board, Seat};
use crate::room::console::Kind;
use crate::room::downloads::patch_path;
use crate::room::visit::{Entered, Home, IsOwner, not_running};
use crate::shell::{Page, Problem, Visitor, copy_field};

/// The event stream is for everyone, so it says nothing of the log.
const LOG_POLL_MS: u32 = 2000;

#[derive(Deserialize)]
pub(in crate::room) struct Command {
    #[serde(default)]
    line: String,
}

pub(in crate::room) async fn show(
    Extension(room): Extension<Entered>,
    IsOwner(is_owner): IsOwner,
    Query(wishes): Query<Wishes>,
    visitor: Visitor,
) -> Result<Page, Problem> {
    room.tracked.room.clone().read(move |board| page(board, &room, is_owner, &wishes, &visitor)).await
}

pub(in crate::room) async fn console(
    Extension(room): Extension<Entered>,
    IsOwner(is_owner): IsOwner,
    Form(Command { line }): Form<Command>,
) -> Result<Redirect, Problem> {
    if !is_owner {
        return Err(Problem::forbidden("Only the room’s owner may use its console."));
    }
    if !line.trim().is_empty() {
        let watched = &room.tracked.room;
        watched.console().run(&watched.handle, line.trim()).await.ok_or_else(not_running)?;
    }
    Ok(Redirect::to(&format!("{}#console", room.path())))
}

fn page(board: &Board, room: &Entered, is_owner: bool, wishes: &Wishes, visitor: &Visitor) -> Page {
    let (view, totals) = (View { board, tracker: room.tracked.id }, board.totals());
    let content = html! {
        header.page-head {
            div {
                p.eyebrow { @if board.race { "Race room" } @else { "Room" } " " (live_light()) }
                h1 { (title(board)) }
            }
            dl.stats {
                (fraction("Checks", totals.checks_done, totals.total_locations))
                (fraction("Finished", totals.players_finished, totals.players))
            }
        }
        div.stack {
            div.grid { (joining(board, room, visitor)) (following(view, room, is_owner, visitor)) }
            (slots(view, room).card("Slots", wishes, None, "This room has no slots."))
            @if is_owner { (owners_part(room)) }
        }
    };
    view.live_page("Room", is_owner.then_some(LOG_POLL_MS), content)
}

fn title(board: &Board) -> String {
    let names = Vec::from_iter(board.players().map(|seat| seat.world.info.name.as_str()));
    match names.as_slice() {
        [] => "An empty room".into(),
        [only] => (*only).into(),
        [others @ .., last] if others.len() < 4 => format!("{} and {last}", others.join(", ")),
        all => format!("{} players", count(all.len())),
    }
}

fn joining(board: &Board, room: &Entered, visitor: &Visitor) -> Markup {
    let (address, socket) = (room.address(visitor), room.socket_url(visitor));
    html! {
        section.card {
            h2 { "Join" }
            p.muted {
                "Give your game’s client this address and your slot’s name"
                @if board.has_password { ", with the " strong { "password" } " that the host has for you" }
                "."
            }
            div #address data-address=(address) { (copy_field("The room’s address", &address)) }
            @if board.players().any(|seat| play::is_played_by_hand(&seat.world.info.game)) {
                p.aside { "Or press " strong { "Play" } " beside your slot: that needs nothing installed." }
            }
            @if matches!(room.home, Home::Hosted { .. }) && socket != address {
                p.aside { "If that port is blocked: " code { (socket) } }
            }
        }
    }
}

fn following(view: View, room: &Entered, is_owner: bool, visitor: &Visitor) -> Markup {
    let tracker = view.path(Tab::Players);
    let advice = match room.home {
        Home::Hosted { .. } => "Its link is safe to share: it gives no way into the room.",
        Home::Single(_) if view.board.has_password => "Its link lets people watch, but not join.",
        Home::Single(_) => "The room has no password, so whoever has this link can join too.",
    };
    html! {
        section.card {
            h2 { "Follow" }
            p.muted { "The tracker shows everyone’s progress as it happens. " (advice) }
            (copy_field("The tracker’s link", &visitor.url(&tracker)))
            p.row.aside {
                a.button.small href=(tracker) data-tracker { "Open the tracker" }
                @if room.shows_spoiler(is_owner) && view.board.bundle.spoiler().is_some() {
                    a.button.small.quiet href={ (room.path()) "/spoiler" } download { "Spoiler" }
                }
            }
        }
    }
}

fn slots<'a>(view: View<'a>, room: &'a Entered) -> Table<'a, Seat<'a>> {
    Table::new(view, view.board.seats().filter(|seat| !seat.is_group()))
        .column("Slot", IfRoom, |seat| Cell::Number(seat.id.0 as usize))
        .column("Player", Always, move |&seat| overview::player(view, seat))
        .column("Game", IfRoom, |seat| Cell::text_of(&seat.world.info.game))
        .column("Checks", IfRoom, |seat| Cell::Progress(seat.standing().checked, seat.world.locations.len()))
        .column("Files", Always, move |&seat| Cell::Drawn("".into(), files(view.board, room, seat)))
        .column("Browser", Always, move |&seat| {
            let (name, plays) = (&seat.world.info.name, play::is_played_by_hand(&seat.world.info.game));
            let label = if plays { "Play" } else { "Chat" };
            let link = html! {
                a.button.small.primary[plays] href=(play::path(room, seat.id)) data-play=(name)
                    aria-label={ (label) " as " (name) } { (label) }
            };
            Cell::Drawn("".into(), link)
        })
}

fn files(board: &Board, room: &Entered, seat: Seat) -> Markup {
    html! {
        span.row.small {
            @for (index, file) in board.bundle.patches(seat.id).iter().enumerate() {
                a href=(patch_path(room, seat.id, index)) title=(file.name) download { "." (file.extension()) }
            }
            @if board.bundle.logic(seat.id).is_some() {
                a href={ (room.path()) "/logic/" (seat.id) } title="For tombolo connect --logic" download { "logic" }
            }
        }
    }
}

fn owners_part(room: &Entered) -> Markup {
    let watched = &room.tracked.room;
    html! {
        section.card #console {
            div.row.apart {
                h2 { "Console " span.badge { "only you see this" } }
                span.row {
                    a.button.quiet.small href={ (room.path()) "/log" } download { "Download the log" }
                    a.button.quiet.small href={ (room.path()) "/save" }
                        title="An .apsave, to go on with Tombolo or Archipelago elsewhere. It can hold the room’s passwords."
                        { "Download the progress" }
                }
            }
            // Laid out from the bottom up, which keeps the newest line in view without a script.
            div.terminal tabindex="0" role="group" aria-label="The room’s log, in UTC" {
                ol {
                    @for line in watched.console().lines(&watched.handle) {
                        li.typed[line.kind == Kind::Typed].reply[line.kind == Kind::Reply] {
                            time { (utc(line.time).split_once(' ').unwrap_or_default().1) }
                            span { (line.text) }
                        }
                    }
                }
            }
            form.say method="post" action={ (room.path()) "/console" } {
                input #command type="text" name="line" required autocomplete="off" autocapitalize="off"
                    placeholder="/help, or something to say" aria-label="A command";
                button { "Send" }
            }
        }
    }
}
