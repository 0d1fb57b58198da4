//! The items that have been sent.

use axum::Extension;
use axum::extract::Query;
use axum::response::Response;
use maud::{Markup, html};
use tombolo_room::{Cause, Find};

use super::table::Shown::{Always, IfRoom, InExport};
use super::table::{Cell, Table, Wishes, csv_file};
use super::words::worth;
use super::{Tab, View};
use crate::room::board::Board;
use crate::room::visit::Tracked;
use crate::shell::{Page, Problem};

const LATEST: usize = 6;
pub(super) const NONE_YET: &str = "No item has been found yet.";

pub(in crate::room) async fn show(
    Extension(Tracked { id, room }): Extension<Tracked>,
    Query(wishes): Query<Wishes>,
) -> Result<Page, Problem> {
    let page = room.read(move |board| {
        let view = View { board, tracker: id }.unless_race()?;
        let card = table(view, board.finds.iter().rev()).card("Items", &wishes, Some(export_path(view)), NONE_YET);
        Ok(view.tab_page(Tab::Items, card))
    });
    page.await?
}

pub(in crate::room) async fn export(Extension(Tracked { id, room }): Extension<Tracked>) -> Result<Response, Problem> {
    let csv = room.shared("items.csv", move |board| table(View { board, tracker: id }, board.finds.iter()).csv());
    Ok(csv_file("items.csv", csv.await?))
}

pub(super) fn export_path(view: View) -> String {
    format!("{}.csv", view.path(Tab::Items))
}

pub(super) fn table<'a>(view: View<'a>, finds: impl Iterator<Item = &'a Find>) -> Table<'a, &'a Find> {
    let (board, names) = (view.board, &view.board.names);
    Table::new(view, finds)
        .column("Item", Always, move |find| item(board, find))
        .column("Worth", InExport, |find| Cell::text_of(worth(find.item.flags)))
        .column("For", Always, |find| Cell::Slot(find.receiver))
        .column("Found by", Always, |find| Cell::Slot(find.item.player))
        .column("Location", Always, |find| Cell::Text(names.location(find.item.player, find.item.location)))
        .column("Sphere", IfRoom, move |find| sphere(board, find).map_or(Cell::Empty, |at| Cell::Number(at + 1)))
        .column("How", IfRoom, |find| Cell::text_of(how(find.cause)))
        .column("When", IfRoom, |find| find.time.map_or(Cell::Empty, Cell::Time))
}

/// From 0.
pub(super) fn sphere(board: &Board, find: &Find) -> Option<usize> {
    Some(board.multiworld.placement(find.item.player, find.item.location)?.sphere? as usize)
}

/// The last few of `finds`, the newest first.
pub(super) fn latest<'a>(view: View, title: &str, finds: impl DoubleEndedIterator<Item = &'a Find>) -> Markup {
    let finds = Vec::from_iter(finds.rev().take(LATEST));
    html! {
        section.card #latest {
            h2 { (title) }
            @if finds.is_empty() { p.empty { (NONE_YET) } }
            ul.entries {
                @for find in finds {
                    li {
                        span { (item(view.board, find).draw(view)) " for " (view.slot_link(find.receiver)) }
                        small {
                            bdi { (view.board.names.slot(find.item.player)) } " · "
                            (view.board.names.location(find.item.player, find.item.location))
                        }
                    }
                }
            }
        }
    }
}

fn item<'a>(board: &'a Board, find: &Find) -> Cell<'a> {
    Cell::Item(board.names.item(find.receiver, find.item.item), find.item.flags)
}

fn how(cause: Cause) -> &'static str {
    match cause {
        Cause::Check => "checked",
        Cause::Release => "released",
        Cause::Collect => "collected",
        Cause::Host => "by the host",
        Cause::Cheat => "cheated",
        _ => "",
    }
}
