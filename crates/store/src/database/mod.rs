//! Everything that a web host stores, in SQLite or PostgreSQL.
//!
//! ```
//! use tombolo_store::database::{Database, SessionKey};
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let folder = tempfile::tempdir()?;
//! let database = Database::sqlite(folder.path()).await?;
//! let organiser = SessionKey::random().owner();
//! database.create_lobby(organiser, "Friday".into(), "{}".into()).await?;
//! assert_eq!(database.lobbies_of(organiser).await?[0].title, "Friday");
//! # Ok(())
//! # }
//! ```
//!
//! Each call is one transaction, which runs to its end even if the caller stops waiting. Times are the database's, so
//! nodes need not agree on the clock. A NUL in text, which PostgreSQL cannot hold, is stored as U+FFFD.

mod backend;
mod error;
mod ids;
mod jobs;
mod leases;
mod lobbies;
mod records;
mod rooms;
mod schema;
mod seeds;

use std::path::Path;
use std::sync::Arc;

use backend::{Backend, Lane, Transaction, values};
pub use error::DatabaseError;
pub use ids::{BadId, EntryId, JobId, LobbyId, NodeId, OwnerId, RoomId, SeedId, SessionKey, TrackerId};
pub use jobs::{Claim, Job, JobState};
pub use leases::{Holder, Lease, Node, Pulse};
pub use lobbies::{Entry, Lobby, PlayerFile, Refusal};
pub use records::{LogLine, RoomStore};
pub use rooms::RoomEntry;
pub use seeds::{NewSeed, Seed, SeedSlot};

type Result<T, E = DatabaseError> = std::result::Result<T, E>;

/// A web host's database. Clones share its connections, and work on the Tokio runtime that opened it.
#[derive(Clone)]
pub struct Database(Arc<Backend>);

impl Database {
    /// Opens or makes `tombolo.sqlite` in `folder`, which no other process may then open.
    pub async fn sqlite(folder: &Path) -> Result<Self> {
        let folder = folder.to_owned();
        let database = Self(Arc::new(backend::blocking(move || Backend::sqlite(&folder)).await?));
        // Whoever held a room or a job has ended, or this process would not have the file.
        let free_all = |transaction: &mut Transaction| {
            transaction.run("DELETE FROM nodes", values![])?;
            transaction.run("UPDATE jobs SET held_until = 0 WHERE state = 'running'", values![])
        };
        database.write(free_all).await?;
        Ok(database)
    }

    /// Connects to `postgres://user:password@host/name?sslmode=…`, and makes or updates the tables.
    pub async fn postgres(url: &str) -> Result<Self> {
        let database = Self(Arc::new(Backend::postgres(url)?));
        database.write(schema::update).await?;
        Ok(database)
    }

    /// Whether other processes may be using it too.
    pub fn is_shared(&self) -> bool {
        self.0.is_shared()
    }

    /// Random bytes that are made at the first call with this name, and are the same on all nodes.
    pub async fn secret(&self, name: &str) -> Result<[u8; 32]> {
        let (name, fresh) = (name.to_owned(), ids::random::<32>());
        self.write(move |transaction| {
            transaction
                .run("INSERT INTO secrets VALUES ($1, $2) ON CONFLICT DO NOTHING", values![&name, &fresh[..]])?;
            let bytes: Vec<u8> = transaction.one("SELECT bytes FROM secrets WHERE name = $1", values![&name])?;
            bytes.try_into().map_err(|_| DatabaseError::Damaged("a secret has the wrong length".into()))
        })
        .await
    }

    async fn read<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Transaction) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.0.transact(Lane::Read, work).await
    }

    async fn write<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Transaction) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.0.transact(Lane::Write, work).await
    }
}

impl std::fmt::Debug for Database {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Database").field("shared", &self.is_shared()).finish_non_exhaustive()
    }
}
