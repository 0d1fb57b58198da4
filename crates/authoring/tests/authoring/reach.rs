use rand::{RngExt, SeedableRng};
use tombolo_authoring::{Explanation, Reach};
use tombolo_games::Random;

use crate::*;

const CASTLE: &str = "goal: Bell Rung
items:
  {Coin: {class: progression, count: 6}, Purse: progression, Key: {class: progression, count: 2},
   Axe: progression, Bow: progression, Net: progression, Hat: useful}
regions:
  Yard:
    locations: [A, B, C, D, E, F, G, H, I, J, K, L, M]
    exits: {Hall: Axe or Bow}
  Hall:
    locations: {Perch: Net or Bow, Shop: Coin + 5 * Purse >= 6, Roof: Bell Rung, Moon: Key >= 3}
    events: {Bell Rung: Key >= 2}";

fn missing(explanation: &Explanation) -> String {
    explanation.missing.iter().flatten().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}

#[test]
fn items_open_locations_and_events() {
    let built = defaults(&game(CASTLE));
    let mut reach = Reach::new(&built.world);
    assert_eq!(reach.listing().in_logic.len(), 13);
    reach.give("axe", 1).unwrap();
    reach.give("Key", 2).unwrap();
    let text = reach.listing().to_string();
    assert!(text.ends_with("  Hall\n    Roof\nEvents: Bell Rung\nThe goal is in logic.\n"), "{text}");
    assert!(reach.give("Hat", 1).unwrap().is_some_and(|warning| warning.message().contains("not progression")));
    assert_eq!(reach.give("Keys", 1).unwrap_err().advice(), Some("did you mean `Key`?"));
    reach.give_everything();
    assert_eq!(reach.listing().out_of_logic.len(), 1);
}

#[test]
fn explanations_see_through_shared_items_counters_and_events() {
    let built = defaults(&game(CASTLE));
    let mut reach = Reach::new(&built.world);
    assert_eq!(missing(&reach.explain("Perch").unwrap()), "Bow");
    reach.give("Axe", 1).unwrap();
    reach.give("Key", 1).unwrap();
    assert_eq!(missing(&reach.explain("Shop").unwrap()), "Coin, Purse");
    let roof = reach.explain("Roof").unwrap().to_string();
    assert_eq!(roof, "Roof still needs: 1 more Key\n  open  Yard -> Hall: Axe or Bow\n  shut  Roof: Bell Rung\n");
    assert_eq!(reach.explain("Moon").unwrap().obstacles, ["it needs `Key x3`, and the world has only 2"]);
}

#[test]
fn no_smaller_set_of_items_opens_a_place() {
    fn rule(random: &mut Random, depth: u32) -> String {
        if depth == 0 {
            return format!("{} >= {}", ITEMS[random.random_range(0..ITEMS.len())], random.random_range(1..=2));
        }
        let parts = [(); 3].map(|()| rule(random, depth - 1));
        format!("{} of ({})", random.random_range(1..=3), parts.join(", "))
    }
    const ITEMS: [&str; 5] = ["A", "B", "C", "D", "E"];
    let items = ITEMS.map(|item| format!("{item}: {{class: progression, count: 2}}")).join(", ");
    for seed in 0..25 {
        let goal = rule(&mut Random::seed_from_u64(seed), 2);
        let places = "regions: {Yard: {locations: [a, b, c, d, e, f, g, h, i, j]}}";
        let built = defaults(&game(&format!("goal: {goal}\nitems: {{Coin: , {items}}}\n{places}")));
        let graph = built.world.graph();
        let copies =
            |number: u32| (0..5).flat_map(move |at| (0..number / 3_u32.pow(at) % 3).map(move |_| ITEMS[at as usize]));
        let wins = |names: &Vec<&str>| {
            let mut state = tombolo_logic::PlainState::new(graph);
            state.collect(names.iter().map(|name| graph.item(name).unwrap()));
            state.is_finished()
        };
        let fewest = (0..243).map(|number| copies(number).collect()).filter(wins).map(|names| names.len()).min();

        let explanation = Reach::new(&built.world).explain_goal();
        let missing = explanation.missing.unwrap();
        let found: Vec<_> = missing.iter().flat_map(|missing| vec![&*missing.item; missing.count as usize]).collect();
        assert!(wins(&found) && explanation.is_cheapest, "{goal}");
        assert_eq!(Some(found.len()), fewest, "{goal}");
    }
}
