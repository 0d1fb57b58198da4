//! Forms and the files in them, within the limits. Nothing here touches the disk.

use std::io::{Cursor, Read};
use std::time::Duration;

use axum::extract::multipart::MultipartError;
use axum::extract::{FromRequest, Multipart, Request};
use axum::http::{StatusCode, header};
use futures_util::StreamExt;
use tokio::sync::OwnedSemaphorePermit;
use tombolo_store::database::PlayerFile;

use super::{App, blocking, busy};
use crate::shell::{Problem, Visitor};

pub(super) const MAX_PLAYER_FILE: usize = 1 << 20;
/// The size of a body that is not `multipart/form-data`.
const MAX_PLAIN_BODY: usize = 8 << 20;
const MAX_FIELDS: usize = 50_000;
const MAX_FILE_NAME: usize = 120;
const PATIENCE: Duration = Duration::from_secs(600);
/// What a zip may hold beside player files.
const PLAYER_FILE_ENDINGS: [&str; 4] = [".yaml", ".yml", ".json", ".txt"];

/// The fields of a form, in order. A name may repeat.
#[derive(Default)]
pub(super) struct Fields(Vec<(String, String)>);

impl Fields {
    pub(super) fn push(&mut self, name: impl Into<String>, value: impl Into<String>) {
        self.0.push((name.into(), value.into()));
    }

    pub(super) fn all(&self, name: &str) -> Vec<&str> {
        self.0.iter().filter(|(known, _)| known == name).map(|(_, value)| value.as_str()).collect()
    }

    /// The last value, so that a checkbox can follow a hidden field that says "no".
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().rfind(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }

    pub(super) fn text(&self, name: &str) -> &str {
        self.get(name).unwrap_or_default()
    }
}

/// A posted form in either encoding, or JSON.
#[derive(Default)]
pub(super) struct Upload {
    pub(super) fields: Fields,
    pub(super) files: Vec<PlayerFile>,
    /// The body, if it is JSON.
    pub(super) json: Vec<u8>,
    /// Its share of the memory that all uploads have together.
    share: Option<OwnedSemaphorePermit>,
    _turn: Option<OwnedSemaphorePermit>,
}

impl FromRequest<App> for Upload {
    type Rejection = Problem;

    async fn from_request(request: Request, app: &App) -> Result<Upload, Problem> {
        let headers = request.headers();
        let text = |name| headers.get(name).and_then(|value| value.to_str().ok()).unwrap_or_default();
        if text(header::CONTENT_LENGTH).parse::<usize>().is_ok_and(|length| length > app.config.max_upload) {
            return Err(too_large("An upload", app.config.max_upload));
        }
        let kind = text(header::CONTENT_TYPE).to_lowercase();
        let visitor = request.extensions().get::<Visitor>().map(|visitor| visitor.address);
        let turn = app.turns.take(visitor.ok_or_else(|| Problem::internal("a route is outside the shell"))?);
        let turn = tokio::time::timeout(app.config.check_time * 2, turn).await.map_err(|_| busy())?;
        let mut upload = Upload { _turn: turn, ..Upload::default() };
        let read = async {
            match kind.starts_with("multipart/") {
                true => upload.read_parts(request, app).await,
                false => upload.read_plain(request, kind.contains("json"), app).await,
            }
        };
        let slow = |_| Problem::new(StatusCode::REQUEST_TIMEOUT, "The upload took too long.");
        tokio::time::timeout(PATIENCE, read).await.map_err(slow)??;
        Ok(upload)
    }
}

impl Upload {
    async fn read_parts(&mut self, request: Request, app: &App) -> Result<(), Problem> {
        let broken = |error: MultipartError| match error.status() {
            StatusCode::PAYLOAD_TOO_LARGE => too_large("An upload", app.config.max_upload),
            _ => Problem::bad_request(format!("The upload is incomplete: {}.", error.body_text())),
        };
        let parts = Multipart::from_request(request, &()).await;
        let mut parts = parts.map_err(|refusal| Problem::bad_request(refusal.body_text()))?;
        for _ in 0..MAX_FIELDS {
            let Some(mut part) = parts.next_field().await.map_err(broken)? else { return Ok(()) };
            let mut body = Vec::new();
            while let Some(chunk) = part.chunk().await.map_err(broken)? {
                self.reserve(chunk.len(), app)?;
                body.extend_from_slice(&chunk);
            }
            match part.file_name() {
                // Browsers send this for a field in which no file was chosen.
                Some("") if body.is_empty() => {}
                Some(name) => self.files.push(PlayerFile { name: file_name(name), body }),
                None => self.fields.push(part.name().unwrap_or_default(), String::from_utf8_lossy(&body)),
            }
        }
        Err(too_many_fields())
    }

    async fn read_plain(&mut self, request: Request, is_json: bool, app: &App) -> Result<(), Problem> {
        let (mut chunks, mut body) = (request.into_body().into_data_stream(), Vec::new());
        let limit = MAX_PLAIN_BODY.min(app.config.max_upload);
        while let Some(chunk) = chunks.next().await {
            let chunk = chunk.map_err(|_| Problem::bad_request("The request is incomplete."))?;
            self.reserve(chunk.len(), app)?;
            body.extend_from_slice(&chunk);
            if body.len() > limit {
                return Err(too_large("A request without files", limit));
            }
        }
        if is_json {
            self.json = body;
            return Ok(());
        }
        self.fields = Fields(form_urlencoded::parse(&body).into_owned().take(MAX_FIELDS + 1).collect());
        if self.fields.0.len() > MAX_FIELDS { Err(too_many_fields()) } else { Ok(()) }
    }

    fn reserve(&mut self, bytes: usize, app: &App) -> Result<(), Problem> {
        let bytes = u32::try_from(bytes).map_err(|_| busy())?;
        let more = app.upload_memory.clone().try_acquire_many_owned(bytes).map_err(|_| busy())?;
        match &mut self.share {
            Some(share) => share.merge(more),
            None => self.share = Some(more),
        }
        Ok(())
    }

    /// The uploaded files with their zips unpacked, or else the field `text` as a file.
    pub(super) async fn player_files(&mut self, app: &App) -> Result<Vec<PlayerFile>, Problem> {
        let mut uploaded = std::mem::take(&mut self.files);
        let typed = self.fields.text("text");
        if uploaded.is_empty() && !typed.trim().is_empty() {
            let name = file_name(self.fields.get("file_name").unwrap_or("Player.yaml"));
            uploaded.push(PlayerFile { name, body: typed.replace("\r\n", "\n").into_bytes() });
        }
        if uploaded.iter().any(is_zip) {
            self.reserve(app.config.max_upload.min(u32::MAX as usize), app)?;
        }
        let (max_size, max_count) = (app.config.max_upload, app.config.max_slots);
        blocking(move || {
            let mut files = Unpacked { files: Vec::new(), size: 0, max_size, max_count };
            uploaded
                .into_iter()
                .try_for_each(|file| if is_zip(&file) { files.unzip(&file) } else { files.add(file) })?;
            files.files.sort_by_cached_key(|file| file.name.to_lowercase());
            Ok(files.files)
        })
        .await?
    }
}

struct Unpacked {
    files: Vec<PlayerFile>,
    size: usize,
    max_size: usize,
    max_count: usize,
}

impl Unpacked {
    fn add(&mut self, file: PlayerFile) -> Result<(), Problem> {
        let name = &file.name;
        self.size += file.body.len();
        match name.to_lowercase().rsplit('.').next() {
            Some("archipelago") => Err(Problem::bad_request(format!(
                "{name} is a finished multiworld, not a player file. Host it from the Upload page."
            ))),
            Some("apsave") => Err(Problem::bad_request(format!(
                "{name} is a save, not a player file. Send it with its multiworld on the Upload page."
            ))),
            Some("apworld" | "py") => Err(Problem::bad_request(format!(
                "{name} is a program, not a player file. Only the site's operator can install games."
            ))),
            Some("zip") => Err(Problem::bad_request(format!("{name} is a zip within a zip. Unpack it first."))),
            _ if file.body.len() > MAX_PLAYER_FILE => {
                Err(too_large(&format!("A player file ({name})"), MAX_PLAYER_FILE))
            }
            _ if self.size > self.max_size => Err(too_large("The player files together", self.max_size)),
            // One more may be a meta.yaml.
            _ if self.files.len() > self.max_count => Err(too_many_slots(self.max_count)),
            _ => {
                self.files.push(file);
                Ok(())
            }
        }
    }

    fn unzip(&mut self, file: &PlayerFile) -> Result<(), Problem> {
        let damaged =
            |cause: &dyn std::fmt::Display| Problem::bad_request(format!("{} cannot be unpacked: {cause}.", file.name));
        let mut zip = zip::ZipArchive::new(Cursor::new(&file.body)).map_err(|cause| damaged(&cause))?;
        for index in 0..zip.len() {
            let entry = zip.by_index(index).map_err(|cause| damaged(&cause))?;
            let name = file_name(&String::from_utf8_lossy(entry.name_raw()));
            let ends_in = |endings: &[&str]| endings.iter().any(|ending| name.to_lowercase().ends_with(ending));
            let matters = ends_in(&PLAYER_FILE_ENDINGS) || ends_in(&[".archipelago", ".apworld", ".zip"]);
            if matters && !name.starts_with('.') {
                let mut body = Vec::new();
                entry.take(MAX_PLAYER_FILE as u64 + 1).read_to_end(&mut body).map_err(|cause| damaged(&cause))?;
                self.add(PlayerFile { name, body })?;
            }
        }
        Ok(())
    }
}

fn is_zip(file: &PlayerFile) -> bool {
    file.name.to_lowercase().ends_with(".zip")
}

/// A label for a file: without its folders or control characters, and short.
pub(super) fn file_name(path: &str) -> String {
    let name = path.rsplit(['/', '\\']).next().unwrap_or_default();
    let name = name[name.ceil_char_boundary(name.len().saturating_sub(MAX_FILE_NAME))..].replace(char::is_control, "");
    if name.is_empty() { "unnamed".into() } else { name }
}

fn too_large(what: &str, limit: usize) -> Problem {
    Problem::new(StatusCode::PAYLOAD_TOO_LARGE, format!("{what} may have at most {} MiB.", limit >> 20))
}

fn too_many_fields() -> Problem {
    Problem::new(StatusCode::PAYLOAD_TOO_LARGE, "This form has too many fields.")
}

pub(super) fn too_many_slots(limit: usize) -> Problem {
    Problem::new(StatusCode::CONFLICT, format!("This site generates multiworlds of at most {limit} slots."))
}

pub(super) fn no_files() -> Problem {
    Problem::bad_request("No player file was sent. A zip should hold .yaml, .yml, .json or .txt files.")
}
