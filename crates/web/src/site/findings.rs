//! Problems, as a list or in their place in a file.

use maud::{Markup, html};
use tombolo_options::yaml::Source;
use tombolo_store::database::PlayerFile;

use super::parts::counted;
use crate::worker::{Finding, Report};

/// The lines shown before and after one with a problem.
const CONTEXT: usize = 4;
const MAX_SHOWN_LINE: usize = 400;

/// How a report stands, in a word or two.
pub(super) fn badge(report: &Report) -> Markup {
    let more = if report.omitted > 0 { "over " } else { "" };
    match (report.errors(), report.warnings()) {
        (0, 0) => html! { span.badge.good { "Ready" } },
        (0, warnings) => html! { span.badge.warn { (more) (counted(warnings, "warning")) } },
        (errors, 0) => html! { span.badge.bad { (more) (counted(errors, "error")) } },
        (errors, _) => html! { span.badge.bad { (counted(errors, "error")) } },
    }
}

/// Findings, each with the name of its place.
pub(super) fn list<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> Markup {
    html! { @for finding in findings { (note(finding, true)) } }
}

pub(super) fn note(finding: &Finding, with_place: bool) -> Markup {
    html! {
        div.finding.(tone(finding)) {
            strong { @if finding.is_error { "Error" } @else { "Warning" } }
            @if let (Some(place), true) = (&finding.place, with_place) {
                " " span.muted { "in " (place.file_name) ", line " (place.line) }
            }
            p { (with_code(&finding.message)) }
            @if let Some(advice) = &finding.advice { p.advice { (with_code(advice)) } }
        }
    }
}

/// Every finding of a report, under the line of the file that it is about.
pub(super) fn in_place(report: &Report, files: &[PlayerFile]) -> Markup {
    let of_file = |index: Option<usize>| -> Vec<_> {
        report.findings.iter().filter(|finding| finding.place.as_ref().map(|place| place.file) == index).collect()
    };
    html! {
        (list(of_file(None)))
        @for (index, file) in files.iter().enumerate() {
            @let findings = of_file(Some(index));
            @if !findings.is_empty() && let Ok(source) = Source::decode(&file.name, &file.body) {
                figure.listing { figcaption { (file.name) } (listing(source.text(), &findings)) }
            }
        }
        @if report.omitted > 0 { p.muted { "And " (report.omitted) " more, which show once these are mended." } }
    }
}

fn listing(text: &str, findings: &[&Finding]) -> Markup {
    let line_of = |finding: &Finding| finding.place.as_ref().map_or(0, |place| place.line);
    let mut marked: Vec<_> = findings.iter().map(|finding| line_of(finding)).collect();
    marked.sort_unstable();
    let is_last_marked = marked.last() == Some(&text.split('\n').count());
    let is_shown = |number: usize| {
        let next = marked.partition_point(|line| line + CONTEXT < number);
        marked.get(next).is_some_and(|&line| line <= number + CONTEXT)
    };
    html! {
        @for (line, number) in text.strip_suffix('\n').filter(|_| !is_last_marked).unwrap_or(text).split('\n').zip(1..).filter(|&(_, number)| is_shown(number)) {
            @let here: Vec<_> = findings.iter().filter(|finding| line_of(finding) == number).collect();
            @if number > 1 && !is_shown(number - 1) { div.line.gap { span { "⋮" } } }
            div.line.(here.first().map_or("", |finding| tone(finding))) {
                span { (number) }
                code { (marked_line(line, here.first().map(|finding| **finding))) }
            }
            @for finding in here { (note(finding, false)) }
        }
    }
}

fn marked_line(line: &str, finding: Option<&Finding>) -> Markup {
    let columns = finding.and_then(|finding| finding.place.as_ref()).map_or(0..0, |place| place.columns.clone());
    // JSON comes as one long line, of which only the part around the mark is of use.
    let from = if line.len() > MAX_SHOWN_LINE { columns.start.saturating_sub(MAX_SHOWN_LINE / 4) } else { 0 };
    let to = from + MAX_SHOWN_LINE;
    let [from, start, end, to] =
        [from, columns.start, columns.end.clamp(columns.start, to), to].map(|at| line.floor_char_boundary(at));
    html! {
        @if from > 0 { "…" }
        (line[from..start])
        @if start < end { mark { (line[start..end]) } }
        (line[end..to])
        @if to < line.len() { "…" }
    }
}

fn tone(finding: &Finding) -> &'static str {
    if finding.is_error { "bad" } else { "warn" }
}

/// Text in which backticks mark code.
pub(super) fn with_code(text: &str) -> Markup {
    if !text.matches('`').count().is_multiple_of(2) {
        return html! { (text) };
    }
    // reStructuredText, in Python worlds, doubles them.
    let text = text.replace("``", "`");
    html! { @for (index, part) in text.split('`').enumerate() { @if index % 2 == 1 { code { (part) } } @else { (part) } } }
}
