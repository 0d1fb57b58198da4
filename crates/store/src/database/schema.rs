//! The tables, and the steps from each older version of them to this one.

use super::backend::{Transaction, values};
use super::{DatabaseError, Result};

/// Step `n` takes a database from version `n` to `n + 1`. A released step is never edited: add another.
///
/// Times are milliseconds since 1970. Large values have tables of their own, since SQLite rewrites a row whole.
const MIGRATIONS: &[&str] = &["
    CREATE TABLE secrets (name TEXT PRIMARY KEY, bytes {bytes} NOT NULL) {strict};

    CREATE TABLE lobbies (
        number {serial}, id TEXT NOT NULL UNIQUE, owner TEXT NOT NULL, title TEXT NOT NULL, settings TEXT NOT NULL,
        open {int} NOT NULL, job TEXT, created {int} NOT NULL
    ) {strict};
    CREATE INDEX lobbies_by_owner ON lobbies (owner);
    CREATE TABLE entries (
        number {serial}, id TEXT NOT NULL UNIQUE, lobby TEXT NOT NULL REFERENCES lobbies (id) ON DELETE CASCADE,
        owner TEXT NOT NULL, updated {int} NOT NULL, name TEXT NOT NULL, report TEXT NOT NULL, body {bytes} NOT NULL
    ) {strict};
    CREATE INDEX entries_by_lobby ON entries (lobby);

    CREATE TABLE jobs (
        number {serial}, id TEXT NOT NULL UNIQUE, owner TEXT NOT NULL, lobby TEXT, created {int} NOT NULL,
        state TEXT NOT NULL DEFAULT 'queued', attempts {int} NOT NULL DEFAULT 0, token {int} NOT NULL DEFAULT 0,
        held_until {int} NOT NULL DEFAULT 0, note TEXT NOT NULL DEFAULT '', settings TEXT NOT NULL
    ) {strict};
    CREATE INDEX jobs_by_state ON jobs (state, number);
    CREATE TABLE job_files (
        job TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE, position {int} NOT NULL, name TEXT NOT NULL,
        body {bytes} NOT NULL, PRIMARY KEY (job, position)
    ) {strict};

    CREATE TABLE seeds (
        number {serial}, id TEXT NOT NULL UNIQUE, owner TEXT NOT NULL, name TEXT NOT NULL, race {int} NOT NULL,
        details TEXT NOT NULL, created {int} NOT NULL
    ) {strict};
    CREATE INDEX seeds_by_owner ON seeds (owner);
    CREATE TABLE seed_slots (
        seed TEXT NOT NULL REFERENCES seeds (id) ON DELETE CASCADE, slot {int} NOT NULL, name TEXT NOT NULL,
        game TEXT NOT NULL, kind {int} NOT NULL, PRIMARY KEY (seed, slot)
    ) {strict};
    CREATE TABLE seed_files (
        seed TEXT NOT NULL REFERENCES seeds (id) ON DELETE CASCADE, kind TEXT NOT NULL, body {bytes} NOT NULL,
        PRIMARY KEY (seed, kind)
    ) {strict};
    CREATE TABLE game_packages (checksum TEXT PRIMARY KEY, body TEXT NOT NULL) {strict};

    CREATE TABLE nodes (id TEXT PRIMARY KEY, address TEXT, held_until {int} NOT NULL) {strict};
    CREATE TABLE rooms (
        number {serial}, id TEXT NOT NULL UNIQUE, tracker TEXT NOT NULL UNIQUE,
        seed TEXT NOT NULL REFERENCES seeds (id), owner TEXT NOT NULL, port {int} UNIQUE, created {int} NOT NULL,
        last_activity {int} NOT NULL, node TEXT, token {int} NOT NULL DEFAULT 0, written {int} NOT NULL DEFAULT 0
    ) {strict};
    CREATE INDEX rooms_by_owner ON rooms (owner);
    CREATE INDEX rooms_by_seed ON rooms (seed);
    CREATE INDEX rooms_by_node ON rooms (node);
    CREATE TABLE port_changes (count {int} NOT NULL) {strict};
    INSERT INTO port_changes VALUES (0);
    CREATE TABLE room_records (
        room TEXT NOT NULL REFERENCES rooms (id) ON DELETE CASCADE, position {int} NOT NULL, key_hash {bytes},
        key TEXT, body TEXT NOT NULL, crc {int} NOT NULL, UNIQUE (room, key_hash)
    ) {strict};
    CREATE TABLE room_log (
        room TEXT NOT NULL REFERENCES rooms (id) ON DELETE CASCADE, number {int} NOT NULL, time {int} NOT NULL,
        line TEXT NOT NULL, PRIMARY KEY (room, number)
    ) {strict};
"];

/// "Tomb", as the key of a PostgreSQL advisory lock.
const MIGRATION_LOCK: u64 = 0x546f_6d62;

/// Runs the steps that the database lacks.
pub(super) fn update(transaction: &mut Transaction) -> Result<()> {
    run_steps(transaction, MIGRATIONS)
}

/// Fails once a later release on another node has changed the tables.
pub(super) fn check(transaction: &mut Transaction) -> Result<()> {
    version(transaction, MIGRATIONS).map(drop)
}

fn run_steps(transaction: &mut Transaction, steps: &[&str]) -> Result<()> {
    if let Transaction::Postgres(_) = transaction {
        // Nodes that start together would collide even in `CREATE TABLE IF NOT EXISTS`.
        transaction.script(&format!("SET LOCAL lock_timeout = 0; SELECT pg_advisory_xact_lock({MIGRATION_LOCK})"))?;
    }
    transaction.script("CREATE TABLE IF NOT EXISTS tombolo_schema (version {int} NOT NULL) {strict}")?;
    let done = version(transaction, steps)?;
    for (step, version) in steps.iter().zip(1u64..).skip(done) {
        transaction.script(step)?;
        transaction.run("INSERT INTO tombolo_schema VALUES ($1)", values![version])?;
    }
    Ok(())
}

fn version(transaction: &mut Transaction, steps: &[&str]) -> Result<usize> {
    let version: u64 = transaction.one("SELECT coalesce(max(version), 0) FROM tombolo_schema", values![])?;
    if version > steps.len() as u64 { Err(DatabaseError::Newer(version)) } else { Ok(version as usize) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_older_database_gets_only_the_steps_that_it_lacks() {
        let steps = ["CREATE TABLE t (a {int}); INSERT INTO t VALUES (1)", "UPDATE t SET a = a + 1"];
        let mut transaction = Transaction::Sqlite(rusqlite::Connection::open_in_memory().unwrap());
        for known in [1, 2, 2] {
            run_steps(&mut transaction, &steps[..known]).unwrap();
        }
        assert_eq!(transaction.one::<u64>("SELECT a FROM t", values![]).unwrap(), 2);
        assert!(matches!(run_steps(&mut transaction, &steps[..1]), Err(DatabaseError::Newer(2))));
    }
}
