//! The front page.

use axum::extract::State;
use maud::{PreEscaped, html};

use super::parts::counted;
use super::{App, games, parts};
use crate::shell::Page;

/// Inline, so that it takes the stylesheet's colours.
const CHART: &str = include_str!("../../assets/site/chart.svg");
const GAMES_SHOWN: usize = 3;
const STEPS: [(&str, &str); 3] = [
    (
        "Gather",
        "Open a lobby and share its link. Each player picks a game and its options, and sees at once if anything is wrong.",
    ),
    (
        "Shuffle",
        "Everyone’s items are dealt across everyone’s games, and the result is played through to prove that all can finish.",
    ),
    (
        "Play",
        "Join the room with any Archipelago client, or right in the browser. The tracker shows who is stuck and who holds the key.",
    ),
];

pub(super) async fn page(State(app): State<App>) -> Page {
    let body = html! {
        section.hero {
            div {
                p.eyebrow { "A multiworld randomizer" }
                h1 { "Every game is an island. " em { "Until now." } }
                p.lead {
                    "Your sword lies in a friend’s game, and their key in yours. "
                    "Tombolo lays the sandbar between them, for an evening or for months."
                }
                p.row { a.button.primary href="/lobbies" { "Open a lobby" } a.button href="/games" { "Browse the games" } }
                p.muted.small { "Have a zip from Archipelago? " a href="/uploads" { "Host it here" } "." }
            }
            (PreEscaped(CHART))
        }
        section aria-label="How it works" {
            ol.steps { @for (title, text) in STEPS { li { h2 { (title) } p { (text) } } } }
        }
        section {
            div.page-head.shelf-head {
                h2 { "On these shores" }
                a href="/games" { "All " (counted(app.library.playable().count(), "game")) }
            }
            ul.games { @for game in app.library.playable().take(GAMES_SHOWN) { (games::card(game, "")) } }
        }
    };
    parts::page("Multiworld randomizer", body)
}
