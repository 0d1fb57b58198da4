//! A Manual game's way through the stages.

use rand::seq::IndexedRandom;
use tombolo_logic::{Classification, Item, ItemIdx, LocationIdx, Name, Rule};
use tombolo_options::{Options, Problem, Problems};
use tombolo_protocol::{GamePackage, Map, Value, Version};

use super::client_file::ClientFile;
use super::fields::quoted;
use super::items::Items;
use super::places::{ORIGIN, Places};
use super::release::Release;
use super::requires::{Requires, RequiresIdx, Slot, Vocabulary};
use super::tables::{ByName, Tables};
use super::{Refusal, options, pool};
use crate::{Context, Draft, Finished, Game, GameError, GameInfo, OutputFile};

const VICTORY: &str = "__Victory__";

pub(super) struct ManualGame {
    info: GameInfo,
    tables: Tables,
    items: Items,
    places: Places,
    requires: Vec<Requires>,
    /// The options that slot data holds.
    told: Vec<String>,
    victory: Name,
    client_file: ClientFile,
}

/// What each location of a slot's graph requires.
struct Guards(Vec<(LocationIdx, RequiresIdx)>);

impl ManualGame {
    /// Reads the game. It is fit for use only if `problems` then has no errors.
    pub fn new(tables: Tables, own_functions: &[String], problems: &mut Problems) -> Result<Self, Refusal> {
        let mut package = GamePackage::default();
        let items = Items::read(&tables, &mut package, problems);
        let places = Places::read(&tables, &items, &mut package, problems);
        let (schema, told) = options::read(&tables, &items, &places, problems);

        let mut python = Problems::default();
        let words = Vocabulary::new(tables.release, &items, &places, &schema, own_functions);
        let requires = places.written.parse(&words, problems, &mut python);
        if python.has_errors() {
            return Err(Refusal::NeedsPython(python));
        }

        let mut info = GameInfo::new(schema, package);
        (info.origin, info.minimum_client_version) = (ORIGIN.into(), Version::new(0, 3, 4));
        // Manual loads a game with a faulty default or preset, and fails only a player who relies on it.
        problems.extend(info.schema.problems().into_iter().map(Problem::into_warning));
        Ok(Self {
            info,
            tables,
            items,
            places,
            requires,
            told,
            victory: VICTORY.into(),
            client_file: ClientFile::default(),
        })
    }

    /// The position of the location that this slot must reach.
    fn goal(&self, options: &Options) -> Result<usize, GameError> {
        let number = options.number("goal").unwrap_or(0);
        let goal = usize::try_from(number).ok().and_then(|number| self.places.goals.get(number));
        goal.copied()
            .ok_or_else(|| GameError::Options(format!("`goal` is {number}, but there is no such victory location")))
    }

    /// The categories of each event that the client shows.
    fn visible_events(&self) -> Value {
        let mut visible = ByName::<Vec<&str>>::default();
        for event in self.places.events.values() {
            if event.is_visible || visible.contains_key(&event.name) {
                let categories = visible.entry(event.name.clone()).or_default();
                for category in &event.categories {
                    categories.extend((!categories.contains(&&**category)).then_some(&**category));
                }
            }
        }
        Value::object(visible.into_iter().map(|(name, categories)| (name.to_string(), categories)))
    }
}

impl Game for ManualGame {
    fn info(&self) -> &GameInfo {
        &self.info
    }

    fn classify(&self, slot: &mut Context, item: ItemIdx) -> Classification {
        let item = self.items.all.get_index(item.get());
        item.map_or(Classification::PROGRESSION, |(_, item)| {
            item.classes.choose(&mut slot.random).copied().unwrap_or_default()
        })
    }

    fn filler(&self, slot: &mut Context) -> ItemIdx {
        *self.items.fillers.choose(&mut slot.random).expect("a game without filler does not load")
    }

    fn create_regions(&self, world: &mut Draft) -> Result<(), GameError> {
        for name in self.places.regions.keys().skip(1) {
            world.add_region(name.clone())?;
        }
        for (name, entrance) in &self.places.entrances {
            world.graph.add_entrance(name.clone(), entrance.from, entrance.to, Rule::Always)?;
        }
        // Rules may name an event that options have removed, and they know events by their order.
        for event in self.places.events.values() {
            world.graph.add_event(event.name.clone());
        }

        let goal = self.goal(&world.options)?;
        let keeps_goals =
            self.tables.since(Release::SPARE_GOALS, &self.tables.settings, "unused_goals_are_locations").is_some();
        let mut guards = Vec::with_capacity(self.places.locations.len() + self.places.events.len());
        for (position, (name, location)) in self.places.locations.iter().enumerate() {
            let is_present = location.gate.is_open(&world.options);
            if position == goal {
                if !is_present {
                    return Err(GameError::Options(format!("these options remove the goal {}", quoted(name))));
                }
                let index = world.add_event(name.clone(), self.victory.clone(), location.region, Rule::Always)?;
                guards.push((index, location.requires));
            } else if is_present && (keeps_goals || !location.is_goal) {
                let index = world.graph.add_location(name.clone(), location.region, Some(location.id), Rule::Always)?;
                guards.push((index, location.requires));
                if location.admits.is_some() {
                    world.site(index).rule.clone_from(&location.admits);
                }
                if location.is_hinted {
                    world.hint_at_start(index);
                }
                if let Some(entrance) = &location.hint_entrance {
                    world.set_hint_entrance(index, entrance.clone());
                }
            }
        }
        for (place, event) in &self.places.events {
            if event.gate.is_open(&world.options) {
                guards.push((
                    world.add_event(place.clone(), event.name.clone(), event.region, Rule::Always)?,
                    event.requires,
                ));
            }
        }
        world.remember(Guards(guards));
        Ok(())
    }

    fn create_items(&self, world: &mut Draft) -> Result<(), GameError> {
        let totals = pool::create(&self.items, self.tables.release, world)?;
        world.remember(totals);
        Ok(())
    }

    fn set_rules(&self, world: &mut Draft) -> Result<(), GameError> {
        let (Some(pool::Totals(totals)), Some(Guards(guards))) = (world.recall(), world.recall()) else {
            return Err(GameError::Other("regions and items must be created before rules are set".into()));
        };
        let slot = Slot { options: &world.options, graph: &world.graph, totals };
        let rules: Vec<_> = self.requires.iter().map(|requires| requires.lower(&slot)).collect();
        for (location, requires) in guards.clone() {
            world.graph[location].rule = rules[requires.0].clone();
        }
        for (index, entrance) in world.graph.entrances().zip(self.places.entrances.values()) {
            world.graph[index].rule = Rule::all(entrance.requires.iter().map(|requires| rules[requires.0].clone()));
        }
        world.graph.goal = Rule::has(self.victory.clone());
        Ok(())
    }

    fn generate_basic(&self, world: &mut Draft) -> Result<(), GameError> {
        for (name, location) in &self.places.locations {
            let Some(kinds) = &location.holds else { continue };
            let Some(index) = world.graph.location(name).ok().filter(|index| world.site(*index).item.is_none()) else {
                continue;
            };
            let fits = |(position, item): (usize, &Item)| kinds.binary_search(&item.kind).is_ok().then_some(position);
            let candidates: Vec<_> = world.pool.iter().enumerate().filter_map(fits).collect();
            let Some(&position) = candidates.choose(&mut world.random) else {
                let problem =
                    location.entry.error(format!("the pool has no item left that {} must hold", quoted(name)));
                let help = "options, starting items or other placements have taken what `place_item` asks for";
                return Err(problem.with_help(help).into());
            };
            let item = world.pool.swap_remove(position);
            world.site(index).lock(item);
        }
        Ok(())
    }

    fn generate_output(&self, world: &mut Finished) -> Result<Vec<OutputFile>, GameError> {
        let content = self.client_file.write(&self.tables, &self.items, &self.places, world);
        let content = content.map_err(|error| GameError::Other(format!("cannot write the .apmanual file: {error}")))?;
        Ok(vec![OutputFile { extension: "apmanual".into(), content }])
    }

    fn fill_slot_data(&self, world: &mut Finished) -> Result<Map, GameError> {
        let value = |name: &String| Some((name.clone(), world.options.get(name)?.to_slot_data().into()));
        let mut data: Map = self.told.iter().filter_map(value).collect();
        if self.tables.has(Release::EVENTS) {
            data.insert("visible_events".into(), self.visible_events());
        }
        Ok(data)
    }
}
