//! Item rules. Python numbers the distinct items that can move, and says which numbers each rule takes.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::json;
use tombolo_logic::{Classification, Item, ItemFilter, Name, Spot, WorldIdx, Worlds};

use super::line::Line;

#[derive(Deserialize)]
struct Reply {
    id: u32,
    /// Slot, name and classification.
    items: Vec<(usize, Name, u64)>,
    filters: Vec<Test>,
    /// Slot, location and filter.
    sites: Vec<(usize, usize, usize)>,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Test {
    /// Where each run of numbers that are taken starts and ends.
    Ranges(Vec<u32>),
    /// The rule looks at what other locations hold, so Python is asked every time.
    Live(u32),
}

#[derive(Debug)]
struct Numbering {
    line: Arc<Line>,
    id: u32,
    numbers: FxHashMap<Item, u32>,
}

#[derive(Debug)]
struct Filter {
    numbering: Arc<Numbering>,
    test: Test,
}

impl ItemFilter for Filter {
    fn admits(&self, worlds: &Worlds, spot: Spot, item: Item) -> bool {
        let Numbering { line, id, numbers } = &*self.numbering;
        // Python has not seen filler that the fill itself makes.
        let Some(number) = numbers.get(&item) else { return true };
        match &self.test {
            Test::Ranges(bounds) => bounds.partition_point(|bound| bound <= number) % 2 == 1,
            // As in Archipelago, such a rule has its say when an item is placed, and later placements do not undo that.
            Test::Live(_) if worlds[spot].item == Some(item) => true,
            Test::Live(live) => {
                let content = |other: Spot| numbers.get(&worlds[other].item.filter(|_| other != spot)?);
                let contents: Vec<_> = worlds.spots_of(spot.world).map(content).collect();
                let question =
                    json!({"about": "item", "rules": id, "live": live, "item": number, "contents": contents});
                let subject =
                    || format!("the item rule of {:?} of {}", worlds.spot_name(spot), worlds[spot.world].name);
                line.ask(question, subject).unwrap_or(false)
            }
        }
    }
}

pub(super) fn restrict(line: &Arc<Line>, worlds: &mut Worlds) {
    let Some(reply) = line.ask::<Reply>(json!({"about": "item_rules"}), || "an item rule".to_owned()) else { return };
    let world_of = |slot: usize| slot.checked_sub(1).filter(|&world| world < worlds.len()).map(WorldIdx::new);
    let numbered = reply.items.iter().zip(0..).filter_map(|((slot, name, class), number)| {
        let owner = world_of(*slot)?;
        let kind = worlds[owner].graph().item(name).ok()?;
        Some((Item::new(owner, kind, Classification::from_bits_truncate(*class as u8)), number))
    });
    let numbering = Arc::new(Numbering { line: line.clone(), id: reply.id, numbers: numbered.collect() });
    let filter = |test| Arc::new(Filter { numbering: numbering.clone(), test }) as Arc<dyn ItemFilter>;
    let filters: Vec<_> = reply.filters.into_iter().map(filter).collect();
    let sites: Vec<_> =
        reply.sites.iter().filter_map(|&(slot, location, filter)| Some((world_of(slot)?, location, filter))).collect();
    for world in worlds.indices() {
        worlds[world].sites.iter_mut().for_each(|site| site.filter = None);
    }
    for (world, location, filter) in sites {
        if let Some(site) = worlds[world].sites.get_mut(location) {
            site.filter = filters.get(filter).cloned();
        }
    }
}
