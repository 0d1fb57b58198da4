//! Archipelago's web API, but for the routes about a room. Callers compare the texts, so they are Archipelago's.

use std::collections::BTreeMap;

use axum::extract::{Path, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use httpdate::fmt_http_date;
use serde_json::value::RawValue;
use serde_json::{Value, json};
use tombolo_store::database::{JobState, PlayerFile};

use super::upload::{Upload, file_name};
use super::{App, blocking, jobs, rules, seeds, to_json};
use crate::shell::{Problem, Session, Visitor};
use crate::worker::{Report, Rules};

const MAX_JSON_FIELDS: usize = 100;

pub(super) fn routes() -> Router<App> {
    Router::new()
        .route("/api/datapackage", get(all_packages))
        .route("/api/datapackage/{checksum}", get(package))
        .route("/api/datapackage_checksum", get(checksums))
        .route("/api/generate", post(generate))
        .route("/api/status/{job}", get(status))
        .route("/api/get_rooms", get(rooms))
        .route("/api/get_seeds", get(seeds))
}

/// JSON that any site's scripts may read.
fn public(json: impl Into<axum::body::Body>) -> Response {
    ([(header::CONTENT_TYPE, "application/json"), (header::ACCESS_CONTROL_ALLOW_ORIGIN, "*")], json.into())
        .into_response()
}

async fn all_packages(State(app): State<App>) -> Result<Response, Problem> {
    blocking(move || public(app.library.packages_as_json())).await
}

async fn package(State(app): State<App>, Path(checksum): Path<String>) -> Result<Response, Problem> {
    let unknown = || Problem::not_found("No data package has this checksum.");
    if !checksum.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return Err(unknown());
    }
    if let Some((_, package)) = app.library.packages().find(|(_, known)| known.0.checksum.as_ref() == Some(&checksum)) {
        return to_json(&package).map(public);
    }
    app.database.game_package(&checksum).await?.map(public).ok_or_else(unknown)
}

async fn checksums(State(app): State<App>) -> Result<Response, Problem> {
    let checksums = app.library.packages().map(|(game, package)| (game, &package.0.checksum));
    to_json(&checksums.collect::<BTreeMap<_, _>>()).map(public)
}

async fn generate(
    State(app): State<App>,
    session: Session,
    visitor: Visitor,
    mut upload: Upload,
) -> Result<(StatusCode, Json<Value>), Problem> {
    let limit = app.config.max_slots;
    let too_many =
        || (StatusCode::CONFLICT, Json(json!({ "text": "Max size of multiworld exceeded", "detail": limit })));
    let files = match upload.json.is_empty() {
        true => upload.player_files(&app).await,
        false => Ok(read_json(&mut upload).unwrap_or_default()),
    };
    let files = match files {
        Err(problem) if problem.status() == StatusCode::CONFLICT => return Ok(too_many()),
        files => files?,
    };
    if files.is_empty() {
        return Err(Problem::bad_request("No options found. Expected file attachment or json weights."));
    }
    let rules = rules::read(&upload.fields, Rules { honours_meta: true, ..Rules::default() })?;
    let report = app.check_together(&files, &rules).await?;
    if report.slots.len() > limit {
        return Ok(too_many());
    }
    if report.errors() > 0 {
        return Ok((StatusCode::BAD_REQUEST, Json(refusal(&report, &files))));
    }
    let job = jobs::enqueue(&app, session.owner(), None, &rules, files).await?;
    let started = json!({
        "text": format!("Generation of seed {} started successfully.", job.uuid()),
        "detail": job.uuid(),
        "encoded": job,
        "wait_api_url": visitor.url(&format!("/api/status/{job}")),
        "url": visitor.url(&format!("/wait/{job}")),
    });
    Ok((StatusCode::CREATED, Json(started)))
}

/// The files under `weights`. The other members become the form's fields.
fn read_json(upload: &mut Upload) -> Option<Vec<PlayerFile>> {
    let members: BTreeMap<String, &RawValue> = serde_json::from_slice(&upload.json).ok()?;
    let text = |value: &RawValue| serde_json::from_str(value.get()).unwrap_or_else(|_| value.get().to_owned());
    for (name, value) in members.iter().filter(|(name, _)| *name != "weights").take(MAX_JSON_FIELDS) {
        if value.get() != "null" {
            upload.fields.push(name, text(value));
        }
    }
    // A player is an object, which is YAML as it stands, or a string of YAML. Slots follow their order.
    let weights: indexmap::IndexMap<String, &RawValue> = serde_json::from_str(members.get("weights")?.get()).ok()?;
    Some(
        weights
            .iter()
            .map(|(name, file)| PlayerFile { name: file_name(name), body: text(file).into_bytes() })
            .collect(),
    )
}

/// `detail` has `true` for each sound file, and the errors of each other.
fn refusal(report: &Report, files: &[PlayerFile]) -> Value {
    let errors = || report.findings.iter().filter(|finding| finding.is_error);
    let mut by_file: BTreeMap<&str, Vec<String>> = files.iter().map(|file| (&*file.name, Vec::new())).collect();
    for (place, error) in errors().filter_map(|error| Some((error.place.as_ref()?, error))) {
        by_file.entry(&place.file_name).or_default().push(format!("line {}: {}", place.line, error.message));
    }
    let verdict = |errors: Vec<String>| if errors.is_empty() { json!(true) } else { json!(errors.join("\n")) };
    let lines = errors().map(|error| match &error.place {
        Some(place) => format!("{}:{}: {}", place.file_name, place.line, error.message),
        None => error.message.clone(),
    });
    let detail: Value = by_file.into_iter().map(|(name, errors)| (name, verdict(errors))).collect();
    json!({ "text": lines.collect::<Vec<_>>().join("\n"), "detail": detail })
}

async fn status(State(app): State<App>, Path(job): Path<String>) -> Result<(StatusCode, Json<Value>), Problem> {
    let state = match job.parse() {
        Ok(job) => jobs::state(&app, job).await?,
        Err(_) => None,
    };
    let (status, text) = match state {
        None => (StatusCode::NOT_FOUND, "Generation not found"),
        Some(JobState::Done(_)) => (StatusCode::CREATED, "Generation done"),
        Some(JobState::Failed { .. }) => (StatusCode::INTERNAL_SERVER_ERROR, "Generation failed"),
        Some(_) => (StatusCode::ACCEPTED, "Generation running"),
    };
    Ok((status, Json(json!({ "text": text }))))
}

async fn rooms(State(app): State<App>, session: Session) -> Result<Json<Value>, Problem> {
    let rooms = app.database.rooms_of(session.owner()).await?.into_iter().map(|room| {
        json!({
            "room_id": room.id,
            "seed_id": room.seed,
            "creation_time": fmt_http_date(room.created),
            "last_activity": fmt_http_date(room.last_activity),
            "last_port": room.port.unwrap_or(0),
            "timeout": app.rooms.idle_timeout().as_secs(),
            "tracker": room.tracker,
        })
    });
    Ok(Json(rooms.collect()))
}

async fn seeds(State(app): State<App>, session: Session) -> Result<Json<Value>, Problem> {
    let seeds = app.database.seeds_of(session.owner()).await?.into_iter().map(|seed| {
        let players: Vec<_> = seeds::players(&seed).collect();
        json!({ "seed_id": seed.id, "creation_time": fmt_http_date(seed.created), "players": players })
    });
    Ok(Json(seeds.collect()))
}
