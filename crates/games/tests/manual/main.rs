//! Manual games, through the catalog as a host would load them.

mod files;
mod items;
mod options;
mod places;
mod python;
mod requires;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use rand::SeedableRng;
use serde_json::{Value, json};
use tombolo_games::{Built, Catalog, Context, Draft, Finished, Game, GameError, Random};
use tombolo_logic::{Item, Logic, State, WorldIdx, Worlds};
use tombolo_options::yaml::Node;
use tombolo_options::{Options, Problem};

const NAME: &str = "Manual_Attic_Tests";

/// The files of a small game.
#[derive(Clone)]
struct Attic(BTreeMap<String, Vec<u8>>);

impl Attic {
    fn new() -> Self {
        let item =
            |name, count, category| json!({"name": name, "count": count, "category": category, "progression": true});
        let gem = json!({"name": "Gem", "count": 5, "progression": true, "value": {"Gold": 3}});
        let items = json!([
            item("A", 1, json!(["Keys"])),
            item("B", 1, json!(["Keys"])),
            item("C", 1, json!(["Keys", "Extra"])),
            gem
        ]);
        let size = json!({"type": "Range", "range_end": 100, "default": 2, "values": {"Large": 4}});
        let mood = json!({"type": "Choice", "values": {"Calm": 0, "Wild": 5}, "aliases": {"stormy": 5}});
        Self(BTreeMap::new())
            .settings(json!({}))
            .data("items", items)
            .locations(json!([]))
            .data("categories", json!({"Extra": {"yaml_option": ["extra"]}}))
            .data("options", json!({"user": {"size": size, "mood": mood}}))
    }

    fn file(mut self, path: &str, content: impl Into<Vec<u8>>) -> Self {
        self.0.insert(path.to_owned(), content.into());
        self
    }

    fn data(self, name: &str, content: Value) -> Self {
        self.file(&format!("data/{name}.json"), serde_json::to_vec_pretty(&content).unwrap())
    }

    fn settings(self, mut settings: Value) -> Self {
        (settings["game"], settings["creator"]) = ("Attic".into(), "Tests".into());
        self.data("game", settings)
    }

    /// These locations, and then twelve free ones.
    fn locations(self, own: Value) -> Self {
        let free = (1..=12).map(|number| json!({"name": format!("Box {number}")}));
        self.data("locations", own.as_array().unwrap().iter().cloned().chain(free).collect())
    }

    /// With a location `Door` that has this `requires`.
    fn door(self, requires: impl Into<Value>) -> Self {
        self.locations(json!([{"name": "Door", "requires": requires.into()}]))
    }

    /// The game and its warnings, or its errors.
    fn load(&self) -> Result<(Arc<dyn Game>, Vec<String>), String> {
        let folder = tempfile::tempdir().unwrap();
        for (path, content) in &self.0 {
            let path = folder.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, content).unwrap();
        }
        let describe = |problem: &Problem| format!("{problem} ({})", problem.advice().unwrap_or_default());
        let warnings = Arc::new(Mutex::new(Vec::new()));
        let sink = warnings.clone();
        let mut catalog = Catalog::bundled().on_warning(move |problem| sink.lock().unwrap().push(describe(&problem)));
        catalog.add_path(folder.path()).map_err(|problem| describe(&problem))?;
        let game = catalog.game(NAME).map_err(|error| error.problems().iter().map(describe).collect::<String>())?;
        Ok((game, warnings.lock().unwrap().clone()))
    }

    fn game(&self) -> Arc<dyn Game> {
        self.load().unwrap().0
    }

    fn warnings(&self) -> Vec<String> {
        self.load().unwrap().1
    }

    #[track_caller]
    fn assert_refused(&self, words: &[&str]) {
        let error = self.load().err().expect("the game was accepted");
        assert!(words.iter().all(|word| error.contains(word)), "{words:?} are not all in: {error}");
    }

    fn try_slot(&self, options: Value, seed: u64) -> Result<Slot, GameError> {
        let game = self.game();
        let values = options.as_object().unwrap().iter().map(|(name, value)| (name.as_str(), Node::from(value)));
        let options = Options::with_values(&game.info().schema, values).unwrap();
        let mut draft =
            Draft::new(Context::new(game.clone(), WorldIdx::new(0), "Ada", options, Random::seed_from_u64(seed)));
        game.create_regions(&mut draft)?;
        game.create_items(&mut draft)?;
        game.set_rules(&mut draft)?;
        game.generate_basic(&mut draft)?;
        draft.build(Logic::compile).map(Slot)
    }

    fn slot(&self, options: Value) -> Slot {
        self.try_slot(options, 1).unwrap()
    }
}

struct Slot(Built);

impl Slot {
    /// Whether a location is in reach of the items, which are separated by spaces, and of the events that they open.
    fn reaches(&self, location: &str, items: &str) -> bool {
        let (world, graph) = (&self.0.world, self.0.world.graph());
        let mut state = State::new(world.logic.clone());
        items.split_whitespace().for_each(|item| state.collect(graph.item(item).unwrap()));
        let mut events: Vec<_> = graph.locations().filter(|place| graph[*place].id.is_none()).collect();
        while let Some(position) = events.iter().position(|place| state.reaches(*place)) {
            state.collect(world.sites[events.remove(position).get()].item.unwrap().kind);
        }
        state.reaches(graph.location(location).unwrap())
    }

    fn has_location(&self, name: &str) -> bool {
        self.0.world.graph().location(name).is_ok()
    }

    fn names(&self, items: &[Item]) -> Vec<&str> {
        items.iter().map(|item| &**self.0.world.graph().item_name(item.kind)).collect()
    }

    fn in_pool(&self, name: &str) -> usize {
        self.names(&self.0.world.pool).into_iter().filter(|item| *item == name).count()
    }

    fn finish<T>(mut self, stage: impl FnOnce(&dyn Game, &mut Finished) -> Result<T, GameError>) -> T {
        let (game, worlds) = (self.0.context.game().clone(), Worlds::from_iter([self.0.world]));
        stage(&*game, &mut Finished::new(&worlds, &mut self.0.context, "1", false)).unwrap()
    }

    fn slot_data(self) -> Value {
        serde_json::to_value(self.finish(|game, world| game.fill_slot_data(world))).unwrap()
    }
}
