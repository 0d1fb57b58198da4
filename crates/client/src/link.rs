//! What the game's threads and the client's own thread share.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::runtime::Handle;
use tokio::sync::Notify;
use tombolo_protocol::client::Packet;

use crate::session::{Answer, Kind, Request, Session};
use crate::{Error, Event, Reply, Room};

#[derive(Clone)]
pub(crate) struct Link(Arc<Shared>);

struct Shared {
    session: Mutex<Session>,
    has_events: Notify,
    runtime: Handle,
}

/// Wakes whoever waits for an event once the session is let go.
pub(crate) struct Locked<'a>(MutexGuard<'a, Session>, &'a Notify);

impl Link {
    pub fn new(session: Session, runtime: Handle) -> Self {
        Self(Arc::new(Shared { session: Mutex::new(session), has_events: Notify::new(), runtime }))
    }

    pub fn lock(&self) -> Locked<'_> {
        Locked(self.0.session.lock().unwrap_or_else(PoisonError::into_inner), &self.0.has_events)
    }

    pub async fn next_event(&self) -> Event {
        loop {
            let notified = self.0.has_events.notified();
            if let Some(event) = self.lock().events.pop_front() {
                return event;
            }
            notified.await;
        }
    }

    /// Sends the packet that `build` makes once the client is logged in, and has `read` make sense of the answer.
    pub fn request<T: Send + 'static>(
        &self,
        kind: Kind,
        build: impl Fn(&Room) -> Result<Option<Packet>, Error> + Send + 'static,
        read: impl FnOnce(Answer, &Arc<Room>) -> Result<T, Error> + Send + 'static,
    ) -> Reply<T> {
        let (sender, reply) = Reply::channel();
        let request = Request::new(kind, build, |outcome| {
            _ = sender.send(outcome.and_then(|(answer, room)| read(answer, room)));
        });
        self.lock().submit(request);
        reply
    }

    /// Sends a packet that has no answer of its own.
    pub fn tell(&self, kind: Kind, packet: impl Into<Packet>) -> Reply<()> {
        let packet = packet.into();
        self.request(kind, move |_| Ok(Some(packet.clone())), |_, _| Ok(()))
    }

    /// The room, once the server has handled all that was sent before.
    pub fn round_trip(&self) -> Reply<Arc<Room>> {
        self.request(Kind::Repeatable, |_| Ok(None), |_, room| Ok(room.clone()))
    }

    /// Runs an exchange of several requests on the client's thread.
    pub fn spawn<T: Send + 'static>(&self, steps: impl Future<Output = Result<T, Error>> + Send + 'static) -> Reply<T> {
        let (sender, reply) = Reply::channel();
        self.0.runtime.spawn(async { _ = sender.send(steps.await) });
        reply
    }
}

impl Deref for Locked<'_> {
    type Target = Session;

    fn deref(&self) -> &Session {
        &self.0
    }
}

impl DerefMut for Locked<'_> {
    fn deref_mut(&mut self) -> &mut Session {
        &mut self.0
    }
}

impl Drop for Locked<'_> {
    fn drop(&mut self) {
        if !self.0.events.is_empty() {
            self.1.notify_waiters();
        }
    }
}
