//! Small worlds in a few lines.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use tombolo_fill::{Fill, FillError, Warning};
use tombolo_logic::{Classification, Graph, Item, ItemIdx, ItemTable, Logic, Rule, Spot, World, WorldIdx, Worlds};
use tombolo_protocol::{ItemId, LocationId};

/// Every world knows "Coin" (filler), "Cake" (useful) and the progression items "K0" to "K39".
pub fn empty_graph() -> Graph {
    let names = ["Coin".to_owned(), "Cake".to_owned()].into_iter().chain((0..40).map(|n| format!("K{n}")));
    Graph::new(ItemTable::new(names.zip((1..).map(ItemId))), "Start")
}

pub fn key(n: usize) -> Rule {
    Rule::has(format!("K{n}"))
}

pub fn item(owner: usize, name: &str) -> Item {
    let (kind, class) = match name {
        "Coin" => (0, Classification::FILLER),
        "Cake" => (1, Classification::USEFUL),
        key => (2 + key[1..].parse::<usize>().unwrap(), Classification::PROGRESSION),
    };
    Item::new(WorldIdx::new(owner), ItemIdx::new(kind), class)
}

/// Slots "P0", "P1", … with locations "L0", "L1", … behind `rules`. The pool is `items` and then coins.
pub fn worlds(slots: usize, rules: &[Rule], goal: Rule, items: &[&str], adjust: impl Fn(&mut World)) -> Worlds {
    let mut graph = empty_graph();
    for (n, rule) in rules.iter().enumerate() {
        graph.add_location(format!("L{n}"), Graph::ORIGIN, Some(LocationId(n as i64)), rule.clone()).unwrap();
    }
    graph.goal = goal;
    let logic = Logic::compile(graph).unwrap();
    let world = |owner| {
        let mut world = World::new(format!("P{owner}"), logic.clone());
        let names = items.iter().copied().chain(std::iter::repeat("Coin")).take(rules.len().max(items.len()));
        world.pool = names.map(|name| item(owner, name)).collect();
        adjust(&mut world);
        world
    };
    (0..slots).map(world).collect()
}

pub fn random(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub fn fill_with(fill: Fill, worlds: &mut Worlds, seed: u64) -> Result<Vec<Warning>, FillError> {
    let warnings = fill.run(worlds, &mut random(seed), &mut |world| item(world.get(), "Coin"))?;
    crate::oracle::assert_promises(worlds, seed);
    Ok(warnings)
}

/// Fills, and holds the result against the naive sweep.
pub fn fill(worlds: &mut Worlds, seed: u64) -> Result<Vec<Warning>, FillError> {
    fill_with(Fill::default(), worlds, seed)
}

/// What each slot's location `n` holds.
pub fn contents(worlds: &Worlds, n: usize) -> impl Iterator<Item = Item> {
    worlds.iter().map(move |world| world.sites[n].item.unwrap())
}

pub fn find(worlds: &Worlds, item: Item) -> Spot {
    worlds.spots().find(|&spot| worlds[spot].item == Some(item)).unwrap()
}
