//! Item plando: placements that players make by hand.

use rand::RngExt;
use rand::seq::SliceRandom;
use tombolo_fill::{Request, place_among};
use tombolo_games::{Context, Random};
use tombolo_logic::{Item, ItemIdx, Spot, Sweep, WorldIdx, Worlds};
use tombolo_options::{Copies, Force, PlandoItem, PlandoWorld, closest};

use crate::GenerateError;
use crate::slot::Slot;

/// A block whose items are chosen and wait for their places.
struct Pending {
    owner: WorldIdx,
    block: PlandoItem,
    /// How many may stay unplaced.
    slack: usize,
}

pub(crate) fn place(worlds: &mut Worlds, slots: &mut [Slot], random: &mut Random) -> Result<(), GenerateError> {
    let players = worlds.indices().filter(|&world| !worlds[world].is_group());
    let blocks_of = |owner: WorldIdx| {
        slots[owner.get()].context.options.plando_items().iter().map(move |block| (owner, block.clone()))
    };
    let blocks: Vec<(WorldIdx, PlandoItem)> = players.flat_map(blocks_of).collect();
    if blocks.is_empty() {
        return Ok(());
    }
    let mut at_start = Sweep::new(worlds);
    at_start.run(worlds);

    let (mut pending, mut requests) = (Vec::new(), Vec::new());
    for (owner, block) in blocks {
        let mut reader = Reader { slot: &mut slots[owner.get()].context, block: &block };
        let targets = reader.targets(worlds)?;
        let spots = spots(worlds, slots, &at_start, &targets, &block);
        let mut reader = Reader { slot: &mut slots[owner.get()].context, block: &block };
        let (items, least) = reader.items(worlds, spots.len(), random)?;
        pending.push(Pending { owner, slack: items.len() - least, block });
        requests.push(Request { items, spots });
    }

    let unplaced = place_blocks(worlds, &pending, requests, random);
    for (Pending { owner, block, slack }, unplaced) in pending.into_iter().zip(unplaced) {
        if let Some(&item) = unplaced.get(slack) {
            let cause = format!("{:?} cannot lie at any of its locations and still be reached", worlds.item_name(item));
            Reader { slot: &mut slots[owner.get()].context, block: &block }.object(&cause, true)?;
        }
        if block.from_pool {
            worlds[owner].pool.extend(unplaced);
        }
    }
    Ok(())
}

/// Returns, by block, the items that found no place.
///
/// Those go back to the pool, so other placements may count on them. One that is not from the pool vanishes instead,
/// and then everything is placed again without it.
fn place_blocks(
    worlds: &mut Worlds,
    pending: &[Pending],
    mut requests: Vec<Request>,
    random: &mut Random,
) -> Vec<Vec<Item>> {
    let mut vanished = vec![Vec::new(); requests.len()];
    loop {
        let mut left = requests.clone();
        // Each block's `force` decides what a leftover means.
        let _ = place_among(worlds, &mut left, random);
        let mut settled = true;
        for block in (0..left.len()).filter(|&block| !pending[block].block.from_pool) {
            for item in left[block].items.drain(..) {
                let items = &mut requests[block].items;
                vanished[block]
                    .extend(items.iter().position(|other| *other == item).map(|position| items.remove(position)));
                settled = false;
            }
        }
        if settled {
            return vanished.into_iter().zip(left).map(|(vanished, left)| [vanished, left.items].concat()).collect();
        }
        for &spot in requests.iter().flat_map(|request| &request.spots) {
            (worlds[spot].item, worlds[spot].locked) = (None, false);
        }
    }
}

/// The empty locations that a block names in these worlds.
fn spots(worlds: &Worlds, slots: &[Slot], at_start: &Sweep, targets: &[WorldIdx], block: &PlandoItem) -> Vec<Spot> {
    let mut spots = Vec::new();
    for &world in targets {
        let (graph, names) = (worlds[world].graph(), &slots[world.get()].context.options.schema().locations);
        let named = |name: &String| graph.location(name).ok().map(|location| Spot { world, location });
        for name in &block.locations {
            match (name.as_str(), names.group(name)) {
                ("early_locations", _) => spots.extend(worlds.spots_of(world).filter(|&spot| at_start.reaches(spot))),
                ("non_early_locations", _) => {
                    spots.extend(worlds.spots_of(world).filter(|&spot| !at_start.reaches(spot)))
                }
                (_, Some(group)) => spots.extend(group.iter().filter_map(named)),
                (_, None) => spots.extend(named(name)),
            }
        }
    }
    spots.retain(|&spot| worlds[spot].item.is_none());
    spots.sort_unstable();
    spots.dedup();
    spots
}

/// Reads one block, and objects to it as loudly as its `force` says.
struct Reader<'a> {
    slot: &'a mut Context,
    block: &'a PlandoItem,
}

impl Reader<'_> {
    fn object(&mut self, cause: &str, by_chance: bool) -> Result<(), GenerateError> {
        let cause = format!("plando {}: {cause}", self.block);
        match self.block.force {
            Force::Fail => return Err(GenerateError::Plando { slot: self.slot.name.clone(), cause, by_chance }),
            Force::Warn => self.slot.warn(cause),
            Force::Silent => {}
        }
        Ok(())
    }

    fn targets(&mut self, worlds: &Worlds) -> Result<Vec<WorldIdx>, GenerateError> {
        let owner = self.slot.index;
        let mut players: Vec<WorldIdx> = worlds.indices().filter(|&world| !worlds[world].is_group()).collect();
        match &self.block.world {
            _ if players.len() == 1 => {}
            PlandoWorld::Any => {}
            PlandoWorld::Own => players = vec![owner],
            PlandoWorld::Others => players.retain(|&world| world != owner),
            PlandoWorld::Slot(number) => {
                players.retain(|world| world.slot().0 == *number);
                if players.is_empty() {
                    self.object(&format!("there is no slot {number}"), false)?;
                }
            }
            PlandoWorld::Named(names) => {
                let known = || players.iter().map(|&world| &*worlds[world].name);
                for name in names.iter().filter(|name| !known().any(|known| known == *name)) {
                    let advice = closest(name, known()).map(|close| format!("; did you mean {close:?}?"));
                    self.object(&format!("no player is called {name:?}{}", advice.unwrap_or_default()), false)?;
                }
                players.retain(|&world| names.iter().any(|name| **name == *worlds[world].name));
            }
        }
        Ok(players)
    }

    /// Draws the items to place at `room` locations. Returns them, and how many of them must find a place.
    fn items(
        &mut self,
        worlds: &mut Worlds,
        room: usize,
        random: &mut Random,
    ) -> Result<(Vec<Item>, usize), GenerateError> {
        let (world, block) = (&mut worlds[self.slot.index], self.block);
        let mut offered: Vec<ItemIdx> = Vec::new();
        for (name, copies) in &block.items {
            let Some(kind) = world.graph().item_table().find(name) else { continue };
            let count = match *copies {
                Copies::Exactly(count) => count as usize,
                Copies::All => world.pool.iter().filter(|item| item.kind == kind).count(),
            };
            offered.extend(std::iter::repeat_n(kind, count));
        }
        let possible = offered.len().min(room);
        let most = block.max.map_or(possible, |max| max as usize);
        let least = block.min.map_or(most, |min| min as usize);
        if room == 0 {
            self.object("none of its locations exists and is empty in the worlds that it names", false)?;
        } else if most.max(least) > possible {
            let (wanted, items) = (most.max(least), offered.len());
            self.object(&format!("it asks for {wanted}, and has {items} items and {room} locations"), false)?;
        }
        let (least, most) = (least.min(most).min(possible), most.min(possible));

        offered.shuffle(random);
        offered.truncate(random.random_range(least..=most));
        let mut items = Vec::new();
        for kind in offered {
            let pooled = world.pool.iter().position(|item| item.kind == kind).filter(|_| block.from_pool);
            if block.from_pool && pooled.is_none() && block.force != Force::Silent {
                self.slot
                    .warn(format!("plando adds a {:?}, because the pool has none left", world.graph().item_name(kind)));
            }
            items.push(pooled.map_or_else(|| self.slot.make_item(kind), |position| world.pool.remove(position)));
        }
        Ok((items, least))
    }
}
