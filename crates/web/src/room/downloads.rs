//! The files that a room's page offers.

use axum::Extension;
use axum::extract::{Path, Query};
use axum::http::StatusCode;
use axum::response::Response;
use serde::Deserialize;
use tombolo_protocol::SlotId;

use super::board::Board;
use super::bundle::{Bundle, File, with_server};
use super::pages::utc;
use super::visit::{Entered, IsOwner, SlotPath};
use crate::shell::{Problem, Visitor, download};

pub(super) const BINARY: &str = "application/octet-stream";
const TEXT: &str = "text/plain; charset=utf-8";

/// Which of a slot's files is meant, from 0.
#[derive(Deserialize)]
pub(super) struct Which {
    #[serde(default)]
    file: usize,
}

pub(super) fn patch_path(room: &Entered, slot: SlotId, file: usize) -> String {
    let which = if file == 0 { String::new() } else { format!("?file={file}") };
    format!("/slot_file/{}/{slot}{which}", room.id)
}

pub(super) async fn patch(
    Extension(room): Extension<Entered>,
    Path(SlotPath { slot }): Path<SlotPath>,
    Query(which): Query<Which>,
    visitor: Visitor,
) -> Result<Response, Problem> {
    let address = room.address(&visitor);
    let make = move |board: &Board| {
        let (name, content) = unpack(&board.bundle, board.bundle.patches(slot).get(which.file))?;
        Ok(download(name, BINARY, with_server(&content, &address).unwrap_or(content)))
    };
    room.tracked.room.read(make).await?
}

pub(super) async fn logic(
    Extension(room): Extension<Entered>,
    Path(SlotPath { slot }): Path<SlotPath>,
) -> Result<Response, Problem> {
    let file = room.tracked.room.read(move |board| {
        unpack(&board.bundle, board.bundle.logic(slot)).map(|(name, content)| download(name, BINARY, content))
    });
    file.await?
}

pub(super) async fn spoiler(
    Extension(room): Extension<Entered>,
    IsOwner(is_owner): IsOwner,
) -> Result<Response, Problem> {
    if !room.shows_spoiler(is_owner) {
        return Err(Problem::forbidden("Only the room’s owner may read the spoiler."));
    }
    room.tracked.room.read(|board| spoiler_of(&board.bundle)).await?
}

pub(crate) fn spoiler_of(bundle: &Bundle) -> Result<Response, Problem> {
    let file = bundle.spoiler().ok_or_else(|| Problem::not_found("This seed has no spoiler."))?;
    unpack(bundle, Some(file)).map(|(name, content)| download(name, TEXT, content))
}

pub(super) async fn log(Extension(room): Extension<Entered>, IsOwner(is_owner): IsOwner) -> Result<Response, Problem> {
    if !is_owner {
        return Err(Problem::forbidden("Only the room’s owner may read its log."));
    }
    let lines = room.tracked.room.handle.log(0);
    let lines = lines.iter().map(|line| format!("{} {}\n", utc(line.time), line.text));
    Ok(download("room.log", TEXT, lines.collect::<String>()))
}

fn unpack<'a>(bundle: &Bundle, file: Option<&'a File>) -> Result<(&'a str, Vec<u8>), Problem> {
    let file = file.ok_or_else(|| Problem::not_found("The room has no such file."))?;
    let damaged =
        |error| Problem::new(StatusCode::UNPROCESSABLE_ENTITY, format!("{} cannot be read: {error}.", file.name));
    Ok((&file.name, bundle.read(file).map_err(damaged)?))
}
