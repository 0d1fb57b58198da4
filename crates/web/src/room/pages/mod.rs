//! The pages, and what they have in common.

mod chart;
pub(super) mod finds;
pub(super) mod hints;
pub(super) mod overview;
pub(super) mod play;
pub(super) mod room;
pub(super) mod slot;
pub(super) mod spheres;
mod table;
mod words;

use maud::{Markup, html};
use tombolo_protocol::SlotId;
use tombolo_store::database::TrackerId;

pub(super) use self::words::utc;
use self::words::{count, percent};
use super::board::Board;
use crate::shell::{Page, Problem};

/// What a tracker's page is drawn from.
#[derive(Clone, Copy)]
struct View<'a> {
    board: &'a Board,
    tracker: TrackerId,
}

#[derive(Clone, Copy, PartialEq)]
enum Tab {
    Players,
    Items,
    Hints,
    Spheres,
}

impl View<'_> {
    fn path(self, tab: Tab) -> String {
        match tab {
            Tab::Players => format!("/tracker/{}", self.tracker),
            Tab::Items => format!("/tracker/{}/items", self.tracker),
            Tab::Hints => format!("/tracker/{}/hints", self.tracker),
            Tab::Spheres => format!("/sphere_tracker/{}", self.tracker),
        }
    }

    fn slot_path(self, slot: SlotId) -> String {
        format!("/tracker/{}/0/{slot}", self.tracker)
    }

    /// A slot's name, leading to its tracker.
    fn slot_link(self, slot: SlotId) -> Markup {
        let name = self.board.names.slot(slot);
        html! {
            @if self.board.seat(slot).is_some() { a.who href=(self.slot_path(slot)) { (name) } } @else { (name) }
        }
    }

    /// One of the pages about the whole room.
    fn tab_page(self, current: Tab, body: Markup) -> Page {
        let tabs = [(Tab::Players, "Players"), (Tab::Items, "Items"), (Tab::Hints, "Hints"), (Tab::Spheres, "Spheres")];
        let totals = self.board.totals();
        let content = html! {
            header.page-head {
                div {
                    p.eyebrow { @if self.board.race { "Race tracker" } @else { "Tracker" } " " (live_light()) }
                    h1 { (percent(totals.checks_done, totals.total_locations)) " of the way" }
                }
                dl.stats #summary data-checked=(totals.checks_done) data-total=(totals.total_locations)
                    data-finished=(totals.players_finished) {
                    (fraction("Checks", totals.checks_done, totals.total_locations))
                    (fraction("Finished", totals.players_finished, totals.players))
                    div { dt { "Online" } dd { (count(totals.players_online)) } }
                }
            }
            @if !self.board.race {
                nav.tabs aria-label="Tracker" {
                    @for (tab, label) in tabs {
                        a href=(self.path(tab)) aria-current=[(tab == current).then_some("page")] { (label) }
                    }
                }
            }
            (body)
        };
        let title = tabs.iter().find(|(tab, _)| *tab == current && current != Tab::Players);
        self.live_page(title.map_or("Tracker", |(_, label)| label), None, content).wide()
    }

    /// A page that follows the room. With `poll`, it is also fetched every so many milliseconds.
    fn live_page(self, title: &str, poll: Option<u32>, content: Markup) -> Page {
        let events = format!("/api/events/{}?only=progress", self.tracker);
        let body = html! { div #live data-events=(events) data-poll=[poll] { (content) } };
        Page::new(title, body).style("room/room.css").script("room/live.js")
    }

    /// For pages that would be empty in a race.
    fn unless_race(self) -> Result<Self, Problem> {
        if self.board.race {
            return Err(Problem::forbidden("This room is a race, so its tracker shows only how far each player is."));
        }
        Ok(self)
    }
}

/// The script fills it in.
fn live_light() -> Markup {
    html! { span.light #live-light role="status" data-keep {} }
}

fn fraction(label: &str, part: usize, whole: usize) -> Markup {
    html! { div { dt { (label) } dd { (count(part)) small { " / " (count(whole)) } } } }
}
