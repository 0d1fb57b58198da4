//! The pages of the one room that `tombolo host` runs.

use std::io;
use std::path::{Path as FilePath, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use axum::Router;
use axum::body::Bytes;
use axum::extract::{Path, State};
use axum::http::{HeaderMap, Uri, header};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::get;
use maud::html;
use serde::{Deserialize, Serialize};
use tombolo_server::{Pages, RoomHandle};
use tombolo_store::database::{RoomId, SessionKey, TrackerId};

use super::board::has_password;
use super::visit::{Source, not_running};
use crate::shell::{Layout, Page, Problem, Shell, Visitor, cookies, key_cookie};

/// Cookies do not tell ports apart, so this one is kept apart from a web host's session on the same machine.
const OWNER_COOKIE: &str = "tombolo_owner";

/// The room, tracker and play pages of one room, to be served on the room's own port.
///
/// The front page leads to the room unless that has a password. Then only [`RoomPages::room_link`] does.
pub struct RoomPages {
    single: Arc<Single>,
    base_url: String,
}

/// Why a room has no pages.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RoomPagesError {
    /// The multiworld's file cannot be read.
    #[error("cannot read {}: {}", .0.display(), .1)]
    Multiworld(PathBuf, io::Error),
    /// The file that holds the secrets in the room's links cannot be used.
    #[error("cannot keep the room's links in {}: {}. Without that file, the room gets new links", .0.display(), .1)]
    Links(PathBuf, io::Error),
}

pub(super) struct Single {
    pub room: RoomHandle,
    pub zip: Bytes,
    pub keys: Keys,
    pub port: u16,
    pub opened: SystemTime,
}

/// Stored, so that links outlive a restart.
#[derive(Serialize, Deserialize)]
pub(super) struct Keys {
    pub room: RoomId,
    pub tracker: TrackerId,
    owner: SessionKey,
}

impl RoomPages {
    /// The pages of `room`, which plays the multiworld in `file` and is reached at `base_url`, such as
    /// `http://localhost:38281`. The secrets in its links are kept beside the file, with the extension `.links`.
    pub fn open(file: &FilePath, room: RoomHandle, base_url: &str) -> Result<Self, RoomPagesError> {
        let zip = std::fs::read(file).map_err(|cause| RoomPagesError::Multiworld(file.into(), cause))?;
        let links = file.with_extension("links");
        let keys = Keys::load_or_make(&links).map_err(|cause| RoomPagesError::Links(links, cause))?;
        let port = base_url.parse::<Uri>().ok().and_then(|url| url.port_u16()).unwrap_or_default();
        let single = Single { room, zip: zip.into(), keys, port, opened: SystemTime::now() };
        Ok(Self { single: Arc::new(single), base_url: base_url.into() })
    }

    /// The link for players.
    pub fn room_link(&self) -> String {
        format!("{}{}", self.base_url, self.single.path())
    }

    /// The link that also shows the log, the console and the spoiler.
    pub fn owner_link(&self) -> String {
        format!("{}/owner/{}", self.base_url, self.single.keys.owner)
    }

    /// What [`tombolo_server::Listener::with_pages`] takes.
    pub fn into_pages(self) -> Pages {
        let own = Router::new().route("/", get(front)).route("/owner/{key}", get(admit_owner));
        let routes = own.with_state(self.single.clone()).merge(super::routes_of(Source::Single(self.single)));
        Pages::new(Shell::new(Layout::Room).around(routes))
    }
}

impl Keys {
    fn load_or_make(path: &FilePath) -> io::Result<Self> {
        match std::fs::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            stored => return Ok(serde_json::from_slice(&stored?)?),
        }
        let keys = Self { room: RoomId::random(), tracker: TrackerId::random(), owner: SessionKey::random() };
        // A temporary file is for its user's eyes only, and stays so under its new name.
        let file = tempfile::NamedTempFile::new_in(std::path::absolute(path)?.parent().unwrap_or(path))?;
        serde_json::to_writer(&file, &keys)?;
        file.as_file().sync_all()?;
        file.persist(path)?;
        Ok(keys)
    }
}

impl Single {
    pub fn is_owner(&self, headers: &HeaderMap) -> bool {
        cookies(headers, OWNER_COOKIE).any(|key| self.is_owners_key(&key))
    }

    /// Hashes are compared, so the time that it takes says nothing of the key.
    fn is_owners_key(&self, key: &str) -> bool {
        key.parse::<SessionKey>().is_ok_and(|key| key.owner() == self.keys.owner.owner())
    }

    fn path(&self) -> String {
        format!("/room/{}", self.keys.room)
    }
}

async fn front(State(single): State<Arc<Single>>) -> Result<Response, Problem> {
    if !single.room.look(has_password).await.ok_or_else(not_running)? {
        return Ok(Redirect::to(&single.path()).into_response());
    }
    let body = html! {
        section.adrift {
            h1 { "This room is private" }
            p.lead { "Ask its host for the room’s link. Game clients connect to this address with the password." }
        }
    };
    Ok(Page::new("A private room", body).into_response())
}

/// Moves the key from the address bar, where a screenshot would show it, to a cookie.
async fn admit_owner(
    State(single): State<Arc<Single>>,
    Path(key): Path<String>,
    visitor: Visitor,
) -> Result<Response, Problem> {
    if !single.is_owners_key(&key) {
        return Err(Problem::forbidden("This is not the owner’s link of the room that is running here."));
    }
    let path = single.path();
    let cookie = key_cookie(OWNER_COOKIE, single.keys.owner, &path, visitor.secure);
    Ok(([(header::SET_COOKIE, cookie)], Redirect::to(&path)).into_response())
}
