//! Renews the node's lease, and acts on what the database says in return.

use std::collections::BTreeSet;
use std::time::Duration;

use tokio::time::{Instant, sleep_until, timeout};
use tombolo_store::database::{DatabaseError, Lease, NodeId, Pulse};

use crate::{Config, HostingError, Rooms};

/// A node that is alone has nobody to lose its rooms to, not even while its computer sleeps.
const FOR_EVER: Duration = Duration::from_secs(100 * 365 * 24 * 60 * 60);
const ALONE_INTERVAL: Duration = Duration::from_secs(10);
/// This is also how long a new room's port takes to open on the other nodes.
const INTERVAL: Duration = Duration::from_secs(1);

/// What the last pulse found.
pub(crate) struct Seen {
    asked: Instant,
    nodes: Vec<NodeId>,
    pub reached_database: bool,
}

impl Seen {
    pub fn at_start() -> Self {
        Self { asked: Instant::now(), nodes: Vec::new(), reached_database: true }
    }

    /// Whether a node that had its lease at `then` has lost it since.
    pub fn has_lost(&self, node: NodeId, then: Instant) -> bool {
        self.asked > then && !self.nodes.contains(&node)
    }
}

pub(crate) fn hold(config: &Config) -> Duration {
    if config.node_address.is_some() { config.lease } else { FOR_EVER }
}

/// Returns only when the node must stop.
pub(crate) async fn beat(rooms: &Rooms) -> HostingError {
    let (shared, hold) = (&*rooms.0, hold(&rooms.0.config));
    let interval = if shared.node.address.is_some() { INTERVAL.min(hold / 5) } else { ALONE_INTERVAL };
    let (mut renewed, mut port_changes) = (Instant::now(), None);
    let mut chores = None::<tokio::task::JoinHandle<Option<u64>>>;
    loop {
        // A room that wakes from here on may be missing from the answer, and must not be taken for lost.
        let (asked, awake) = (Instant::now(), rooms.awake());
        let answer = timeout(hold, shared.database.renew(&shared.node, hold)).await;
        match answer.unwrap_or_else(|_| Err(DatabaseError::Unreachable("no answer in time".into()))) {
            Ok(Pulse { leases, nodes, port_changes: latest, .. }) => {
                renewed = asked;
                if !shared.seen.send_replace(Seen { asked, nodes, reached_database: true }).reached_database {
                    tracing::info!("The database answers again");
                }
                let leases = BTreeSet::from_iter(leases);
                for (lease, handle) in awake.iter().filter(|(lease, _)| !leases.contains(lease)) {
                    tracing::debug!("Room {} is no longer this node's", lease.room);
                    handle.stop();
                }
                // They wait for other connections, which must never delay the next renewal.
                if let Some(done) = chores.take_if(|chores| chores.is_finished()) {
                    port_changes = done.await.ok().flatten();
                }
                chores.get_or_insert_with(|| tokio::spawn(tidy(rooms.clone(), leases, port_changes, latest)));
            }
            Err(error @ DatabaseError::Newer(_)) => return error.into(),
            Err(error) => {
                if shared.seen.send_if_modified(|seen| std::mem::take(&mut seen.reached_database)) {
                    tracing::error!("Cannot renew this node's lease: {error}");
                }
                // Others may have the rooms by now, and clients will only look there once they are sent away.
                if renewed.elapsed() >= hold {
                    rooms.awake().iter().for_each(|(_, handle)| handle.stop());
                }
            }
        }
        sleep_until(asked + interval).await;
    }
}

/// Frees the rooms that are this node's but have no task, and follows the ports. Returns the count of changes to
/// those that it has caught up with.
async fn tidy(rooms: Rooms, leases: BTreeSet<Lease>, known: Option<u64>, latest: u64) -> Option<u64> {
    for lease in leases {
        if !rooms.stages().contains_key(&lease.room) {
            _ = rooms.0.database.release_room(lease).await;
        }
    }
    if known != Some(latest) || rooms.0.ports.any_taken() {
        rooms.reopen_ports().await.ok()?;
    }
    Some(latest)
}
