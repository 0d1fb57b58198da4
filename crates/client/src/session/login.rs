//! From the server's greeting to a slot that is in step with it.

use std::sync::Arc;

use tombolo_protocol::client::{Connect, GetDataPackage, StatusUpdate};
use tombolo_protocol::server::{Connected, RoomInfo};
use tombolo_protocol::{GamePackage, Value};

use super::{Phase, Session};
use crate::{Error, Event, Names, Room};

/// Only a client with such a tag may log in without naming its game, and it may not check locations.
const ONLOOKER: &str = "TextOnly";

impl Session {
    pub fn knows(&self, game: &str, checksum: Option<&str>) -> bool {
        checksum.is_some() && self.names.get(game).is_some_and(|names| names.checksum() == checksum)
    }

    pub fn learn(&mut self, game: String, names: Names) {
        self.names.insert(game, Arc::new(names));
        if let Some(room) = &mut self.room {
            Arc::make_mut(room).names = Arc::new(self.names.clone());
        }
    }

    /// Servers answer in order, so every name has come before the login is accepted.
    pub(super) fn log_in(&mut self, info: RoomInfo) -> Result<(), Error> {
        if let Some(expected) = self.config.seed_name.clone().filter(|expected| *expected != info.seed_name) {
            return Err(Error::OtherMultiworld { expected, found: info.seed_name });
        }
        for game in info.games.iter().filter(|game| *game != GamePackage::ARCHIPELAGO) {
            if !self.knows(game, info.datapackage_checksums.get(game).map(String::as_str)) {
                self.send(&[GetDataPackage { games: Some(vec![game.clone()]), exclusions: None }.into()]);
            }
        }
        self.names
            .entry(GamePackage::ARCHIPELAGO.into())
            .or_insert_with(|| Names::new(GamePackage::archipelago()).into());

        let config = &self.config;
        let mut tags = config.tags.clone();
        if config.game.is_none() && !tags.iter().any(|tag| [ONLOOKER, "Tracker", "HintGame"].contains(&&**tag)) {
            tags.push(ONLOOKER.into());
        }
        let connect = Connect {
            password: config.password.clone(),
            game: Some(config.game.clone().unwrap_or_default()),
            name: Some(config.name.clone()),
            uuid: Value::from(format!("{:032x}", rand::random::<u128>())),
            version: config.version,
            items_handling: Some(config.items_handling),
            tags: tags.clone(),
            slot_data: Some(config.slot_data),
        };
        self.send(&[connect.into()]);
        self.set_phase(Phase::LoggingIn { info: info.into(), tags });
        Ok(())
    }

    pub(super) fn logged_in(&mut self, login: Connected) {
        let Some(Phase::LoggingIn { info, tags }) = self.wire.as_ref().map(|wire| &wire.phase) else { return };
        let tags_differ = *tags != self.config.tags;
        let mut room = Room::new(info, login, self.names.clone());
        let before = self.room.take();
        let is_news = |location: &_| {
            !self.checks.contains(location) && before.as_ref().is_none_or(|room| !room.checked.contains(location))
        };
        let checked_elsewhere: Vec<_> = room.checked.iter().copied().filter(is_news).collect();
        let unsent = room.mark(self.checks.iter().copied());
        room.hints = before.map(|room| room.hints.clone()).unwrap_or_default();
        let keys = self.watched.iter().map(|key| key.name(&room)).chain([room.hints_key()]).collect();

        (self.config.game, self.config.seed_name) = (Some(room.game().into()), Some(room.seed_name.clone()));
        self.room = Some(room.into());
        self.set_phase(Phase::Playing { resyncing: false });
        self.events.push_back(Event::Connected);
        self.events.extend((!checked_elsewhere.is_empty()).then_some(Event::Checked(checked_elsewhere)));

        if tags_differ {
            self.send_tags();
        }
        self.send_watch(keys);
        self.send_checks(&unsent);
        if let Some(status) = self.status {
            self.send_state(StatusUpdate { status });
        }
        self.send_unsent();
    }

    pub(super) fn set_phase(&mut self, phase: Phase) {
        if let Some(wire) = &mut self.wire {
            wire.phase = phase;
        }
    }
}
