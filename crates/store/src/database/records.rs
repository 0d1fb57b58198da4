//! A room's progress and its log.

use std::collections::BTreeMap;
use std::time::SystemTime;

use tombolo_room::Record;

use super::backend::{Cell, Lane, Transaction, values};
use super::leases::HELD;
use super::{Database, DatabaseError, Lease, Result, RoomId, ids};
use crate::sqlite::crc;
use crate::{Problem, Store, StoreError};

/// One line of a room's log.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LogLine {
    /// Its place in the log, from 1.
    pub number: u64,
    /// When it was written.
    pub time: SystemTime,
    /// The line, without passwords or terminal escapes.
    pub text: String,
}

impl LogLine {
    /// How many of a room's latest lines are kept.
    pub const KEPT: usize = 1000;

    /// A line.
    pub fn new(number: u64, time: SystemTime, text: String) -> Self {
        Self { number, time, text }
    }
}

/// Commits a room's records for as long as its lease holds. After that it fails with [`Problem::TakenOver`].
#[derive(Debug)]
pub struct RoomStore {
    database: Database,
    lease: Lease,
    /// How many records the room has ever committed, by which a commit that is offered again is recognised.
    written: u64,
}

impl Database {
    /// A room's records in the order that `Room::restore` takes, and the store for its further ones.
    pub async fn open_room(&self, lease: Lease) -> Result<(Vec<Record>, RoomStore)> {
        let load = move |transaction: &mut Transaction| {
            let sql = "SELECT written FROM rooms WHERE id = $1";
            // A room that has just been deleted is refused its first commit.
            let written = transaction.optional(sql, values![lease.room])?.unwrap_or(0);
            let sql = "SELECT position, key, body, crc FROM room_records WHERE room = $1";
            let mut rows: Vec<(u64, (Option<String>, String), u32)> = transaction.all(sql, values![lease.room])?;
            rows.sort_unstable_by_key(|(position, (key, _), _)| (key.is_some(), *position));
            let records = rows.into_iter().map(|(_, (key, body), sum)| {
                let record = Some(Record { key, body }).filter(|record| crc(record) == sum);
                record.ok_or_else(|| DatabaseError::Damaged("a room's record does not match its checksum".into()))
            });
            Ok((records.collect::<Result<_>>()?, written))
        };
        let (records, written) = self.read(load).await?;
        Ok((records, RoomStore { database: self.clone(), lease, written }))
    }

    /// The latest [`LogLine::KEPT`] lines of a room's log, oldest first.
    pub async fn room_log(&self, room: RoomId) -> Result<Vec<LogLine>> {
        let sql = "SELECT number, time, line FROM room_log WHERE room = $1 ORDER BY number";
        let rows = self.read(move |transaction| transaction.all(sql, values![room])).await?;
        Ok(rows.into_iter().map(|(number, time, text)| LogLine { number, time, text }).collect())
    }

    /// Adds to a room's log, unless the room has been taken over. A line that is offered again is stored once.
    pub async fn append_log(&self, Lease { room, token }: Lease, lines: Vec<LogLine>) -> Result<()> {
        let Some(dropped) = lines.last().map(|last| last.number.saturating_sub(LogLine::KEPT as u64)) else {
            return Ok(());
        };
        let append = self.0.transact(Lane::Commit, move |transaction| {
            if !transaction
                .any("SELECT id FROM rooms WHERE id = $1 AND token = $2 {for update}", values![room, token])?
            {
                return Ok(());
            }
            let rows =
                lines.iter().map(|line| [room.into(), line.number.into(), line.time.into(), (&line.text).into()]);
            transaction.insert("INSERT INTO room_log", rows, "ON CONFLICT DO NOTHING")?;
            transaction.run("DELETE FROM room_log WHERE room = $1 AND number <= $2", values![room, dropped])
        });
        append.await
    }
}

impl RoomStore {
    fn append(&self, transaction: &mut Transaction, records: &[Record]) -> Result<Result<(), Problem>> {
        let (Lease { room, token }, before) = (self.lease, self.written);
        let after = before + records.len() as u64;
        // This locks the row until the commit, so whoever takes the room over does so wholly before or wholly after.
        let sql = format!(
            "UPDATE rooms SET written = $4, last_activity = {{now}}
             WHERE id = $1 AND token = $2 AND written = $3 AND {HELD} RETURNING id"
        );
        if transaction.any(&sql, values![room, token, before, after])? {
            return insert(transaction, room, before, records).map(Ok);
        }
        let sql = "SELECT written FROM rooms WHERE id = $1 AND token = $2";
        Ok(match transaction.optional::<u64>(sql, values![room, token])? {
            // The last attempt went through, and its answer was lost.
            Some(written) if written == after => Ok(()),
            Some(written) if written == before => Err(Problem::System("this node's lease has run out".into())),
            _ => Err(Problem::TakenOver),
        })
    }
}

impl Store for RoomStore {
    fn commit(&mut self, records: &[Record]) -> Result<(), StoreError> {
        let outcome = self.database.0.transact_here(Lane::Commit, |transaction| self.append(transaction, records));
        let outcome = outcome.unwrap_or_else(|error| match error {
            DatabaseError::DiskFull => Err(Problem::DiskFull),
            other => Err(Problem::System(other.to_string())),
        });
        outcome.map_err(|problem| StoreError::new("in the database", problem))?;
        self.written += records.len() as u64;
        Ok(())
    }
}

/// A record with a key keeps the position of the first that had it.
pub(super) fn insert(transaction: &mut Transaction, room: RoomId, first: u64, records: &[Record]) -> Result<()> {
    // PostgreSQL lets one statement write a row only once.
    let mut latest: BTreeMap<_, _> = records.iter().filter_map(|record| Some((record.key.as_ref()?, record))).collect();
    let rows = (first..).zip(records).filter_map(|(position, record)| {
        let record = record.key.as_ref().map_or(Some(record), |key| latest.remove(key))?;
        // Players choose the keys of data storage, and PostgreSQL cannot index more than some 2,700 bytes.
        let hash = record.key.as_ref().map(|key| Cell::Bytes(ids::short_hash(key.as_bytes()).to_vec().into()));
        let (key, body, crc) = (record.key.as_ref().into(), (&record.body).into(), u64::from(crc(record)).into());
        Some([room.into(), position.into(), hash.into(), key, body, crc])
    });
    let replace = "ON CONFLICT (room, key_hash) DO UPDATE SET body = excluded.body, crc = excluded.crc";
    transaction.insert("INSERT INTO room_records", rows, replace)
}
