//! A lobby's pages.

use maud::{Markup, html};
use tombolo_store::database::{JobState, OwnerId};

use super::{MAX_TITLE, Player, Standing};
use crate::shell::{Page, Visitor, copy_field};
use crate::site::parts::{counted, delete_button, file_field, heading, page};
use crate::site::{findings, jobs, rules, seeds};
use crate::worker::Rules;

pub(super) fn new_lobby() -> Page {
    let lead = "You get a link to share. Players hand in their options there, and you generate when all are ready.";
    let body = html! {
        (heading(html! { "New lobby" }, "Who wants to play?", lead))
        form.card.stack.narrow method="post" action="/lobbies" {
            (title_field(""))
            details { summary { "Rules" } (rules::fields(&Rules::default(), false)) }
            p { button.primary { "Open the lobby" } }
        }
    };
    page("New lobby", body)
}

fn title_field(title: &str) -> Markup {
    html! {
        label.field {
            span { "Name of the lobby" }
            input type="text" name="title" value=(title) required maxlength=(MAX_TITLE) placeholder="Friday night";
        }
    }
}

pub(super) fn lobby(standing: &Standing, viewer: OwnerId, visitor: &Visitor) -> Page {
    let Standing { lobby, rules, .. } = standing;
    let (path, is_organiser) = (format!("/lobby/{}", lobby.id), lobby.owner == viewer);
    let body = html! {
        (heading(html! { "Lobby" @if is_organiser { " · you organise it" } }, &lobby.title, &summary(rules)))
        div.split.lobby {
            div.stack data-live={ (path) "/live" } { (live(standing, viewer)) }
            aside.stack {
                // The script hides and shows this with the lobby, without losing a file that has been chosen.
                section #join .card.stack.tight data-needs="[data-takes-files]" hidden[!standing.takes_files()] {
                    h2 { "Join" }
                    a.button.primary href={ "/games?lobby=" (lobby.id) } { "Choose a game and options" }
                    form.stack.tight method="post" enctype="multipart/form-data" action={ (path) "/files" } {
                        (file_field("Or hand in a player file", true))
                        button { "Hand in" }
                    }
                }
                section #invite .card.stack.tight {
                    h2 { "Invite" }
                    (copy_field("The lobby’s link", &visitor.url(&path)))
                    p.muted.small { "Anyone with this link can join, and will find the room here." }
                }
                @if is_organiser {
                    details.card {
                        summary { "Name and rules" }
                        form.stack method="post" action={ (path) "/rules" } {
                            (title_field(&lobby.title))
                            (rules::fields(rules, !standing.players.is_empty()))
                            button { "Save" }
                        }
                    }
                }
            }
        }
    };
    page(&lobby.title, body).script("site/live.js")
}

fn summary(rules: &Rules) -> String {
    let hints = rules.room.get("hint_cost").map_or("10", String::as_str);
    format!("{}Hints cost {hints}%. Plando: {}.", if rules.race { "A race. " } else { "" }, rules.plando())
}

/// The part that changes by itself. It names the seed to the organiser alone, since whoever knows it can open a
/// room with a console.
pub(super) fn live(standing: &Standing, viewer: OwnerId) -> Markup {
    let Standing { lobby, players, .. } = standing;
    html! {
        @if let Some(outcome) = outcome(standing, viewer) { section #outcome .card role="status" { (outcome) } }
        section #players .card.stack.tight data-takes-files[standing.takes_files()] {
            div.row.apart {
                h2 { "Players" }
                span.row {
                    span.muted { (counted(standing.slots(), "slot")) }
                    @if lobby.open { span.badge.good { "Open" } } @else { span.badge { "Closed" } }
                }
            }
            @if players.is_empty() { p.empty { "Nobody has landed yet. Players show up here as they join." } }
            @else { ul.entries { @for player in players { (row(standing, player, viewer)) } } }
            @if lobby.owner == viewer && !standing.is_generating() { (controls(standing)) }
        }
    }
}

fn outcome(standing: &Standing, viewer: OwnerId) -> Option<Markup> {
    let is_organiser = standing.lobby.owner == viewer;
    let job = standing.job.as_ref()?;
    if !matches!(job, JobState::Done(_)) {
        return Some(jobs::progress(job));
    }
    let (seed, rooms) = standing.made.as_ref()?;
    Some(html! {
        div.stack.tight {
            h2 { @if rooms.is_empty() { "The multiworld is ready" } @else { "The room is open" } }
            @if rooms.is_empty() && !is_organiser { p.muted { "The way in shows here once the organiser opens the room." } }
            div.row {
                @if let Some(room) = rooms.last() { a.button.primary href={ "/room/" (room.id) } { "Go to the room" } }
                @else if is_organiser { (seeds::new_room_button(seed, true)) }
                @if is_organiser { a.button href={ "/seed/" (seed.id) } { "The seed’s page" } }
            }
        }
    })
}

fn row(standing: &Standing, Player { entry, report, clash: taken }: &Player, viewer: OwnerId) -> Markup {
    let lobby = &standing.lobby;
    let path = format!("/lobby/{}/files/{}", lobby.id, entry.id);
    let may_remove = if lobby.owner == viewer { !standing.is_generating() } else { standing.takes_files() };
    html! {
        li {
            div {
                @for slot in &report.slots {
                    p {
                        strong { (slot.name.as_deref().unwrap_or("A random name")) }
                        " " span.muted { (slot.game.as_deref().unwrap_or("A random game")) }
                    }
                }
                @if report.slots.is_empty() { p { strong { (entry.file_name) } } }
                @if let Some(name) = taken { p.small { (clash(name)) } }
            }
            div.row {
                @if entry.owner == viewer { span.badge.info data-own { "Yours" } }
                @if taken.is_some() { span.badge.bad { "Name taken" } } @else { (findings::badge(report)) }
                @if [lobby.owner, entry.owner].contains(&viewer) {
                    a.button.quiet.small href=(path) { @if lobby.open { "Edit" } @else { "View" } }
                    @if may_remove { (delete_button(&format!("{path}/delete"), "Remove", "Remove this file from the lobby?")) }
                }
            }
        }
    }
}

pub(super) fn clash(name: &str) -> Markup {
    html! { "Another file has the name " code { (name) } " already." }
}

fn controls(standing: &Standing) -> Markup {
    let (lobby, unsound, again) = (&standing.lobby, standing.unsound(), standing.made.is_some());
    let question = again.then_some("Make another multiworld? This lobby will then lead to the new one.");
    html! {
        div.row.controls {
            form method="post" action={ "/lobby/" (lobby.id) "/generate" } data-confirm=[question] {
                button.primary[!again] disabled[unsound > 0 || standing.players.is_empty()] {
                    @if again { "Generate again" } @else { "Generate" }
                }
            }
            form method="post" action={ "/lobby/" (lobby.id) "/door" } {
                button.quiet name="open" value=(u8::from(!lobby.open)) {
                    @if lobby.open { "Close the lobby" } @else { "Open the lobby again" }
                }
            }
            @if unsound > 0 { span.muted.small { (counted(unsound, "file")) " to mend or remove first." } }
        }
    }
}
