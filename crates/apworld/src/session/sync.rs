//! Brings each side up to date with what the other has done.

use std::sync::Arc;
use std::sync::mpsc::sync_channel;
use std::time::Instant;

use serde::Deserialize;
use serde_json::json;
use tombolo_logic::{
    Accessibility, Classification, Graph, Item, ItemTable, Logic, Name, Rule, Sweep, World, WorldIdx, Worlds,
};
use tombolo_protocol::LocationId;

use super::contents::{Contents, Named, Wishes, player};
use super::{Filler, Session};
use crate::PythonError;
use crate::rules::Traced;

/// What both sides last agreed on for one world.
#[derive(Default)]
pub(super) struct Known {
    pub is_python: bool,
    logic: Option<Arc<Logic>>,
    /// By location.
    placed: Vec<Option<Item>>,
    held: usize,
}

#[derive(Deserialize)]
struct Report {
    traced: Option<Traced>,
    outline: Option<Outline>,
    wishes: Option<Wishes>,
    contents: Contents,
}

/// A world's names without its rules.
#[derive(Deserialize)]
struct Outline {
    locations: Vec<(Name, Option<LocationId>)>,
    items: Vec<Name>,
}

impl Known {
    pub fn new(world: &World, is_python: bool) -> Self {
        let placed = world.sites.iter().map(|site| site.item).collect();
        Self { is_python, logic: Some(world.logic.clone()), placed, held: world.start.len() }
    }

    pub fn link() -> Self {
        Self { is_python: true, ..Self::default() }
    }

    pub fn item(&self, world: WorldIdx, item: &Named) -> Result<Item, PythonError> {
        let logic = self.logic.as_ref().ok_or_else(|| PythonError::Garbled("the world is not built".into()))?;
        item.of_world(world, logic.graph())
    }
}

impl Session {
    /// Tells Python of the items that have been placed or moved, or handed out at the start.
    pub(super) fn push(&mut self, worlds: &Worlds) -> Result<(), PythonError> {
        let (mut moves, mut start) = (Vec::new(), Vec::new());
        for ((index, world), known) in worlds.indices().zip(worlds.iter()).zip(&mut self.known) {
            for (position, (site, &before)) in world.sites.iter().zip(&known.placed).enumerate() {
                if let Some(item) = site.item.filter(|_| site.item != before) {
                    moves.push((player(index), position, Named::of(worlds, item), site.locked));
                }
            }
            start.extend(world.start.iter().skip(known.held).map(|&item| Named::of(worlds, item)));
            *known = Known::new(world, known.is_python);
        }
        #[derive(serde::Serialize)]
        struct Request {
            moves: Vec<(usize, usize, Named, bool)>,
            start: Vec<Named>,
        }
        self.ask("place", Request { moves, start })
    }

    /// Takes in every world's items as Python has them, and the rules of those that are new or have changed.
    pub fn pull(&mut self, worlds: &mut Worlds) -> Result<(), PythonError> {
        let began = Instant::now();
        let (line, with_rules, count) = (self.line.clone(), self.filler == Filler::Tombolo, worlds.len());
        line.with(|process| process.ask::<()>("take_stock", json!({ "with_rules": with_rules })))?;
        let (sender, reports) = sync_channel(4);
        let mut has_new_rules = false;
        // Python traces the next world while the last one is compiled here.
        let contents = std::thread::scope(|scope| {
            scope.spawn(move || {
                (1..=count).try_for_each(|player| {
                    let request = json!({ "player": player, "with_rules": with_rules });
                    sender.send(line.with(|process| process.ask::<Report>("world", request))).map_err(drop)
                })
            });
            let take_in = |(index, report): (WorldIdx, Result<Report, PythonError>)| {
                let Report { traced, outline, wishes, contents } =
                    report.map_err(|error| untraceable(&worlds[index], error))?;
                has_new_rules |= traced.is_some();
                self.stale.extend(traced.iter().filter(|it| it.reads_placements()).map(|_| player(index)));
                self.renew(&mut worlds[index], traced, outline)?;
                wishes.inspect(|wishes| wishes.apply(&mut worlds[index]));
                Ok(contents)
            };
            (0..count).map(WorldIdx::new).zip(reports).map(take_in).collect::<Result<Vec<_>, PythonError>>()
        })?;
        worlds.indices().zip(&contents).try_for_each(|(world, contents)| contents.apply(worlds, world))?;
        if has_new_rules {
            self.lowering.restrict(worlds);
        }
        for (world, known) in worlds.indices().zip(&mut self.known) {
            respect_placements(worlds, world);
            *known = Known::new(&worlds[world], known.is_python);
        }
        tracing::debug!("Python's worlds: {:.2?}", began.elapsed());
        Ok(())
    }

    /// Rules that rest on a world's own state may relax after the fill, as Super Metroid's do for a boss that is too
    /// hard. So such a world whose goal is out of reach is filled without it, and traced again for the final check.
    pub(super) fn put_off_goals(&mut self, worlds: &mut Worlds) -> Result<(), PythonError> {
        if !worlds.iter().any(|world| world.graph().has_oracle()) {
            return Ok(());
        }
        let sweep = Sweep::with_everything(worlds, &[]);
        for index in worlds.indices().filter(|&index| !sweep.state(index).is_finished()) {
            let world = &mut worlds[index];
            if world.graph().has_oracle() {
                let mut graph = world.graph().clone();
                graph.goal = Rule::Always;
                world.logic = Logic::compile(graph).map_err(|error| PythonError::Undrivable(error.to_string()))?;
                world.accessibility = Accessibility::Items;
                self.stale.insert(player(index));
            }
        }
        Ok(())
    }

    /// A world may lock a key behind its own door, and say only in `post_fill` that it is no progression. So the fill is
    /// not to promise such an item. If the world never says so, Archipelago's check objects.
    pub(super) fn write_off_lost_items(&mut self, worlds: &mut Worlds) {
        let sweep = Sweep::with_everything(worlds, &[]);
        if !sweep.is_finished() {
            // The fill explains this best from the items as they are.
            return;
        }
        for (world, known) in worlds.indices().zip(&mut self.known).filter(|(_, known)| known.is_python) {
            for spot in worlds.spots_of(world).filter(|&spot| !sweep.reaches(spot)) {
                worlds[spot].item.iter_mut().for_each(|item| item.class.remove(Classification::PROGRESSION));
            }
            *known = Known::new(&worlds[world], true);
        }
    }

    fn renew(
        &mut self,
        world: &mut World,
        traced: Option<Traced>,
        outline: Option<Outline>,
    ) -> Result<(), PythonError> {
        let (name, items) = (world.name.clone(), world.graph().item_table().clone());
        let mut renewed = match (traced, outline) {
            (Some(traced), _) => self.lowering.world(name, items, traced).map_err(|error| error.to_string()),
            (_, Some(outline)) => outline.world(name, items).map_err(|error| format!("{}: {error}", world.name)),
            _ => return Ok(()),
        }
        .map_err(PythonError::Undrivable)?;
        renewed.members = std::mem::take(&mut world.members);
        *world = renewed;
        Ok(())
    }
}

impl Outline {
    fn world(self, name: Name, items: ItemTable) -> Result<World, tombolo_logic::GraphError> {
        let mut graph = Graph::new(items, "Menu");
        self.items.into_iter().for_each(|item| _ = graph.add_event(item));
        for (location, id) in self.locations {
            graph.add_location(location, Graph::ORIGIN, id, Rule::Always)?;
        }
        Ok(World::new(name, Logic::compile(graph)?))
    }
}

/// A world may place what the fill could not, and need not lock it. Such an item stays, and so does an event.
fn respect_placements(worlds: &mut Worlds, world: WorldIdx) {
    for spot in worlds.spots_of(world) {
        if let Some(item) = worlds[spot].item.filter(|_| !worlds[spot].locked) {
            let is_event = worlds.is_event(spot) || worlds[item.owner].graph().item_id(item.kind).is_none();
            worlds[spot].locked = is_event || !worlds.admits(spot, item);
        }
    }
}

fn untraceable(world: &World, error: PythonError) -> PythonError {
    match error {
        PythonError::Raised(_) => PythonError::Undrivable(error.to_string()),
        PythonError::Garbled(_) => PythonError::Undrivable(format!("{}: {error}", world.name)),
        other => other,
    }
}
