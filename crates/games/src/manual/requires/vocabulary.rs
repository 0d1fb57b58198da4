//! The names that a `requires` may use.

use std::sync::Arc;

use tombolo_logic::{Counter, ItemIdx, Name};
use tombolo_options::GameSchema;

use super::atom::{Category, clamp};
use crate::manual::fields;
use crate::manual::items::{Items, sorted};
use crate::manual::places::Places;
use crate::manual::release::Release;
use crate::manual::tables::ByName;

pub(in crate::manual) struct Vocabulary<'a> {
    pub(super) release: Release,
    pub(super) items: &'a Items,
    pub(super) places: &'a Places,
    pub(super) schema: &'a GameSchema,
    /// The functions that the game's own Python defines.
    pub(super) own_functions: &'a [String],
    /// Items, then events in the order in which a graph gets them, each with whether it can count in logic.
    pub(super) things: ByName<bool>,
    pub(super) categories: ByName<Arc<Category>>,
    /// Nothing for a value that some item lowers.
    pub(super) values: ByName<Option<Counter>>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(
        release: Release,
        items: &'a Items,
        places: &'a Places,
        schema: &'a GameSchema,
        own_functions: &'a [String],
    ) -> Self {
        let mut things: ByName<bool> =
            items.all.iter().map(|(name, item)| (name.clone(), item.can_be_progression())).collect();
        let mut members: ByName<(Vec<ItemIdx>, Vec<ItemIdx>)> =
            items.categories.iter().map(|(name, kinds)| (name.clone(), (kinds.clone(), Vec::new()))).collect();
        for event in places.events.values() {
            let kind = ItemIdx::new(things.insert_full(event.name.clone(), true).0);
            for category in sorted(&event.categories) {
                members.entry(category.clone()).or_default().1.push(kind);
            }
        }
        let category = |(name, (items, mut events)): (Name, (Vec<ItemIdx>, Vec<ItemIdx>))| {
            // Before this change, an event counted once for each entry that grants it.
            if release.contains(Release::COUNTS_EVENTS) {
                events = sorted(events.into_iter().filter(|event| !items.contains(event)));
            }
            let mut weights = ByName::<u32>::default();
            for (name, _) in items.iter().chain(&events).filter_map(|kind| things.get_index(kind.get())) {
                *weights.entry(name.clone()).or_default() += 1;
            }
            (name.clone(), Arc::new(Category { counter: Counter::weighted(name, weights), items, events }))
        };
        let categories = members.into_iter().map(category).collect();
        Self { release, items, places, schema, own_functions, things, categories, values: values(items) }
    }
}

fn values(items: &Items) -> ByName<Option<Counter>> {
    let mut worths = ByName::<Vec<(Name, i64)>>::default();
    for (name, item) in &items.all {
        for (value, worth) in &item.values {
            let terms = worths.entry(fields::identifier(value).into()).or_default();
            terms.extend(item.can_be_progression().then(|| (name.clone(), *worth)));
        }
    }
    let counter = |(value, terms): (Name, Vec<(Name, i64)>)| {
        let only_rises = terms.iter().all(|(_, worth)| *worth >= 0);
        let terms = terms.into_iter().map(|(item, worth)| (item, clamp(worth))).filter(|(_, worth)| *worth > 0);
        (value.clone(), only_rises.then(|| Counter::weighted(format!("{value} value"), terms)))
    };
    worths.into_iter().map(counter).collect()
}
