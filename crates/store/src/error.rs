//! Why a save could not be used.

use std::path::PathBuf;

use rusqlite::ErrorCode;
use tombolo_multiworld::FormatError;

/// A problem, and the save that has it.
#[derive(Debug, thiserror::Error)]
#[error("cannot use the save {}: {problem}", path.display())]
#[non_exhaustive]
pub struct StoreError {
    /// The save.
    pub path: PathBuf,
    /// What is wrong.
    pub problem: Problem,
}

impl StoreError {
    /// The error for this save and problem.
    pub fn new(path: impl Into<PathBuf>, problem: impl Into<Problem>) -> Self {
        Self { path: path.into(), problem: problem.into() }
    }
}

/// What is wrong with a save. In every case the save is left as it was.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Problem {
    /// Another server has the save open.
    #[error("it is in use by another process; stop that one first")]
    InUse,
    /// The save belongs to another multiworld, whose seed name is given if the save has it.
    #[error("it is from another seed{}; move it away to start a new game",
        .0.as_ref().map(|seed| format!(" (named {seed:?})")).unwrap_or_default())]
    OtherSeed(Option<String>),
    /// A later release wrote the save, with this schema version.
    #[error("it is newer than this program (schema version {0}); update Tombolo")]
    Newer(u32),
    /// The save is not what was written.
    #[error("it is damaged ({0}); restore a copy, or move it away to start a new game")]
    Damaged(String),
    /// SQLite's log of the latest changes is there, but the save itself is not.
    #[error("it is missing, though its latest changes are in {}; put it back, or delete that file too to start a new game",
        .0.display())]
    OnlyLogLeft(PathBuf),
    /// An `.apsave` that cannot be read.
    #[error(transparent)]
    Apsave(#[from] FormatError),
    /// The room cannot be made from what the save holds.
    #[error(transparent)]
    Room(#[from] tombolo_room::RoomError),
    /// There is no space for more.
    #[error("the disk is full")]
    DiskFull,
    /// The room has gone to another node, so no later commit can succeed.
    #[error("another node has taken the room over")]
    TakenOver,
    /// The system refused something else.
    #[error("{0}")]
    System(String),
}

impl From<std::io::Error> for Problem {
    fn from(error: std::io::Error) -> Self {
        match error.kind() {
            std::io::ErrorKind::StorageFull => Self::DiskFull,
            _ => Self::System(error.to_string()),
        }
    }
}

/// Stands between SQLite's errors and [`Problem`], so that `rusqlite` is no part of the public interface.
pub(crate) struct Failure(pub Problem);

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        Self(problem)
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self(error.into())
    }
}

impl From<rusqlite::Error> for Failure {
    fn from(error: rusqlite::Error) -> Self {
        Self(match error.sqlite_error_code() {
            Some(ErrorCode::DiskFull) => Problem::DiskFull,
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => Problem::InUse,
            // The statements are fixed, so one that fails has met a table or a column that is not as we left it.
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase | ErrorCode::Unknown) | None => {
                Problem::Damaged(error.to_string().escape_debug().to_string())
            }
            Some(_) => Problem::System(error.to_string()),
        })
    }
}
