//! Transactions on either database, in the SQL that both speak.
//!
//! Parameters are `$1`, `$2` and so on. A word in braces stands for what the two spell differently.

mod cells;
mod postgres;
mod postgres_tls;
mod sqlite;

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

pub(super) use cells::{Cell, FromCell, FromRow, Row, values};
use tokio::runtime::Handle;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::{DatabaseError, Result};

/// How long a transaction waits for its turn.
const QUEUE_TIME: Duration = Duration::from_secs(30);

/// Each word, then what SQLite and PostgreSQL get for it. SQLite has one writer at a time, and so needs no locks.
const DIALECT: [(&str, [&str; 2]); 7] = [
    (
        "{now}",
        ["CAST(unixepoch('subsec') * 1000 AS INTEGER)", "CAST(extract(epoch FROM clock_timestamp()) * 1000 AS BIGINT)"],
    ),
    ("{for update}", ["", "FOR NO KEY UPDATE"]),
    ("{skip locked}", ["", "FOR UPDATE SKIP LOCKED"]),
    ("{serial}", ["INTEGER PRIMARY KEY", "BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY"]),
    ("{int}", ["INTEGER", "BIGINT"]),
    ("{bytes}", ["BLOB", "BYTEA"]),
    ("{strict}", ["STRICT", ""]),
];

/// Each kind of work has connections of its own, so that downloads hold up neither a room nor a lease.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lane {
    Read,
    Write,
    Commit,
    Pulse,
}

pub(super) struct Backend {
    /// By [`Lane`]. They are declared first, to be closed before the SQLite file is unlocked.
    pools: [Arc<Pool>; 4],
    source: Source,
    runtime: Handle,
}

enum Source {
    Sqlite(sqlite::File),
    Postgres(Box<postgres::Server>),
}

struct Pool {
    turns: Arc<Semaphore>,
    idle: Mutex<Vec<Transaction>>,
}

/// A connection, which callers see only inside a transaction.
pub(super) enum Transaction {
    Sqlite(rusqlite::Connection),
    Postgres(postgres::Connection),
}

impl Backend {
    /// Blocks.
    pub fn sqlite(folder: &Path) -> Result<Self> {
        let (file, writer) = (sqlite::File::open(folder)?, Pool::new(1));
        let pools = [Pool::new(4), writer.clone(), writer.clone(), writer];
        Ok(Self { pools, source: Source::Sqlite(file), runtime: Handle::current() })
    }

    pub fn postgres(url: &str) -> Result<Self> {
        let source = Source::Postgres(Box::new(postgres::Server::at(url)?));
        Ok(Self { pools: [4, 3, 8, 1].map(Pool::new), source, runtime: Handle::current() })
    }

    pub fn is_shared(&self) -> bool {
        matches!(self.source, Source::Postgres(_))
    }

    pub async fn transact<T: Send + 'static>(
        self: &Arc<Self>,
        lane: Lane,
        work: impl FnOnce(&mut Transaction) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (backend, turn) = (self.clone(), self.turn(lane).await?);
        blocking(move || backend.in_turn(lane, turn, work)).await
    }

    /// For a thread that may block.
    pub fn transact_here<T>(&self, lane: Lane, work: impl FnOnce(&mut Transaction) -> Result<T>) -> Result<T> {
        self.in_turn(lane, self.runtime.block_on(self.turn(lane))?, work)
    }

    async fn turn(&self, lane: Lane) -> Result<OwnedSemaphorePermit> {
        let turn = tokio::time::timeout(QUEUE_TIME, self.pools[lane as usize].turns.clone().acquire_owned()).await;
        turn.ok().and_then(Result::ok).ok_or_else(|| DatabaseError::Unreachable("all connections are busy".into()))
    }

    fn in_turn<T>(
        &self,
        lane: Lane,
        _turn: OwnedSemaphorePermit,
        work: impl FnOnce(&mut Transaction) -> Result<T>,
    ) -> Result<T> {
        let idle = || self.pools[lane as usize].idle.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = idle().pop();
        // A connection that died while idle shows it here, before anything that must not be done twice.
        let mut transaction = match kept.map(|kept| kept.begin(lane)) {
            Some(Ok(transaction)) => transaction,
            _ => self.connect()?.begin(lane)?,
        };
        // After an error the connection is dropped, which rolls back.
        let outcome = work(&mut transaction)?;
        transaction.script("COMMIT")?;
        idle().push(transaction);
        Ok(outcome)
    }

    fn connect(&self) -> Result<Transaction> {
        match &self.source {
            Source::Sqlite(file) => file.connect().map(Transaction::Sqlite),
            Source::Postgres(server) => server.connect(&self.runtime).map(Transaction::Postgres),
        }
    }
}

impl Pool {
    fn new(size: usize) -> Arc<Self> {
        Arc::new(Self { turns: Arc::new(Semaphore::new(size)), idle: Mutex::default() })
    }
}

impl Transaction {
    fn begin(mut self, lane: Lane) -> Result<Self> {
        match (&self, lane) {
            (Self::Sqlite(_), Lane::Read) => self.script("BEGIN")?,
            (Self::Sqlite(_), _) => self.script("BEGIN IMMEDIATE")?,
            (Self::Postgres(connection), _) => connection.begin(lane)?,
        }
        Ok(self)
    }

    /// Runs statements that have no parameters.
    pub fn script(&mut self, sql: &str) -> Result<()> {
        let sql = self.spelt(sql);
        match self {
            Self::Sqlite(connection) => connection.execute_batch(&sql).map_err(sqlite::failed),
            Self::Postgres(connection) => connection.script(&sql),
        }
    }

    pub fn all<T: FromRow>(&mut self, sql: &str, values: &[Cell]) -> Result<Vec<T>> {
        let sql = self.spelt(sql);
        let rows = match self {
            Self::Sqlite(connection) => sqlite::query(connection, &sql, values).map_err(sqlite::failed)?,
            Self::Postgres(connection) => connection.query(&sql, values)?,
        };
        let unexpected = || DatabaseError::Damaged("a row holds a value of the wrong kind".into());
        rows.into_iter().map(|mut row| T::from_row(&mut row).ok_or_else(unexpected)).collect()
    }

    pub fn optional<T: FromRow>(&mut self, sql: &str, values: &[Cell]) -> Result<Option<T>> {
        Ok(self.all(sql, values)?.pop())
    }

    pub fn one<T: FromRow>(&mut self, sql: &str, values: &[Cell]) -> Result<T> {
        self.optional(sql, values)?.ok_or_else(|| DatabaseError::Damaged("a row is missing".into()))
    }

    /// Whether the statement returns a row.
    pub fn any(&mut self, sql: &str, values: &[Cell]) -> Result<bool> {
        Ok(self.optional::<()>(sql, values)?.is_some())
    }

    pub fn run(&mut self, sql: &str, values: &[Cell]) -> Result<()> {
        self.any(sql, values).map(drop)
    }

    /// Runs `head VALUES (…), (…) tail` for all the rows, in few statements.
    pub fn insert<'a, const N: usize>(
        &mut self,
        head: &str,
        rows: impl IntoIterator<Item = [Cell<'a>; N]>,
        tail: &str,
    ) -> Result<()> {
        let values: Vec<_> = rows.into_iter().flatten().collect();
        for values in values.chunks(N * 128) {
            let row = |row| (1..=N).map(|column| format!("${}", row * N + column)).collect::<Vec<_>>().join(", ");
            let rows: Vec<_> = (0..values.len() / N).map(row).collect();
            self.run(&format!("{head} VALUES ({}) {tail}", rows.join("), (")), values)?;
        }
        Ok(())
    }

    fn spelt(&self, sql: &str) -> String {
        let (dialect, sql) = match self {
            // To SQLite `$2` is a name, numbered by where it first stands.
            Self::Sqlite(_) => (0, sql.replace('$', "?")),
            Self::Postgres(_) => (1, sql.to_owned()),
        };
        DIALECT.iter().fold(sql, |sql, (word, spelt)| sql.replace(word, spelt[dialect]))
    }
}

pub(super) async fn blocking<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work).await.unwrap_or_else(|error| Err(DatabaseError::Failed(error.to_string())))
}
