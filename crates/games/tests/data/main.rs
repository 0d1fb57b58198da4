//! Data games, the catalog and the bundled games.

mod bundled;
mod catalog;
mod formulas;
mod mistakes;
mod region_data;
mod worlds;

use std::path::Path;
use std::sync::Arc;

use rand::SeedableRng;
use tombolo_games::{Built, Catalog, Context, Draft, Finished, Game, GameError, LoadError, Random};
use tombolo_logic::{Logic, PlainState, World, WorldIdx, Worlds};
use tombolo_options::Options;
use tombolo_options::yaml::Source;
use tombolo_protocol::Value;

/// Takes the first two lines of `game.yaml`.
const HEADER: &str = "format: 1\nname: Test\n";
/// The least that a game holds besides.
const SMALLEST: &str = "goal: always\nfiller: [Coin]\nitems: [Coin]\nregions: {Start: {locations: [Chest]}}\n";

fn write(folder: &Path, path: &str, content: impl AsRef<[u8]>) {
    let path = folder.join(path);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, content).unwrap();
}

fn load(text: &str) -> Result<Arc<dyn Game>, LoadError> {
    let (folder, mut catalog) = (tempfile::tempdir().unwrap(), Catalog::bundled());
    write(folder.path(), "game.yaml", format!("{HEADER}{text}"));
    catalog.add_path(folder.path()).unwrap();
    catalog.game("Test")
}

/// Runs the stages with options as a player file gives them.
fn build(game: &Arc<dyn Game>, options: &str, seed: u64) -> Result<Built, GameError> {
    let section = Source::new("options", options).document().unwrap();
    let values = section.to_map().unwrap().iter().map(|(key, value)| (key.as_str().unwrap(), value.clone()));
    let options = Options::with_values(&game.info().schema, values).unwrap();
    let slot = Context::new(game.clone(), WorldIdx::new(0), "Ada", options, Random::seed_from_u64(seed));
    let mut draft = Draft::new(slot);
    game.generate_early(&mut draft)?;
    game.create_regions(&mut draft)?;
    game.create_items(&mut draft)?;
    game.set_rules(&mut draft)?;
    game.connect_entrances(&mut draft)?;
    game.generate_basic(&mut draft)?;
    game.pre_fill(&mut draft)?;
    draft.build(Logic::compile)
}

fn slot_data(mut built: Built) -> Value {
    let (game, worlds) = (built.context.game().clone(), Worlds::from_iter([built.world]));
    game.fill_slot_data(&mut Finished::new(&worlds, &mut built.context, "123", false)).unwrap().into()
}

fn holding<'a>(world: &'a World, items: &[&str]) -> PlainState<'a> {
    let mut state = PlainState::new(world.graph());
    state.collect(items.iter().map(|name| world.graph().item(name).unwrap()));
    state
}

fn copies(world: &World, name: &str) -> usize {
    world.pool.iter().filter(|item| **world.graph().item_name(item.kind) == *name).count()
}
