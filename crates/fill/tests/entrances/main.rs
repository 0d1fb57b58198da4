//! The entrance shuffle, checked by reading the rules plainly.

mod random_maps;
mod small_maps;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use tombolo_fill::entrances::{Inventory, Layout, Shuffle, ShuffleError};
use tombolo_logic::{EntranceIdx, Graph, ItemTable, LocationIdx, PlainState, RegionIdx, Rule};
use tombolo_protocol::{ItemId, LocationId};

const KEYS: [&str; 4] = ["Red", "Green", "Blue", "Gold"];

/// A map in which every region has a location.
#[derive(Clone)]
struct Map {
    graph: Graph,
    shuffle: Shuffle,
    inventory: Inventory,
}

impl Map {
    fn new() -> Self {
        let graph = Graph::new(ItemTable::new(KEYS.into_iter().zip((1..).map(ItemId))), "Start");
        let mut map = Self { graph, shuffle: Shuffle::new(), inventory: Inventory::default() };
        map.chest(Graph::ORIGIN, Rule::Always);
        map
    }

    fn room(&mut self, name: &str) -> RegionIdx {
        let region = self.graph.add_region(name).unwrap();
        self.chest(region, Rule::Always);
        region
    }

    fn chest(&mut self, region: RegionIdx, rule: Rule) -> LocationIdx {
        let number = self.graph.locations().len() as i64;
        let chest = self.graph.add_location(format!("Chest {number}"), region, Some(LocationId(number)), rule).unwrap();
        self.inventory.vacant.push(chest);
        chest
    }

    fn event(&mut self, name: &str, region: RegionIdx) {
        let place = self.graph.add_location(name, region, None, Rule::Always).unwrap();
        self.inventory.placed.push((place, self.graph.add_event(name)));
    }

    fn key(&mut self, name: &str) {
        self.inventory.pool.push(self.graph.item(name).unwrap());
    }

    fn way(&mut self, name: &str, from: RegionIdx, to: RegionIdx, rule: Rule) -> EntranceIdx {
        self.graph.add_entrance(name, from, to, rule).unwrap()
    }

    /// Adds `<name> in` and `<name> out`.
    fn door(&mut self, name: &str, from: RegionIdx, to: RegionIdx, rule: Rule, groups: [&str; 2]) {
        let forth = self.way(&format!("{name} in"), from, to, rule);
        let back = self.way(&format!("{name} out"), to, from, Rule::Always);
        self.shuffle.two_way(forth, groups[0]).two_way(back, groups[1]);
    }

    /// Adds `<name>` and `<name> end`.
    fn chute(&mut self, name: &str, from: RegionIdx, to: RegionIdx, rule: Rule) {
        let chute = self.way(name, from, to, rule);
        self.shuffle.one_way(chute, "chute").arrival(format!("{name} end"), to, "chute");
    }

    fn shuffled(&self, seed: u64) -> Result<(Graph, Layout), ShuffleError> {
        let mut graph = self.graph.clone();
        let layout = self.shuffle.run(&mut graph, &self.inventory, &mut ChaCha8Rng::seed_from_u64(seed))?;
        Ok((graph, layout))
    }

    /// What is open with these items and every event that they lead to.
    fn play<'a>(&self, graph: &'a Graph, items: &[tombolo_logic::ItemIdx]) -> PlainState<'a> {
        let (mut state, mut waiting) = (PlainState::new(graph), self.inventory.placed.clone());
        state.collect(items.iter().copied());
        while let Some(next) = waiting.iter().position(|&(place, _)| state.reaches(place)) {
            state.collect([waiting.swap_remove(next).1]);
        }
        state
    }

    fn is_complete(&self, graph: &Graph) -> bool {
        let state = self.play(graph, &self.inventory.pool);
        state.is_finished() && graph.locations().all(|location| state.reaches(location))
    }
}

fn leads_to<'a>(graph: &'a Graph, entrance: &str) -> &'a str {
    graph.region_name(graph[graph.entrance(entrance).unwrap()].to.unwrap())
}
