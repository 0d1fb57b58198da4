//! Lobbies: the organiser shares a link, players hand in files, the organiser generates.

mod entries;
mod view;

use std::collections::HashMap;

use axum::Router;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::response::{Html, Redirect};
use axum::routing::{get, post};
use tombolo_store::database::{Entry, JobState, Lobby, OwnerId, RoomEntry, Seed};

pub(super) use self::entries::hand_in;
use super::upload::{Fields, Upload};
use super::{App, jobs, missing, parse_id, rules, seeds, to_json};
use crate::shell::{Page, Problem, Session, Visitor};
use crate::worker::{Report, Rules};

const MAX_TITLE: usize = 80;

pub(super) fn routes() -> Router<App> {
    Router::new()
        .route("/lobbies", get(async || view::new_lobby()).post(create))
        .route("/lobby/{lobby}", get(show))
        .route("/lobby/{lobby}/live", get(live))
        .route("/lobby/{lobby}/rules", post(change))
        .route("/lobby/{lobby}/door", post(open_or_close))
        .route("/lobby/{lobby}/generate", post(generate))
        .route("/lobby/{lobby}/delete", post(delete))
        .merge(entries::routes())
}

/// A lobby with all that its page shows.
struct Standing {
    lobby: Lobby,
    rules: Rules,
    players: Vec<Player>,
    job: Option<JobState>,
    /// Once generated: the seed, and the organiser's rooms of it.
    made: Option<(Seed, Vec<RoomEntry>)>,
}

/// One file of a lobby.
struct Player {
    entry: Entry,
    report: Report,
    /// A name that another file has too.
    clash: Option<String>,
}

impl Standing {
    async fn load(app: &App, lobby: Lobby) -> Result<Standing, Problem> {
        let job = job_of(app, &lobby).await?;
        let mut made = None;
        if let Some(JobState::Done(seed)) = job
            && let Some(seed) = app.database.seed(seed).await?
        {
            let rooms = seeds::rooms_of(app, &seed, lobby.owner).await?;
            made = Some((seed, rooms));
        }
        Ok(Standing { rules: rules_of(&lobby), players: players_of(app, &lobby).await?, job, made, lobby })
    }

    fn is_generating(&self) -> bool {
        self.job.as_ref().is_some_and(jobs::is_under_way)
    }

    fn takes_files(&self) -> bool {
        self.lobby.open && !self.is_generating()
    }

    fn slots(&self) -> usize {
        self.players.iter().map(|player| player.report.slots.len()).sum()
    }

    /// How many files stand in the way of generating.
    fn unsound(&self) -> usize {
        self.players.iter().filter(|player| player.report.errors() > 0 || player.clash.is_some()).count()
    }
}

async fn job_of(app: &App, lobby: &Lobby) -> Result<Option<JobState>, Problem> {
    match lobby.job {
        Some(job) => jobs::state(app, job).await,
        None => Ok(None),
    }
}

async fn players_of(app: &App, lobby: &Lobby) -> Result<Vec<Player>, Problem> {
    let entries = app.database.entries(lobby.id).await?.into_iter();
    let mut players: Vec<_> =
        entries.map(|entry| Player { report: Report::from_stored(&entry.report), entry, clash: None }).collect();
    // The name is the first comer's.
    let mut holders = HashMap::new();
    for player in &mut players {
        for slot in &player.report.slots {
            if slot.identity().is_some_and(|name| *holders.entry(name).or_insert(player.entry.id) != player.entry.id) {
                player.clash.clone_from(&slot.name);
            }
        }
    }
    Ok(players)
}

pub(super) fn rules_of(lobby: &Lobby) -> Rules {
    serde_json::from_str(&lobby.settings).unwrap_or_default()
}

async fn find(app: &App, id: &str) -> Result<Lobby, Problem> {
    app.database.lobby(parse_id(id, "lobby")?).await?.ok_or_else(|| missing("lobby"))
}

/// The lobby whose id or whole link is given, if one is.
pub(super) async fn named(app: &App, link: Option<&str>) -> Result<Option<Lobby>, Problem> {
    let Some(link) = link.map(str::trim).filter(|link| !link.is_empty()) else { return Ok(None) };
    let id = link.rsplit("/lobby/").next().and_then(|rest| rest.split(['/', '?', '#']).next());
    find(app, id.unwrap_or_default()).await.map(Some)
}

async fn organised_by(app: &App, id: &str, owner: OwnerId) -> Result<Lobby, Problem> {
    let lobby = find(app, id).await?;
    if lobby.owner == owner { Ok(lobby) } else { Err(Problem::forbidden("Only the lobby's organiser can do this.")) }
}

pub(super) fn back_to(lobby: &Lobby) -> Redirect {
    Redirect::to(&format!("/lobby/{}", lobby.id))
}

fn title_in(fields: &Fields) -> String {
    let title: String = fields.text("title").chars().filter(|c| !c.is_control()).take(MAX_TITLE).collect();
    if title.trim().is_empty() { "A multiworld".into() } else { title.trim().into() }
}

async fn create(State(app): State<App>, session: Session, upload: Upload) -> Result<Redirect, Problem> {
    let rules = to_json(&rules::read(&upload.fields, Rules::default())?)?;
    let lobby = app.database.create_lobby(session.owner(), title_in(&upload.fields), rules).await?;
    Ok(Redirect::to(&format!("/lobby/{lobby}")))
}

async fn show(
    State(app): State<App>,
    session: Session,
    visitor: Visitor,
    Path(id): Path<String>,
) -> Result<Page, Problem> {
    Ok(view::lobby(&Standing::load(&app, find(&app, &id).await?).await?, session.owner(), &visitor))
}

async fn live(State(app): State<App>, session: Session, Path(id): Path<String>) -> Result<Html<String>, Problem> {
    Ok(Html(view::live(&Standing::load(&app, find(&app, &id).await?).await?, session.owner()).into_string()))
}

async fn change(
    State(app): State<App>,
    session: Session,
    Path(id): Path<String>,
    upload: Upload,
) -> Result<Redirect, Problem> {
    let lobby = organised_by(&app, &id, session.owner()).await?;
    let (before, title) = (rules_of(&lobby), title_in(&upload.fields));
    let rules = rules::read(&upload.fields, before.clone())?;
    if rules.plando() != before.plando() && !app.database.entries(lobby.id).await?.is_empty() {
        return Err(conflict("Plando cannot change while the lobby holds files, which were checked against it."));
    }
    app.database.update_lobby(lobby.id, title, to_json(&rules)?, lobby.open).await?;
    Ok(back_to(&lobby))
}

async fn open_or_close(
    State(app): State<App>,
    session: Session,
    Path(id): Path<String>,
    upload: Upload,
) -> Result<Redirect, Problem> {
    let lobby = organised_by(&app, &id, session.owner()).await?;
    let open = upload.fields.text("open") == "1";
    app.database.update_lobby(lobby.id, lobby.title.clone(), lobby.settings.clone(), open).await?;
    Ok(back_to(&lobby))
}

async fn generate(State(app): State<App>, session: Session, Path(id): Path<String>) -> Result<Redirect, Problem> {
    let standing = Standing::load(&app, organised_by(&app, &id, session.owner()).await?).await?;
    let Standing { lobby, rules, .. } = &standing;
    if standing.players.is_empty() {
        return Err(conflict("The lobby has no players yet."));
    }
    if standing.unsound() > 0 {
        return Err(conflict("Some files have errors. Have them mended, or remove them."));
    }
    // A second click finds the first one's job.
    if !standing.is_generating() {
        jobs::enqueue(&app, lobby.owner, Some(lobby.id), rules, app.database.lobby_files(lobby.id).await?).await?;
    }
    Ok(back_to(lobby))
}

async fn delete(State(app): State<App>, session: Session, Path(id): Path<String>) -> Result<Redirect, Problem> {
    app.database.delete_lobby(organised_by(&app, &id, session.owner()).await?.id).await?;
    Ok(Redirect::to("/user-content"))
}

fn conflict(text: impl Into<String>) -> Problem {
    Problem::new(StatusCode::CONFLICT, text)
}
