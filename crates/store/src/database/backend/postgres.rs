//! The database as a server.

use std::error::Error;
use std::time::Duration;

use bytes::BytesMut;
use tokio::runtime::Handle;
use tokio::task::AbortHandle;
use tokio_postgres::error::SqlState;
use tokio_postgres::types::{FromSql, IsNull, ToSql, Type, to_sql_checked};
use tokio_postgres::{Client, Config};

use super::postgres_tls::Tls;
use super::{Cell, Lane, Row};
use crate::database::{DatabaseError, Result};

const CONNECT_TIME: Duration = Duration::from_secs(10);
/// `BEGIN` does no work, so a connection that takes longer over it is dead.
const BEGIN_TIME: Duration = Duration::from_secs(3);
/// Enough to send the largest zip.
const STATEMENT_TIME: Duration = Duration::from_secs(60);

/// A process that is paused inside a transaction keeps its row locks, and would hold up the node that takes its rooms
/// over. So the server ends such a session: soon where a lease is at stake, and later where a large row may be in transit.
const IDLE_LIMITS: [&str; 2] = ["5s", "30s"];

pub(super) struct Server {
    config: Config,
    tls: Tls,
}

pub(crate) struct Connection {
    client: Client,
    socket: AbortHandle,
    runtime: Handle,
}

impl Server {
    pub fn at(url: &str) -> Result<Self> {
        if !url.starts_with("postgres://") && !url.starts_with("postgresql://") {
            return Err(DatabaseError::Url("it must start with postgres://".into()));
        }
        let (url, tls) = Tls::take_from(url).map_err(DatabaseError::Url)?;
        let mut config: Config = url.parse().map_err(|error| DatabaseError::Url(described(&error)))?;
        if config.get_password().is_none()
            && let Ok(password) = std::env::var("PGPASSWORD")
        {
            config.password(password);
        }
        if config.get_application_name().is_none() {
            config.application_name("tombolo");
        }
        config.keepalives_idle(Duration::from_secs(30));
        Ok(Self { config, tls })
    }

    pub fn connect(&self, runtime: &Handle) -> Result<Connection> {
        let (client, socket) = wait(runtime, CONNECT_TIME, self.config.connect(self.tls.clone()))?;
        if socket.parameter("server_encoding") != Some("UTF8") {
            return Err(DatabaseError::Failed("its encoding must be UTF8".into()));
        }
        let connection = Connection { client, socket: runtime.spawn(socket).abort_handle(), runtime: runtime.clone() };
        // Only `transaction_timeout`, new in PostgreSQL 17, ends a session that was paused halfway through a statement.
        connection.script(&format!(
            "SET statement_timeout = {}; SET lock_timeout = '10s';
             SELECT set_config(name, '120s', false) FROM pg_settings WHERE name = 'transaction_timeout';
             SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'",
            STATEMENT_TIME.as_millis(),
        ))?;
        Ok(connection)
    }
}

impl Connection {
    pub(super) fn begin(&self, lane: Lane) -> Result<()> {
        let (mode, idle) = match lane {
            Lane::Read => ("REPEATABLE READ READ ONLY", IDLE_LIMITS[1]),
            Lane::Write => ("READ COMMITTED", IDLE_LIMITS[1]),
            Lane::Commit | Lane::Pulse => ("READ COMMITTED", IDLE_LIMITS[0]),
        };
        let sql = format!("BEGIN ISOLATION LEVEL {mode}; SET LOCAL idle_in_transaction_session_timeout = '{idle}'");
        wait(&self.runtime, BEGIN_TIME, self.client.batch_execute(&sql))
    }

    pub(super) fn script(&self, sql: &str) -> Result<()> {
        wait(&self.runtime, STATEMENT_TIME, self.client.batch_execute(sql))
    }

    pub(super) fn query(&self, sql: &str, values: &[Cell]) -> Result<Vec<Row>> {
        let kind = |cell: &Cell| match cell {
            Cell::Null => Type::UNKNOWN,
            Cell::Integer(_) => Type::INT8,
            Cell::Text(_) => Type::TEXT,
            Cell::Bytes(_) => Type::BYTEA,
        };
        let values: Vec<_> = values.iter().map(|cell| (cell as &(dyn ToSql + Sync), kind(cell))).collect();
        let rows = wait(&self.runtime, STATEMENT_TIME, self.client.query_typed(sql, &values))?;
        let row = |row: tokio_postgres::Row| (0..row.len()).map(|column| row.try_get(column).map_err(failed)).collect();
        rows.into_iter().map(row).collect()
    }
}

/// Without this, a connection to a silent server would wait for its answer for ever.
impl Drop for Connection {
    fn drop(&mut self) {
        self.socket.abort();
    }
}

fn wait<T>(
    runtime: &Handle,
    limit: Duration,
    work: impl Future<Output = Result<T, tokio_postgres::Error>>,
) -> Result<T> {
    match runtime.block_on(async { tokio::time::timeout(limit, work).await }) {
        Ok(outcome) => outcome.map_err(failed),
        Err(_) => Err(DatabaseError::Unreachable(format!("no answer in {} s", limit.as_secs()))),
    }
}

fn failed(error: tokio_postgres::Error) -> DatabaseError {
    match error.as_db_error() {
        Some(refusal) if *refusal.code() == SqlState::DISK_FULL => DatabaseError::DiskFull,
        // The detail is left out, since it can quote a row.
        Some(refusal) => DatabaseError::Failed(refusal.message().into()),
        None => DatabaseError::Unreachable(described(&error)),
    }
}

fn described(error: &tokio_postgres::Error) -> String {
    error.source().map_or_else(|| error.to_string(), |cause| format!("{error}: {cause}"))
}

impl ToSql for Cell<'_> {
    fn to_sql(&self, kind: &Type, out: &mut BytesMut) -> Result<IsNull, Box<dyn Error + Sync + Send>> {
        match self {
            Self::Null => Ok(IsNull::Yes),
            Self::Integer(number) => number.to_sql(kind, out),
            Self::Text(text) => text.to_sql(kind, out),
            Self::Bytes(bytes) => bytes.to_sql(kind, out),
        }
    }

    fn accepts(_: &Type) -> bool {
        true
    }

    to_sql_checked!();
}

impl FromSql<'_> for Cell<'static> {
    fn from_sql(kind: &Type, raw: &[u8]) -> Result<Self, Box<dyn Error + Sync + Send>> {
        Ok(match *kind {
            Type::BOOL => bool::from_sql(kind, raw)?.into(),
            Type::INT4 => Self::Integer(i32::from_sql(kind, raw)?.into()),
            Type::INT8 => Self::Integer(i64::from_sql(kind, raw)?),
            Type::BYTEA => Self::Bytes(raw.to_vec().into()),
            _ => Self::Text(String::from_sql(kind, raw)?.into()),
        })
    }

    fn from_sql_null(_: &Type) -> Result<Self, Box<dyn Error + Sync + Send>> {
        Ok(Self::Null)
    }

    fn accepts(_: &Type) -> bool {
        true
    }
}
