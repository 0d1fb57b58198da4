//! The tracker of the whole room: every player, the chart, and the latest items.

use axum::Extension;
use axum::extract::Query;
use axum::response::Response;
use maud::{Markup, html};

use super::chart::{MAX_PLAYERS, chart};
use super::table::Shown::{Always, IfRoom, InExport};
use super::table::{Cell, Table, Wishes, csv_file, query};
use super::words::count;
use super::{Tab, View, finds};
use crate::room::board::{Board, Seat};
use crate::room::visit::Tracked;
use crate::shell::{Page, Problem};

/// Where a player stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    Finished,
    /// The goal is in logic.
    GoalOpen,
    /// Nothing that is left is in logic.
    Stuck,
    Playing,
    /// Has not yet connected.
    Waiting,
}

impl State {
    pub fn of(board: &Board, seat: Seat) -> Self {
        let standing = seat.standing();
        match board.outlook(seat.id) {
            _ if seat.is_finished() => Self::Finished,
            Some(outlook) if outlook.tracker.reaches_goal() => Self::GoalOpen,
            Some(outlook) if outlook.open == 0 => Self::Stuck,
            _ if standing.last_connection.or(standing.last_activity).is_some() => Self::Playing,
            _ => Self::Waiting,
        }
    }

    pub fn key(self) -> &'static str {
        match self {
            Self::Finished => "finished",
            Self::GoalOpen => "goal-open",
            Self::Stuck => "stuck",
            Self::Playing => "playing",
            Self::Waiting => "waiting",
        }
    }

    pub fn badge(self) -> Cell<'static> {
        match self {
            Self::Finished => Cell::Badge("Finished", "good"),
            Self::GoalOpen => Cell::Badge("Can win", "vital"),
            Self::Stuck => Cell::Badge("Stuck", "warn"),
            Self::Playing => Cell::Badge("Playing", "info"),
            Self::Waiting => Cell::Badge("Not started", ""),
        }
    }
}

pub(in crate::room) async fn show(
    Extension(Tracked { id, room }): Extension<Tracked>,
    Query(wishes): Query<Wishes>,
) -> Result<Page, Problem> {
    room.read_with_logic(move |board| page(View { board, tracker: id }, &wishes)).await
}

pub(in crate::room) async fn export(Extension(Tracked { id, room }): Extension<Tracked>) -> Result<Response, Problem> {
    room.read_with_logic(move |board| csv_file("players.csv", players(View { board, tracker: id }).csv())).await
}

fn page(view: View, wishes: &Wishes) -> Page {
    let board = view.board;
    let is_small = board.players().nth(MAX_PLAYERS).is_none();
    let export = format!("{}/players.csv", view.path(Tab::Players));
    let table = players(view).card("Players", wishes, Some(export), "Nobody has a world here.");
    let body = html! {
        div.split.board {
            div.stack {
                @if is_small { (table) (chart(board, &Vec::from_iter(board.players()))) }
                @else { (chart(board, &[])) (table) }
            }
            div.stack {
                @if board.race {
                    p.notice { "This room is a race. Items, locations, hints and logic stay hidden." }
                } @else {
                    (stuck(view))
                    (finds::latest(view, "Latest items", board.finds.iter()))
                }
                (links(view))
            }
        }
    };
    view.tab_page(Tab::Players, body)
}

fn players(view: View<'_>) -> Table<'_, Seat<'_>> {
    let board = view.board;
    let open = move |seat: &Seat| board.outlook(seat.id).map_or(Cell::Empty, |outlook| Cell::Number(outlook.open));
    Table::new(view, board.players())
        .column("Slot", InExport, |seat| Cell::Number(seat.id.0 as usize))
        .column("Player", Always, move |&seat| player(view, seat))
        .column("Alias", InExport, |seat| seat.standing().alias.as_deref().map_or(Cell::Empty, Cell::text_of))
        .column("Game", IfRoom, |seat| Cell::text_of(&seat.world.info.game))
        .column("State", Always, move |&seat| State::of(board, seat).badge())
        .column("Checks", Always, |seat| Cell::Progress(seat.standing().checked, seat.world.locations.len()))
        .column("Locations", InExport, |seat| Cell::Number(seat.world.locations.len()))
        .column("In logic", IfRoom, open)
        .column("Last check", IfRoom, |seat| seat.standing().last_activity.map_or(Cell::Empty, Cell::Time))
        .without("In logic", board.players().all(|seat| board.outlook(seat.id).is_none()))
        .marked(move |&seat| (seat.id, State::of(board, seat).key()))
}

/// A slot's name, with whether anyone is connected to it.
pub(super) fn player<'a>(view: View, seat: Seat<'a>) -> Cell<'a> {
    let presence = if seat.standing().online { "online" } else { "offline" };
    let markup = html! {
        span.player {
            span class={ "presence " (presence) } role="img" aria-label=(presence) title=(presence) {}
            (view.slot_link(seat.id))
        }
        @if let Some(alias) = &seat.standing().alias { " " bdi.muted.small { (alias) } }
    };
    Cell::Drawn(seat.world.info.name.as_str().into(), markup)
}

/// Who waits for the others, and for what. This tells no more than the player's own logic file does.
fn stuck(view: View) -> Markup {
    const NAMED: usize = 5;
    let board = view.board;
    let stuck = Vec::from_iter(board.players().filter(|&seat| State::of(board, seat) == State::Stuck));
    html! {
        @if !stuck.is_empty() {
            section.card #stuck {
                h2 { "Waiting for items" }
                ul.entries {
                    @for seat in stuck.iter().take(NAMED) {
                        li { (view.slot_link(seat.id)) small { (way_on(board, *seat)) } }
                    }
                }
                @if stuck.len() > NAMED { p.small { a href=(query("stuck", "", 1)) { "All " (count(stuck.len())) } } }
            }
        }
    }
}

/// The unchecked location that is fewest items away, or else what the goal lacks.
fn way_on(board: &Board, seat: Seat) -> String {
    let Some(explanation) = board.outlook(seat.id).map(|outlook| outlook.tracker.explain()) else {
        return String::new();
    };
    let left = seat.world.locations.iter().map(|placement| placement.location).filter(|&id| !seat.has_checked(id));
    let ways = left.filter_map(|id| Some((explanation.location(id).distance()?, id)));
    match ways.min() {
        Some((_, id)) => format!("{} {}", board.names.location(seat.id, id), explanation.location(id)),
        None => format!("The goal: {}", explanation.goal()),
    }
}

fn links(view: View) -> Markup {
    const NAMED: usize = 20;
    let groups = Vec::from_iter(view.board.seats().filter(|seat| seat.is_group()));
    let list = html! {
        ul.entries {
            @for group in &groups {
                li {
                    (view.slot_link(group.id))
                    small { (group.world.info.game) " · " (count(group.world.info.group_members.len())) " players" }
                }
            }
        }
    };
    html! {
        @if !groups.is_empty() {
            section.card #links {
                h2 { "Item links" }
                @if groups.len() > NAMED { details { summary { "All " (count(groups.len())) } (list) } } @else { (list) }
            }
        }
    }
}
