//! How far each sphere has been played. Only locations that have been checked are named.

use std::collections::BTreeMap;

use axum::Extension;
use axum::extract::Query;
use maud::{Markup, html};
use tombolo_protocol::SlotId;

use super::table::{Cell, Wishes};
use super::words::count;
use super::{Tab, View, finds};
use crate::room::board::Board;
use crate::room::visit::Tracked;
use crate::shell::{Page, Problem};

const PLAYERS_NAMED: usize = 4;

#[derive(Default)]
struct Sphere {
    checked: usize,
    total: usize,
    /// Those who have not finished and have locations left in it.
    players: Vec<SlotId>,
}

pub(in crate::room) async fn show(
    Extension(Tracked { id, room }): Extension<Tracked>,
    Query(wishes): Query<Wishes>,
) -> Result<Page, Problem> {
    room.read(move |board| Ok(page(View { board, tracker: id }.unless_race()?, &wishes))).await?
}

fn page(view: View, wishes: &Wishes) -> Page {
    let board = view.board;
    let mut found = Vec::from_iter(board.finds.iter().filter_map(|find| Some((finds::sphere(board, find)?, find))));
    found.sort_by_key(|&(sphere, _)| sphere);
    let table = finds::table(view, found.into_iter().map(|(_, find)| find)).without("How", true).without("When", true);
    let body = html! {
        div.split.board.aside-first {
            (table.card("Found so far, by sphere", wishes, Some(finds::export_path(view)), finds::NONE_YET))
            (summary(view))
        }
    };
    view.tab_page(Tab::Spheres, body)
}

fn summary(view: View) -> Markup {
    let spheres = spheres(view.board);
    // Naming players for later spheres would tell them where their way leads.
    let front = spheres.iter().find(|(_, sphere)| !sphere.players.is_empty());
    html! {
        section.card #spheres {
            h2 { "Spheres" }
            p.muted.small { "Sphere 1 is open from the start. Each later one opens with the items of those before it." }
            @if spheres.is_empty() { p.empty { "This multiworld does not record its spheres." } }
            @if let Some((number, Sphere { players, .. })) = front {
                p.notice.small {
                    "The earliest unchecked locations are in sphere " (number) ", with "
                    @for (index, &slot) in players.iter().take(PLAYERS_NAMED).enumerate() {
                        @if index > 0 { ", " }
                        (view.slot_link(slot))
                    }
                    @if players.len() > PLAYERS_NAMED { " and " (count(players.len() - PLAYERS_NAMED)) " more" }
                    "."
                }
            }
            ol.spheres {
                @for (number, sphere) in &spheres {
                    li.good[sphere.checked == sphere.total] {
                        span.figure { (number) }
                        (Cell::Progress(sphere.checked, sphere.total).draw(view))
                    }
                }
            }
        }
    }
}

/// By number, from 1.
fn spheres(board: &Board) -> BTreeMap<u64, Sphere> {
    let mut spheres: BTreeMap<u64, Sphere> = BTreeMap::new();
    for seat in board.players() {
        for placement in seat.world.locations.iter() {
            let Some(number) = placement.sphere else { continue };
            let sphere = spheres.entry(u64::from(number) + 1).or_default();
            sphere.total += 1;
            if seat.has_checked(placement.location) {
                sphere.checked += 1;
            } else if !seat.is_finished() && sphere.players.last() != Some(&seat.id) {
                sphere.players.push(seat.id);
            }
        }
    }
    spheres
}
