//! Why the database did not do something.

use crate::Problem;
use crate::error::Failure;

/// A failure of the database. No message holds its password.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DatabaseError {
    /// The URL, or a file that it names, cannot be used.
    #[error("the database's URL cannot be used: {0}")]
    Url(String),
    /// Another process has the SQLite file open.
    #[error("the database is in use by another process; stop that one, or use PostgreSQL for several")]
    InUse,
    /// A later release has changed the tables, to this schema version. They are left as they are.
    #[error("the database is newer than this program (schema version {0}); update Tombolo")]
    Newer(u64),
    /// It does not hold what was written.
    #[error("the database is damaged ({0}); restore a copy")]
    Damaged(String),
    /// There is no space for more.
    #[error("the database's disk is full")]
    DiskFull,
    /// It did not answer. A change that was asked for may have been made all the same.
    #[error("the database cannot be reached: {0}")]
    Unreachable(String),
    /// It, or the system, refused something else.
    #[error("the database failed: {0}")]
    Failed(String),
}

impl From<Failure> for DatabaseError {
    fn from(Failure(problem): Failure) -> Self {
        match problem {
            Problem::InUse => Self::InUse,
            Problem::DiskFull => Self::DiskFull,
            Problem::Damaged(cause) => Self::Damaged(cause),
            other => Self::Failed(other.to_string()),
        }
    }
}
