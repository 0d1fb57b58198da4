//! Tables that are searched, sorted and cut into pages on the server, so that a browser never holds a large room.
//! The same columns make the CSV export.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::time::SystemTime;

use axum::body::Body;
use axum::response::Response;
use maud::{Markup, html};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Deserialize;
use tombolo_protocol::{ItemFlags, SlotId};

use super::View;
use super::words::{ago, count, utc, worth};
use crate::room::csv::Csv;
use crate::shell::download;

const ROWS_PER_PAGE: usize = 100;
const MAX_SEARCH_WORDS: usize = 8;

/// What the address asks of a table.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(in crate::room) struct Wishes {
    /// Words that a row must all contain.
    q: String,
    /// A column's title, after a `-` for descending order.
    sort: String,
    page: usize,
}

pub(super) enum Cell<'a> {
    Empty,
    Text(Cow<'a, str>),
    Number(usize),
    Time(SystemTime),
    Slot(SlotId),
    Item(Cow<'a, str>, ItemFlags),
    /// So many of so many.
    Progress(usize, usize),
    /// A label and its tone.
    Badge(&'static str, &'static str),
    /// Its text, and how a page shows it.
    Drawn(Cow<'a, str>, Markup),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shown {
    Always,
    /// Left out on a phone.
    IfRoom,
    InExport,
}

struct Column<'a, Row> {
    title: &'static str,
    shown: Shown,
    cell: Box<dyn Fn(&Row) -> Cell<'a> + 'a>,
}

/// A row's slot and state, for styles and scripts.
type Mark<'a, Row> = Box<dyn Fn(&Row) -> (SlotId, &'static str) + 'a>;

pub(super) struct Table<'a, Row> {
    view: View<'a>,
    rows: Vec<Row>,
    columns: Vec<Column<'a, Row>>,
    mark: Option<Mark<'a, Row>>,
}

impl<'a, Row> Table<'a, Row> {
    pub fn new(view: View<'a>, rows: impl IntoIterator<Item = Row>) -> Self {
        Self { view, rows: rows.into_iter().collect(), columns: Vec::new(), mark: None }
    }

    pub fn column(mut self, title: &'static str, shown: Shown, cell: impl Fn(&Row) -> Cell<'a> + 'a) -> Self {
        self.columns.push(Column { title, shown, cell: Box::new(cell) });
        self
    }

    /// Takes a column out again, if `unwanted`.
    pub fn without(mut self, title: &str, unwanted: bool) -> Self {
        self.columns.retain(|column| !unwanted || column.title != title);
        self
    }

    pub fn marked(self, mark: impl Fn(&Row) -> (SlotId, &'static str) + 'a) -> Self {
        Self { mark: Some(Box::new(mark)), ..self }
    }

    pub fn csv(&self) -> String {
        let mut csv = Csv::new();
        self.columns.iter().for_each(|column| csv.text(column.title));
        csv.end_line();
        for row in &self.rows {
            for column in &self.columns {
                match (column.cell)(row) {
                    Cell::Empty => csv.plain(""),
                    Cell::Number(number) | Cell::Progress(number, _) => csv.plain(number),
                    Cell::Time(time) => csv.plain(utc(time)),
                    cell => csv.text(&cell.text(self.view)),
                }
            }
            csv.end_line();
        }
        csv.finish()
    }

    /// A card with a heading, a search field, one page of rows and a link to the export.
    pub fn card(mut self, title: &str, wishes: &Wishes, export: Option<String>, empty: &str) -> Markup {
        let has_rows = !self.rows.is_empty();
        self.search(&wishes.q);
        self.sort(&wishes.sort);
        let pages = self.rows.len().div_ceil(ROWS_PER_PAGE).max(1);
        let page = wishes.page.clamp(1, pages);
        let rows = self.rows.chunks(ROWS_PER_PAGE).nth(page - 1).unwrap_or_default();
        let columns = Vec::from_iter(self.columns.iter().filter(|column| column.shown != Shown::InExport));
        html! {
            section.card.listing {
                div.row.apart {
                    h2 { (title) }
                    form.row role="search" data-search {
                        input type="search" name="q" value=(wishes.q) placeholder="Search"
                            aria-label={ "Search " (title) } autocomplete="off";
                        input type="hidden" name="sort" value=(wishes.sort);
                        @if let Some(export) = export { a.button.quiet.small href=(export) download { "CSV" } }
                    }
                }
                @if rows.is_empty() {
                    p.empty { @if has_rows { "Nothing matches." } @else { (empty) } }
                } @else {
                    div.scroll { table {
                        thead { tr { @for column in &columns { (column.heading(wishes)) } } }
                        tbody { @for row in rows { (self.line(&columns, row)) } }
                    } }
                }
                @if pages > 1 { (pager(wishes, page, pages, self.rows.len())) }
            }
        }
    }

    fn line(&self, columns: &[&Column<'a, Row>], row: &Row) -> Markup {
        let (slot, state) = self.mark.as_ref().map(|mark| mark(row)).unzip();
        html! {
            tr data-slot=[slot] data-state=[state] {
                @for column in columns {
                    td.optional[column.shown == Shown::IfRoom] { ((column.cell)(row).draw(self.view)) }
                }
            }
        }
    }

    fn search(&mut self, words: &str) {
        let words = Vec::from_iter(words.split_whitespace().take(MAX_SEARCH_WORDS).map(str::to_lowercase));
        if words.is_empty() {
            return;
        }
        let mut line = String::new();
        self.rows.retain(|row| {
            line.clear();
            for column in &self.columns {
                line.extend([&(column.cell)(row).text(self.view), " "]);
            }
            let line = line.to_lowercase();
            words.iter().all(|word| line.contains(word))
        });
    }

    fn sort(&mut self, order: &str) {
        let Some(column) = self.columns.iter().find(|column| column.title == order.trim_start_matches('-')) else {
            return;
        };
        let key = |row: &Row| (column.cell)(row).key(self.view);
        if order.starts_with('-') {
            self.rows.sort_by_cached_key(|row| Reverse(key(row)));
        } else {
            self.rows.sort_by_cached_key(key);
        }
    }
}

impl<Row> Column<'_, Row> {
    fn heading(&self, wishes: &Wishes) -> Markup {
        let (order, next) = match wishes.sort.strip_suffix(self.title) {
            Some("") => (Some("ascending"), format!("-{}", self.title)),
            Some("-") => (Some("descending"), String::new()),
            _ => (None, self.title.into()),
        };
        html! {
            th.optional[self.shown == Shown::IfRoom] scope="col" aria-sort=[order] {
                a href=(query(&wishes.q, &next, 1)) { (self.title) }
            }
        }
    }
}

impl<'a> Cell<'a> {
    pub fn text_of(text: impl Into<Cow<'a, str>>) -> Self {
        Self::Text(text.into())
    }

    fn text(self, view: View<'a>) -> Cow<'a, str> {
        match self {
            Self::Text(text) | Self::Item(text, _) | Self::Drawn(text, _) => text,
            Self::Slot(slot) => view.board.names.slot(slot).into(),
            Self::Badge(label, _) => label.into(),
            Self::Empty | Self::Number(_) | Self::Time(_) | Self::Progress(..) => "".into(),
        }
    }

    fn key(self, view: View<'a>) -> (Option<u64>, String) {
        let number = match self {
            Self::Empty => return (None, String::new()),
            Self::Number(number) => number as u64,
            Self::Progress(part, whole) => ((part as u64) << 20).checked_div(whole as u64).unwrap_or(1 << 20),
            Self::Time(time) => time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs(),
            _ => return (Some(0), self.text(view).to_lowercase()),
        };
        (Some(number), String::new())
    }

    pub fn draw(self, view: View) -> Markup {
        html! {
            @match self {
                Self::Empty => {}
                Self::Text(text) => (text),
                Self::Number(number) => span.figure { (count(number)) },
                Self::Time(time) => time.muted title={ (utc(time)) " UTC" } datetime={ (utc(time)) "Z" } { (ago(time)) },
                Self::Slot(slot) => (view.slot_link(slot)),
                Self::Item(name, flags) => span class={ "item " (worth(flags)) } title=(worth(flags)) { (name) },
                Self::Progress(part, whole) => div.meter data-checked=(part) {
                    progress value=(part) max=(whole.max(1)) aria-hidden="true" {}
                    span.figure { (count(part)) span.muted { " / " (count(whole)) } }
                },
                Self::Badge(label, tone) => span class={ "badge " (tone) } { (label) },
                Self::Drawn(_, markup) => (markup),
            }
        }
    }
}

fn pager(wishes: &Wishes, page: usize, pages: usize, rows: usize) -> Markup {
    let link = |to: usize, label: &str| {
        let href = (to != page && (1..=pages).contains(&to)).then(|| query(&wishes.q, &wishes.sort, to));
        html! { a.button.small href=[href] { (label) } }
    };
    let (first, last) = ((page - 1) * ROWS_PER_PAGE + 1, rows.min(page * ROWS_PER_PAGE));
    html! {
        nav.row.apart.pager aria-label="Pages" {
            span.muted.small { (count(first)) "–" (count(last)) " of " (count(rows)) }
            span.row { (link(1, "First")) (link(page - 1, "Back")) (link(page + 1, "Next")) (link(pages, "Last")) }
        }
    }
}

/// The part of an address that asks a table for something.
pub(super) fn query(search: &str, sort: &str, page: usize) -> String {
    let page = if page > 1 { page.to_string() } else { String::new() };
    let pairs = [("q", search), ("sort", sort), ("page", &page)].into_iter().filter(|(_, value)| !value.is_empty());
    let pairs = pairs.map(|(name, value)| format!("{name}={}", utf8_percent_encode(value, NON_ALPHANUMERIC)));
    format!("?{}", Vec::from_iter(pairs).join("&"))
}

pub(super) fn csv_file(name: &str, content: impl Into<Body>) -> Response {
    download(name, "text/csv; charset=utf-8", content)
}
