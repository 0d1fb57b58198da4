use tombolo_logic::{Counter, Graph, ItemTable, Logic, Rule, State};
use tombolo_protocol::ItemId;

fn graph() -> Graph {
    Graph::new(ItemTable::new([("Ruby", ItemId(1)), ("Opal", ItemId(2))]), "Start")
}

fn finishes(goal: Rule, held: &[&str]) -> bool {
    let mut graph = graph();
    graph.goal = goal;
    let mut state = State::new(Logic::compile(graph.clone()).unwrap());
    held.iter().for_each(|name| state.collect(graph.item(name).unwrap()));
    state.is_finished()
}

#[test]
fn counters_add_copies_members_or_worth() {
    let gems = ["Ruby", "Opal"];
    assert!(finishes(Counter::total("gems", gems).at_least(2), &["Ruby", "Ruby"]));
    assert!(!finishes(Counter::distinct("gems", gems).at_least(2), &["Ruby", "Ruby"]));
    assert!(finishes(Counter::distinct("gems", gems).at_least(2), &gems));
    let worth = Counter::weighted("worth", [("Ruby", 5), ("Opal", 1)]);
    assert!(finishes(worth.at_least(6), &gems));
    assert!(!finishes(worth.at_least(7), &gems));
}

#[test]
fn two_counters_of_one_name_stay_apart() {
    let goal = || Counter::total("gems", ["Ruby"]).at_least(1) & Counter::total("gems", ["Opal"]).at_least(1);
    assert!(!finishes(goal(), &["Ruby"]));
    assert!(finishes(goal(), &["Ruby", "Opal"]));
}

#[test]
fn an_entrance_that_asks_for_a_region_opens_with_it() {
    let mut graph = graph();
    let (vault, lever) = (graph.add_region("Vault").unwrap(), graph.add_region("Lever").unwrap());
    graph.add_entrance("Gate", Graph::ORIGIN, vault, Rule::Region("Lever".into())).unwrap();
    graph.add_entrance("Ladder", Graph::ORIGIN, lever, Rule::has("Ruby")).unwrap();
    let ruby = graph.item("Ruby").unwrap();
    let mut state = State::new(Logic::compile(graph).unwrap());
    assert!(!state.reaches_region(vault));
    state.collect(ruby);
    assert!(state.reaches_region(vault));
}

#[test]
fn a_location_does_not_open_itself() {
    let mut graph = graph();
    let knot = graph.add_location("Knot", Graph::ORIGIN, None, Rule::Location("Knot".into())).unwrap();
    assert!(!State::new(Logic::compile(graph).unwrap()).reaches(knot));
}

#[test]
fn a_mistaken_name_is_reported_with_its_place() {
    let mut graph = graph();
    graph.add_location("Chest", Graph::ORIGIN, None, Rule::has("Rubi")).unwrap();
    assert_eq!(graph.add_region("Start").unwrap_err().to_string(), r#"the region "Start" is defined twice"#);
    let error = Logic::compile(graph).unwrap_err().to_string();
    assert_eq!(error, r#"in the rule of location "Chest": there is no item or event called "Rubi""#);
}

#[test]
fn rules_fold_constants_and_read_as_written() {
    assert_eq!(Rule::has("Ruby") & Rule::Always, Rule::has("Ruby"));
    assert_eq!(Rule::has("Ruby") | Rule::Always, Rule::Always);
    assert_eq!(Rule::at_least(2, [Rule::has("Ruby"), Rule::Never]), Rule::Never);
    let rule = Rule::count("Ruby", 2) & (Rule::has("Opal") | Rule::Region("Mine".into())) & Rule::has("Map");
    assert_eq!(rule.to_string(), "Ruby x2 and (Opal or reach Mine) and Map");
}
