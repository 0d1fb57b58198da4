//! Every node listens on every room's port, whether the room is asleep, here or elsewhere.

use std::collections::BTreeMap;
use std::sync::Mutex;

use tokio::task::AbortHandle;
use tombolo_server::Listener;
use tombolo_store::database::RoomId;

use crate::rooms::lock;
use crate::routes::RoomPort;
use crate::{HostingError, Rooms};

#[derive(Default)]
pub(crate) struct Ports {
    open: Mutex<BTreeMap<u16, Port>>,
    /// Keeps an older list from being applied after a newer one.
    reading: tokio::sync::Mutex<()>,
}

struct Port {
    room: RoomId,
    /// `None` while another program has the port.
    accepting: Option<AbortHandle>,
}

impl Drop for Port {
    fn drop(&mut self) {
        self.accepting.iter().for_each(AbortHandle::abort);
    }
}

impl Ports {
    pub fn room_at(&self, port: u16) -> Option<RoomId> {
        lock(&self.open).get(&port).map(|port| port.room)
    }

    pub fn any_taken(&self) -> bool {
        lock(&self.open).values().any(|port| port.accepting.is_none())
    }

    pub fn close_all(&self) {
        let open = std::mem::take(&mut *lock(&self.open));
        drop(open);
    }
}

impl Rooms {
    /// A room that gets no port is played by its path, and asks again when it next wakes.
    pub(crate) async fn give_port(&self, room: RoomId) {
        let (config, host) = (&self.0.config, self.0.config.host.clone());
        if config.ports.is_empty() {
            return;
        }
        let usable = move |port| Listener::bind(host.as_deref(), port).is_ok();
        let given = async {
            if self.0.database.assign_port(room, config.ports.clone(), config.abandoned, usable).await?.is_none() {
                tracing::warn!("No port is left for room {room}, which has only its path; widen --room-ports");
            }
            self.reopen_ports().await
        };
        if let Err(error) = given.await {
            tracing::warn!("Cannot give room {room} a port: {error}");
        }
    }

    /// Makes the open ports those that the database lists.
    pub(crate) async fn reopen_ports(&self) -> Result<(), HostingError> {
        if self.0.config.ports.is_empty() {
            return Ok(());
        }
        let _reading = self.0.ports.reading.lock().await;
        let wanted = BTreeMap::from_iter(self.0.database.ports().await?);
        let mut open = lock(&self.0.ports.open);
        if *self.0.stopping.borrow() {
            return Ok(());
        }
        open.retain(|number, _| wanted.contains_key(number));
        for (number, room) in wanted {
            let is_new = !open.contains_key(&number);
            let port = open.entry(number).or_insert(Port { room, accepting: None });
            port.room = room;
            if port.accepting.is_some() {
                continue;
            }
            match Listener::bind(self.0.config.host.as_deref(), number) {
                Ok(listener) => {
                    let serving = self.0.door.clone().serve(listener, RoomPort { rooms: self.clone(), number });
                    port.accepting = Some(tokio::spawn(serving).abort_handle());
                }
                Err(error) if is_new => tracing::warn!("Room {room} has only its path until its port is free: {error}"),
                Err(_) => {}
            }
        }
        Ok(())
    }
}
