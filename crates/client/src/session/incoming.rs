//! What each of the server's packets does.

use std::sync::Arc;

use tombolo_protocol::client::Sync;
use tombolo_protocol::server::{Bounced, Packet, ReceivedItems, RoomUpdate};
use tombolo_protocol::{Hint, Value};

use super::requests::tag_of;
use super::{Answer, Phase, Session, Wire};
use crate::shared::DEATH_LINK;
use crate::{Change, Death, Error, Event, Message};

/// A game that stops polling loses messages beyond this many, but never an item.
const MAX_WAITING_MESSAGES: usize = 100_000;

impl Session {
    /// An error ends the connection.
    pub fn receive(&mut self, packet: Packet) -> Result<(), Error> {
        match packet {
            Packet::RoomInfo(info) if !self.is_online() => self.log_in(info)?,
            Packet::ConnectionRefused(refusal) => return Err(Error::Refused(refusal.errors)),
            Packet::Connected(login) => self.logged_in(login),
            Packet::InvalidPacket(fault) if !self.is_online() => return Err(Error::Rejected(fault.text)),
            _ if !self.is_online() => {}
            Packet::InvalidPacket(fault) => self.rejected(fault),
            Packet::ReceivedItems(items) => self.receive_items(items),
            Packet::RoomUpdate(update) => self.update_room(update),
            Packet::LocationInfo(info) => self.scouted(info.locations),
            Packet::Bounced(bounced) => self.bounced(bounced),
            Packet::PrintJson(message) => {
                let room = self.room.as_ref().filter(|_| self.events.len() < MAX_WAITING_MESSAGES);
                self.events.extend(room.map(|room| Event::Message(Message::new(message, room).into())));
            }
            Packet::Retrieved(retrieved) => match tag_of(&retrieved.extra) {
                Some(tag) => self.marker_returned(tag, retrieved.keys),
                None => {
                    for (key, value) in retrieved.keys {
                        self.stored(Change { key, value, before: None, slot: None });
                    }
                }
            },
            Packet::SetReply(reply) => {
                let change =
                    Change { key: reply.key, value: reply.value, before: reply.original_value, slot: reply.slot };
                self.stored(change.clone());
                if let Some(tag) = tag_of(&reply.extra) {
                    self.answered(tag, Answer::Change(change));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn receive_items(&mut self, ReceivedItems { index, items }: ReceivedItems) {
        let (Some(room), Some(Wire { phase: Phase::Playing { resyncing }, .. })) = (&mut self.room, &mut self.wire)
        else {
            return;
        };
        let room = Arc::make_mut(room);
        if index == 0 {
            (room.received, *resyncing) = (items, false);
        } else if index == room.received.len() {
            room.received.extend(items);
        } else {
            if !std::mem::replace(resyncing, true) {
                let checks: Vec<_> = self.checks.intersection(&room.checked).copied().collect();
                self.send_state(Sync {});
                self.send_checks(&checks);
            }
            return;
        }
        for (index, &item) in room.received.iter().enumerate().skip(self.config.items_given) {
            self.events.push_back(Event::Item { index, item: room.describe(item, room.slot) });
            self.config.items_given = index + 1;
        }
    }

    fn update_room(&mut self, mut update: RoomUpdate) {
        let Some(room) = self.room.as_mut().map(Arc::make_mut) else { return };
        let news = room.mark(update.checked_locations.take().unwrap_or_default());
        self.events.extend((!news.is_empty()).then_some(Event::Checked(news)));
        if update != RoomUpdate::default() {
            room.update(update);
            self.events.push_back(Event::RoomChanged);
        }
    }

    fn stored(&mut self, change: Change) {
        let Some(room) = &mut self.room else { return };
        if change.key == room.hints_key() {
            let listed = change.value.as_list().unwrap_or_default();
            let hints: Vec<_> = listed.iter().filter_map(|hint| Hint::try_from(hint).ok()).collect();
            if hints != room.hints {
                Arc::make_mut(room).hints = hints;
                self.events.push_back(Event::Hints);
            }
        }
        if self.watched.iter().any(|key| key.name(room) == change.key) {
            self.events.push_back(Event::Stored(change));
        }
    }

    fn bounced(&mut self, bounced: Bounced) {
        if !bounced.tags.iter().flatten().any(|tag| tag == DEATH_LINK) {
            return self.events.push_back(Event::Bounced(bounced.into()));
        }
        let death = Death::read(bounced.data.as_ref().unwrap_or(&Value::Null));
        let is_own = |death: &Death| self.own_deaths.contains(&death.time) && death.source == self.config.name;
        let is_linked = self.config.tags.iter().any(|tag| tag == DEATH_LINK);
        self.events.extend(death.filter(|death| is_linked && !is_own(death)).map(Event::Death));
    }
}
