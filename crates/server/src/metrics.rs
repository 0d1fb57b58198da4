//! The figures of `/metrics`, in Prometheus's text format.

use std::fmt::Write;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use tombolo_room::Room;

use crate::RoomHandle;

#[derive(Default)]
pub(crate) struct Counter(AtomicU64);

impl Counter {
    pub(crate) fn add(&self, count: usize) {
        self.0.fetch_add(count as u64, Ordering::Relaxed);
    }

    fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}

/// What the server counts outside the room.
#[derive(Default)]
pub(crate) struct Traffic {
    pub received_bytes: Counter,
    pub sent_bytes: Counter,
    pub dropped_clients: Counter,
    pub commits: Counter,
    pub failed_commits: Counter,
}

/// A room that cannot store does not answer, so its own figures are then left out.
pub(crate) async fn page(room: &RoomHandle) -> String {
    let traffic = room.traffic();
    let mut figures = vec![
        ("healthy", "Whether the room is running and able to save.", room.is_healthy().into()),
        ("received_bytes_total", "WebSocket bytes from clients.", traffic.received_bytes.get()),
        ("sent_bytes_total", "WebSocket bytes to clients.", traffic.sent_bytes.get()),
        ("dropped_clients_total", "Clients dropped for not reading.", traffic.dropped_clients.get()),
        ("commits_total", "Groups of changes stored.", traffic.commits.get()),
        ("failed_commits_total", "Attempts to store that failed.", traffic.failed_commits.get()),
    ];
    if room.is_healthy()
        && let Ok(Some(counters)) = tokio::time::timeout(Duration::from_secs(5), room.look(Room::counters)).await
    {
        figures.extend([
            ("connections", "Open WebSocket connections.", counters.connections),
            ("connections_logged_in", "Connections that have logged in to a slot.", counters.logged_in),
            ("slots", "Slots in the room.", counters.slots),
            ("slots_finished", "Slots that have reached their goal.", counters.slots_finished),
            ("locations", "Locations in the multiworld.", counters.locations),
            ("locations_checked", "Locations that have been checked.", counters.locations_checked),
            ("hints", "Hints given.", counters.hints),
            ("storage_keys", "Keys in data storage.", counters.storage_keys),
            ("storage_bytes", "Size of data storage.", counters.storage_bytes),
            ("packets_total", "Packets from clients.", counters.packets),
            ("invalid_packets_total", "Packets that the room answered with InvalidPacket.", counters.invalid_packets),
            ("refused_logins_total", "Logins that were refused.", counters.refused_logins),
        ]);
    }
    let mut page = String::new();
    for (name, help, value) in figures {
        let kind = if name.ends_with("_total") { "counter" } else { "gauge" };
        _ = writeln!(page, "# HELP tombolo_{name} {help}\n# TYPE tombolo_{name} {kind}\ntombolo_{name} {value}");
    }
    page
}
