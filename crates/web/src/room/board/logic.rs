//! What each slot can reach, for the slots that have a logic file.

use std::collections::BTreeMap;

use tombolo_protocol::SlotId;
use tombolo_tracking::{LogicReader, Tracker};

use super::{Board, Revision, Seat};

/// For all the logic files of a room, unpacked. Anyone may have uploaded them.
const ALLOWANCE: u64 = 128 << 20;

pub(super) struct Trackers {
    slots: BTreeMap<SlotId, Outlook>,
    revision: Revision,
}

/// One slot's logic, with the items that it has now.
pub(in crate::room) struct Outlook {
    pub tracker: Tracker,
    /// How many unchecked locations are in logic.
    pub open: usize,
}

impl Board {
    /// Brings [`Board::outlook`] up to date. The files are read on the first call, which the API never makes.
    pub fn follow_logic(&mut self) {
        let mut trackers = self.trackers.take().unwrap_or_else(|| self.read_logic());
        for (&slot, outlook) in &mut trackers.slots {
            if let Some(seat) = self.seat(slot).filter(|seat| seat.progress.changed > trackers.revision) {
                outlook.follow(seat);
            }
        }
        self.trackers = Some(Trackers { revision: self.revision, ..trackers });
    }

    pub fn outlook(&self, slot: SlotId) -> Option<&Outlook> {
        self.trackers.as_ref()?.slots.get(&slot)
    }

    /// A slot whose file cannot be read is tracked without logic.
    fn read_logic(&self) -> Trackers {
        let (mut reader, mut failure) = (LogicReader::with_allowance(ALLOWANCE), None);
        let mut unread = ALLOWANCE;
        let mut read = |seat: Seat| {
            let file = self.bundle.read(self.bundle.logic(seat.id).filter(|_| unread > 0)?);
            // A file that failed may have been unpacked up to its limit.
            unread = file.as_ref().map_or(0, |file| unread.saturating_sub(file.len() as u64));
            let logic = reader.read(&file.ok()?).map_err(|error| failure = Some((seat.id, error))).ok()?;
            let is_own = (logic.seed_name(), logic.slot()) == (self.multiworld.seed_name.as_str(), seat.id);
            let mut outlook = is_own.then(|| Outlook { tracker: Tracker::new(logic), open: 0 })?;
            outlook.follow(seat);
            Some((seat.id, outlook))
        };
        let slots = self.players().filter_map(&mut read).collect();
        if let Some((slot, error)) = failure {
            tracing::warn!("The logic file of slot {slot} in {:?} is not used: {error}", self.multiworld.seed_name);
        }
        Trackers { slots, revision: self.revision }
    }
}

impl Outlook {
    fn follow(&mut self, seat: Seat) {
        let received = seat.progress.received.iter().map(|item| item.item);
        self.tracker.set_items(seat.world.start_inventory.iter().copied().chain(received));
        let locations = seat.world.locations.iter().map(|placement| placement.location);
        self.open = locations.filter(|&id| !seat.has_checked(id) && self.tracker.reaches(id)).count();
    }
}
