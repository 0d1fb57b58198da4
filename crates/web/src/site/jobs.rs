//! Generating from uploaded player files, and waiting for it.

use axum::Router;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Redirect, Response};
use axum::routing::get;
use maud::{Markup, html};
use tombolo_store::database::{JobId, JobState, LobbyId, OwnerId, PlayerFile};

use super::parts::{counted, heading, page};
use super::upload::{Upload, no_files};
use super::{App, findings, missing, parse_id, rules, to_json};
use crate::shell::{Problem, Session};
use crate::worker::{Report, Rules, Step};

const MAX_JOBS_OF_OWNER: u64 = 5;
const MAX_JOBS: u64 = 200;

pub(super) fn routes() -> Router<App> {
    Router::new()
        .route("/generate", get(async || Redirect::to("/uploads")).post(generate))
        .route("/wait/{job}", get(wait))
        .route("/wait/{job}/live", get(live))
}

/// Puts a generation in the queue, unless that is full.
pub(super) async fn enqueue(
    app: &App,
    owner: OwnerId,
    lobby: Option<LobbyId>,
    rules: &Rules,
    files: Vec<PlayerFile>,
) -> Result<JobId, Problem> {
    if app.database.unfinished_jobs(Some(owner)).await? >= MAX_JOBS_OF_OWNER {
        let text = format!("You have {MAX_JOBS_OF_OWNER} generations waiting. Let one of them finish first.");
        return Err(Problem::new(StatusCode::TOO_MANY_REQUESTS, text));
    }
    if app.database.unfinished_jobs(None).await? >= MAX_JOBS {
        return Err(Problem::new(StatusCode::SERVICE_UNAVAILABLE, "The queue is full. Try again in a few minutes."));
    }
    let job = app.database.enqueue_job(owner, lobby, to_json(rules)?, files).await?;
    app.job_added.notify_one();
    Ok(job)
}

async fn generate(State(app): State<App>, session: Session, mut upload: Upload) -> Result<Response, Problem> {
    let rules = rules::read(&upload.fields, Rules { honours_meta: true, ..Rules::default() })?;
    let files = upload.player_files(&app).await?;
    if files.is_empty() {
        return Err(no_files());
    }
    let report = app.check_together(&files, &rules).await?;
    if report.errors() > 0 {
        let body = html! {
            (heading(html! { "Generate" }, "These files need mending", "Nothing was generated."))
            div.stack { (findings::in_place(&report, &files)) p { button type="button" data-back { "Go back" } } }
        };
        return Ok((StatusCode::BAD_REQUEST, page("These files need mending", body)).into_response());
    }
    let job = enqueue(&app, session.owner(), None, &rules, files).await?;
    Ok(Redirect::to(&format!("/wait/{job}")).into_response())
}

/// How a job stands. Its seed can outlast it.
pub(super) async fn state(app: &App, job: JobId) -> Result<Option<JobState>, Problem> {
    if let Some(job) = app.database.job(job).await? {
        return Ok(Some(job.state));
    }
    Ok(app.database.seed(job.into()).await?.map(|seed| JobState::Done(seed.id)))
}

async fn wait(State(app): State<App>, Path(job): Path<String>) -> Result<Response, Problem> {
    let job = parse_id(&job, "generation")?;
    let state = state(&app, job).await?.ok_or_else(|| missing("generation"))?;
    if let JobState::Done(seed) = state {
        return Ok(Redirect::to(&format!("/seed/{seed}")).into_response());
    }
    let body = html! {
        (heading(html! { "Generate" }, "Shuffling your worlds", "You can close this page and come back to its address."))
        div.card data-live={ "/wait/" (job) "/live" } aria-live="polite" { (waiting(&state)) }
    };
    Ok(page("Generating", body).script("site/live.js").into_response())
}

async fn live(State(app): State<App>, Path(job): Path<String>) -> Result<Html<String>, Problem> {
    let state = state(&app, parse_id(&job, "generation")?).await?.ok_or_else(|| missing("generation"))?;
    Ok(Html(waiting(&state).into_string()))
}

fn waiting(state: &JobState) -> Markup {
    html! {
        @if let JobState::Done(seed) = state { a href={ "/seed/" (seed) } data-follow { "The seed is ready." } }
        (progress(state))
    }
}

pub(super) fn is_under_way(state: &JobState) -> bool {
    matches!(state, JobState::Queued { .. } | JobState::Running { .. })
}

/// How far a job has come, or why it failed.
pub(super) fn progress(state: &JobState) -> Markup {
    let bar = |step: Step, aside: String| {
        html! {
            div.working data-hurry {
                p.row.apart { strong { (step.label) "…" } span.muted.small { (aside) } }
                progress value=(step.number) max=(step.of + 1) aria-label="Generation" {}
            }
        }
    };
    let before = |label: &str| Step { label: label.into(), ..Step::default() };
    match state {
        JobState::Queued { ahead } => {
            let ahead = usize::try_from(*ahead).unwrap_or(usize::MAX);
            bar(before("Waiting for a generator"), format!("{} ahead", counted(ahead, "job")))
        }
        JobState::Running { progress } => match serde_json::from_str::<Step>(progress) {
            Ok(step) if step.of > 0 => bar(step.clone(), format!("Step {} of {}", step.number, step.of)),
            _ => bar(before("Starting"), String::new()),
        },
        JobState::Failed { reason } => html! {
            div.stack.tight data-failed {
                h2 { "Generation failed" }
                (findings::list(Report::from_stored(reason).findings.iter().filter(|finding| finding.is_error)))
            }
        },
        _ => html! {},
    }
}
