//! Who found what, and when.

use std::fmt;
use std::ops::{Index, Range};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};
use tombolo_protocol::{NetworkItem, SlotId};

use crate::{Room, text};

/// Why an item was sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    /// The player checked the location.
    Check,
    /// The finder's world was released.
    Release,
    /// The receiver collected.
    Collect,
    /// The host sent the item or the location.
    Host,
    /// The player used `!getitem`.
    Cheat,
    /// It was in the `.apsave` that the room took over, which does not say why or when.
    Imported,
}

/// One item that was sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Find {
    /// When, unless it was [`Cause::Imported`].
    pub time: Option<SystemTime>,
    /// Why.
    pub cause: Cause,
    /// The player or group that got it.
    pub receiver: SlotId,
    /// The item, its location and its finder.
    pub item: NetworkItem,
}

/// A position in the history. Lists of received items hold these.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry(u32);

#[derive(Debug, Default)]
pub(crate) struct History {
    finds: Vec<Find>,
    reported: usize,
}

impl History {
    pub fn push(&mut self, find: Find) -> Entry {
        self.finds.push(find);
        Entry(self.finds.len() as u32 - 1)
    }

    pub fn take_unreported(&mut self) -> Range<usize> {
        std::mem::replace(&mut self.reported, self.finds.len())..self.finds.len()
    }
}

impl Index<Entry> for History {
    type Output = Find;

    fn index(&self, entry: Entry) -> &Find {
        &self.finds[entry.0 as usize]
    }
}

impl Room {
    /// Every item that has been sent, oldest first, starting with entry number `from`.
    pub fn history(&self, from: usize) -> impl ExactSizeIterator<Item = Find> + DoubleEndedIterator + '_ {
        self.history.finds.get(from..).unwrap_or_default().iter().copied()
    }

    /// A find in words, such as `Ada sent Lantern to Chen (Cellar)`, safe to print to a terminal.
    pub fn describe(&self, find: &Find) -> impl fmt::Display + use<> {
        let name = |slot| self.multiworld.slot(slot).map_or("The host", |slot| &slot.info.name);
        let (finder, receiver) = (name(find.item.player), name(find.receiver));
        let item = self.catalog.item_name(find.receiver, find.item.item);
        let location = self.catalog.location_name(find.item.player, find.item.location);
        let why = match find.cause {
            Cause::Release => ", by release",
            Cause::Collect => ", by collect",
            _ => "",
        };
        text::for_terminal(&if find.item.player == find.receiver {
            format!("{finder} found their {item} ({location}){why}")
        } else {
            format!("{finder} sent {item} to {receiver} ({location}){why}")
        })
    }
}
