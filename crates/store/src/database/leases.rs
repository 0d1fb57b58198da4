//! Which node has which room.
//!
//! A node has one lease for all its rooms, so renewing costs the same for any number. A room's token rises each time
//! it is taken, and whatever is written for the room names the token. So safety needs no clock: time only decides when
//! another node may take over.

use std::time::Duration;

use super::backend::{Lane, Transaction, values};
use super::{Database, NodeId, Result, RoomId, schema};

/// Whether the node that has taken a row of `rooms` still has its lease.
pub(super) const HELD: &str = "EXISTS (SELECT 1 FROM nodes WHERE nodes.id = rooms.node AND nodes.held_until > {now})";

/// A process that hosts rooms.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    /// Its id.
    pub id: NodeId,
    /// The host and port at which other nodes reach it.
    pub address: Option<String>,
}

/// A node's right to write one room.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Lease {
    /// The room.
    pub room: RoomId,
    /// The fencing token, which is higher than that of every earlier lease on the room.
    pub token: u64,
}

/// Who has a room.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Holder {
    /// The node that asked, from now on.
    Caller(Lease),
    /// Another node, whose lease has not run out.
    Other(Node),
}

/// What a node learns when it renews its lease.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pulse {
    /// The rooms that are still its own.
    pub leases: Vec<Lease>,
    /// The nodes whose leases have not run out, itself included.
    pub nodes: Vec<NodeId>,
    /// A number that changes whenever [`Database::ports`] does.
    pub port_changes: u64,
}

impl Database {
    /// Adds a node, with a lease for `hold`.
    ///
    /// The caller must be listening at `address`. An earlier node there has therefore ended, and its rooms are free.
    pub async fn join(&self, address: Option<String>, hold: Duration) -> Result<Node> {
        let node = Node { id: NodeId::random(), address: address.clone() };
        let sql = "DELETE FROM nodes WHERE address = $1 OR held_until <= {now}";
        self.0.transact(Lane::Pulse, move |transaction| transaction.run(sql, values![address.as_ref()])).await?;
        self.renew(&node, hold).await?;
        Ok(node)
    }

    /// Extends a node's lease to `hold` from now. If it had run out, the node keeps the rooms that no other has taken.
    pub async fn renew(&self, node: &Node, hold: Duration) -> Result<Pulse> {
        let Node { id, address } = node.clone();
        let renew = self.0.transact(Lane::Pulse, move |transaction| {
            schema::check(transaction)?;
            let sql = "INSERT INTO nodes VALUES ($1, $2, {now} + $3)
                       ON CONFLICT (id) DO UPDATE SET held_until = excluded.held_until";
            transaction.run(sql, values![id, address.as_ref(), hold])?;
            let leases = transaction.all("SELECT id, token FROM rooms WHERE node = $1", values![id])?;
            Ok(Pulse {
                leases: leases.into_iter().map(|(room, token)| Lease { room, token }).collect(),
                nodes: transaction.all("SELECT id FROM nodes WHERE held_until > {now}", values![])?,
                port_changes: transaction.one("SELECT count FROM port_changes", values![])?,
            })
        });
        renew.await
    }

    /// Ends a node's lease, which frees all its rooms at once.
    pub async fn leave(&self, node: NodeId) -> Result<()> {
        let sql = "DELETE FROM nodes WHERE id = $1";
        self.0.transact(Lane::Pulse, move |transaction| transaction.run(sql, values![node])).await
    }

    /// Gives a room to `node`, unless another node has it. `None` if there is no such room.
    pub async fn take_room(&self, room: RoomId, node: NodeId) -> Result<Option<Holder>> {
        let take = self.0.transact(Lane::Commit, move |transaction| {
            let other = "SELECT nodes.id, address FROM rooms JOIN nodes ON nodes.id = rooms.node
                         WHERE rooms.id = $1 AND nodes.id <> $2 AND held_until > {now}";
            let other = |transaction: &mut Transaction| {
                let found = transaction.optional(other, values![room, node])?;
                Ok(found.map(|(id, address)| Holder::Other(Node { id, address })))
            };
            // Most calls end here, without making the room's commits wait.
            if let found @ (Ok(Some(_)) | Err(_)) = other(transaction) {
                return found;
            }
            // The lock comes first, in a statement of its own, so that the next sees whoever had the lock before.
            if !transaction.any("SELECT id FROM rooms WHERE id = $1 {for update}", values![room])? {
                return Ok(None);
            }
            if let Some(found) = other(transaction)? {
                return Ok(Some(found));
            }
            let sql = "UPDATE rooms SET node = $2, token = token + 1 WHERE id = $1 RETURNING token";
            let token = transaction.one(sql, values![room, node])?;
            Ok(Some(Holder::Caller(Lease { room, token })))
        });
        take.await
    }

    /// Frees a room, unless it has been taken again since.
    pub async fn release_room(&self, Lease { room, token }: Lease) -> Result<()> {
        let sql = "UPDATE rooms SET node = NULL, token = token + 1 WHERE id = $1 AND token = $2";
        self.0.transact(Lane::Commit, move |transaction| transaction.run(sql, values![room, token])).await
    }
}
