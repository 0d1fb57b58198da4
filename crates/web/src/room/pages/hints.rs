//! The hints that have been given.

use axum::Extension;
use axum::extract::Query;
use axum::response::Response;
use tombolo_protocol::{Hint, HintStatus};

use super::table::Shown::{Always, IfRoom};
use super::table::{Cell, Table, Wishes, csv_file};
use super::{Tab, View};
use crate::room::board::Board;
use crate::room::visit::Tracked;
use crate::shell::{Page, Problem};

pub(in crate::room) async fn show(
    Extension(Tracked { id, room }): Extension<Tracked>,
    Query(wishes): Query<Wishes>,
) -> Result<Page, Problem> {
    let page = room.read_with_logic(move |board| {
        let view = View { board, tracker: id }.unless_race()?;
        let export = format!("{}.csv", view.path(Tab::Hints));
        let empty = "Nobody has a hint yet. Players ask for one with !hint.";
        Ok(view.tab_page(Tab::Hints, table(view).card("Hints", &wishes, Some(export), empty)))
    });
    page.await?
}

pub(in crate::room) async fn export(Extension(Tracked { id, room }): Extension<Tracked>) -> Result<Response, Problem> {
    room.read_with_logic(move |board| csv_file("hints.csv", table(View { board, tracker: id }).csv())).await
}

/// The most wanted first, and those that have been found last.
pub(super) fn by_urgency(board: &Board) -> Vec<&Hint> {
    let mut hints = Vec::from_iter(board.hints.iter().map(|(hint, _)| hint));
    hints.sort_by_cached_key(|hint| {
        let is_open = board.outlook(hint.finding_player).is_some_and(|outlook| outlook.tracker.reaches(hint.location));
        (hint.found, hint.status != HintStatus::Priority, hint.status, !is_open)
    });
    hints
}

fn table(view: View<'_>) -> Table<'_, &Hint> {
    let (board, names) = (view.board, &view.board.names);
    let hints = by_urgency(board);
    let (no_entrance, no_logic) = (
        hints.iter().all(|hint| hint.entrance.is_empty()),
        board.players().all(|seat| board.outlook(seat.id).is_none()),
    );
    Table::new(view, hints)
        .column("Item", Always, move |hint| item(board, hint))
        .column("For", Always, |hint| Cell::Slot(hint.receiving_player))
        .column("In the world of", Always, |hint| Cell::Slot(hint.finding_player))
        .column("Location", Always, |hint| Cell::Text(names.location(hint.finding_player, hint.location)))
        .column("Entrance", IfRoom, |hint| Cell::text_of(&hint.entrance))
        .column("Logic", IfRoom, move |hint| reach(board, hint))
        .column("Status", Always, |hint| status(hint))
        .without("Entrance", no_entrance)
        .without("Logic", no_logic)
}

pub(super) fn item<'a>(board: &'a Board, hint: &Hint) -> Cell<'a> {
    Cell::Item(board.names.item(hint.receiving_player, hint.item), hint.item_flags)
}

pub(super) fn status(hint: &Hint) -> Cell<'static> {
    match hint.status {
        HintStatus::Found => Cell::Badge("Found", "good"),
        HintStatus::Priority => Cell::Badge("Priority", "vital"),
        HintStatus::Avoid => Cell::Badge("Avoid", "bad"),
        HintStatus::NoPriority => Cell::Badge("No priority", ""),
        _ => Cell::Empty,
    }
}

/// Whether the finder could fetch it now.
fn reach(board: &Board, hint: &Hint) -> Cell<'static> {
    match board.outlook(hint.finding_player).filter(|_| !hint.found) {
        Some(outlook) if outlook.tracker.reaches(hint.location) => Cell::Badge("In logic", "good"),
        Some(_) => Cell::Badge("Not yet", ""),
        None => Cell::Empty,
    }
}
