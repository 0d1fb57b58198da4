//! What a slot can reach with the items that it has.

use std::sync::Arc;

use tombolo_logic::{ItemIdx, LocationIdx, State};
use tombolo_protocol::{ItemId, LocationId};

use crate::{Explanation, SlotLogic};

/// Follows one slot's received items through its logic. An event counts as soon as its place can be reached.
#[derive(Debug)]
pub struct Tracker {
    logic: Arc<SlotLogic>,
    pub(crate) state: State,
    items: Vec<ItemId>,
    pub(crate) events_ahead: Vec<(LocationIdx, ItemIdx)>,
}

impl Tracker {
    /// A slot that has received nothing, not even its starting inventory.
    pub fn new(logic: impl Into<Arc<SlotLogic>>) -> Self {
        let logic: Arc<SlotLogic> = logic.into();
        let mut state = State::new(logic.rules.logic.clone());
        logic.start.iter().for_each(|&event| state.collect(event));
        let mut tracker = Self { state, items: Vec::new(), events_ahead: logic.events.clone(), logic };
        tracker.pass_events();
        tracker
    }

    /// What is being followed.
    pub fn logic(&self) -> &Arc<SlotLogic> {
        &self.logic
    }

    /// Takes the slot's whole list of items, as the server sends it, and returns whether it has changed. A list that
    /// continues the last one costs only its new items.
    ///
    /// Every copy counts whatever its flags, as it does in the game: the server sends starting and cheated items
    /// with none. Ids that the game lacks are ignored.
    pub fn set_items(&mut self, items: impl IntoIterator<Item = ItemId>) -> bool {
        let items: Vec<ItemId> = items.into_iter().collect();
        if items == self.items {
            return false;
        }
        if !items.starts_with(&self.items) {
            *self = Self::new(self.logic.clone());
        }
        for item in items.iter().skip(self.items.len()).filter_map(|id| self.logic.rules.items.get(id)) {
            self.state.collect(*item);
        }
        self.items = items;
        self.pass_events();
        true
    }

    /// Whether a location is in logic.
    pub fn reaches(&self, location: LocationId) -> bool {
        self.logic.rules.locations.get(&location).is_some_and(|&location| self.state.reaches(location))
    }

    /// Whether the goal is in logic.
    pub fn reaches_goal(&self) -> bool {
        self.state.is_finished()
    }

    /// Works out what every place still needs. Keep the result while asking about many.
    pub fn explain(&self) -> Explanation<'_> {
        Explanation::new(self)
    }

    fn pass_events(&mut self) {
        loop {
            let reached: Vec<_> = self.events_ahead.extract_if(.., |(place, _)| self.state.reaches(*place)).collect();
            if reached.is_empty() {
                return;
            }
            reached.into_iter().for_each(|(_, event)| self.state.collect(event));
        }
    }
}
