//! Rooms and their ports.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::time::{Duration, SystemTime};

use tombolo_room::Record;

use super::backend::{Cell, FromRow, Row, Transaction, values};
use super::leases::HELD;
use super::{Database, OwnerId, Result, RoomId, SeedId, TrackerId, records};

/// What is known of a room without loading it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RoomEntry {
    /// Its id.
    pub id: RoomId,
    /// The id of its trackers.
    pub tracker: TrackerId,
    /// What is played in it.
    pub seed: SeedId,
    /// Who made it.
    pub owner: OwnerId,
    /// Its port, unless none was free.
    pub port: Option<u16>,
    /// When it was made.
    pub created: SystemTime,
    /// When it last stored a change, such as a check or a login.
    pub last_activity: SystemTime,
    /// Whether some node has it loaded.
    pub awake: bool,
}

impl Database {
    /// Makes a room without a port, whose first records hold its options. `None` if there is no such seed.
    pub async fn create_room(&self, seed: SeedId, owner: OwnerId, first: Vec<Record>) -> Result<Option<RoomId>> {
        let id = RoomId::random();
        self.write(move |transaction| {
            if !transaction.any("SELECT id FROM seeds WHERE id = $1 {for update}", values![seed])? {
                return Ok(None);
            }
            let sql = "INSERT INTO rooms (id, tracker, seed, owner, written, created, last_activity)
                       VALUES ($1, $2, $3, $4, $5, {now}, {now})";
            transaction.run(sql, values![id, TrackerId::random(), seed, owner, first.len() as u64])?;
            records::insert(transaction, id, 0, &first)?;
            Ok(Some(id))
        })
        .await
    }

    /// The room with this id.
    pub async fn room(&self, id: RoomId) -> Result<Option<RoomEntry>> {
        Ok(self.rooms_with("id", id.into()).await?.pop())
    }

    /// The room whose trackers have this id.
    pub async fn room_by_tracker(&self, tracker: TrackerId) -> Result<Option<RoomEntry>> {
        Ok(self.rooms_with("tracker", tracker.into()).await?.pop())
    }

    /// An owner's rooms, newest first.
    pub async fn rooms_of(&self, owner: OwnerId) -> Result<Vec<RoomEntry>> {
        self.rooms_with("owner", owner.into()).await
    }

    /// The rooms in which a seed is played, newest first.
    pub async fn rooms_of_seed(&self, seed: SeedId) -> Result<Vec<RoomEntry>> {
        self.rooms_with("seed", seed.into()).await
    }

    async fn rooms_with(&self, column: &'static str, value: Cell<'static>) -> Result<Vec<RoomEntry>> {
        let sql = format!(
            "SELECT id, tracker, seed, owner, port, created, last_activity, {HELD} FROM rooms
             WHERE {column} = $1 ORDER BY number DESC"
        );
        self.read(move |transaction| transaction.all(&sql, &[value])).await
    }

    /// Deletes a room with its progress and its log. The node that has it can store nothing more.
    pub async fn delete_room(&self, id: RoomId) -> Result<()> {
        self.write(move |transaction| {
            change_ports(transaction)?;
            transaction.run("DELETE FROM rooms WHERE id = $1", values![id])
        })
        .await
    }

    /// Every port that a room has.
    pub async fn ports(&self) -> Result<Vec<(u16, RoomId)>> {
        let sql = "SELECT port, id FROM rooms WHERE port IS NOT NULL ORDER BY port";
        self.read(move |transaction| transaction.all(sql, values![])).await
    }

    /// Makes sure that a room has a port, if one can be had, and returns it.
    ///
    /// It keeps the one that it has. Otherwise it gets the next in `range` after the highest in use that is free and `usable`.
    /// If there is none, it gets that of the sleeping room that has been still for longest, and for `abandoned` at least.
    pub async fn assign_port(
        &self,
        room: RoomId,
        range: RangeInclusive<u16>,
        abandoned: Duration,
        usable: impl Fn(u16) -> bool + Send + 'static,
    ) -> Result<Option<u16>> {
        self.write(move |transaction| {
            transaction.run("SELECT count FROM port_changes {for update}", values![])?;
            match transaction.optional::<Option<u16>>("SELECT port FROM rooms WHERE id = $1", values![room])? {
                None => return Ok(None),
                Some(Some(port)) => return Ok(Some(port)),
                Some(None) => {}
            }
            let bounds = values![u64::from(*range.start()), u64::from(*range.end())];
            let used = BTreeSet::<u16>::from_iter(transaction.all("SELECT port FROM rooms WHERE port BETWEEN $1 AND $2", bounds)?);
            // The port of a deleted room comes last, since its players' clients may still be trying it.
            let highest = used.last().copied().unwrap_or(*range.start());
            let mut candidates = (highest..=*range.end()).chain(*range.start()..highest);
            let mut port = candidates.find(|port| !used.contains(port) && usable(*port));
            if port.is_none() {
                let sql = format!(
                    "SELECT port FROM rooms WHERE port BETWEEN $1 AND $2 AND last_activity <= {{now}} - $3 AND NOT {HELD}
                     ORDER BY last_activity, number LIMIT 1"
                );
                port = transaction.optional(&sql, values![u64::from(*range.start()), u64::from(*range.end()), abandoned])?;
            }
            if let Some(port) = port.map(u64::from) {
                change_ports(transaction)?;
                transaction.run("UPDATE rooms SET port = NULL WHERE port = $1", values![port])?;
                transaction.run("UPDATE rooms SET port = $2 WHERE id = $1", values![room, port])?;
            }
            Ok(port)
        })
        .await
    }
}

/// Has every node read the ports again.
fn change_ports(transaction: &mut Transaction) -> Result<()> {
    transaction.run("UPDATE port_changes SET count = count + 1", values![])
}

impl FromRow for RoomEntry {
    fn from_row(row: &mut Row) -> Option<Self> {
        let (id, tracker, seed, owner, port) = (row.take()?, row.take()?, row.take()?, row.take()?, row.take()?);
        Some(Self {
            id,
            tracker,
            seed,
            owner,
            port,
            created: row.take()?,
            last_activity: row.take()?,
            awake: row.take()?,
        })
    }
}
