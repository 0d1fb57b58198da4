//! A player who picks up every event and locked item within reach.

use std::ops::Deref;
use std::sync::Arc;

use tombolo_logic::{ItemIdx, Logic, Mark, RegionIdx, State};

use super::Inventory;

pub(super) struct Explorer {
    state: State,
    /// By location.
    contents: Vec<Option<ItemIdx>>,
}

impl Explorer {
    /// At the start, with the starting items.
    pub fn new(logic: Arc<Logic>, inventory: &Inventory) -> Self {
        let mut contents = vec![None; logic.graph().locations().len()];
        inventory.placed.iter().for_each(|&(location, item)| contents[location.get()] = Some(item));
        let mut explorer = Self { state: State::new(logic), contents };
        inventory.start.iter().for_each(|&item| explorer.state.collect(item));
        explorer.pick_up(Mark::default());
        explorer
    }

    pub fn collect(&mut self, items: impl IntoIterator<Item = ItemIdx>) {
        let before = self.state.mark();
        items.into_iter().for_each(|item| self.state.collect(item));
        self.pick_up(before);
    }

    pub fn enter(&mut self, region: RegionIdx) {
        let before = self.state.mark();
        self.state.enter(region);
        self.pick_up(before);
    }

    pub fn undo(&mut self, mark: Mark) {
        self.state.undo(mark);
    }

    fn pick_up(&mut self, mut since: Mark) {
        loop {
            let found: Vec<_> = self.state.opened_since(since).filter_map(|place| self.contents[place.get()]).collect();
            if found.is_empty() {
                return;
            }
            since = self.state.mark();
            found.into_iter().for_each(|item| self.state.collect(item));
        }
    }
}

impl Deref for Explorer {
    type Target = State;

    fn deref(&self) -> &State {
        &self.state
    }
}
