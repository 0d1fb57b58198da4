//! The game's handle.

use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use tokio::sync::mpsc;
use tombolo_protocol::client::{Bounce, CreateHints, LocationScouts, Say, UpdateHint};
use tombolo_protocol::{ClientStatus, HintStatus, LocationId, NetworkItem, SlotId};

use crate::driver::{self, Redirect};
use crate::link::Link;
use crate::reply::block_on;
use crate::session::{Answer, Kind, Session};
use crate::socket::Dialer;
use crate::{Address, Config, Error, Event, Item, Reply, Room};

/// A connection to one slot that mends itself. Any number of threads may share it.
///
/// Requests are carried out in the order of the calls, and wait while there is no connection. Dropping the client
/// closes it, and takes up to a second to send what is left.
pub struct Client {
    pub(crate) link: Link,
    thread: Option<(mpsc::UnboundedSender<Redirect>, JoinHandle<()>)>,
}

/// Whether scouting tells the other players.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scouting {
    /// Nobody else learns of it.
    #[default]
    Quiet = 0,
    /// It makes free hints, and announces them all.
    Hint = 1,
    /// It makes free hints, and announces those that are new.
    HintOnce = 2,
}

impl Client {
    /// Starts connecting and returns at once. [`Event::Connected`] or [`Client::confirm`] tells of the login.
    pub fn start(config: Config) -> Result<Self, Error> {
        let failed = |error: std::io::Error| Error::Start(error.to_string());
        let dialer = Dialer::new(&config.trusted_certificates)?;
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(failed)?;
        let link = Link::new(Session::new(config), runtime.handle().clone());
        let (redirects, receiver) = mpsc::unbounded_channel();
        let driver = driver::run(link.clone(), dialer, receiver);
        let thread = thread::Builder::new().name("tombolo-client".into()).spawn(move || {
            runtime.block_on(driver);
            // Looking up a host's name cannot be cancelled.
            runtime.shutdown_timeout(Duration::from_millis(100));
        });
        Ok(Self { link, thread: Some((redirects, thread.map_err(failed)?)) })
    }

    /// The next event, if one is waiting. It never waits for the network.
    pub fn poll(&self) -> Option<Event> {
        self.link.lock().events.pop_front()
    }

    /// The next event. Cancelling the future loses none.
    pub async fn next_event(&self) -> Event {
        self.link.next_event().await
    }

    /// Blocks for the next event for at most this long.
    pub fn wait_for_event(&self, timeout: Duration) -> Option<Event> {
        block_on(self.next_event(), timeout)
    }

    /// The room as it is now; `None` before the first login. It is cheap to take, and does not change afterwards.
    pub fn room(&self) -> Option<Arc<Room>> {
        self.link.lock().room.clone()
    }

    /// Whether the client is logged in at this moment.
    pub fn is_connected(&self) -> bool {
        self.link.lock().is_online()
    }

    /// Gives the room once the client is logged in, the server has handled all that was asked before, and the events
    /// that this caused are waiting.
    pub fn confirm(&self) -> Reply<Arc<Room>> {
        let (link, handled) = (self.link.clone(), self.link.round_trip());
        // Archipelago's server lets an answer overtake the broadcasts before it, but by no more than this.
        self.link.spawn(async move {
            handled.await?;
            link.round_trip().await
        })
    }

    /// Connects anew at once, as when the room has moved to another port or the password was wrong. Checks and the
    /// count of items are kept.
    pub fn reconnect(&self, address: Address, password: Option<String>) {
        self.link.lock().stopped = None;
        if let Some((redirects, _)) = &self.thread {
            _ = redirects.send(Redirect { address, password });
        }
    }

    /// Reports locations as checked, now or at the next login. Repeats and ids that the slot lacks cost nothing, so
    /// a game can report all that its save file has whenever it loads one.
    pub fn check(&self, locations: impl IntoIterator<Item = LocationId>) {
        let locations = locations.into_iter().collect();
        self.link.lock().check(locations);
    }

    /// Reports that the goal is reached, now or at the next login.
    pub fn goal(&self) {
        self.set_status(ClientStatus::Goal);
    }

    /// Reports how far the slot is, now and at each login. The goal is never taken back.
    pub fn set_status(&self, status: ClientStatus) {
        self.link.lock().set_status(status);
    }

    /// Adds a tag to the connection's, or removes it.
    pub fn set_tag(&self, tag: &str, present: bool) {
        self.link.lock().set_tag(tag, present);
    }

    /// The connection's tags.
    pub fn tags(&self) -> Vec<String> {
        self.link.lock().config.tags.clone()
    }

    /// Chats, or runs a `!` command.
    pub fn say(&self, text: impl Into<String>) -> Reply<()> {
        self.link.tell(Kind::Once, Say { text: text.into() })
    }

    /// Asks what some of the slot's own locations hold, without checking them.
    pub fn scout(&self, locations: impl IntoIterator<Item = LocationId>, mode: Scouting) -> Reply<Vec<Item>> {
        let scouts = LocationScouts { locations: locations.into_iter().collect(), create_as_hint: mode as i64 };
        self.link.request(
            Kind::Risky,
            move |room| own(room, &scouts.locations).map(|()| Some(scouts.clone().into())),
            |answer, room| {
                let Answer::Scouted(items) = answer else { return Err(Error::Rejected("it gave no answer".into())) };
                let describe =
                    |item: NetworkItem| room.describe(NetworkItem { player: room.slot, ..item }, item.player);
                Ok(items.into_iter().map(describe).collect())
            },
        )
    }

    /// Makes free hints for locations in `finder`'s world: any of the slot's own, or others' that hold its items.
    pub fn create_hints(&self, finder: SlotId, locations: Vec<LocationId>, status: HintStatus) -> Reply<()> {
        let hints = CreateHints { locations, player: Some(finder), status };
        let build = move |room: &Room| {
            own(room, if finder == room.slot { &hints.locations } else { &[] }).map(|()| Some(hints.clone().into()))
        };
        self.link.request(Kind::Risky, build, |_, _| Ok(()))
    }

    /// Says how much the slot wants a hinted item of its own.
    pub fn update_hint(&self, finder: SlotId, location: LocationId, status: HintStatus) -> Reply<()> {
        self.link.tell(Kind::Risky, UpdateHint { player: finder, location, status: Some(status) })
    }

    /// Sends a message to other clients. It is not kept for later: without a connection it fails.
    pub fn bounce(&self, bounce: Bounce) -> Reply<()> {
        self.link.tell(Kind::Fleeting, bounce)
    }
}

/// Archipelago's server hangs up on a location that the slot lacks.
fn own(room: &Room, locations: &[LocationId]) -> Result<(), Error> {
    let unknown = locations.iter().find(|id| !room.missing.contains(id) && !room.checked.contains(id));
    unknown.map_or(Ok(()), |&id| Err(Error::UnknownLocation(id)))
}

impl Drop for Client {
    fn drop(&mut self) {
        if let Some((redirects, thread)) = self.thread.take() {
            drop(redirects);
            _ = thread.join();
        }
    }
}
