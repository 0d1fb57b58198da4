//! A slot that someone is playing: its client, and its tracker if it has one.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use tombolo_client::{Client, Config, Event, Room};
use tombolo_protocol::LocationId;
use tombolo_tracking::{SlotLogic, Tracker};

use crate::ConsoleError;
use crate::text::{BAD, FAINT, GOOD, Line, PLAIN};

/// A client that has logged in, and the logic of its slot.
pub struct Table {
    pub(crate) client: Client,
    pub(crate) room: Arc<Room>,
    pub(crate) tracker: Option<Tracker>,
    pub(crate) password: Option<String>,
}

impl Table {
    /// Logs in, and reads the slot's logic from its own file or from the multiworld's zip. Unlike later attempts, a
    /// first one that fails is an error: the address is more likely wrong than away.
    pub fn join(config: Config, logic: Option<&Path>) -> Result<Self, ConsoleError> {
        let unusable = |cause: &dyn ToString| ConsoleError::Logic {
            path: logic.unwrap_or(Path::new("")).into(),
            cause: cause.to_string(),
        };
        let file = logic.map(std::fs::read).transpose().map_err(|error| unusable(&error))?;
        let password = config.password.clone();
        let client = Client::start(config).map_err(ConsoleError::Client)?;
        let room = loop {
            match (client.wait_for_event(Duration::MAX), client.room()) {
                (_, Some(room)) => break room,
                (Some(Event::Disconnected { cause, .. } | Event::Stopped(cause)), _) => {
                    return Err(ConsoleError::Client(cause));
                }
                _ => {}
            }
        };
        let logic = file.map(|file| SlotLogic::for_slot(&file, &room.seed_name, room.slot));
        let mut tracker = logic.transpose().map_err(|error| unusable(&error))?.map(Tracker::new);
        if let Some(tracker) = &mut tracker {
            tracker.set_items(room.received.iter().map(|item| item.item));
        }
        Ok(Self { client, room, tracker, password })
    }

    /// The slot's client.
    pub fn client(&self) -> &Client {
        &self.client
    }

    pub(crate) fn greeting(&self) -> Vec<Line> {
        let room = &self.room;
        let joined = format!("Connected as {}, playing {}.", room.player_name(room.slot), room.game());
        vec![Line::new(joined, GOOD).and(" /help lists the commands.", PLAIN), self.logic_summary()]
    }

    /// What there is to say about an event.
    pub(crate) fn hear(&mut self, event: &Event) -> Vec<Line> {
        let mut lines = match event {
            Event::Message(message) => Line::of_message(message),
            Event::Connected => vec![Line::new("Connected again.", GOOD)],
            Event::Disconnected { cause, retry_in } => {
                let next = format!(" Checks are kept. Trying again in {} s.", retry_in.as_secs_f64().ceil());
                vec![Line::new(format!("Offline: {cause}."), BAD).and(next, FAINT)]
            }
            Event::Stopped(error) => vec![Line::new(format!("Offline: {error}."), BAD).and(" See /connect.", FAINT)],
            Event::Warning(warning) => vec![Line::new(warning, BAD)],
            Event::Death(death) => {
                let cause = death.cause.clone().unwrap_or_else(|| format!("{} died", death.source));
                vec![Line::new(format!("DeathLink: {cause}"), BAD)]
            }
            _ => Vec::new(),
        };
        lines.extend(self.catch_up());
        lines
    }

    /// Takes the room's present state, and says what has come into logic.
    pub(crate) fn catch_up(&mut self) -> Vec<Line> {
        let Some(room) = self.client.room() else { return Vec::new() };
        let is_same = room.received == self.room.received;
        self.room = room;
        let Some(tracker) = self.tracker.as_mut().filter(|_| !is_same) else { return Vec::new() };
        let closed: Vec<_> = self.room.missing.iter().copied().filter(|&id| !tracker.reaches(id)).collect();
        let had_goal = tracker.reaches_goal();
        tracker.set_items(self.room.received.iter().map(|item| item.item));
        let has_goal = tracker.reaches_goal();
        let opened: Vec<_> = closed.into_iter().filter(|&id| tracker.reaches(id)).collect();

        let mut lines = Vec::new();
        if !opened.is_empty() {
            let names: Vec<_> = opened.iter().take(5).map(|&id| self.location_name(id)).collect();
            let more = opened.len() - names.len();
            let more = if more == 0 { String::new() } else { format!(" and {more} more") };
            lines.push(Line::new("Now in logic: ", PLAIN).and(names.join(", "), GOOD).and(more, PLAIN));
        }
        lines.extend((has_goal && !had_goal).then(|| Line::new("The goal is now in logic.", GOOD)));
        lines
    }

    pub(crate) fn location_name(&self, location: LocationId) -> String {
        self.room.location_name(self.room.slot, location).into()
    }

    /// The unchecked locations that are in logic.
    pub(crate) fn open_locations(&self) -> impl Iterator<Item = LocationId> {
        let is_open = |&id: &LocationId| self.tracker.as_ref().is_some_and(|tracker| tracker.reaches(id));
        self.room.missing.iter().copied().filter(is_open)
    }
}
