//! Runs each game's stages, with the options that all games have worked in between them.

use std::hash::BuildHasher;
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use tombolo_apworld::is_python;
use tombolo_games::{Built, Catalog, Context, Draft, GameError};
use tombolo_logic::{Accessibility, Graph, GraphError, Locality, Logic, State, Weight, World, WorldIdx, Worlds};
use tombolo_options::Player;

use crate::settings::Stream;
use crate::slot::Slot;
use crate::{GenerateError, Settings, first_error};

/// How often one slot is built again after a bad draw. Among a thousand, some slot always has one.
const REBUILDS: u32 = 20;

pub(crate) fn build_all(
    players: &[Player],
    alone: bool,
    catalog: &Catalog,
    settings: &Settings,
    attempt: u32,
) -> Result<(Worlds, Vec<Slot>), GenerateError> {
    let compiled = Compiled::default();
    let build_slot = |(index, player): (usize, &Player)| {
        let (index, game) = (WorldIdx::new(index), catalog.game(player.game())?);
        let mut rebuilds = 0;
        loop {
            let random = settings.random(attempt, Stream::Slot(index, rebuilds));
            let context = Context::new(game.clone(), index, player.name.as_str(), player.options.clone(), random);
            if is_python(&*game) {
                return empty(context);
            }
            let built = build(Draft::new(context), alone, &compiled);
            let unlucky = match &built {
                Ok(built) => built.context.random.get_word_pos() > 0 && !can_keep_promises(&built.world),
                Err(error) => error.is_bad_luck(),
            };
            if !unlucky || rebuilds == REBUILDS {
                return built.map(Slot::split);
            }
            rebuilds += 1;
        }
    };
    let (worlds, slots): (Vec<_>, _) = first_error(players.par_iter().enumerate().map(build_slot))?.into_iter().unzip();
    Ok((worlds.into_iter().collect(), slots))
}

/// Holds a Python slot's place until Python has built its world.
pub(crate) fn empty(context: Context) -> Result<(World, Slot), GenerateError> {
    let (slot, game) = (context.name.clone(), context.game().info().name().to_owned());
    let failed = |cause| GenerateError::Game { slot, game, stage: "create_regions".into(), cause };
    Draft::new(context).build(Logic::compile).map(Slot::split).map_err(failed)
}

fn build(mut draft: Draft, alone: bool, compiled: &Compiled) -> Result<Built, GenerateError> {
    let game = draft.game().clone();
    let mut stage = |name, run: &dyn Fn(&mut Draft) -> Result<(), GameError>| {
        run(&mut draft).map_err(|cause| GenerateError::game(&draft, name, cause))
    };
    stage("generate_early", &|draft| game.generate_early(draft))?;
    stage("start_inventory", &give_start_inventory)?;
    stage("create_regions", &|draft| game.create_regions(draft))?;
    stage("create_items", &|draft| game.create_items(draft))?;
    stage("set_rules", &|draft| game.set_rules(draft))?;
    stage("exclude_locations", &weigh_locations)?;
    stage("connect_entrances", &|draft| game.connect_entrances(draft))?;
    stage("generate_basic", &|draft| game.generate_basic(draft))?;
    stage("start_inventory_from_pool", &take_start_inventory_from_pool)?;
    stage("pre_fill", &|draft| game.pre_fill(draft))?;
    stage("local_items", &set_localities)?;

    let (slot, options) = (draft.name.clone(), draft.options.clone());
    let failed =
        |cause| GenerateError::Game { slot, game: game.info().name().to_owned(), stage: "set_rules".into(), cause };
    let mut built = draft.build(|graph| compiled.get(graph)).map_err(failed)?;
    built.world.balancing = options.progression_balancing();
    built.world.accessibility = match options.accessibility() {
        tombolo_options::Accessibility::Full => Accessibility::Full,
        tombolo_options::Accessibility::Items => Accessibility::Items,
        tombolo_options::Accessibility::Minimal => Accessibility::Minimal,
    };
    if alone {
        built.world.locality.fill(Locality::Anywhere);
    }
    Ok(built)
}

fn give_start_inventory(draft: &mut Draft) -> Result<(), GameError> {
    let options = draft.options.clone();
    for (name, count) in options.start_inventory().chain(options.start_inventory_from_pool()) {
        for _ in 0..count {
            let item = draft.create_item(name)?;
            draft.start.push(item);
        }
    }
    Ok(())
}

fn take_start_inventory_from_pool(draft: &mut Draft) -> Result<(), GameError> {
    for (name, count) in draft.options.clone().start_inventory_from_pool() {
        let kind = draft.graph.item(name)?;
        let taken = (0..count).map_while(|_| draft.take_from_pool(kind)).count() as u32;
        for _ in 0..taken {
            let filler = draft.make_filler();
            draft.pool.push(filler);
        }
        if taken < count {
            draft.warn(format!("start_inventory_from_pool asks for {count} of {name:?}, and the pool had {taken}"));
        }
        // To be held from the start is early enough.
        let mut covered = count;
        for early in draft.early.iter_mut().filter(|early| early.kind == kind) {
            let less = covered.min(early.count);
            (early.count, covered) = (early.count - less, covered - less);
        }
    }
    Ok(())
}

/// Locations that these options have left out of the world are passed over.
fn weigh_locations(draft: &mut Draft) -> Result<(), GameError> {
    let options = draft.options.clone();
    for name in options.exclude_locations() {
        let Ok(location) = draft.graph.location(name) else { continue };
        match draft.site(location).progression() {
            Some(_) => draft.warn(format!("{name:?} cannot be excluded, because the game fixes progression there")),
            None => draft.site(location).weight = Weight::Excluded,
        }
    }
    for name in options.priority_locations().difference(options.exclude_locations()) {
        let Ok(location) = draft.graph.location(name) else { continue };
        match draft.site(location).weight {
            Weight::Excluded => draft.warn(format!("{name:?} cannot have priority, because the game excludes it")),
            _ => draft.site(location).weight = Weight::Priority,
        }
    }
    Ok(())
}

fn set_localities(draft: &mut Draft) -> Result<(), GameError> {
    let options = draft.options.clone();
    for name in options.local_items() {
        draft.set_locality(draft.graph.item(name)?, Locality::Local);
    }
    for name in options.non_local_items() {
        let kind = draft.graph.item(name)?;
        if !draft.early.iter().any(|early| early.kind == kind && early.local) {
            draft.set_locality(kind, Locality::NonLocal);
        }
    }
    Ok(())
}

/// Whether the world, given its whole pool, can finish and reach all that full accessibility promises.
fn can_keep_promises(world: &World) -> bool {
    let mut state = State::new(world.logic.clone());
    let mut found: Vec<_> = world.pool.iter().chain(&world.start).copied().collect();
    let mut visited = Default::default();
    loop {
        found.drain(..).filter(|item| item.is_progression()).for_each(|item| state.collect(item.kind));
        found.extend(state.opened_since(visited).filter_map(|location| world.sites[location.get()].item));
        visited = state.mark();
        if found.is_empty() {
            let reaches_all = || world.graph().locations().all(|location| state.reaches(location));
            return state.is_finished() && (world.accessibility != Accessibility::Full || reaches_all());
        }
    }
}

/// Compiles each distinct graph once. Slots with equal options then share their rules in memory and in the cache.
#[derive(Default)]
struct Compiled(Mutex<FxHashMap<u64, Arc<Logic>>>);

impl Compiled {
    fn get(&self, graph: Graph) -> Result<Arc<Logic>, GraphError> {
        let hash = FxBuildHasher.hash_one(&graph);
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let candidate = known().get(&hash).cloned();
        if let Some(logic) = candidate.filter(|logic| *logic.graph() == graph) {
            return Ok(logic);
        }
        Logic::compile(graph).inspect(|logic| drop(known().insert(hash, logic.clone())))
    }
}
