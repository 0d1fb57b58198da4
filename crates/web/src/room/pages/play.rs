//! The play page. It is a client like any other: its script logs in to the room, and needs the room's password.

use std::collections::BTreeMap;

use axum::extract::{Path, Query};
use axum::{Extension, Json};
use maud::{Markup, html};
use serde::{Deserialize, Serialize};
use tombolo_protocol::{LocationId, SlotId};
use tombolo_tracking::Reach;

use super::View;
use crate::room::board::{Board, Seat};
use crate::room::visit::{Entered, SlotPath, no_slot};
use crate::shell::{Page, Problem};

#[derive(Deserialize)]
pub(in crate::room) struct Wishes {
    /// Present to check locations in a game that has a client of its own.
    by_hand: Option<String>,
}

/// What a slot's logic makes of the items that it has.
#[derive(Serialize)]
pub(in crate::room) struct Reached {
    /// How many those are, with the starting inventory.
    items: usize,
    /// What each location that is out of logic needs.
    closed: BTreeMap<LocationId, String>,
    /// What the goal needs, if anything.
    goal: Option<String>,
}

/// In any other game a stray click would send an item that the player has not found.
pub(super) fn is_played_by_hand(game: &str) -> bool {
    game.starts_with("Manual_") || ["Saltmarsh Light", "ChecksFinder"].contains(&game)
}

pub(super) fn path(room: &Entered, slot: SlotId) -> String {
    format!("{}/play/{slot}", room.path())
}

pub(in crate::room) async fn show(
    Extension(room): Extension<Entered>,
    Path(SlotPath { slot }): Path<SlotPath>,
    Query(wishes): Query<Wishes>,
) -> Result<Page, Problem> {
    let watched = room.tracked.room.clone();
    let page = watched.read_with_logic(move |board| {
        let seat = board.seat(slot).filter(|seat| !seat.is_group())?;
        Some(page(board, &room, seat, wishes.by_hand.is_some() || is_played_by_hand(&seat.world.info.game)))
    });
    page.await?.ok_or_else(no_slot)
}

pub(in crate::room) async fn reach(
    Extension(room): Extension<Entered>,
    Path(SlotPath { slot }): Path<SlotPath>,
) -> Result<Json<Reached>, Problem> {
    let reached = room.tracked.room.read_with_logic(move |board| {
        let (seat, explanation) = (board.seat(slot)?, board.outlook(slot)?.tracker.explain());
        let needs = |reach: Reach| (reach != Reach::Open).then(|| reach.to_string());
        let locations = seat.world.locations.iter().map(|placement| placement.location);
        Some(Json(Reached {
            items: seat.world.start_inventory.len() + seat.progress.received.len(),
            closed: locations.filter_map(|id| Some((id, needs(explanation.location(id))?))).collect(),
            goal: needs(explanation.goal()),
        }))
    });
    reached.await?.ok_or_else(|| Problem::not_found("This slot has no logic file."))
}

fn page(board: &Board, room: &Entered, seat: Seat, plays: bool) -> Page {
    let (info, view) = (&seat.world.info, View { board, tracker: room.tracked.id });
    let logic = board.outlook(seat.id).map(|_| format!("{}/reach", path(room, seat.id)));
    let body = html! {
        div #play data-state="connecting" data-socket=(room.socket_path()) data-room=(room.id)
            data-seed=(board.multiworld.seed_name) data-slot=(seat.id) data-name=(info.name) data-game=(info.game)
            data-plays=(plays) data-logic=[logic] {
            header.page-head {
                div {
                    p.eyebrow {
                        a href=(room.path()) { "Room" } " / " a href=(view.slot_path(seat.id)) { "Tracker" }
                        " " span.light #connection role="status" { "Connecting" }
                    }
                    h1 { (info.name) " " span.subtitle { (info.game) } }
                }
            }
            noscript { p.notice.bad { "This page needs JavaScript." } }
            p.notice.bad #problem role="alert" hidden {}
            form.card.stack #login hidden {
                label.field {
                    span { "The room’s password" }
                    input #password type="password" autocomplete="current-password" required;
                }
                button.primary { "Join" }
            }
            div #table hidden {
                nav.tabs.jump aria-label="Parts of this page" {
                    @for part in ["Locations", "Chat", "Items", "Hints"] { a href={ "#part-" (part) } { (part) } }
                }
                div.split.board {
                    div.stack {
                        @if !plays {
                            p.notice {
                                "This game is played in its own client. Here you can chat and ask for hints, or "
                                a href="?by_hand" { "check locations by hand" } "."
                            }
                        }
                        (goal())
                        (locations(board, seat))
                    }
                    div.stack.beside { (chat(board)) (items()) (hints()) }
                }
            }
            p.card #toast aria-hidden="true" hidden {}
            (confirmation())
        }
    };
    Page::new(&info.name, body).style("room/room.css").style("room/play.css").script("room/play.js").wide()
}

fn goal() -> Markup {
    html! {
        section.card.goal {
            div { h2 { "Goal" } p.muted #goal-note role="status" {} }
            button #goal type="button" { "I have won" }
        }
    }
}

fn locations(board: &Board, seat: Seat) -> Markup {
    html! {
        section.card.listing #part-Locations {
            div.row.apart {
                h2 { "Locations " span.tally #location-count {} }
                div.row {
                    input #location-search type="search" placeholder="Search" aria-label="Search locations";
                    select #location-show aria-label="Which locations to show" {
                        option value="all" { "All" }
                        option value="left" { "Unchecked" }
                        @if board.outlook(seat.id).is_some() { option value="open" { "In logic" } }
                    }
                }
            }
            progress #location-progress value="0" max=(seat.world.locations.len().max(1)) aria-hidden="true" {}
            p.notice.warn #stuck hidden { "Nothing is in logic. You are waiting for an item from another world." }
            div #locations {
                @for (region, places) in regions(board, seat) {
                    details.region open {
                        summary { span.region-name { (region) } " " span.tally.region-count {} }
                        div.places {
                            @for id in places {
                                @let name = board.names.location(seat.id, id);
                                button.place type="button" data-location=(id) data-name=(name) {
                                    span { (within(region, &name)) }
                                    small.place-note {}
                                }
                            }
                        }
                    }
                }
            }
            p.empty #no-locations hidden { "No location to show." }
        }
    }
}

/// `Cellar` for `Inn - Cellar`, under the heading `Inn`.
fn within<'a>(region: &str, name: &'a str) -> &'a str {
    let rest = name.strip_prefix(region).and_then(|rest| rest.strip_prefix(" - ").or(rest.strip_prefix(": ")));
    rest.filter(|rest| !rest.is_empty()).unwrap_or(name)
}

/// The slot's locations by region, in the game's own order. Without a logic file, the game's groups stand in.
fn regions<'a>(board: &'a Board, seat: Seat) -> Vec<(&'a str, Vec<LocationId>)> {
    let logic = board.outlook(seat.id).map(|outlook| outlook.tracker.logic());
    let mut grouped = BTreeMap::new();
    if let Some(game) = board.multiworld.games.get(&seat.world.info.game) {
        let groups = game.location_name_groups.iter().filter(|(group, _)| *group != "Everywhere");
        for (group, names) in groups.rev() {
            grouped
                .extend(names.iter().filter_map(|name| Some((*game.location_name_to_id.get(name)?, group.as_str()))));
        }
    }
    let (mut regions, mut positions) = (Vec::<(&str, Vec<_>)>::new(), BTreeMap::new());
    for id in seat.world.locations.iter().map(|placement| placement.location) {
        let region = logic.and_then(|logic| logic.region_of(id)).or(grouped.get(&id).copied()).unwrap_or("Everywhere");
        let position = *positions.entry(region).or_insert_with(|| {
            regions.push((region, Vec::new()));
            regions.len() - 1
        });
        regions[position].1.push(id);
    }
    regions
}

fn chat(board: &Board) -> Markup {
    html! {
        section.card #part-Chat {
            div.row.apart {
                h2 { "Chat" }
                label.tick.small { input #log-everything type="checkbox"; "Others’ news" }
            }
            div #log role="log" tabindex="0" aria-label="The room’s messages" data-slots=(board.multiworld.slots.len()) {
                ol #lines {}
            }
            form.say #chat-form {
                input #chat type="text" autocomplete="off" maxlength="2000" placeholder="Say something, or !help"
                    aria-label="A message";
                button { "Send" }
            }
        }
    }
}

fn items() -> Markup {
    html! {
        section.card #part-Items {
            h2 { "Items " span.tally #item-count {} }
            ul.entries.inline #items data-empty="What is found for you arrives here." {}
        }
    }
}

fn hints() -> Markup {
    html! {
        section.card #part-Hints {
            h2 { "Hints " span.tally #hint-points {} }
            ul.entries #hints data-empty="Checks earn the points that buy hints." {}
            form.say #hint-form {
                input #hint-item type="text" list="item-names" autocomplete="off" placeholder="Where is my…"
                    aria-label="An item to get a hint for";
                datalist #item-names {}
                button { "Ask" }
            }
        }
    }
}

fn confirmation() -> Markup {
    html! {
        dialog.card #confirm aria-labelledby="confirm-question" aria-describedby="confirm-detail" {
            h2 #confirm-question {}
            p #confirm-detail {}
            form.row method="dialog" {
                button.primary #confirm-yes value="yes" { "Yes" }
                button value="no" autofocus { "Cancel" }
            }
        }
    }
}
