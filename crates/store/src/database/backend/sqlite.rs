//! The database as a file.

use std::fs;
use std::path::{Path, PathBuf};

use rusqlite::config::DbConfig;
use rusqlite::types::{Assign, ValueRef};
use rusqlite::{Connection, ErrorCode, OpenFlags, ToSql};

use super::{Cell, Row, Transaction};
use crate::Problem;
use crate::database::{DatabaseError, Result, schema};
use crate::error::Failure;
use crate::sqlite::{Lock, connect, create_private, log_of, make_durable, with_suffix};

const NAME: &str = "tombolo.sqlite";
/// "Tweb", in SQLite's header.
const APPLICATION_ID: i32 = 0x5477_6562;

pub(super) struct File {
    path: PathBuf,
    _lock: Lock,
}

impl File {
    /// Leaves a file that it refuses as it was.
    pub fn open(folder: &Path) -> Result<Self> {
        let path = std::path::absolute(folder.join(NAME)).map_err(Failure::from)?;
        fs::create_dir_all(folder).map_err(Failure::from)?;
        let lock = Lock::take(&path)?;
        if !path.try_exists().map_err(Failure::from)? {
            create(&path)?;
        }
        let connection = connect(&path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        let application = connection.pragma_query_value(None, "application_id", |row| row.get::<_, i32>(0));
        if application.map_err(failed)? != APPLICATION_ID {
            return Err(DatabaseError::Damaged(format!("{NAME} is another program's file")));
        }
        let mut transaction = Transaction::Sqlite(connection);
        transaction.script("BEGIN IMMEDIATE")?;
        schema::update(&mut transaction)?;
        transaction.script("COMMIT")?;
        Ok(Self { path, _lock: lock })
    }

    /// This opens the file only through SQLite: on Unix, closing any other descriptor of it would drop SQLite's locks.
    pub fn connect(&self) -> Result<Connection> {
        let connection = connect(&self.path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        make_durable(&connection).map_err(failed)?;
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, false).map_err(failed)?;
        connection.pragma_update(None, "foreign_keys", true).map_err(failed)?;
        connection.set_prepared_statement_cache_capacity(64);
        Ok(connection)
    }
}

/// A file under the real name always has its mark, so that one which was cut to nothing is not taken for a new one.
fn create(path: &Path) -> Result<(), Failure> {
    let (log, draft) = (log_of(path), with_suffix(path, "-new"));
    if fs::metadata(&log).is_ok_and(|log| log.len() > 0) {
        return Err(Problem::Damaged(format!("{NAME} is missing, though {NAME}-wal is there")).into());
    }
    create_private(&draft)?;
    let connection = Connection::open(&draft)?;
    connection.pragma_update(None, "journal_mode", "MEMORY")?;
    connection.pragma_update(None, "application_id", APPLICATION_ID)?;
    drop(connection);
    Ok(fs::rename(draft, path)?)
}

pub(super) fn query(connection: &Connection, sql: &str, values: &[Cell]) -> rusqlite::Result<Vec<Row>> {
    let mut statement = connection.prepare_cached(sql)?;
    let columns = statement.column_count();
    let cell = |value: ValueRef| match value {
        ValueRef::Null => Ok(Cell::Null),
        ValueRef::Blob(bytes) => Ok(Cell::Bytes(bytes.to_vec().into())),
        ValueRef::Text(_) => Ok(Cell::Text(value.as_str()?.to_owned().into())),
        _ => Ok(Cell::Integer(value.as_i64()?)),
    };
    let row = |row: &rusqlite::Row| (0..columns).map(|column| cell(row.get_ref(column)?)).collect();
    statement.query_map(rusqlite::params_from_iter(values), row)?.collect()
}

pub(super) fn failed(error: rusqlite::Error) -> DatabaseError {
    match error.sqlite_error_code() {
        Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => {
            DatabaseError::Unreachable("another program has it locked".into())
        }
        _ => Failure::from(error).into(),
    }
}

impl ToSql for Cell<'_> {
    fn to_sql(&self, parameter: Assign) -> rusqlite::Result<()> {
        let value = match self {
            Self::Null => ValueRef::Null,
            Self::Integer(number) => ValueRef::Integer(*number),
            Self::Text(text) => ValueRef::Text(text.as_bytes()),
            Self::Bytes(bytes) => ValueRef::Blob(bytes),
        };
        value.to_sql(parameter)
    }
}
