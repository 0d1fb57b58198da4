//! The tracker of one slot: a player's, or an item link's.

use std::collections::BTreeMap;

use axum::Extension;
use axum::extract::{Path, Query};
use axum::response::Response;
use maud::{Markup, html};
use tombolo_multiworld::Placement;
use tombolo_protocol::{ItemFlags, ItemId};
use tombolo_tracking::Reach;

use super::chart::chart;
use super::overview::State;
use super::table::Shown::{Always, IfRoom};
use super::table::{Cell, Table, Wishes, csv_file, query};
use super::words::count;
use super::{Tab, View, finds, fraction, hints, live_light};
use crate::room::board::{Board, Seat};
use crate::room::visit::{SlotPath, Tracked, no_slot};
use crate::shell::{Page, Problem};

const HINTS_SHOWN: usize = 20;

/// How a location stands.
enum Standing {
    InLogic,
    /// The slot has no logic file.
    Unchecked,
    /// With what it needs.
    OutOfLogic(String),
    Checked,
}

pub(in crate::room) async fn show(
    Extension(Tracked { id, room }): Extension<Tracked>,
    Path(SlotPath { slot }): Path<SlotPath>,
    Query(wishes): Query<Wishes>,
) -> Result<Page, Problem> {
    let page = room.read_with_logic(move |board| Some(page(View { board, tracker: id }, board.seat(slot)?, &wishes)));
    page.await?.ok_or_else(no_slot)
}

pub(in crate::room) async fn export(
    Extension(Tracked { id, room }): Extension<Tracked>,
    Path(SlotPath { slot }): Path<SlotPath>,
) -> Result<Response, Problem> {
    let file = room.read_with_logic(move |board| {
        let (view, seat) = (View { board, tracker: id }.unless_race()?, board.seat(slot).ok_or_else(no_slot)?);
        Ok(csv_file(&format!("{} locations.csv", seat.world.info.name), locations(view, seat).csv()))
    });
    file.await?
}

fn page(view: View, seat: Seat, wishes: &Wishes) -> Page {
    let (board, info) = (view.board, &seat.world.info);
    let items = seat.world.start_inventory.len() + seat.standing().received;
    let content = html! {
        header.page-head {
            div {
                p.eyebrow { a href=(view.path(Tab::Players)) { "Tracker" } " / Slot " (seat.id) " " (live_light()) }
                h1 { (info.name) }
                p.lead {
                    @if let Some(alias) = &seat.standing().alias { bdi { (alias) } " · " }
                    @if seat.is_group() { "An item link in " }
                    (info.game)
                    @if !seat.is_group() { " " (State::of(board, seat).badge().draw(view)) }
                }
            }
            @if !seat.is_group() {
                dl.stats {
                    (fraction("Checks", seat.standing().checked, seat.world.locations.len()))
                    @if let Some(outlook) = board.outlook(seat.id) { div { dt { "In logic" } dd { (count(outlook.open)) } } }
                    @if !board.race { div { dt { "Items" } dd { (count(items)) } } }
                }
            }
        }
        @if seat.is_group() { (link(view, seat, wishes)) }
        @else if board.race { (chart(board, &[seat])) }
        @else { (world(view, seat, wishes)) }
    };
    view.live_page(&info.name, None, content).wide()
}

fn world(view: View, seat: Seat, wishes: &Wishes) -> Markup {
    let goal = view.board.outlook(seat.id).filter(|_| !seat.is_finished()).map(|it| it.tracker.explain().goal());
    let export = format!("{}/locations.csv", view.slot_path(seat.id));
    html! {
        div.split.board {
            div.stack {
                @if let Some(goal) = goal {
                    p.notice.good[goal == Reach::Open] #goal-standing { strong { "Goal: " } (goal) }
                }
                (chart(view.board, &[seat]))
                (locations(view, seat).card("Locations", wishes, Some(export), "This slot has no locations."))
            }
            div.stack { (hints_of(view, seat)) (inventory(view, seat)) }
        }
    }
}

fn link(view: View, group: Seat, wishes: &Wishes) -> Markup {
    let found = view.board.finds.iter().rev().filter(|find| find.receiver == group.id);
    html! {
        div.split.board {
            div.stack {
                @if !view.board.race {
                    (finds::table(view, found).without("For", true).card("Shared items", wishes, None, finds::NONE_YET))
                }
            }
            div.stack {
                section.card {
                    h2 { "Members" }
                    p.row { @for &member in &group.world.info.group_members { (view.slot_link(member)) } }
                }
                (hints_of(view, group))
            }
        }
    }
}

/// What lies at a location is shown once it is checked.
fn locations<'a>(view: View<'a>, seat: Seat<'a>) -> Table<'a, (Standing, &'a Placement)> {
    let (board, names) = (view.board, &view.board.names);
    let tracker = board.outlook(seat.id).map(|outlook| &outlook.tracker);
    let explanation = tracker.map(|tracker| tracker.explain());
    let standing = |place: &Placement| match explanation.as_ref().map(|it| it.location(place.location)) {
        _ if seat.has_checked(place.location) => Standing::Checked,
        Some(Reach::Open) => Standing::InLogic,
        Some(reach) => Standing::OutOfLogic(reach.to_string()),
        None => Standing::Unchecked,
    };
    let mut rows = Vec::from_iter(seat.world.locations.iter().map(|place| (standing(place), place)));
    rows.sort_by_key(|(standing, _)| match standing {
        Standing::InLogic | Standing::Unchecked => 0,
        Standing::OutOfLogic(_) => 1,
        Standing::Checked => 2,
    });
    let region = move |place: &Placement| tracker?.logic().region_of(place.location);
    Table::new(view, rows)
        .column("Location", Always, move |(_, place)| Cell::Text(names.location(seat.id, place.location)))
        .column("Region", IfRoom, move |(_, place)| region(place).map_or(Cell::Empty, Cell::text_of))
        .column("State", Always, |(standing, _)| match standing {
            Standing::InLogic => Cell::Badge("In logic", "good"),
            Standing::Unchecked => Cell::Badge("Unchecked", ""),
            Standing::OutOfLogic(_) => Cell::Badge("Not yet", "warn"),
            Standing::Checked => Cell::Badge("Checked", "info"),
        })
        .column("Detail", Always, move |(standing, place)| match standing {
            Standing::OutOfLogic(needs) => Cell::Drawn(needs.clone().into(), html! { span.muted { (needs) } }),
            Standing::Checked => content(view, place),
            _ => Cell::Empty,
        })
        .without("Region", tracker.is_none())
}

fn content<'a>(view: View<'a>, place: &Placement) -> Cell<'a> {
    let item = view.board.names.item(place.receiver, place.item);
    let text = format!("{item} for {}", view.board.names.slot(place.receiver));
    Cell::Drawn(
        text.into(),
        html! { (Cell::Item(item, place.flags).draw(view)) " for " (view.slot_link(place.receiver)) },
    )
}

fn inventory(view: View, seat: Seat) -> Markup {
    let held = held(view.board, seat);
    html! {
        section.card #inventory {
            h2 { "Inventory" }
            @if held.is_empty() { p.empty { "Nothing yet." } }
            ul.entries.inline {
                @for (item, copies) in held {
                    li { (item.draw(view)) @if copies > 1 { span.muted.figure { "×" (count(copies)) } } }
                }
            }
        }
    }
}

/// Each kind of item with its number, progression first.
fn held<'a>(board: &'a Board, seat: Seat) -> Vec<(Cell<'a>, usize)> {
    let start = seat.world.start_inventory.iter().map(|&item| (item, ItemFlags::empty()));
    let mut kinds: BTreeMap<ItemId, (ItemFlags, usize)> = BTreeMap::new();
    for (item, flags) in start.chain(seat.progress.received.iter().map(|item| (item.item, item.flags))) {
        let (known, copies) = kinds.entry(item).or_insert((flags, 0));
        (*known, *copies) = (*known | flags, *copies + 1);
    }
    let mut kinds = Vec::from_iter(kinds.into_iter().map(|(item, held)| (board.names.item(seat.id, item), held)));
    kinds.sort_by_cached_key(|(name, (flags, _))| {
        (!flags.contains(ItemFlags::PROGRESSION), !flags.contains(ItemFlags::USEFUL), name.clone())
    });
    kinds.into_iter().map(|(name, (flags, copies))| (Cell::Item(name, flags), copies)).collect()
}

fn hints_of(view: View, seat: Seat) -> Markup {
    let board = view.board;
    let mut hints = hints::by_urgency(board);
    hints.retain(|hint| board.concerned(hint).contains(&seat.id));
    html! {
        @if !hints.is_empty() {
            section.card #hints {
                h2 { "Hints" }
                ul.entries {
                    @for hint in hints.iter().take(HINTS_SHOWN) {
                        li {
                            span {
                                (hints::item(board, hint).draw(view)) " for " (view.slot_link(hint.receiving_player))
                                " " (hints::status(hint).draw(view))
                            }
                            small {
                                bdi { (board.names.slot(hint.finding_player)) } " · "
                                (board.names.location(hint.finding_player, hint.location))
                            }
                        }
                    }
                }
                @if hints.len() > HINTS_SHOWN {
                    p.small { a href={ (view.path(Tab::Hints)) (query(&seat.world.info.name, "", 1)) } { "More" } }
                }
            }
        }
    }
}
