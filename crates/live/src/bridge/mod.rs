//! Joining a running game to a multiworld.
//!
//! The bridge keeps nothing that matters. What has been found and how many items have been given are read from the
//! game each time, so it makes no difference which of the two restarts, or which save is loaded.

mod map;

use std::fmt;
use std::time::Duration;

use tombolo_client::protocol::{LocationId, printable};
use tombolo_client::{Client, Config, Event, Message, Room};

pub use map::Map;
use map::{Gift, Named};

use crate::fields::{Change, View};
use crate::{Emulator, Error, GameId, Memory};

const EXCHANGE_TIME: Duration = Duration::from_millis(20);
const SEARCH_TIME: Duration = Duration::from_millis(250);

/// Something for the player to know. It is displayed as one line that is safe for a terminal.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Notice {
    /// The bridge has logged in.
    Connected,
    /// The room cannot be reached, for this reason. The bridge tries again.
    Disconnected(String),
    /// The room said something.
    Message(Box<Message>),
    /// The map lacks these locations or items of the slot.
    Unmapped(Vec<String>),
    /// No game is running, for this reason.
    NoGame(String),
    /// The map has no addresses for the game that is running.
    OtherGame(GameId),
    /// The game has no save loaded.
    NotReady,
    /// The save belongs to another multiworld or slot, and is left alone.
    OtherSave,
    /// Checks and items are flowing.
    Playing,
    /// The goal has been reported.
    Goal,
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&match self {
            Self::Connected => "Connected to the room.".into(),
            Self::Disconnected(cause) => format!("Trying the room again: {cause}"),
            Self::Message(message) => message.to_string().replace('\n', " "),
            Self::Unmapped(names) => format!("The map lacks {}.", names.join(", ")),
            Self::NoGame(cause) => format!("Waiting for the game: {cause}."),
            Self::OtherGame(id) => format!("Waiting for the game: the map has no addresses for {id}."),
            Self::NotReady => "Waiting for the game to load a save.".into(),
            Self::OtherSave => "This save belongs to another multiworld or slot. Load its own, or begin one.".into(),
            Self::Playing => "Playing.".into(),
            Self::Goal => "The goal is reached.".into(),
        }))
    }
}

/// A slot's connection to its room, and the map of its game.
pub struct Bridge {
    map: Map,
    client: Client,
    /// The id of each of the map's locations, from the first login on.
    location_ids: Option<Vec<LocationId>>,
    /// What was last said about the game.
    status: Option<Notice>,
    has_won: bool,
}

/// What marks a save as this slot's. It is never 0, which is a save that has not been in a multiworld.
fn stamp(room: &Room, max: u32) -> u32 {
    (crc32fast::hash(format!("{}/{}/{}", room.seed_name, room.team, room.slot).as_bytes()) & max).max(1)
}

impl Bridge {
    /// Starts connecting, as the map's game.
    pub fn start(map: Map, mut config: Config) -> Result<Self, Error> {
        (config.game, config.slot_data) = (Some(map.game.clone()), false);
        Ok(Self { map, client: Client::start(config)?, location_ids: None, status: None, has_won: false })
    }

    /// Plays whenever the emulator is running the game. With `until_goal`, it ends once the room has heard of the goal.
    pub fn run(&mut self, emulator: &Emulator, until_goal: bool, mut tell: impl FnMut(Notice)) -> Result<(), Error> {
        let (mut memory, mut confirmation) = (None, None);
        loop {
            self.listen(&mut tell)?;
            let attached = memory.take().map_or_else(|| emulator.attach(), Ok);
            match attached.and_then(|attached| self.exchange(&mut **memory.insert(attached), &mut tell)) {
                Err(error) if error.is_absence() => {
                    // The GDB stub would not take a second connection.
                    memory.take_if(|_| !matches!(error, Error::NoGame));
                    self.report(Notice::NoGame(error.to_string()), &mut tell);
                    std::thread::sleep(SEARCH_TIME);
                }
                other => other?,
            }
            if until_goal
                && self.has_won
                && let Some(confirmed) = confirmation.get_or_insert_with(|| self.client.confirm()).try_take()
            {
                confirmed?;
                return self.listen(&mut tell);
            }
            std::thread::sleep(EXCHANGE_TIME);
        }
    }

    /// Takes in what the room has sent.
    pub fn listen(&mut self, tell: &mut dyn FnMut(Notice)) -> Result<(), Error> {
        while let Some(event) = self.client.poll() {
            match event {
                Event::Connected => {
                    tell(Notice::Connected);
                    if let (None, Some(room)) = (&self.location_ids, self.client.room()) {
                        self.location_ids = Some(self.match_names(&room, tell)?);
                    }
                }
                Event::Disconnected { cause, .. } => tell(Notice::Disconnected(cause.to_string())),
                Event::Stopped(error) => return Err(error.into()),
                Event::Message(message) => tell(Notice::Message(message)),
                _ => {}
            }
        }
        Ok(())
    }

    /// Finds the map's locations in the room, and says where the two disagree.
    fn match_names(&self, room: &Room, tell: &mut dyn FnMut(Notice)) -> Result<Vec<LocationId>, Error> {
        fn find<T, Id: Copy>(entry: &Named<T>, known: &[(&str, Id)]) -> Result<Id, Error> {
            known.iter().find(|(name, _)| *name == entry.name).map(|(_, id)| *id).ok_or_else(|| {
                let problem = entry.node.error(format!("the room's game has no {:?}", entry.name));
                Error::Map(problem.suggest(&entry.name, known.iter().map(|(name, _)| name)))
            })
        }
        let names = room.names(&self.map.game);
        let locations: Vec<_> = names.iter().flat_map(|names| names.locations()).collect();
        let items: Vec<_> = names.iter().flat_map(|names| names.items()).collect();
        let location_ids = self.map.locations.iter().map(|entry| find(entry, &locations));
        let location_ids = location_ids.collect::<Result<Vec<_>, _>>()?;
        let item_ids = self.map.items.iter().map(|entry| find(entry, &items)).collect::<Result<Vec<_>, _>>()?;

        let locations = locations.iter().filter(|(_, id)| room.missing.contains(id) && !location_ids.contains(id));
        let items = items.iter().filter(|(_, id)| !item_ids.contains(id));
        let mut unmapped: Vec<String> =
            locations.map(|(name, _)| *name).chain(items.map(|(name, _)| *name)).map(Into::into).collect();
        unmapped.sort();
        if !unmapped.is_empty() {
            tell(Notice::Unmapped(unmapped));
        }
        Ok(location_ids)
    }

    fn report(&mut self, status: Notice, tell: &mut dyn FnMut(Notice)) {
        if self.status.as_ref() != Some(&status) {
            tell(self.status.insert(status).clone());
        }
    }

    /// Reports the game's checks and goal, and offers it its next item. It does nothing before the first login.
    pub fn exchange(&mut self, memory: &mut dyn Memory, tell: &mut dyn FnMut(Notice)) -> Result<(), Error> {
        let book = self.map.addresses.select(GameId::read(memory)?);
        let (Some(room), Some(location_ids)) = (self.client.room(), &self.location_ids) else { return Ok(()) };
        let mut view = View { memory, book: &book };
        if let Some(obstacle) = self.obstacle(&mut view, &room)? {
            self.report(obstacle, tell);
            return Ok(());
        }

        // The goal is read first, so that no check made before it is left behind.
        let has_won = !self.has_won && view.holds(&self.map.goal)?;
        let mut found = Vec::new();
        for (location, id) in self.map.locations.iter().zip(location_ids) {
            if room.missing.contains(id) && view.holds(&location.value)? {
                found.push(*id);
            }
        }
        // If the game left its save meanwhile, what was read may be anything, and a check cannot be taken back.
        if self.obstacle(&mut view, &room)?.is_some() {
            return Ok(());
        }
        self.report(Notice::Playing, tell);
        self.client.check(found);
        if has_won {
            self.has_won = true;
            self.client.goal();
            tell(Notice::Goal);
        }
        self.give(&mut view, &room)
    }

    /// Why the game cannot be played now. A new save is marked as this slot's.
    fn obstacle(&self, view: &mut View, room: &Room) -> Result<Option<Notice>, Error> {
        if !view.book.is_known {
            return Ok(Some(Notice::OtherGame(view.book.game.clone())));
        }
        if !view.holds(&self.map.ready)? {
            return Ok(Some(Notice::NotReady));
        }
        let Some(field) = &self.map.room else { return Ok(None) };
        let ours = stamp(room, field.max());
        Ok(match view.read(field)? {
            Some(0) => (!view.change([(field, &Change::Set(ours))])?).then_some(Notice::NotReady),
            Some(stamp) => (stamp != ours).then_some(Notice::OtherSave),
            None => Some(Notice::NotReady),
        })
    }

    fn give(&self, view: &mut View, room: &Room) -> Result<(), Error> {
        static NOTHING: Gift = Gift::Changes(Vec::new());
        let map = &self.map;
        let Some(received) = view.read(&map.received)? else { return Ok(()) };
        let Some(next) = room.received.get(received as usize) else { return Ok(()) };
        let limit = map.mailbox.as_ref().map_or(u32::MAX, |mailbox| mailbox.number.max()).min(map.received.max());
        if received >= limit {
            return Err(Error::TooManyItems(room.received.len()));
        }
        // An item that is not the game's own, such as Archipelago's Nothing, is only counted.
        let gift = match room.names(&map.game).and_then(|names| names.item_name(next.item)) {
            Some(name) => {
                let entry = map.items.iter().find(|item| item.name == name);
                &entry.ok_or_else(|| Error::UnmappedItem(name.into()))?.value
            }
            None => &NOTHING,
        };
        let (code, changes) = match gift {
            Gift::Code(code) => (*code, &[][..]),
            Gift::Changes(changes) => (0, &changes[..]),
        };

        let number = Change::Set(received + 1);
        let Some(mailbox) = &map.mailbox else {
            let changes = changes.iter().map(|(field, change)| (field, change));
            return view.change(changes.chain([(&map.received, &number)])).map(drop);
        };
        if (view.read(&mailbox.number)?, view.read(&mailbox.item)?) != (Some(received + 1), Some(code)) {
            // The game must never see a number beside another item than its own.
            let (empty, item) = (Change::Set(0), Change::Set(code));
            view.change([(&mailbox.number, &empty), (&mailbox.item, &item), (&mailbox.number, &number)])?;
        }
        Ok(())
    }
}
