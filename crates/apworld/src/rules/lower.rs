//! Builds one world's graph from the formulas that all worlds share.

use rustc_hash::FxHashMap;
use tombolo_logic::{Counter, Graph, GraphError, ItemTable, Name, QuestionIdx, Rule, Term};
use tombolo_protocol::LocationId;

use super::wire::{Map, Node, NodeIdx};

/// Deeper parts are given a name, which bounds the recursion of everything that walks a rule.
const MAX_DEPTH: u32 = 16;
/// How many of its items a counter's name lists.
const NAMED_TERMS: usize = 3;

pub(super) enum Fault {
    Graph(GraphError),
    Malformed,
}

impl From<GraphError> for Fault {
    fn from(error: GraphError) -> Self {
        Self::Graph(error)
    }
}

pub(super) fn graph(nodes: &[Node], map: &Map, items: ItemTable) -> Result<Graph, Fault> {
    let origin = map.regions.first().filter(|_| map.has_origin);
    let mut graph = Graph::new(items, origin.cloned().unwrap_or_else(|| "(no origin)".into()));
    let mut regions = Vec::from_iter(origin.map(|_| Graph::ORIGIN));
    for name in &map.regions[regions.len()..] {
        regions.push(graph.add_region(name.clone())?);
    }
    for item in &map.items {
        graph.add_event(item.clone());
    }
    for (variant, item) in &map.variants {
        graph.add_variant(variant.clone(), graph.item(item)?)?;
    }
    let rules = rules(nodes, map, &mut graph)?;
    let region = |number: usize| regions.get(number).copied().ok_or(Fault::Malformed);
    for (name, from, to, node) in &map.entrances {
        graph.add_entrance(name.clone(), region(*from)?, to.map(region).transpose()?, rules[node].0.clone())?;
    }
    for (name, home, id, node) in &map.locations {
        let (home, rule) = match home {
            Some(home) => (region(*home)?, rules[node].0.clone()),
            None => (Graph::ORIGIN, Rule::Never),
        };
        graph.add_location(name.clone(), home, id.map(LocationId), rule)?;
    }
    graph.goal = rules[&map.goal].0.clone();
    Ok(graph)
}

/// The rule, and its depth, for each formula that the map uses. Parts that are used twice are defined in `graph`.
fn rules(nodes: &[Node], map: &Map, graph: &mut Graph) -> Result<FxHashMap<NodeIdx, (Rule, u32)>, Fault> {
    let uses = uses(nodes, map)?;
    let mut rules = FxHashMap::<NodeIdx, (Rule, u32)>::default();
    for (index, uses) in uses {
        let (mut rule, mut depth) = match &nodes[index] {
            Node::Constant(holds) => (Rule::from(*holds), 0),
            Node::Has(item, count) => (has(graph, item, *count), 0),
            Node::Tally(terms, value) => (tally(graph, terms, *value), 1),
            Node::Region(name) => (Rule::Region(name.clone()), 0),
            Node::Entrance(name) => (Rule::Entrance(name.clone()), 0),
            Node::Location(name) => (Rule::Location(name.clone()), 0),
            Node::Asked(question) => (Rule::Asked(QuestionIdx::new(*question as usize)), 0),
            Node::AtLeast(count, operands) => {
                let rule = |operand| rules[operand].0.clone();
                let joined = match (count, &operands[..]) {
                    (1, [a, b]) => rule(a) | rule(b),
                    (2, [a, b]) => rule(a) & rule(b),
                    _ => Rule::at_least(*count, operands.iter().map(rule)),
                };
                (joined, operands.iter().map(|operand| rules[operand].1 + 1).max().unwrap_or(0))
            }
        };
        if matches!(rule, Rule::AtLeast(..) | Rule::Sum(..)) && (uses > 1 || depth > MAX_DEPTH) {
            let name: Name = format!("rule {}", graph.named_rules().len() + 1).into();
            graph.define(name.clone(), rule)?;
            (rule, depth) = (Rule::Named(name), 0);
        }
        rules.insert(index, (rule, depth));
    }
    Ok(rules)
}

/// The formulas that the map uses, operands first, with how often each is used.
fn uses(nodes: &[Node], map: &Map) -> Result<Vec<(NodeIdx, u32)>, Fault> {
    let entrances = map.entrances.iter().map(|&(.., node)| node);
    let mut pending: Vec<_> = entrances.chain(map.locations.iter().map(|&(.., node)| node)).chain([map.goal]).collect();
    let mut uses = FxHashMap::<NodeIdx, u32>::default();
    while let Some(index) = pending.pop() {
        let count = uses.entry(index).or_default();
        *count += 1;
        if let (1, Node::AtLeast(_, operands)) = (*count, nodes.get(index).ok_or(Fault::Malformed)?) {
            if operands.iter().any(|&operand| operand >= index) {
                return Err(Fault::Malformed);
            }
            pending.extend(operands);
        }
    }
    let mut uses: Vec<_> = uses.into_iter().collect();
    uses.sort_unstable();
    Ok(uses)
}

/// Python rules may ask for items that do not exist.
fn has(graph: &Graph, item: &Name, count: u64) -> Rule {
    match (graph.item(item), u32::try_from(count)) {
        (Ok(_), Ok(count)) => Rule::count(item.clone(), count),
        _ => Rule::Never,
    }
}

fn tally(graph: &Graph, terms: &[(Name, u32, Option<u32>)], value: u64) -> Rule {
    let known = terms.iter().filter(|(item, ..)| graph.item(item).is_ok());
    let term = |(item, weight, cap): &(Name, u32, Option<u32>)| Term {
        item: item.clone(),
        weight: *weight,
        cap: cap.unwrap_or(u32::MAX),
    };
    let terms: Vec<_> = known.map(term).collect();
    let names: Vec<&str> = terms.iter().take(NAMED_TERMS).map(|term| &*term.item).collect();
    let more = if terms.len() > NAMED_TERMS { " and others" } else { "" };
    let name = format!("the total of {}{more}", names.join(", "));
    match u32::try_from(value) {
        Ok(value) if !terms.is_empty() => Counter::new(name, terms).at_least(value),
        _ => Rule::Never,
    }
}
