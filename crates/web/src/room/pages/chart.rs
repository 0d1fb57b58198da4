//! Checks over time, as lines that run from the room's first check to its latest.

use std::fmt::Write;
use std::time::{Duration, SystemTime};

use maud::{Markup, html};

use super::words::{ago, percent, span};
use crate::room::board::{Board, Seat};

/// The drawing's width and height in its own units. It is stretched to fit, and its labels are HTML, which is not.
const SIZE: u32 = 200;

/// More lines than this cannot be told apart by colour.
pub(super) const MAX_PLAYERS: usize = 6;

struct Line<'a> {
    label: &'a str,
    times: &'a [SystemTime],
    done: usize,
    total: usize,
}

/// The whole room as an area, with a line for each of `seats`.
pub(super) fn chart(board: &Board, seats: &[Seat]) -> Markup {
    let totals = board.totals();
    let room =
        Line { label: "The room", times: &board.check_times, done: totals.checks_done, total: totals.total_locations };
    let lines = Vec::from_iter(seats.iter().map(|seat| Line {
        label: &seat.world.info.name,
        times: &seat.progress.check_times,
        done: seat.standing().checked,
        total: seat.world.locations.len(),
    }));
    html! {
        section.card {
            h2 { "Progress" }
            @if let Some((&first, &last)) = room.times.first().zip(room.times.last()) {
                (figure(&room, &lines, first, last))
            } @else {
                p.empty { "The chart begins with the next check." }
            }
        }
    }
}

fn figure(room: &Line, lines: &[Line], first: SystemTime, last: SystemTime) -> Markup {
    let length = last.duration_since(first).unwrap_or_default().max(Duration::from_secs(2));
    // The scale ends a little above the highest line, so that a young room's chart is not a flat one.
    let highest = lines.iter().chain([room]).map(|line| (line.done * 100).div_ceil(line.total.max(1))).max();
    let top = [2, 10, 20, 40, 60, 80].into_iter().find(|&top| Some(top) >= highest).unwrap_or(100);
    let path = |line: &Line| line.path(first, length, top);
    let summary = format!("{} of all checks in {}", percent(room.done, room.total), span(length));
    html! {
        figure.chart {
            div.chart-scale aria-hidden="true" { span { (top) "%" } span { (top / 2) "%" } span { "0" } }
            svg viewBox={ "0 0 " (SIZE) " " (SIZE) } preserveAspectRatio="none" role="img" aria-label=(summary) {
                path.rule d={ "M0 0H" (SIZE) "M0 " (SIZE / 2) "H" (SIZE) "M0 " (SIZE) "H" (SIZE) } {}
                path.area d={ (path(room)) "V" (SIZE) "H0Z" } {}
                @if lines.is_empty() { path.line.whole d=(path(room)) {} }
                @for (index, line) in lines.iter().enumerate() { path class={ "line hue-" (index) } d=(path(line)) {} }
            }
            div.chart-times aria-hidden="true" {
                span { "first check" } span { "+" (span(length / 2)) } span { (ago(last)) }
            }
            figcaption {
                span.key.whole { (room.label) }
                @for (index, line) in lines.iter().enumerate() { span class={ "key hue-" (index) } { (line.label) } }
            }
        }
    }
}

impl Line<'_> {
    fn path(&self, first: SystemTime, length: Duration, top_percent: usize) -> String {
        let untimed = self.done.saturating_sub(self.times.len());
        let height = |done: usize| {
            let share = done as f64 * 100.0 / (self.total.max(1) * top_percent) as f64;
            f64::from(SIZE) * (1.0 - share)
        };
        let mut path = format!("M0 {:.1}", height(untimed));
        let mut reached = 0;
        for x in 1..=SIZE {
            let until = length * x / SIZE;
            let now = self.times.partition_point(|time| time.duration_since(first).unwrap_or_default() <= until);
            if std::mem::replace(&mut reached, now) != now {
                _ = write!(path, "H{}L{x} {:.1}", x - 1, height(untimed + now));
            }
        }
        path + &format!("H{SIZE}")
    }
}
