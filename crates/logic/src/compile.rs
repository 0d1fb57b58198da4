//! Turns a graph into a circuit of threshold gates.
//!
//! Every rule, region, entrance and location becomes a gate that fires once enough of its inputs have. Equal
//! sub-expressions are one gate. A rule that asks for a place is wired to that place's gate, so indirect conditions
//! need no declaring, and cycles settle at the least fixed point: nothing opens itself.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::jagged::Jagged;
use crate::{Counter, Graph, GraphError, LocationIdx, QuestionIdx, Rule};

pub(crate) type Gate = u32;
/// A running number. The first tallies are the item counts, by `ItemIdx`; the rest are counters.
pub(crate) type Tally = u32;

pub(crate) const ALWAYS: Gate = 0;
const NEVER: Gate = 1;
/// Regions' gates follow the two constants, and named rules' gates follow those.
pub(crate) const FIRST_REGION: Gate = 2;

/// What a copy of an item adds to a counter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Feed {
    pub tally: Tally,
    pub weight: u32,
    pub cap: u32,
}

/// A gate that only the oracle can fire. It is not worth asking before `guard` has fired.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Question {
    pub index: QuestionIdx,
    pub guard: Gate,
    pub gate: Gate,
}

/// A world's rules, compiled. Worlds with equal graphs can share one.
#[derive(Debug)]
pub struct Logic {
    graph: Graph,
    /// By gate: how many inputs must fire.
    pub(crate) needs: Vec<i32>,
    /// By gate: the gates that it is an input of.
    pub(crate) outputs: Jagged<Gate>,
    /// By gate: the locations that it opens.
    pub(crate) opens: Jagged<LocationIdx>,
    /// By item.
    pub(crate) feeds: Jagged<Feed>,
    /// By tally: the values at which gates fire, ascending.
    pub(crate) thresholds: Jagged<(u32, Gate)>,
    pub(crate) tallies: usize,
    pub(crate) entrances: Vec<Gate>,
    pub(crate) locations: Vec<Gate>,
    pub(crate) goal: Gate,
    pub(crate) questions: Vec<Question>,
}

impl Logic {
    /// Compiles a graph. Fails if a rule names something that the graph lacks.
    pub fn compile(graph: Graph) -> Result<Arc<Self>, GraphError> {
        let mut circuit = Circuit::new(&graph);
        let first_rule = circuit.first_rule;
        for (gate, (name, rule)) in (first_rule..).zip(graph.named_rules()) {
            let input = circuit.guarded(ALWAYS, rule, || format!("{name:?}"))?;
            circuit.wires.push((input, gate));
        }
        let mut entrances = Vec::with_capacity(graph.entrances().len());
        for index in graph.entrances() {
            let (entrance, place) = (&graph[index], || format!("entrance {:?}", graph.entrance_name(index)));
            let gate = circuit.guarded(FIRST_REGION + entrance.from.get() as Gate, &entrance.rule, place)?;
            circuit.wires.extend(entrance.to.map(|to| (gate, FIRST_REGION + to.get() as Gate)));
            entrances.push(gate);
        }
        let mut locations = Vec::with_capacity(graph.locations().len());
        for index in graph.locations() {
            let (location, place) = (&graph[index], || format!("location {:?}", graph.location_name(index)));
            locations.push(circuit.guarded(FIRST_REGION + location.region.get() as Gate, &location.rule, place)?);
        }
        let goal = circuit.guarded(ALWAYS, &graph.goal, || "the goal".to_owned())?;

        let Circuit { needs, mut wires, feeds, mut thresholds, tallies, relays, questions, .. } = circuit;
        wires.extend(relays.into_iter().map(|(place, relay)| match place {
            Place::Entrance(entrance) => (entrances[entrance], relay),
            Place::Location(location) => (locations[location], relay),
        }));
        thresholds.sort_unstable();
        Ok(Arc::new(Self {
            outputs: Jagged::new(needs.len(), wires),
            opens: Jagged::new(needs.len(), locations.iter().copied().zip(graph.locations()).collect()),
            feeds: Jagged::new(graph.items().len(), feeds),
            thresholds: Jagged::new(tallies, thresholds),
            needs,
            tallies,
            entrances,
            locations,
            goal,
            questions,
            graph,
        }))
    }

    /// The graph that this was compiled from.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Entrance(usize),
    Location(usize),
}

#[derive(PartialEq, Eq, Hash)]
enum Shape {
    Threshold(Tally, u32),
    AtLeast(u32, Vec<Gate>),
    /// Stands for a place whose own gate may not exist yet.
    Relay(Place),
    /// A question, and its guard.
    Asked(QuestionIdx, Gate),
}

struct Circuit<'a> {
    graph: &'a Graph,
    first_rule: Gate,
    needs: Vec<i32>,
    wires: Vec<(Gate, Gate)>,
    feeds: Vec<(u32, Feed)>,
    thresholds: Vec<(Tally, (u32, Gate))>,
    tallies: usize,
    relays: Vec<(Place, Gate)>,
    questions: Vec<Question>,
    known_gates: FxHashMap<Shape, Gate>,
    known_counters: FxHashMap<&'a Counter, Tally>,
}

impl<'a> Circuit<'a> {
    fn new(graph: &'a Graph) -> Self {
        let first_rule = FIRST_REGION + graph.regions().len() as Gate;
        Self {
            graph,
            first_rule,
            needs: vec![1; first_rule as usize + graph.named_rules().len()],
            wires: vec![(ALWAYS, FIRST_REGION)],
            feeds: Vec::new(),
            thresholds: Vec::new(),
            tallies: graph.items().len(),
            relays: Vec::new(),
            questions: Vec::new(),
            known_gates: FxHashMap::default(),
            known_counters: FxHashMap::default(),
        }
    }

    /// The gate for `guard` and `rule` together.
    fn guarded(&mut self, guard: Gate, rule: &'a Rule, place: impl Fn() -> String) -> Result<Gate, GraphError> {
        let gate =
            self.rule(guard, rule).map_err(|cause| GraphError::InRule { place: place(), cause: cause.into() })?;
        Ok(self.at_least(2, vec![guard, gate]))
    }

    fn rule(&mut self, guard: Gate, rule: &'a Rule) -> Result<Gate, GraphError> {
        Ok(match rule {
            Rule::Always => ALWAYS,
            Rule::Never => NEVER,
            Rule::Has(item, count) => self.threshold(self.graph.item(item)?.get() as Tally, *count),
            Rule::Sum(counter, value) => {
                let tally = self.counter(counter)?;
                self.threshold(tally, *value)
            }
            Rule::AtLeast(count, rules) => {
                let inputs = rules.iter().map(|rule| self.rule(guard, rule)).collect::<Result<_, _>>()?;
                self.at_least(*count, inputs)
            }
            Rule::Region(name) => FIRST_REGION + self.graph.region(name)?.get() as Gate,
            Rule::Entrance(name) => self.gate(Shape::Relay(Place::Entrance(self.graph.entrance(name)?.get()))),
            Rule::Location(name) => self.gate(Shape::Relay(Place::Location(self.graph.location(name)?.get()))),
            Rule::Named(name) => self.first_rule + self.graph.named_rule(name)? as Gate,
            Rule::Asked(question) => self.gate(Shape::Asked(*question, guard)),
        })
    }

    fn counter(&mut self, counter: &'a Counter) -> Result<Tally, GraphError> {
        if let Some(&tally) = self.known_counters.get(counter) {
            return Ok(tally);
        }
        let tally = self.tallies as Tally;
        self.tallies += 1;
        for term in counter.terms() {
            let feed = Feed { tally, weight: term.weight, cap: term.cap };
            self.feeds.push((self.graph.item(&term.item)?.get() as u32, feed));
        }
        self.known_counters.insert(counter, tally);
        Ok(tally)
    }

    fn threshold(&mut self, tally: Tally, value: u32) -> Gate {
        if value == 0 { ALWAYS } else { self.gate(Shape::Threshold(tally, value)) }
    }

    fn at_least(&mut self, count: u32, mut inputs: Vec<Gate>) -> Gate {
        let count = count.saturating_sub(inputs.iter().filter(|&&input| input == ALWAYS).count() as u32);
        inputs.retain(|&input| input != ALWAYS && input != NEVER);
        inputs.sort_unstable();
        match inputs[..] {
            _ if count == 0 => ALWAYS,
            _ if count as usize > inputs.len() => NEVER,
            [only] => only,
            _ => self.gate(Shape::AtLeast(count, inputs)),
        }
    }

    fn gate(&mut self, shape: Shape) -> Gate {
        *self.known_gates.entry(shape).or_insert_with_key(|shape| {
            let gate = self.needs.len() as Gate;
            self.needs.push(if let Shape::AtLeast(count, _) = shape { *count as i32 } else { 1 });
            match shape {
                Shape::Threshold(tally, value) => self.thresholds.push((*tally, (*value, gate))),
                Shape::AtLeast(_, inputs) => self.wires.extend(inputs.iter().map(|&input| (input, gate))),
                Shape::Relay(place) => self.relays.push((*place, gate)),
                &Shape::Asked(index, guard) => self.questions.push(Question { index, guard, gate }),
            }
            gate
        })
    }
}
