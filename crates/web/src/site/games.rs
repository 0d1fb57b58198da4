//! The list of games, and each game's documents.

use axum::Router;
use axum::extract::{Path, Query, State};
use axum::response::Redirect;
use axum::routing::get;
use maud::{Markup, html};
use serde::Deserialize;
use tombolo_games::{Document, GameSource};
use tombolo_store::database::Lobby;

use super::library::Installed;
use super::parts::{counted, encoded, in_words, page};
use super::{App, lobby, markdown};
use crate::shell::{Page, Problem};

pub(super) fn routes() -> Router<App> {
    Router::new()
        .route("/games", get(list))
        .route("/games/{game}", get(about))
        .route("/games/{game}/docs/{name}", get(document))
        .route("/games/{game}/info/{language}", get(info))
        .route("/tutorial/{game}/{*name}", get(tutorial))
}

/// The lobby for which a visitor is choosing, which the links between these pages carry along.
#[derive(Deserialize)]
struct Errand {
    lobby: Option<String>,
}

pub(super) fn lobby_query(lobby: Option<&Lobby>) -> String {
    lobby.map(|lobby| format!("?lobby={}", lobby.id)).unwrap_or_default()
}

async fn list(State(app): State<App>, Query(errand): Query<Errand>) -> Result<Page, Problem> {
    let lobby = lobby::named(&app, errand.lobby.as_deref()).await?;
    let body = html! {
        header.page-head {
            div {
                p.eyebrow {
                    @if let Some(lobby) = &lobby { "For " a href={ "/lobby/" (lobby.id) } { (lobby.title) } }
                    @else { (counted(app.library.playable().count(), "game")) }
                }
                h1 { "Choose your game" }
                p.lead { "Each player brings one. They need not be the same, or anything alike." }
            }
            input type="search" placeholder="Find a game" aria-label="Find a game" data-filter=".games > li";
        }
        ul.games { @for game in app.library.playable() { (card(game, &lobby_query(lobby.as_ref()))) } }
    };
    Ok(page("Games", body))
}

pub(super) fn card(game: &Installed, query: &str) -> Markup {
    let (schema, path) = (game.schema(), game.path());
    html! {
        li.card {
            h2 { a href={ (path) (query) } { (game.name()) } }
            p.about { (schema.description) }
            p.muted.small { (counted(schema.locations.all().len(), "location")) " · " (counted(schema.items.all().len(), "item")) }
            p.row.apart {
                a.button.small href={ (path) "/player-options" (query) } aria-label={ "Options for " (game.name()) } { "Set options" }
                @if matches!(game.source, GameSource::Bundled | GameSource::Manual) { span.badge.info { "Plays in the browser" } }
            }
        }
    }
}

/// A game's title and tabs. `current` is the end of this page's path.
pub(super) fn masthead(game: &Installed, current: &str, lobby: Option<&Lobby>) -> Markup {
    let query = lobby_query(lobby);
    html! {
        p.eyebrow {
            a href={ "/games" (query) } { "Games" }
            @if let Some(lobby) = lobby { " · for " a href={ "/lobby/" (lobby.id) } { (lobby.title) } }
        }
        h1 { (game.name()) }
        nav.tabs aria-label="This game" {
            @for (end, label) in [("", "About"), ("/player-options", "Options"), ("/weighted-options", "Weighted options")] {
                a href={ (game.path()) (end) (query) } aria-current=[(end == current).then_some("page")] { (label) }
            }
        }
    }
}

async fn about(
    State(app): State<App>,
    Path(game): Path<String>,
    Query(errand): Query<Errand>,
) -> Result<Page, Problem> {
    let (game, lobby) = (app.library.game(&game)?, lobby::named(&app, errand.lobby.as_deref()).await?);
    Ok(reader(game, game.documents.first(), lobby.as_ref()))
}

async fn document(
    State(app): State<App>,
    Path((game, name)): Path<(String, String)>,
    Query(errand): Query<Errand>,
) -> Result<Page, Problem> {
    let (game, lobby) = (app.library.game(&game)?, lobby::named(&app, errand.lobby.as_deref()).await?);
    let document = game.documents.iter().find(|document| document.name == name).ok_or_else(no_document)?;
    Ok(reader(game, Some(document), lobby.as_ref()))
}

fn reader(game: &Installed, shown: Option<&Document>, lobby: Option<&Lobby>) -> Page {
    let (schema, path, query) = (game.schema(), game.path(), lobby_query(lobby));
    let body = html! {
        (masthead(game, "", lobby))
        div.split {
            article.prose {
                @if let Some(document) = shown { (markdown::render(without_title(document, game), &path)) }
                @else { p { (schema.description) } p.muted { "This game comes with no documents." } }
            }
            aside.stack {
                section.card.stack.tight {
                    dl.stats {
                        div { dt { "Locations" } dd { (schema.locations.all().len()) } }
                        div { dt { "Items" } dd { (schema.items.all().len()) } }
                        div { dt { "Options" } dd { (schema.options().len()) } }
                    }
                    p.row {
                        a.button.primary href={ (path) "/player-options" (query) } { "Set options" }
                        a.button href={ (path) "/template" } { "Template" }
                    }
                }
                @if game.documents.len() > 1 {
                    nav.card aria-label="Documents" {
                        h2 { "Documents" }
                        ul.links {
                            @for document in &game.documents {
                                @let is_shown = shown.is_some_and(|shown| shown.name == document.name);
                                li {
                                    a href={ (path) "/docs/" (encoded(&document.name)) (query) }
                                        aria-current=[is_shown.then_some("page")] { (label(document, game)) }
                                }
                            }
                        }
                    }
                }
            }
        }
    };
    page(game.name(), body)
}

/// The text without a first heading that only repeats the game's name.
fn without_title<'a>(document: &'a Document, game: &Installed) -> &'a str {
    let (first, rest) = document.markdown.split_once('\n').unwrap_or_default();
    if first.strip_prefix('#').is_some_and(|title| title.trim() == game.name()) { rest } else { &document.markdown }
}

/// Archipelago names a game's overview `LANGUAGE_GAME`, and its guides `TOPIC_LANGUAGE`.
fn label(document: &Document, game: &Installed) -> String {
    let in_language = |topic: &str, language| {
        if language == "en" { in_words(topic) } else { format!("{} ({language})", in_words(topic)) }
    };
    match (document.name.split_once('_'), document.name.rsplit_once('_')) {
        _ if document.name == "README" => "Read me".into(),
        (Some((language, rest)), _) if language.len() == 2 && rest.get(..3) == game.name().get(..3) => {
            in_language("overview", language)
        }
        (_, Some((topic, language))) if language.len() == 2 => in_language(topic, language),
        _ => in_words(&document.name),
    }
}

/// Archipelago's address of a game's overview, to which documents link.
async fn info(State(app): State<App>, Path((game, language)): Path<(String, String)>) -> Result<Redirect, Problem> {
    let game = app.library.game(&game)?;
    let prefix = format!("{language}_");
    Ok(game
        .documents
        .iter()
        .find(|document| document.name.starts_with(&prefix))
        .map_or(Redirect::to(&game.path()), |d| to(game, d)))
}

/// Archipelago's address of a guide: `setup_en`, or the older `setup/en`.
async fn tutorial(State(app): State<App>, Path((game, name)): Path<(String, String)>) -> Result<Redirect, Problem> {
    let (game, name) = (app.library.game(&game)?, name.replace('/', "_"));
    game.documents
        .iter()
        .find(|document| document.name == name)
        .map(|document| to(game, document))
        .ok_or_else(no_document)
}

fn to(game: &Installed, document: &Document) -> Redirect {
    Redirect::to(&format!("{}/docs/{}", game.path(), encoded(&document.name)))
}

fn no_document() -> Problem {
    Problem::not_found("This game has no such document here.")
}
