//! Lobbies, and the player files that are handed in to them.

use std::time::SystemTime;

use super::backend::{FromRow, Row, values};
use super::{Database, EntryId, JobId, LobbyId, OwnerId, Result};

const LOBBIES: &str = "SELECT id, owner, title, settings, open, job, created FROM lobbies";

/// A file as it was uploaded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlayerFile {
    /// The name that it came with, which is not safe as a path.
    pub name: String,
    /// Its content.
    pub body: Vec<u8>,
}

/// Where an organiser collects player files.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lobby {
    /// Its id.
    pub id: LobbyId,
    /// The organiser.
    pub owner: OwnerId,
    /// What the organiser calls it.
    pub title: String,
    /// Text that only the caller reads.
    pub settings: String,
    /// Whether it takes files.
    pub open: bool,
    /// Its latest generation.
    pub job: Option<JobId>,
    /// When it was made.
    pub created: SystemTime,
}

/// A player file in a lobby, without its content.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// Its id, which stays when the file is replaced.
    pub id: EntryId,
    /// Who first handed it in.
    pub owner: OwnerId,
    /// [`PlayerFile::name`].
    pub file_name: String,
    /// Text that only the caller reads.
    pub report: String,
    /// When it was last replaced.
    pub updated: SystemTime,
}

/// Why a lobby did not take a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// There is no such lobby, or no such entry in it.
    #[error("the lobby or the file is no longer there")]
    Missing,
    /// It is not [`Lobby::open`].
    #[error("the lobby is closed")]
    Closed,
    /// It has as many files as it may.
    #[error("the lobby is full")]
    Full,
}

impl Database {
    /// Makes an open lobby.
    pub async fn create_lobby(&self, owner: OwnerId, title: String, settings: String) -> Result<LobbyId> {
        let id = LobbyId::random();
        let sql = "INSERT INTO lobbies (id, owner, title, settings, open, created) VALUES ($1, $2, $3, $4, 1, {now})";
        self.write(move |transaction| transaction.run(sql, values![id, owner, &title, &settings])).await?;
        Ok(id)
    }

    /// The lobby with this id.
    pub async fn lobby(&self, id: LobbyId) -> Result<Option<Lobby>> {
        self.read(move |transaction| transaction.optional(&format!("{LOBBIES} WHERE id = $1"), values![id])).await
    }

    /// An organiser's lobbies, newest first.
    pub async fn lobbies_of(&self, owner: OwnerId) -> Result<Vec<Lobby>> {
        let sql = format!("{LOBBIES} WHERE owner = $1 ORDER BY number DESC");
        self.read(move |transaction| transaction.all(&sql, values![owner])).await
    }

    /// Replaces what the organiser can set.
    pub async fn update_lobby(&self, id: LobbyId, title: String, settings: String, open: bool) -> Result<()> {
        let sql = "UPDATE lobbies SET title = $2, settings = $3, open = $4 WHERE id = $1";
        self.write(move |transaction| transaction.run(sql, values![id, &title, &settings, open])).await
    }

    /// Deletes a lobby and its files. Its jobs and seeds stay.
    pub async fn delete_lobby(&self, id: LobbyId) -> Result<()> {
        self.write(move |transaction| transaction.run("DELETE FROM lobbies WHERE id = $1", values![id])).await
    }

    /// Adds a file to a lobby, or replaces one. Who may replace which is for the caller to decide.
    pub async fn put_entry(
        &self,
        lobby: LobbyId,
        owner: OwnerId,
        replace: Option<EntryId>,
        file: PlayerFile,
        report: String,
        max_entries: u32,
    ) -> Result<Result<EntryId, Refusal>> {
        self.write(move |transaction| {
            match transaction.optional("SELECT open FROM lobbies WHERE id = $1 {for update}", values![lobby])? {
                None => return Ok(Err(Refusal::Missing)),
                Some(false) => return Ok(Err(Refusal::Closed)),
                Some(true) => {}
            }
            if let Some(id) = replace {
                let sql = "UPDATE entries SET name = $3, body = $4, report = $5, updated = {now}
                           WHERE lobby = $1 AND id = $2 RETURNING id";
                let replaced = transaction.optional(sql, values![lobby, id, &file.name, &file.body[..], &report])?;
                return Ok(replaced.ok_or(Refusal::Missing));
            }
            if transaction.one::<u32>("SELECT count(*) FROM entries WHERE lobby = $1", values![lobby])? >= max_entries {
                return Ok(Err(Refusal::Full));
            }
            let sql = "INSERT INTO entries (id, lobby, owner, name, body, report, updated)
                       VALUES ($1, $2, $3, $4, $5, $6, {now}) RETURNING id";
            transaction.one(sql, values![EntryId::random(), lobby, owner, &file.name, &file.body[..], &report]).map(Ok)
        })
        .await
    }

    /// A lobby's entries, in the order in which they were first handed in.
    pub async fn entries(&self, lobby: LobbyId) -> Result<Vec<Entry>> {
        let sql = "SELECT id, owner, name, report, updated FROM entries WHERE lobby = $1 ORDER BY number";
        self.read(move |transaction| transaction.all(sql, values![lobby])).await
    }

    /// The file of one entry.
    pub async fn entry_file(&self, lobby: LobbyId, entry: EntryId) -> Result<Option<PlayerFile>> {
        let sql = "SELECT name, body FROM entries WHERE lobby = $1 AND id = $2";
        self.read(move |transaction| transaction.optional(sql, values![lobby, entry])).await
    }

    /// All of a lobby's files, in the order of [`Self::entries`].
    pub async fn lobby_files(&self, lobby: LobbyId) -> Result<Vec<PlayerFile>> {
        let sql = "SELECT name, body FROM entries WHERE lobby = $1 ORDER BY number";
        self.read(move |transaction| transaction.all(sql, values![lobby])).await
    }

    /// Takes a file out of a lobby.
    pub async fn delete_entry(&self, lobby: LobbyId, entry: EntryId) -> Result<()> {
        let sql = "DELETE FROM entries WHERE lobby = $1 AND id = $2";
        self.write(move |transaction| transaction.run(sql, values![lobby, entry])).await
    }
}

impl FromRow for PlayerFile {
    fn from_row(row: &mut Row) -> Option<Self> {
        Some(Self { name: row.take()?, body: row.take()? })
    }
}

impl FromRow for Lobby {
    fn from_row(row: &mut Row) -> Option<Self> {
        let (id, owner, title, settings) = (row.take()?, row.take()?, row.take()?, row.take()?);
        Some(Self { id, owner, title, settings, open: row.take()?, job: row.take()?, created: row.take()? })
    }
}

impl FromRow for Entry {
    fn from_row(row: &mut Row) -> Option<Self> {
        let (id, owner) = (row.take()?, row.take()?);
        Some(Self { id, owner, file_name: row.take()?, report: row.take()?, updated: row.take()? })
    }
}
