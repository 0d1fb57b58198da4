//! Builds one slot's world from a definition.

use std::sync::Arc;

use rand::RngExt;
use rand::seq::SliceRandom;
use tombolo_fill::entrances::Shuffle;
use tombolo_logic::{Classification, EarlyItem, Graph, Item, ItemIdx, Locality, LocationIdx, RegionIdx, Rule, Weight};
use tombolo_options::Problem;
use tombolo_protocol::Map;

use super::bosses;
use super::definition::{Definition, EntranceDef, Place, RegionDef, Way};
use super::formula::{Facts, Formula, boss_rule};
use super::slot_data::{Joined, SlotData};
use crate::{Context, Draft, Finished, Game, GameError, GameInfo, Random};

/// The most copies of one item.
const MAX_COPIES: u32 = 100_000;

/// Noted for a slot whose boss plando leaves some arena without a boss that fits.
struct BossesDoNotFit;

impl Definition {
    /// Worked out on first use, since the generator may ask for an item before the first stage.
    fn facts(&self, slot: &mut Context) -> Arc<Facts> {
        if let Some(facts) = slot.recall::<Arc<Facts>>() {
            return facts.clone();
        }
        let options = slot.options.clone();
        let choice = self.boss_option.as_ref().and_then(|name| options.text(name)).unwrap_or_default();
        let bosses = bosses::assign(&self.bosses, choice, &mut slot.random).unwrap_or_else(|| {
            slot.remember(BossesDoNotFit);
            (0..self.bosses.len()).collect()
        });
        let mut facts =
            Facts { options, bosses, numbers: Vec::new(), counters: Vec::new(), absent: Default::default() };
        for (_, formula) in &self.numbers {
            facts.numbers.push(facts.number(formula));
        }
        for (label, formula) in &self.counters {
            facts.counters.push(facts.counter(&label.name, formula));
        }
        facts.absent = self.absent(&facts).collect();
        let facts = Arc::new(facts);
        slot.remember(facts.clone());
        facts
    }

    fn absent(&self, facts: &Facts) -> impl Iterator<Item = Rule> {
        let regions = self.regions.iter().filter(|region| !facts.holds(&region.exists));
        let entrances = self.entrances.iter().filter(|entrance| !self.has_entrance(facts, entrance));
        let places = self.locations.iter().map(|location| &location.place);
        let places = places.chain(self.events.iter().map(|event| &event.place)).filter(|place| !self.has(facts, place));
        regions
            .map(|region| Rule::Region(region.label.name.clone()))
            .chain(entrances.map(|entrance| Rule::Entrance(entrance.place.label.name.clone())))
            .chain(places.map(|place| Rule::Location(place.label.name.clone())))
    }

    fn has(&self, facts: &Facts, place: &Place) -> bool {
        facts.holds(&place.exists) && facts.holds(&self.regions[place.region].exists)
    }

    fn has_entrance(&self, facts: &Facts, entrance: &EntranceDef) -> bool {
        self.has(facts, &entrance.place) && facts.holds(&self.regions[entrance.to].exists)
    }

    /// Each arena with its boss.
    pub(super) fn arenas(&self, facts: &Facts) -> impl Iterator<Item = (&str, &str)> {
        self.bosses.iter().zip(&facts.bosses).map(|(usual, &boss)| (&*usual.arena, &*self.bosses[boss].label.name))
    }

    fn class(&self, facts: &Facts, item: ItemIdx) -> Classification {
        // Past the items come the events.
        let Some(item) = self.items.get(item.get()) else { return Classification::PROGRESSION };
        item.class.pick(facts).copied().unwrap_or_default()
    }

    fn item(&self, facts: &Facts, world: &Draft, kind: ItemIdx) -> Item {
        Item::new(world.index, kind, self.class(facts, kind))
    }

    /// Adds the regions that exist. The result is by position in the definition.
    fn add_regions(&self, facts: &Facts, world: &mut Draft) -> Result<Vec<Option<RegionIdx>>, GameError> {
        let add = |(position, region): (usize, &RegionDef)| match facts.holds(&region.exists) {
            true if position == self.origin => Ok(Some(Graph::ORIGIN)),
            true => world.add_region(region.label.name.clone()).map(Some),
            false => Ok(None),
        };
        self.regions.iter().enumerate().map(add).collect()
    }

    fn add_locations(&self, facts: &Facts, regions: &[Option<RegionIdx>], world: &mut Draft) -> Result<(), GameError> {
        for location in self.locations.iter().filter(|location| facts.holds(&location.place.exists)) {
            let Place { label, region, requires, .. } = &location.place;
            let Some(region) = regions[*region] else { continue };
            let index =
                world.graph.add_location(label.name.clone(), region, Some(location.id), facts.rule(requires))?;
            let item = location.holds.pick(facts).map(|&kind| self.item(facts, world, kind));
            let site = world.site(index);
            item.inspect(|&item| site.lock(item));
            location.accepts.pick(facts).inspect(|&rule| site.restrict(rule.clone()));
            location.refuses.pick(facts).inspect(|&rule| site.restrict(!rule.clone()));
            if item.is_none() && facts.holds(&location.excluded) {
                site.weight = Weight::Excluded;
            } else if item.is_none() && facts.holds(&location.priority) {
                site.weight = Weight::Priority;
            }
        }
        Ok(())
    }

    /// Items that are confined to the same locations go together.
    fn confinements(&self, facts: &Facts, graph: &Graph) -> Vec<(Vec<ItemIdx>, Vec<LocationIdx>)> {
        let mut sets = indexmap::IndexMap::<_, Vec<_>>::new();
        for (position, item) in self.items.iter().enumerate() {
            item.within.pick(facts).inspect(|&places| sets.entry(places).or_default().push(ItemIdx::new(position)));
        }
        let find = |&position: &usize| graph.location(&self.locations[position].place.label.name).ok();
        sets.into_iter().map(|(places, items)| (items, places.iter().filter_map(find).collect())).collect()
    }

    /// Drops filler if there are too many items, and adds filler and traps if there are too few.
    fn fit_pool(&self, facts: &Facts, world: &mut Draft) -> Result<(), GameError> {
        let vacancies = world.vacancies();
        if world.pool.len() > vacancies {
            let (mut spare, mut kept): (Vec<_>, Vec<_>) = world.pool.iter().partition(|item| item.is_excludable());
            let room = vacancies.checked_sub(kept.len()).ok_or_else(|| {
                let items = format!("{} progression and useful items", kept.len());
                GameError::Options(format!("these options give {items}, but only {vacancies} locations for them"))
            })?;
            let surplus = spare.len() - room;
            world.warn(format!("there are more items than locations, so {surplus} of the filler are left out"));
            spare.shuffle(&mut world.random);
            kept.extend(&spare[..room]);
            world.pool = kept;
        }
        let (filler, traps) = (Lottery::new(facts, &self.filler), Lottery::new(facts, &self.traps));
        let percent = facts.count(&self.trap_percent);
        for _ in world.pool.len()..vacancies {
            let random = &mut world.random;
            let trap = if random.random_range(0..100) < percent { traps.draw(random) } else { None };
            let kind = trap.or_else(|| filler.draw(random)).unwrap_or(self.filler[0].0);
            world.pool.push(self.item(facts, world, kind));
        }
        Ok(())
    }
}

impl Game for Definition {
    fn info(&self) -> &GameInfo {
        &self.info
    }

    fn classify(&self, slot: &mut Context, item: ItemIdx) -> Classification {
        self.class(&self.facts(slot), item)
    }

    fn filler(&self, slot: &mut Context) -> ItemIdx {
        Lottery::new(&self.facts(slot), &self.filler).draw(&mut slot.random).unwrap_or(self.filler[0].0)
    }

    fn generate_early(&self, world: &mut Draft) -> Result<(), GameError> {
        let facts = self.facts(world);
        let conflicts = self.conflicts.iter().filter(|(condition, _)| facts.holds(condition));
        let mut messages: Vec<_> = conflicts.map(|(_, message)| message.as_str()).collect();
        if world.recall::<BossesDoNotFit>().is_some() {
            messages.push("the bosses that plando leaves to the shuffle do not fit the arenas that remain");
        }
        if messages.is_empty() { Ok(()) } else { Err(GameError::Options(messages.join("\n"))) }
    }

    fn create_regions(&self, world: &mut Draft) -> Result<(), GameError> {
        let facts = &*self.facts(world);
        let regions = self.add_regions(facts, world)?;
        for EntranceDef { place, to, .. } in self.entrances.iter().filter(|way| facts.holds(&way.place.exists)) {
            if let (Some(from), Some(to)) = (regions[place.region], regions[*to]) {
                world.graph.add_entrance(place.label.name.clone(), from, to, facts.rule(&place.requires))?;
            }
        }
        self.add_locations(facts, &regions, world)?;
        for event in &self.events {
            // Rules may name an event that these options leave out.
            world.graph.add_event(event.gives.clone());
            if let Some(region) = regions[event.place.region].filter(|_| facts.holds(&event.place.exists)) {
                let rule = facts.rule(&event.place.requires);
                world.add_event(event.place.label.name.clone(), event.gives.clone(), region, rule)?;
            }
        }
        Ok(())
    }

    fn create_items(&self, world: &mut Draft) -> Result<(), GameError> {
        let facts = &*self.facts(world);
        let mut locked = vec![0; world.graph.items().len()];
        world.placed().for_each(|(_, item)| locked[item.kind.get()] += 1);
        for (position, definition) in self.items.iter().enumerate() {
            let item = self.item(facts, world, ItemIdx::new(position));
            let copies = |formula: &Formula| match facts.count(formula) {
                count @ ..=MAX_COPIES => Ok(count as usize),
                count => {
                    let message = format!("{count} copies of `{}` are more than {MAX_COPIES}", definition.label.name);
                    Err(Problem::error(message).at(&formula.span))
                }
            };
            let start = copies(&definition.start)?;
            let pooled = copies(&definition.count)?.saturating_sub(start + locked[position]);
            world.start.extend(std::iter::repeat_n(item, start));
            world.pool.extend(std::iter::repeat_n(item, pooled));

            let local = facts.holds(&definition.local);
            if local {
                world.set_locality(item.kind, Locality::Local);
            } else if facts.holds(&definition.non_local) {
                world.set_locality(item.kind, Locality::NonLocal);
            }
            let count = copies(&definition.early)?.min(pooled) as u32;
            world.early.extend((count > 0).then_some(EarlyItem { kind: item.kind, count, local }));
        }
        self.fit_pool(facts, world)
    }

    fn set_rules(&self, world: &mut Draft) -> Result<(), GameError> {
        let facts = self.facts(world);
        for (label, formula) in &self.rules {
            world.graph.define(label.name.clone(), facts.rule(formula))?;
        }
        for (usual, &boss) in self.bosses.iter().zip(&facts.bosses) {
            world.graph.define(boss_rule(&usual.arena), facts.rule(&self.bosses[boss].requires))?;
        }
        world.graph.goal = facts.rule(&self.goal);
        Ok(())
    }

    fn connect_entrances(&self, world: &mut Draft) -> Result<(), GameError> {
        let (facts, groups) = (&*self.facts(world), &self.shuffle.groups);
        let active: Vec<_> = groups.iter().map(|group| facts.holds(&group.is_shuffled)).collect();
        if !active.contains(&true) && facts.options.plando_connections().is_empty() {
            return Ok(());
        }
        let mut shuffle = Shuffle::new();
        shuffle.coupled(facts.holds(&self.shuffle.coupled));
        if let Some(locations) = &self.shuffle.open_at_start {
            shuffle.open_at_start(facts.count(locations) as usize);
        }
        for (group, targets) in groups.iter().filter_map(|group| Some((group, group.to.pick(facts)?))) {
            shuffle.allow(group.label.name.clone(), targets.iter().cloned());
        }
        let shuffled = |entrance: &EntranceDef| {
            let group = entrance.group.filter(|&group| active[group])?;
            Some((world.graph.entrance(&entrance.place.label.name).ok()?, &groups[group].label.name))
        };
        for entrance in &self.entrances {
            match (shuffled(entrance), &entrance.way) {
                (Some((index, group)), Way::TwoWay(back)) if shuffled(&self.entrances[*back]).is_some() => {
                    shuffle.two_way(index, group.clone());
                }
                (Some((index, group)), Way::OneWay(arrival)) if let Some(to) = world.graph[index].to => {
                    shuffle.one_way(index, group.clone()).arrival(arrival.clone(), to, group.clone());
                }
                _ => {}
            }
        }
        for (items, locations) in self.confinements(facts, &world.graph) {
            shuffle.confine(items, locations);
        }
        world.shuffle_entrances(shuffle)?;
        let joined = Joined(world.connections.clone());
        world.remember(joined);
        Ok(())
    }

    fn pre_fill(&self, world: &mut Draft) -> Result<(), GameError> {
        for (items, locations) in self.confinements(&self.facts(world), &world.graph) {
            world.confine(items, locations);
        }
        Ok(())
    }

    fn fill_slot_data(&self, world: &mut Finished) -> Result<Map, GameError> {
        Ok(SlotData::map(&self.slot_data, self, &self.facts(world), world))
    }

    fn write_spoiler(&self, world: &mut Finished) -> Option<String> {
        let facts = self.facts(world);
        let have_moved = facts.bosses.iter().enumerate().any(|(arena, &boss)| arena != boss);
        let lines = self.arenas(&facts).map(|(arena, boss)| format!("{arena}: {boss}"));
        have_moved.then(|| format!("Bosses ({}):\n\n{}", world.name, lines.collect::<Vec<_>>().join("\n")))
    }
}

/// Items, each with the sum of the weights up to its own.
struct Lottery(Vec<(ItemIdx, u64)>);

impl Lottery {
    fn new(facts: &Facts, weights: &[(ItemIdx, Formula)]) -> Self {
        let add = |total: &mut u64, (item, weight): &(ItemIdx, Formula)| {
            *total += u64::from(facts.count(weight));
            Some((*item, *total))
        };
        Self(weights.iter().scan(0, add).collect())
    }

    fn draw(&self, random: &mut Random) -> Option<ItemIdx> {
        let &(_, total) = self.0.last().filter(|&&(_, total)| total > 0)?;
        let ticket = random.random_range(0..total);
        self.0.iter().find(|&&(_, limit)| ticket < limit).map(|&(item, _)| item)
    }
}
