//! What has changed in a room: gathered on the room's thread, and applied off it.

use std::time::SystemTime;

use tombolo_protocol::{Hint, LocationId, NetworkItem, SlotId};
use tombolo_room::{Find, Room, SlotView};

use super::{Board, Revision, Standing, position};

/// What a board already has.
pub(super) struct Known {
    finds: usize,
    slots: Vec<Standing>,
}

pub(super) struct News {
    finds: Vec<Find>,
    slots: Vec<SlotNews>,
    hints: Vec<Hint>,
    has_password: bool,
}

struct SlotNews {
    id: SlotId,
    standing: Standing,
    /// All of them, if there are new ones.
    checked: Option<Vec<LocationId>>,
    /// Only the new ones.
    received: Vec<NetworkItem>,
}

impl News {
    /// Players wait while this runs, so it only copies.
    pub fn gather(room: &Room, known: &Known) -> Self {
        let changed = room.slots().zip(&known.slots).filter_map(|(slot, old)| {
            let standing = standing(slot);
            (standing != *old).then(|| SlotNews {
                id: slot.id(),
                checked: (standing.checked != old.checked).then(|| slot.checked().collect()),
                received: slot.received().skip(old.received).collect(),
                standing,
            })
        });
        let hints = room.slots().flat_map(|slot| slot.hints().filter(move |hint| hint.finding_player == slot.id()));
        Self {
            finds: room.history(known.finds).collect(),
            slots: changed.collect(),
            hints: hints.cloned().collect(),
            has_password: has_password(room),
        }
    }
}

fn standing(slot: SlotView) -> Standing {
    Standing {
        alias: slot.alias().map(String::from),
        status: slot.status(),
        online: slot.connection_count() > 0,
        checked: slot.checked_count(),
        received: slot.received().len(),
        last_activity: slot.last_activity(),
        last_connection: slot.last_connection(),
    }
}

pub(in crate::room) fn has_password(room: &Room) -> bool {
    room.options().password.is_some() || !room.options().slot_passwords.is_empty()
}

impl Board {
    pub(super) fn known(&self) -> Known {
        Known { finds: self.finds_seen, slots: self.progress.iter().map(|slot| slot.standing.clone()).collect() }
    }

    pub(super) fn apply(&mut self, mut news: News) {
        self.has_password = news.has_password;
        self.finds_seen += news.finds.len();
        news.finds.iter().for_each(|find| self.time_check(find));
        if self.race {
            news.withhold_secrets();
        }

        let next = Revision(self.revision.0 + 1);
        if self.replace_hints(news.hints, next) || !news.slots.is_empty() || !news.finds.is_empty() {
            self.revision = next;
        }
        self.finds.extend(news.finds);
        for slot in news.slots {
            let Some(progress) = position(slot.id).and_then(|index| self.progress.get_mut(index)) else { continue };
            (progress.standing, progress.changed) = (slot.standing, next);
            progress.received.extend(slot.received);
            if let Some(checked) = slot.checked {
                progress.checked = checked;
            }
        }
    }

    fn time_check(&mut self, find: &Find) {
        let finder = find.item.player;
        let time = find.time.filter(|_| self.multiworld.placement(finder, find.item.location).is_some());
        if let Some((time, progress)) = time.zip(position(finder).and_then(|index| self.progress.get_mut(index))) {
            // The lists are searched by halving, and a clock may be set back.
            let time = time.max(self.check_times.last().copied().unwrap_or(SystemTime::UNIX_EPOCH));
            self.check_times.push(time);
            progress.check_times.push(time);
        }
    }

    /// Returns whether any is new or has changed.
    fn replace_hints(&mut self, mut hints: Vec<Hint>, next: Revision) -> bool {
        let key = |hint: &Hint| (hint.finding_player, hint.location);
        hints.sort_by_key(key);
        let dated = hints.into_iter().map(|hint| {
            let old = self.hints.binary_search_by_key(&key(&hint), |(old, _)| key(old)).map(|index| &self.hints[index]);
            let revision = old.ok().filter(|(old, _)| *old == hint).map_or(next, |&(_, revision)| revision);
            (hint, revision)
        });
        self.hints = dated.collect();
        self.hints.iter().any(|&(_, revision)| revision == next)
    }
}

impl News {
    fn withhold_secrets(&mut self) {
        self.finds.clear();
        self.hints.clear();
        for slot in &mut self.slots {
            slot.checked = None;
            slot.received.clear();
        }
    }
}
