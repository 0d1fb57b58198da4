//! The files in a lobby. Each is for the eyes and hands of its player and the organiser.

use axum::Router;
use axum::extract::{Path, State};
use axum::response::{Redirect, Response};
use axum::routing::{get, post};
use maud::html;
use tombolo_options::yaml::Source;
use tombolo_store::database::{EntryId, Lobby, OwnerId, PlayerFile, Refusal};

use super::{Player, back_to, conflict, find, job_of, players_of, rules_of, view};
use crate::shell::{Page, Problem, Session, download};
use crate::site::parts::{editor, heading, page};
use crate::site::upload::{Upload, no_files, too_many_slots};
use crate::site::{App, findings, jobs, missing, parse_id, to_json};
use crate::worker::Report;

pub(super) fn routes() -> Router<App> {
    Router::new()
        .route("/lobby/{lobby}/files", post(submit))
        .route("/lobby/{lobby}/files/{entry}", get(show).post(replace))
        .route("/lobby/{lobby}/files/{entry}/download", get(save))
        .route("/lobby/{lobby}/files/{entry}/delete", post(delete))
}

/// Stores checked files. One with the file name and the slot names of the sender's earlier one takes its place.
pub(crate) async fn hand_in(
    app: &App,
    lobby: &Lobby,
    owner: OwnerId,
    files: Vec<(PlayerFile, Report)>,
) -> Result<Vec<EntryId>, Problem> {
    let names = |report: &Report| report.slots.iter().map(|slot| slot.identity()).collect::<Option<Vec<_>>>();
    let mut players = players_of(app, lobby).await?;
    let mut placed = Vec::new();
    for (file, report) in files {
        let is_earlier = |player: &Player| {
            // A file that could not be read has no names to compare.
            let is_same = names(&player.report).is_some_and(|known| known.is_empty() || Some(known) == names(&report));
            player.entry.owner == owner && player.entry.file_name == file.name && is_same
        };
        let earlier = players.iter().position(is_earlier).map(|index| players.remove(index).entry.id);
        placed.push((earlier, file, report));
    }
    store(app, lobby, owner, &players, placed).await
}

/// `others` are the players whose files stay.
async fn store(
    app: &App,
    lobby: &Lobby,
    owner: OwnerId,
    others: &[Player],
    files: Vec<(Option<EntryId>, PlayerFile, Report)>,
) -> Result<Vec<EntryId>, Problem> {
    ensure_idle(app, lobby).await?;
    let reports = others.iter().map(|player| &player.report).chain(files.iter().map(|(.., report)| report));
    let limit = app.config.max_slots;
    if reports.map(|report| report.slots.len().max(1)).sum::<usize>() > limit {
        return Err(too_many_slots(limit));
    }
    let mut stored = Vec::new();
    for (replaced, file, report) in files {
        let max_entries = u32::try_from(limit).unwrap_or(u32::MAX);
        let put = app.database.put_entry(lobby.id, owner, replaced, file, to_json(&report)?, max_entries).await?;
        stored.push(put.map_err(|refusal| match refusal {
            Refusal::Closed => closed(),
            Refusal::Full => too_many_slots(limit),
            _ => missing("file"),
        })?);
    }
    Ok(stored)
}

async fn ensure_idle(app: &App, lobby: &Lobby) -> Result<(), Problem> {
    match job_of(app, lobby).await? {
        Some(job) if jobs::is_under_way(&job) => Err(conflict("The lobby is being generated, so its files are fixed.")),
        _ => Ok(()),
    }
}

fn closed() -> Problem {
    conflict("This lobby is closed. Ask its organiser to open it again.")
}

async fn checked(app: &App, lobby: &Lobby, upload: &mut Upload) -> Result<Vec<(PlayerFile, Report)>, Problem> {
    if !lobby.open {
        return Err(closed());
    }
    let files = upload.player_files(app).await?;
    if files.is_empty() {
        return Err(no_files());
    }
    let reports = app.check(&files, &rules_of(lobby), true).await?;
    Ok(files.into_iter().zip(reports).collect())
}

fn to_entry(lobby: &Lobby, entry: EntryId) -> Redirect {
    Redirect::to(&format!("/lobby/{}/files/{entry}", lobby.id))
}

async fn submit(
    State(app): State<App>,
    session: Session,
    Path(id): Path<String>,
    mut upload: Upload,
) -> Result<Redirect, Problem> {
    let lobby = find(&app, &id).await?;
    let files = checked(&app, &lobby, &mut upload).await?;
    let has_findings = files.iter().any(|(_, report)| !report.findings.is_empty());
    Ok(match hand_in(&app, &lobby, session.owner(), files).await?[..] {
        [only] if has_findings => to_entry(&lobby, only),
        _ => back_to(&lobby),
    })
}

/// The lobby, the file in the address if it is the visitor's to see, and the other files.
async fn open(
    app: &App,
    session: &Session,
    (lobby, entry): (String, String),
) -> Result<(Lobby, Player, Vec<Player>), Problem> {
    let (lobby, entry) = (find(app, &lobby).await?, parse_id::<EntryId>(&entry, "file")?);
    let mut players = players_of(app, &lobby).await?;
    let index = players.iter().position(|player| player.entry.id == entry).ok_or_else(|| missing("file"))?;
    let player = players.remove(index);
    if ![lobby.owner, player.entry.owner].contains(&session.owner()) {
        return Err(Problem::forbidden("This file is only for its player and the organiser."));
    }
    Ok((lobby, player, players))
}

async fn content(app: &App, lobby: &Lobby, player: &Player) -> Result<PlayerFile, Problem> {
    app.database.entry_file(lobby.id, player.entry.id).await?.ok_or_else(|| missing("file"))
}

async fn show(State(app): State<App>, session: Session, Path(ids): Path<(String, String)>) -> Result<Page, Problem> {
    let (lobby, player, _) = open(&app, &session, ids).await?;
    let file = content(&app, &lobby, &player).await?;
    let (home, source) = (format!("/lobby/{}", lobby.id), Source::decode(&file.name, &file.body).ok());
    let path = format!("{home}/files/{}", player.entry.id);
    let body = html! {
        (heading(html! { a href=(home) { (lobby.title) } }, &file.name, ""))
        div.stack {
            @if let Some(name) = &player.clash { p.notice.bad { (view::clash(name)) } }
            @if player.report.errors() > 0 {
                p.notice.bad { strong { "This file is in the lobby, but it has errors." } " Nobody can start until it is mended or removed." }
            } @else if player.clash.is_none() {
                p.notice.good { strong { "This file is in the lobby, and ready." } " " a href=(home) { "Back to the lobby" } }
            }
            (findings::in_place(&player.report, std::slice::from_ref(&file)))
            form.card.stack method="post" enctype="multipart/form-data" action=(path) {
                input type="hidden" name="file_name" value=(file.name);
                (editor("Edit it here", source.as_ref().map_or("", Source::text)))
                label.field { span { "Or replace it with another file" } input type="file" name="file" accept=".yaml,.yml,.json,.txt"; }
                p.row {
                    button.primary disabled[!lobby.open] { @if lobby.open { "Save and check" } @else { "The lobby is closed" } }
                    a.button href={ (path) "/download" } { "Download" }
                }
            }
        }
    };
    Ok(page(&file.name, body))
}

async fn replace(
    State(app): State<App>,
    session: Session,
    Path(ids): Path<(String, String)>,
    mut upload: Upload,
) -> Result<Redirect, Problem> {
    let (lobby, Player { entry, .. }, others) = open(&app, &session, ids).await?;
    let Ok([(file, report)]) = <[_; 1]>::try_from(checked(&app, &lobby, &mut upload).await?) else {
        return Err(Problem::bad_request("One file is replaced by one file."));
    };
    let next = if report.findings.is_empty() { back_to(&lobby) } else { to_entry(&lobby, entry.id) };
    store(&app, &lobby, entry.owner, &others, vec![(Some(entry.id), file, report)]).await?;
    Ok(next)
}

async fn save(
    State(app): State<App>,
    session: Session,
    Path(ids): Path<(String, String)>,
) -> Result<Response, Problem> {
    let (lobby, player, _) = open(&app, &session, ids).await?;
    let file = content(&app, &lobby, &player).await?;
    Ok(download(&file.name, "application/yaml", file.body))
}

async fn delete(
    State(app): State<App>,
    session: Session,
    Path(ids): Path<(String, String)>,
) -> Result<Redirect, Problem> {
    let (lobby, player, _) = open(&app, &session, ids).await?;
    ensure_idle(&app, &lobby).await?;
    if !lobby.open && lobby.owner != session.owner() {
        return Err(closed());
    }
    app.database.delete_entry(lobby.id, player.entry.id).await?;
    Ok(back_to(&lobby))
}
