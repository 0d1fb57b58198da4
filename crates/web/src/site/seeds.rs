//! Finished multiworlds: uploading one, its page, and opening a room for it.

use axum::Router;
use axum::body::Bytes;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::response::{Redirect, Response};
use axum::routing::{get, post};
use maud::{Markup, html};
use serde::{Deserialize, Serialize};
use tombolo_multiworld::Multiworld;
use tombolo_protocol::SlotType;
use tombolo_store::database::{NewSeed, OwnerId, PlayerFile, RoomEntry, Seed};

use super::parts::{counted, delete_button, file_field, heading, moment, page};
use super::upload::Upload;
use super::{App, blocking, findings, missing, parse_id, rules, saves, to_json};
use crate::room::{Bundle, spoiler_of};
use crate::shell::{Page, Problem, Session, download};
use crate::worker::{Report, Rules};

const MAX_ROOMS_OF_SEED: usize = 20;

/// What the database keeps of a seed for its page, as JSON.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Details {
    has_spoiler: bool,
    was_uploaded: bool,
    report: Report,
}

pub(super) fn routes() -> Router<App> {
    Router::new()
        .route("/uploads", get(uploads).post(upload))
        .route("/seed/{seed}", get(show))
        .route("/seed/{seed}/download", get(whole))
        .route("/seed/{seed}/delete", post(delete))
        .route("/dl_spoiler/{seed}", get(spoiler))
        .route("/new_room/{seed}", get(to_seed).post(new_room))
}

impl Details {
    fn of(seed: &Seed) -> Details {
        serde_json::from_str(&seed.details).unwrap_or_default()
    }
}

/// Whether the seed's owner has brought the multiworld, and so knows all that is in it.
pub(crate) fn was_uploaded(seed: &Seed) -> bool {
    Details::of(seed).was_uploaded
}

/// A seed for the database, from a file that a worker has inspected, or has made with this report.
pub(super) async fn prepare(
    app: &App,
    owner: OwnerId,
    zip: Vec<u8>,
    report: Option<Report>,
) -> Result<NewSeed, Problem> {
    let _turn = app.reader.acquire().await;
    blocking(move || {
        let (multiworld, zip) = (Multiworld::from_bytes(&zip).map_err(Problem::internal)?, Bytes::from(zip));
        let has_spoiler = Bundle::new(zip.clone(), multiworld.race_mode).spoiler().is_some();
        let details = Details { has_spoiler, was_uploaded: report.is_none(), report: report.unwrap_or_default() };
        let mut seed = NewSeed::new(owner, zip.into(), &multiworld);
        seed.details = to_json(&details)?;
        Ok(seed)
    })
    .await?
}

async fn uploads(State(app): State<App>) -> Page {
    let lead = format!(
        "Skip the lobby when you have the files already. An upload may have {} MiB.",
        app.config.max_upload >> 20
    );
    let body = html! {
        (heading(html! { "Without a lobby" }, "Upload", &lead))
        div.grid.top {
            form #generate .card.stack method="post" enctype="multipart/form-data" action="/generate" {
                h2 { "Generate from player files" }
                p.muted { "One file for each player, or a zip of them. A " code { "meta.yaml" } " overrides everyone’s options." }
                (file_field("Player files", true))
                details { summary { "Rules" } (rules::fields(&Rules::default(), false)) }
                p { button.primary { "Generate" } }
            }
            form #host .card.stack method="post" enctype="multipart/form-data" action="/uploads" {
                h2 { "Host a finished multiworld" }
                p.muted { "The zip that Archipelago or Tombolo made, with its patches and spoiler. Any game works, installed here or not." }
                label.field {
                    span { "A .zip or .archipelago file" }
                    input type="file" name="file" required accept=".zip,.archipelago";
                }
                (saves::field("Its .apsave, if the game is under way", false))
                p { button.primary { "Upload" } }
            }
        }
    };
    page("Upload", body)
}

async fn upload(State(app): State<App>, session: Session, mut upload: Upload) -> Result<Redirect, Problem> {
    let (owner, files) = (session.owner(), &mut upload.files);
    files.sort_by_key(saves::is_save);
    match Vec::from_iter(files.iter().map(saves::is_save))[..] {
        [false] | [false, true] => app.inspect(files).await?,
        [true] => return Err(Problem::bad_request("A save needs its multiworld. Send it together with the .zip.")),
        _ => return Err(Problem::bad_request("Send one .zip or .archipelago, with its .apsave if it has one.")),
    }
    let seed = app.database.add_seed(prepare(&app, owner, files.remove(0).body, None).await?).await?;
    let Some(save) = files.pop() else { return Ok(Redirect::to(&format!("/seed/{seed}"))) };
    let room = saves::open_room(&app, seed, owner, save).await;
    if room.is_err() {
        app.database.delete_seed(seed).await?;
    }
    room.map(to_room)
}

async fn find(app: &App, id: &str) -> Result<Seed, Problem> {
    app.database.seed(parse_id(id, "seed")?).await?.ok_or_else(|| missing("seed"))
}

async fn show(State(app): State<App>, session: Session, Path(id): Path<String>) -> Result<Page, Problem> {
    let seed = find(&app, &id).await?;
    let details = Details::of(&seed);
    let is_owner = seed.owner == session.owner();
    let rooms = rooms_of(&app, &seed, session.owner()).await?;
    let body = html! {
        header.page-head {
            div {
                p.eyebrow { "Seed" }
                h1 { "A multiworld of " (counted(players(&seed).count(), "slot")) }
                p.muted { code { (seed.name) } " · " (moment(seed.created)) @if seed.race { " " span.badge.info { "Race" } } }
            }
        }
        div.split.aside-first {
            div.stack {
                section.card { h2 { "Slots" } (slot_table(&seed)) }
                @if !details.report.findings.is_empty() {
                    details.card {
                        summary { (counted(details.report.findings.len(), "warning")) " from the generator" }
                        div.stack.tight { (findings::list(&details.report.findings)) }
                    }
                }
            }
            aside.stack {
                section.card.stack.tight {
                    h2 { "Play it" }
                    p.muted { "A room is one playthrough. Its page has the address to connect to and each player’s files." }
                    @for room in &rooms {
                        p { a href={ "/room/" (room.id) } { "Your room of " (moment(room.created)) } }
                    }
                    @if is_owner || !seed.race {
                        (new_room_button(&seed, rooms.is_empty()))
                        details {
                            summary { "Go on from a save" }
                            form.stack.tight method="post" enctype="multipart/form-data" action={ "/new_room/" (seed.id) } {
                                (saves::field("This seed’s .apsave", true))
                                p { button { "Open a room with it" } }
                            }
                        }
                    } @else { p { "Only its owner opens the rooms of a race." } }
                }
                section.card.stack.tight {
                    h2 { "Files" }
                    @if seed.race { p.muted { "A race has no spoiler, and its multiworld stays here." } }
                    @else if details.has_spoiler {
                        p { a href={ "/dl_spoiler/" (seed.id) } { "Spoiler" } }
                        p.muted.small { "Where every item lies, and a way to the goal." }
                    } @else { p.muted { "This seed has no spoiler." } }
                    @if is_owner && !seed.race { p { a href={ "/seed/" (seed.id) "/download" } { "The whole multiworld" } } }
                }
            }
        }
    };
    Ok(page(format!("Seed {}", seed.name), body))
}

/// The rooms that one owner has opened for a seed. Other people's are not theirs to find.
pub(super) async fn rooms_of(app: &App, seed: &Seed, owner: OwnerId) -> Result<Vec<RoomEntry>, Problem> {
    let mut rooms = app.database.rooms_of_seed(seed.id).await?;
    rooms.retain(|room| room.owner == owner);
    rooms.sort_by_key(|room| room.created);
    Ok(rooms)
}

/// The name and game of each slot that is not an item link.
pub(super) fn players(seed: &Seed) -> impl Iterator<Item = (&str, &str)> {
    seed.slots.iter().filter(|slot| slot.kind != SlotType::Group).map(|slot| (&*slot.name, &*slot.game))
}

pub(super) fn new_room_button(seed: &Seed, is_first: bool) -> Markup {
    html! {
        form method="post" action={ "/new_room/" (seed.id) } {
            button.primary[is_first] { @if is_first { "Open a room" } @else { "Open another room" } }
        }
    }
}

pub(super) fn delete_seed_button(seed: &Seed) -> Markup {
    delete_button(&format!("/seed/{}/delete", seed.id), "Delete", "Delete this seed for good?")
}

fn slot_table(seed: &Seed) -> Markup {
    html! {
        div.scroll {
            table {
                thead { tr { th { "#" } th { "Name" } th { "Game" } } }
                tbody {
                    @for slot in &seed.slots {
                        tr {
                            td.muted { (slot.id.0) }
                            th scope="row" { (slot.name) @if slot.kind == SlotType::Group { " " span.badge { "Item link" } } }
                            td { (slot.game) }
                        }
                    }
                }
            }
        }
    }
}

async fn open_zip(app: &App, seed: &Seed) -> Result<Vec<u8>, Problem> {
    if seed.race {
        return Err(Problem::forbidden("This is a race, so it keeps its secrets."));
    }
    app.database.seed_zip(seed.id).await?.ok_or_else(|| missing("seed"))
}

async fn spoiler(State(app): State<App>, Path(id): Path<String>) -> Result<Response, Problem> {
    let seed = find(&app, &id).await?;
    let zip = open_zip(&app, &seed).await?;
    blocking(move || spoiler_of(&Bundle::new(zip.into(), seed.race))).await?
}

/// Only for the owner, because the multiworld holds the rooms' passwords.
async fn whole(State(app): State<App>, session: Session, Path(id): Path<String>) -> Result<Response, Problem> {
    let seed = find(&app, &id).await?;
    if seed.owner != session.owner() {
        return Err(Problem::forbidden("Only the seed's owner can download all of it."));
    }
    let zip = open_zip(&app, &seed).await?;
    let ending = if zip.starts_with(b"PK") { "zip" } else { "archipelago" };
    Ok(download(&format!("AP_{}.{ending}", seed.name), "application/octet-stream", zip))
}

/// Following a link changes nothing, so Archipelago's link leads to the button.
async fn to_seed(State(app): State<App>, Path(id): Path<String>) -> Result<Redirect, Problem> {
    Ok(Redirect::to(&format!("/seed/{}", find(&app, &id).await?.id)))
}

async fn new_room(
    State(app): State<App>,
    session: Session,
    Path(id): Path<String>,
    mut upload: Upload,
) -> Result<Redirect, Problem> {
    let (seed, owner) = (find(&app, &id).await?, session.owner());
    // A room's console can tell where every item lies.
    if seed.race && seed.owner != owner {
        return Err(Problem::forbidden("Only its owner opens the rooms of a race."));
    }
    if rooms_of(&app, &seed, owner).await?.len() >= MAX_ROOMS_OF_SEED {
        let text = format!("You have {MAX_ROOMS_OF_SEED} rooms of this seed. Delete one first.");
        return Err(Problem::new(StatusCode::CONFLICT, text));
    }
    let Some(save) = upload.files.pop() else {
        return app.rooms.create(seed.id, owner, &[]).await.map(to_room).map_err(Problem::internal);
    };
    if !upload.files.is_empty() {
        return Err(Problem::bad_request("Send one file: this seed's .apsave."));
    }
    let body = app.database.seed_multiworld(seed.id).await?.ok_or_else(|| missing("seed"))?;
    let files = [PlayerFile { name: seed.name, body }, save];
    app.inspect(&files).await?;
    let [_, save] = files;
    saves::open_room(&app, seed.id, owner, save).await.map(to_room)
}

fn to_room(room: RoomEntry) -> Redirect {
    Redirect::to(&format!("/room/{}", room.id))
}

async fn delete(State(app): State<App>, session: Session, Path(id): Path<String>) -> Result<Redirect, Problem> {
    let seed = find(&app, &id).await?;
    if seed.owner != session.owner() {
        return Err(Problem::forbidden("Only the seed's owner can delete it."));
    }
    if !app.database.delete_seed(seed.id).await? {
        return Err(Problem::new(StatusCode::CONFLICT, "This seed still has a room, yours or someone else's."));
    }
    Ok(Redirect::to("/user-content"))
}
