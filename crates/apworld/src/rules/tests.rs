use std::sync::Mutex;

use serde_json::{Value, json};
use tombolo_logic::{Classification, Item, LocationIdx, Spot, State, WorldIdx};
use tombolo_protocol::ItemId;

use super::*;

/// Stands for Python, and keeps the questions.
struct Script<F>(F, Mutex<Vec<Value>>);

impl<F: Fn(&Value) -> Result<Value, String> + Send + Sync> Ask for Script<F> {
    fn ask(&self, question: Value) -> Result<Value, String> {
        self.1.lock().unwrap().push(question.clone());
        self.0(&question)
    }
}

fn script<F: Fn(&Value) -> Result<Value, String>>(reply: F) -> Arc<Script<F>> {
    Arc::new(Script(reply, Mutex::default()))
}

fn silent() -> Lowering {
    Lowering::new(script(|_| Err("nothing should be asked".into())))
}

/// A beach with a shell that is free, and a chest behind the formula `chest`.
fn lower(lowering: &mut Lowering, first_node: usize, nodes: Value, chest: usize) -> Result<World, RulesError> {
    let oracle = nodes.to_string().contains("asked").then(|| json!({"id": 7, "items": ["Coin", "Key"]}));
    let traced = json!({
        "first_node": first_node, "nodes": nodes, "oracle": oracle, "reads_placements": false,
        "map": {
            "items": ["Coin", "Key"], "variants": [], "has_origin": true, "regions": ["Beach"], "entrances": [],
            "locations": [["Chest", 0, 1, chest], ["Shell", 0, 2, 1]], "goal": 1,
        },
    });
    lowering.world("Ann", ItemTable::new([("Key", ItemId(1))]), serde_json::from_value(traced).unwrap())
}

fn opens(world: &World, items: &[&str]) -> bool {
    let mut state = State::new(world.logic.clone());
    items.iter().for_each(|item| state.collect(world.graph().item(item).unwrap()));
    state.settle();
    state.reaches(LocationIdx::new(0))
}

#[test]
fn formulas_become_rules_and_unknown_items_are_never_held() {
    let nodes = json!([
        {"has": ["Key", 1]},
        {"tally": [[["Coin", 2, null], ["Key", 1, 1], ["Ghost", 9, null]], 5]},
        {"has": ["Ghost", 1]},
        {"at_least": [2, [2, 3]]},
        {"at_least": [1, [4, 5]]},
    ]);
    let world = lower(&mut silent(), 2, nodes, 6).unwrap();
    assert!(opens(&world, &["Key", "Coin", "Coin"]));
    assert!(!opens(&world, &["Key", "Key", "Key", "Coin"]));
    assert!(!opens(&world, &["Coin", "Coin", "Coin"]));
}

#[test]
fn equal_worlds_share_their_logic() {
    let lowering = &mut silent();
    let first = lower(lowering, 2, json!([{"has": ["Key", 1]}]), 2).unwrap();
    let same = lower(lowering, 3, json!([]), 2).unwrap();
    let other = lower(lowering, 3, json!([]), 1).unwrap();
    assert!(Arc::ptr_eq(&first.logic, &same.logic));
    assert!(!Arc::ptr_eq(&first.logic, &other.logic));
}

#[test]
fn a_very_deep_formula_does_not_overflow_the_stack() {
    let mut nodes = vec![json!({"has": ["Key", 1]}), json!({"has": ["Coin", 1]})];
    nodes.extend((4..50_000).map(|node| json!({"at_least": [1 + node % 2, [2 + node % 2, node - 1]]})));
    let world = lower(&mut silent(), 2, nodes.into(), 49_999).unwrap();
    assert!(opens(&world, &["Key", "Coin"]) && !opens(&world, &["Key"]));
}

#[test]
fn a_damaged_or_misplaced_trace_is_refused() {
    for (first_node, nodes, chest) in [(3, json!([]), 1), (2, json!([]), 2), (2, json!([{"at_least": [1, [2]]}]), 2)] {
        assert!(matches!(lower(&mut silent(), first_node, nodes, chest), Err(RulesError::Malformed { .. })));
    }
}

#[test]
fn python_is_asked_only_what_earlier_answers_leave_open() {
    let python = script(|question| Ok(json!([question["counts"][0].as_u64() >= Some(2)])));
    let world = lower(&mut Lowering::new(python.clone()), 2, json!([{"asked": 0}]), 2).unwrap();
    assert!(opens(&world, &["Coin", "Coin"]) && opens(&world, &["Coin", "Coin", "Key"]));
    assert!(!opens(&world, &["Coin", "Key"]) && !opens(&world, &["Key"]) && !opens(&world, &[]));
    let asked: Vec<_> = python.1.lock().unwrap().iter().map(|question| question["counts"].clone()).collect();
    assert_eq!(asked, [json!([2, 0]), json!([1, 1])]);
}

#[test]
fn the_first_failed_question_is_kept_and_names_the_slot() {
    let python = script(|_| Err("KeyError: 'Lamp'".into()));
    let mut lowering = Lowering::new(python.clone());
    let world = lower(&mut lowering, 2, json!([{"asked": 0}]), 2).unwrap();
    assert!(!opens(&world, &[]) && !opens(&world, &["Key"]));
    assert_eq!(lowering.fault().unwrap().to_string(), "a rule of Ann could not be evaluated: KeyError: 'Lamp'");
    assert_eq!(python.1.lock().unwrap().len(), 1);
}

#[test]
fn item_rules_are_looked_up_unless_they_depend_on_placements() {
    let python = script(|question| match question["about"].as_str() {
        Some("item") => Ok(json!(question["contents"][0] != question["item"])),
        _ => Ok(json!({
            "id": 0, "items": [[1, "Coin", 0], [1, "Key", 1]],
            "filters": [{"ranges": [1, 2]}, {"live": 0}], "sites": [[1, 0, 0], [1, 1, 1]],
        })),
    });
    let mut lowering = Lowering::new(python.clone());
    let mut worlds = Worlds::from_iter(lower(&mut lowering, 2, json!([]), 1));
    lowering.restrict(&mut worlds);
    let world = WorldIdx::new(0);
    let item = |name, class| Item::new(world, worlds[world].graph().item(name).unwrap(), class);
    let (coin, key) = (item("Coin", Classification::FILLER), item("Key", Classification::PROGRESSION));
    let [chest, shell] = [0, 1].map(|location| Spot { world, location: LocationIdx::new(location) });
    assert!(worlds.admits(chest, key) && !worlds.admits(chest, coin));
    assert_eq!(python.1.lock().unwrap().len(), 1);
    assert!(worlds.admits(shell, key));
    worlds[chest].item = Some(key);
    assert!(!worlds.admits(shell, key) && worlds.admits(shell, coin));
    worlds[shell].item = Some(key);
    assert!(worlds.admits(shell, key), "what has been placed stays allowed");
}
