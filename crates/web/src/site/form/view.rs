//! The options form as a page.

use maud::{Markup, html};
use tombolo_options::{Keys, Kind, Names, Range};

use super::control::{Control, Question};
use super::{Form, Style};
use crate::shell::Page;
use crate::site::findings::{note, with_code};
use crate::site::games;
use crate::site::parts::{self, counted, encoded, in_words};
use crate::site::upload::Fields;

/// Help that is longer than this is folded after its first paragraph.
const SHORT_HELP: usize = 260;
/// Choices stand side by side if they fit a phone: in this many letters, with three for the gap after each.
const SEGMENTS_WIDTH: usize = 39;

pub(super) fn page(form: &Form) -> Page {
    let (schema, lobby) = (form.game.schema(), form.lobby.as_ref());
    let tab = if form.style == Style::Plain { "/player-options" } else { "/weighted-options" };
    let path = format!("{}{tab}", form.game.path());
    let has_findings =
        |question: &Question| form.findings.iter().any(|(about, _)| *about == Some(&question.option.name));
    let body = html! {
        (games::masthead(form.game, tab, lobby))
        form #options .stack method="post" action=(path) {
            @if let Some(preset) = form.preset { input type="hidden" name="preset" value=(preset.name); }
            (objections(form))
            section.card.stack.tight {
                div.row.apart.start {
                    label.field {
                        span { "Your name in the game" }
                        input type="text" name="name" value=(form.fields.text("name")) required maxlength="16" autocomplete="nickname";
                    }
                    (presets(form, &path))
                }
                @if form.style == Style::Weighted {
                    p.muted { "One value of each option is drawn, in proportion to the weights. A weight of 0 means never." }
                }
            }
            @for (heading, questions) in &form.groups {
                @let is_folded = schema.collapsed_groups.iter().any(|group| group == heading) || questions.iter().all(picks_from_game);
                details.card.group open[!is_folded || questions.iter().any(has_findings)] {
                    summary { h2 { (heading) } span.muted.small { (counted(questions.len(), "option")) } }
                    @for question in questions { (row(form, question)) }
                }
            }
            div.actions {
                @if let Some(lobby) = lobby {
                    input type="hidden" name="lobby" value=(lobby.id);
                    button.primary name="action" value="lobby" { "Join the lobby" }
                    button name="action" value="export" { "Export YAML" }
                } @else {
                    button.primary name="action" value="export" { "Export YAML" }
                    button name="action" value="alone" { "Play alone" }
                    span.copy {
                        input type="text" name="lobby" value=(form.fields.text("lobby")) placeholder="A lobby’s link" aria-label="A lobby’s link";
                        button name="action" value="lobby" { "Join" }
                    }
                }
            }
        }
        (suggestions("items", everything_in(&schema.items)))
        (suggestions("locations", everything_in(&schema.locations)))
    };
    parts::page(format!("Options for {}", schema.name), body).script("site/options.js")
}

/// Whether it is one of the rarely used options about single items and locations.
fn picks_from_game(question: &Question) -> bool {
    matches!(question.option.kind, Kind::ItemLinks | Kind::PlandoItems)
        || matches!(question.control, Control::Names(Keys::Items | Keys::Locations) | Control::Counts(Keys::Items))
}

fn objections(form: &Form) -> Markup {
    let mut options: Vec<_> =
        form.findings.iter().filter(|(_, finding)| finding.is_error).filter_map(|(about, _)| *about).collect();
    options.dedup();
    html! {
        @if !options.is_empty() {
            p.notice.bad role="alert" {
                strong { "Not yet." } " Have another look at "
                @for (index, option) in options.iter().filter_map(|name| form.game.schema().option(name)).enumerate() {
                    @if index > 0 { ", " }
                    a href={ "#option-" (encoded(&option.name)) } { (option.display_name) }
                }
                "."
            }
        }
        @for (_, finding) in form.findings.iter().filter(|(about, _)| about.is_none()) { (note(finding, false)) }
    }
}

fn presets(form: &Form, path: &str) -> Markup {
    let lobby = form.lobby.as_ref().map(|lobby| format!("&lobby={}", lobby.id)).unwrap_or_default();
    let (presets, current) = (&form.game.schema().presets, form.preset.map_or("", |preset| &preset.name));
    html! {
        @if !presets.is_empty() {
            nav.field aria-label="Presets" {
                span { "Start from" }
                div.row.presets {
                    @for name in [""].into_iter().chain(presets.iter().map(|preset| &*preset.name)) {
                        a.button.small href={ (path) "?preset=" (encoded(name)) (lobby) } aria-current=[(name == current).then_some("true")] {
                            @if name.is_empty() { "The defaults" } @else { (name) }
                        }
                    }
                }
            }
        }
    }
}

fn row(form: &Form, question: &Question) -> Markup {
    let (option, fields) = (question.option, &form.fields);
    let id = format!("option-{}", encoded(&option.name));
    let label = &option.display_name;
    let lines = |hint: &str, picker: Option<&str>, list: Option<&str>| {
        let text = fields.text(&question.typed());
        html! {
            textarea.code name=(question.typed()) rows=(text.lines().count().clamp(2, 10)) aria-label=(label) placeholder=(hint)
                spellcheck="false" data-picker=[picker] data-list=[list] { (text) }
        }
    };
    let picker = |keys: &Keys, hint: &str, kind: &str| match keys {
        Keys::Items => lines(hint, Some(kind), Some("items")),
        Keys::Locations => lines(hint, Some(kind), Some("locations")),
        Keys::Listed(names) | Keys::ListedAnyCase(names) => {
            let list = format!("{id}-names");
            html! { (lines(hint, Some(kind), Some(&list))) (suggestions(&list, names.iter().map(String::as_str))) }
        }
        _ => lines(hint, Some(kind), None),
    };
    html! {
        div.question id=(id) role="group" aria-labelledby={ (id) "-label" } {
            div { h3 id={ (id) "-label" } { (label) } (help(option.doc.trim())) }
            div.answer {
                @match question.control {
                    Control::One => (one(question, fields)),
                    Control::Weights => (weights(question, fields)),
                    Control::Ticks(names) => div.row.ticks {
                        @let ticked = fields.all(&question.chosen());
                        @for name in names {
                            label.tick { input type="checkbox" name=(question.chosen()) value=(name) checked[ticked.contains(&&**name)]; (name) }
                        }
                    }
                    Control::Names(keys) => (picker(keys, "One name on each line", if matches!(option.kind, Kind::Set(_)) { "set" } else { "list" })),
                    Control::Counts(keys) => (picker(keys, "Name: count", "counts")),
                    Control::Yaml => { (lines("", None, None)) small.muted { "Written as YAML." } }
                }
                @for (_, finding) in form.findings.iter().filter(|(about, _)| *about == Some(&option.name)) { (note(finding, false)) }
            }
        }
    }
}

fn help(doc: &str) -> Markup {
    let parts = doc.split_once("\n\n").or_else(|| doc.split_once(".\n")).filter(|_| doc.len() > SHORT_HELP);
    html! {
        @if let Some((first, rest)) = parts {
            p.help { (with_code(doc[..=first.len()].trim_end())) }
            details.more { summary { "More" } p.help { (with_code(rest.trim())) } }
        } @else if !doc.is_empty() {
            p.help { (with_code(doc)) }
        }
    }
}

fn offer_label(kind: &Kind, value: &str, number: Option<i64>) -> String {
    match (kind, value, number) {
        (Kind::Toggle, "true", _) => "On".into(),
        (Kind::Toggle, "false", _) => "Off".into(),
        (_, _, Some(number)) => format!("{} ({number})", in_words(value)),
        (Kind::Range(_), ..) if let Some(bounds) = value.strip_prefix("random-range-") => {
            let (lean, bounds) = bounds.split_at(bounds.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
            format!("Random, {}{}", lean.replace('-', " "), bounds.replacen('-', " to ", 1))
        }
        (Kind::Range(_), ..) => in_words(&value.replace("random-", "random, ")),
        _ => in_words(value),
    }
}

fn one(question: &Question, fields: &Fields) -> Markup {
    let (kind, label) = (&question.option.kind, &question.option.display_name);
    let (chosen, typed) = (fields.text(&question.chosen()), fields.text(&question.typed()));
    // A default may be spelt in a way that is not on offer, such as a narrower random range.
    let own = (!chosen.is_empty() && !question.is_offered(chosen)).then(|| (chosen, chosen.to_owned(), None));
    let offers = question.offers.iter().filter(|(value, _)| !value.starts_with("random-range") || value == chosen);
    let offers: Vec<_> =
        offers.map(|(value, number)| (&**value, offer_label(kind, value, *number), *number)).chain(own).collect();
    let select = |other: Option<&str>| {
        html! {
            select name=(question.chosen()) aria-label=(label) {
                @if let Some(other) = other { option value="" { (other) } }
                @for (value, label, number) in &offers { option value=(value) data-number=[number] selected[*value == chosen] { (label) } }
            }
        }
    };
    let text =
        html! { input type="text" name=(question.typed()) value=(typed) aria-label={ (label) ": your own text" }; };
    match kind {
        Kind::Range(Range { min, max, .. }) => {
            let named = offers.iter().find(|(value, ..)| *value == chosen).and_then(|(.., number)| *number);
            let number = typed.parse().ok().or(named).unwrap_or(*min).max(*min).min(*max);
            html! {
                div.range {
                    input type="range" min=(min) max=(max) value=(number) tabindex="-1" aria-hidden="true" hidden;
                    input type="number" name=(question.typed()) min=(min) max=(max) required aria-label={ (label) ": the number" }
                        value=(if typed.is_empty() { number.to_string() } else { typed.to_owned() });
                    (select(Some("This number")))
                }
            }
        }
        _ if offers.is_empty() => text,
        _ if question.is_open() => html! { div.either { (select(Some("Your own text"))) (text) } },
        _ if offers.iter().map(|(_, label, _)| label.len() + 3).sum::<usize>() <= SEGMENTS_WIDTH => html! {
            div.segments {
                @for (value, label, _) in &offers {
                    label { input type="radio" name=(question.chosen()) value=(value) checked[*value == chosen]; span { (label) } }
                }
            }
        },
        _ => select(None),
    }
}

fn weights(question: &Question, fields: &Fields) -> Markup {
    let kind = &question.option.kind;
    let (values, weights) = (fields.all(&question.chosen()), fields.all(&question.typed()));
    let rows = values.into_iter().zip(weights).filter(|&row| row != ("", "0"));
    let hint =
        if let Kind::Range(range) = kind { format!("{} to {}", range.min, range.max) } else { "Your own text".into() };
    html! {
        div.weights {
            @for (value, weight) in rows.chain(question.is_open().then_some(("", "0"))) {
                @let offer = question.offers.iter().find(|(offer, _)| offer == value);
                @let label = offer.map(|(value, number)| offer_label(kind, value, *number));
                div.weight {
                    @if let Some(label) = &label { span { (label) input type="hidden" name=(question.chosen()) value=(value); } }
                    @else { input type="text" name=(question.chosen()) value=(value) placeholder=(hint) aria-label="A value of your own"; }
                    input type="range" min="0" max="50" value=(weight) tabindex="-1" aria-hidden="true" hidden;
                    input type="number" name=(question.typed()) min="0" value=(weight)
                        aria-label={ "Weight of " (label.as_deref().unwrap_or("your own value")) };
                    span.share {}
                }
            }
        }
    }
}

fn everything_in(names: &Names) -> impl Iterator<Item = &str> {
    names.group_names().filter(|group| !names.all().contains(*group)).chain(names.all().iter().map(String::as_str))
}

fn suggestions<'a>(id: &str, names: impl Iterator<Item = &'a str>) -> Markup {
    html! { datalist id=(id) { @for name in names { option value=(name) {} } } }
}
