//! Small pieces that several pages use.

use std::time::SystemTime;

use maud::{Markup, html};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::shell::Page;

/// A page with the site's styles.
pub(super) fn page(title: impl Into<String>, body: Markup) -> Page {
    Page::new(title, body).style("site/site.css")
}

pub(super) fn heading(eyebrow: Markup, title: &str, lead: &str) -> Markup {
    html! {
        header.page-head {
            div {
                p.eyebrow { (eyebrow) }
                h1 { (title) }
                @if !lead.is_empty() { p.lead { (lead) } }
            }
        }
    }
}

/// Text as one segment of a path, or as a value in a query.
pub(super) fn encoded(text: &str) -> String {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_');
    utf8_percent_encode(text, RESERVED).to_string()
}

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A moment, which the browser shows in its own zone.
pub(super) fn moment(time: SystemTime) -> Markup {
    html! { time datetime=(humantime::format_rfc3339_seconds(time)) data-local { (httpdate::fmt_http_date(time)) } }
}

/// A button that deletes something, after a question.
pub(super) fn delete_button(action: &str, label: &str, question: &str) -> Markup {
    html! { form method="post" action=(action) data-confirm=(question) { button.quiet.danger.small { (label) } } }
}

/// The field for player files.
pub(super) fn file_field(label: &str, required: bool) -> Markup {
    html! {
        label.field {
            span { (label) }
            input type="file" name="file" multiple required[required] accept=".yaml,.yml,.json,.txt,.zip";
        }
    }
}

/// The field in which a player file is typed.
pub(super) fn editor(label: &str, text: &str) -> Markup {
    html! {
        label.field {
            span { (label) }
            // A browser drops a line end that follows the tag.
            textarea.code name="text" rows="14" spellcheck="false" autocapitalize="off" wrap="off"
                placeholder="name: Ada\ngame: ChecksFinder\nChecksFinder: {}" { "\n" (text) }
        }
    }
}

/// `snake_case` as words.
pub(super) fn in_words(name: &str) -> String {
    let mut letters = name.chars().map(|c| if c == '_' { ' ' } else { c });
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
