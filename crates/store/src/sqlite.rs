//! The SQLite file: making, checking, reading and appending to it.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags, TransactionBehavior};
use tombolo_multiworld::Multiworld;
use tombolo_room::Record;

use crate::error::Failure;
use crate::schema::{self, MIGRATIONS};
use crate::{Problem, Store, StoreError};

/// A save that this process alone may write. Others can still read it.
#[derive(Debug)]
pub struct SqliteStore {
    database: Connection,
    path: PathBuf,
    _lock: Lock,
}

/// The right to write a save, which the system takes back when the process ends in any way.
///
/// It is a file of its own, because on Windows a lock on the save would also shut SQLite out.
#[derive(Debug)]
pub(crate) struct Lock(#[expect(dead_code, reason = "held, never read")] File);

impl Lock {
    pub(crate) fn take(save: &Path) -> Result<Self, Failure> {
        // A link to the save must lead to the same lock.
        let save = fs::canonicalize(save).unwrap_or_else(|_| save.into());
        let file = File::options().create(true).append(true).read(true).open(with_suffix(&save, "-lock"))?;
        match file.try_lock() {
            Ok(()) => Ok(Self(file)),
            Err(TryLockError::WouldBlock) => Err(Problem::InUse.into()),
            Err(TryLockError::Error(error)) => Err(error.into()),
        }
    }
}

/// What ties a save to its multiworld. The name is not enough: one seed number serves any set of players.
#[derive(PartialEq)]
pub(crate) struct Identity {
    seed_name: String,
    fingerprint: u32,
}

impl Identity {
    pub(crate) fn of(multiworld: &Multiworld) -> Self {
        let (mut crc, mut bytes) = (crc32fast::Hasher::new(), Vec::new());
        for slot in &multiworld.slots {
            bytes.clear();
            bytes.extend(slot.info.name.bytes().chain([0]).chain(slot.info.game.bytes()).chain([0]));
            for placement in slot.locations.iter() {
                bytes.extend_from_slice(&placement.location.0.to_le_bytes());
                bytes.extend_from_slice(&placement.item.0.to_le_bytes());
                bytes.extend_from_slice(&placement.receiver.0.to_le_bytes());
            }
            crc.update(&bytes);
        }
        Self { seed_name: multiworld.seed_name.clone(), fingerprint: crc.finalize() }
    }
}

impl SqliteStore {
    /// Builds the file under another name first, so that a save which exists is always a whole one.
    pub(crate) fn create(path: &Path, lock: Lock, identity: &Identity, records: &[Record]) -> Result<Self, Failure> {
        let (log, draft) = (log_of(path), with_suffix(path, "-new"));
        if fs::metadata(&log).is_ok_and(|log| log.len() > 0) {
            return Err(Problem::OnlyLogLeft(log).into());
        }
        let built = build(&draft, identity, records).and_then(|()| Ok(fs::rename(&draft, path)?));
        if built.is_err() {
            _ = fs::remove_file(&draft);
        }
        built?;
        // SQLite syncs the folder when it first syncs its log, which also makes the new name last.
        Self::writing(connect(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?, path, lock)
    }

    /// Opens a save for writing. Nothing in it changes, not even by a migration, unless `accept` takes its records.
    pub(crate) fn open<T>(
        path: &Path,
        lock: Lock,
        identity: &Identity,
        accept: impl FnOnce(Vec<Record>) -> Result<T, Problem>,
    ) -> Result<(Self, T), Failure> {
        let mut database = connect(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        let transaction = database.transaction()?;
        let accepted = accept(load(&transaction, identity)?)?;
        transaction.commit()?;
        Ok((Self::writing(database, path, lock)?, accepted))
    }

    fn writing(database: Connection, path: &Path, lock: Lock) -> Result<Self, Failure> {
        make_durable(&database)?;
        database.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, false)?;
        Ok(Self { database, path: path.into(), _lock: lock })
    }

    fn append(&mut self, records: &[Record]) -> Result<(), Failure> {
        let transaction = self.database.transaction_with_behavior(TransactionBehavior::Immediate)?;
        insert(&transaction, records)?;
        Ok(transaction.commit()?)
    }
}

impl Store for SqliteStore {
    fn commit(&mut self, records: &[Record]) -> Result<(), StoreError> {
        self.append(records).map_err(|Failure(problem)| StoreError::new(&self.path, problem))
    }

    fn close(self: Box<Self>) -> Result<(), StoreError> {
        let Self { database, path, _lock } = *self;
        database.close().map_err(|(_, error)| StoreError::new(path, Failure::from(error).0))
    }
}

/// The records of a save, which a server may be writing at the same time.
pub(crate) fn read(path: &Path, identity: &Identity) -> Result<Vec<Record>, Failure> {
    // A migration needs to write, but the transaction is never committed.
    let mut database = connect(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    let transaction = database.transaction()?;
    load(&transaction, identity)
}

/// Has every commit reach the disk before it returns, while others go on reading.
pub(crate) fn make_durable(database: &Connection) -> rusqlite::Result<()> {
    database.pragma_update(None, "journal_mode", "WAL")?;
    database.pragma_update(None, "synchronous", "FULL")?;
    // On macOS a plain fsync stops short of the disk.
    database.pragma_update(None, "fullfsync", true)?;
    database.pragma_update(None, "journal_size_limit", 8 << 20)
}

/// Makes an empty file that, on Unix, only its owner may read: rooms' passwords will be in it.
pub(crate) fn create_private(path: &Path) -> std::io::Result<()> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create(true).truncate(true).open(path).map(drop)
}

pub(crate) fn log_of(path: &Path) -> PathBuf {
    with_suffix(path, "-wal")
}

pub(crate) fn connect(path: &Path, access: OpenFlags) -> Result<Connection, Failure> {
    // SQLite would take an empty file for a new database, and delete the log beside it.
    if fs::metadata(path)?.len() < 512 {
        return Err(Problem::Damaged("it is empty or cut short".into()).into());
    }
    let had_log = log_of(path).exists();
    // An absolute path is never taken for a `file:` URI.
    let database = Connection::open_with_flags(std::path::absolute(path)?, access | OpenFlags::SQLITE_OPEN_NO_MUTEX)?;
    // Closing folds the log into the file, which must not happen to a save that we refuse or only read.
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, had_log)?;
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, false)?;
    Ok(database)
}

fn build(draft: &Path, identity: &Identity, records: &[Record]) -> Result<(), Failure> {
    create_private(draft)?;
    let mut database = Connection::open(std::path::absolute(draft)?)?;
    database.pragma_update(None, "journal_mode", "MEMORY")?;
    let transaction = database.transaction()?;
    schema::migrate(&transaction, 0, MIGRATIONS)?;
    transaction.execute("INSERT INTO multiworld VALUES (?, ?)", (&identity.seed_name, identity.fingerprint))?;
    insert(&transaction, records)?;
    Ok(transaction.commit()?)
}

fn insert(transaction: &Connection, records: &[Record]) -> Result<(), Failure> {
    let mut append = transaction.prepare_cached("INSERT INTO log (body, crc) VALUES (?, ?)")?;
    let mut replace = transaction.prepare_cached(
        "INSERT INTO state VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET body = excluded.body, crc = excluded.crc",
    )?;
    for record in records {
        match &record.key {
            Some(key) => replace.execute((key, &record.body, crc(record)))?,
            None => append.execute((&record.body, crc(record)))?,
        };
    }
    Ok(())
}

fn load(transaction: &Connection, identity: &Identity) -> Result<Vec<Record>, Failure> {
    let damaged = |cause: &str| Failure(Problem::Damaged(cause.into()));
    let version = schema::version(transaction, MIGRATIONS)?;
    if transaction.query_row("PRAGMA integrity_check(1)", [], |row| row.get::<_, String>(0))? != "ok" {
        return Err(damaged("SQLite's integrity check fails"));
    }
    schema::migrate(transaction, version, MIGRATIONS)?;
    let stored = transaction.query_row("SELECT seed_name, fingerprint FROM multiworld", [], |row| {
        Ok(Identity { seed_name: row.get(0)?, fingerprint: row.get(1)? })
    })?;
    if stored != *identity {
        return Err(Problem::OtherSeed(Some(stored.seed_name)).into());
    }
    if !transaction.query_row("SELECT count(*) = coalesce(max(position), 0) FROM log", [], |row| row.get(0))? {
        return Err(damaged("records are missing"));
    }

    let mut records = Vec::new();
    for query in
        ["SELECT NULL, body, crc FROM log ORDER BY position", "SELECT key, body, crc FROM state ORDER BY rowid"]
    {
        let mut statement = transaction.prepare(query)?;
        let mut rows = statement.query([])?;
        while let Some(row) = rows.next()? {
            let record = Record { key: row.get(0)?, body: row.get(1)? };
            if crc(&record) != row.get::<_, u32>(2)? {
                return Err(damaged("a record does not match its checksum"));
            }
            records.push(record);
        }
    }
    Ok(records)
}

/// SQLite notices damage to its own structures, but not to the text inside them.
pub(crate) fn crc(record: &Record) -> u32 {
    let mut crc = crc32fast::Hasher::new();
    crc.update(record.key.as_deref().unwrap_or_default().as_bytes());
    crc.update(record.body.as_bytes());
    crc.finalize()
}

pub(crate) fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}
