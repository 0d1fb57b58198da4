//! The tables, and the steps from each older version of them to this one.

use rusqlite::Connection;

use crate::Problem;
use crate::error::Failure;

/// "Tomb", in SQLite's header.
const APPLICATION_ID: i32 = 0x546f_6d62;

/// Step `n` takes a save from version `n` to `n + 1`. A released step is never edited: add another.
pub(crate) const MIGRATIONS: &[&str] = &["
    CREATE TABLE multiworld (seed_name TEXT NOT NULL, fingerprint INTEGER NOT NULL) STRICT;
    CREATE TABLE log (position INTEGER PRIMARY KEY, body TEXT NOT NULL, crc INTEGER NOT NULL) STRICT;
    CREATE TABLE state (key TEXT PRIMARY KEY, body TEXT NOT NULL, crc INTEGER NOT NULL) STRICT;
"];

/// The version of an existing save.
pub(crate) fn version(database: &Connection, steps: &[&str]) -> Result<usize, Failure> {
    let application: i32 = database.pragma_query_value(None, "application_id", |row| row.get(0))?;
    let version: u32 = database.pragma_query_value(None, "user_version", |row| row.get(0))?;
    if application != APPLICATION_ID || version == 0 {
        Err(Problem::Damaged("it is empty or not a Tombolo save".into()).into())
    } else if version as usize > steps.len() {
        Err(Problem::Newer(version).into())
    } else {
        Ok(version as usize)
    }
}

/// Runs the steps after version `from`. The caller's transaction decides whether they last.
pub(crate) fn migrate(transaction: &Connection, from: usize, steps: &[&str]) -> Result<(), Failure> {
    for (step, version) in steps.iter().zip(1u32..).skip(from) {
        transaction.execute_batch(step)?;
        transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
        transaction.pragma_update(None, "user_version", version)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_older_save_gets_only_the_steps_that_it_lacks() {
        let steps = ["CREATE TABLE t (a); INSERT INTO t VALUES (1)", "UPDATE t SET a = a + 1"];
        let database = Connection::open_in_memory().unwrap();
        assert!(migrate(&database, 0, &steps[..1]).is_ok());
        for _ in 0..2 {
            assert!(version(&database, &steps).and_then(|from| migrate(&database, from, &steps)).is_ok());
        }
        assert_eq!(database.query_row("SELECT a FROM t", [], |row| row.get(0)), Ok(2));
        assert!(matches!(version(&database, &steps[..1]), Err(Failure(Problem::Newer(2)))));
    }
}
