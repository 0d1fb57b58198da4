//! Evaluates rules as they are written. It shares no code with the compiled circuit, so each can check the other.

use crate::{Graph, ItemIdx, LocationIdx, QuestionIdx, Rule};

/// One world's items, and what follows from them by reading each rule afresh.
#[derive(Clone, Debug)]
pub struct PlainState<'a> {
    graph: &'a Graph,
    counts: Vec<u32>,
    regions: Vec<bool>,
    entrances: Vec<bool>,
    named: Vec<bool>,
    /// Only the locations that rules ask about are kept up to date.
    asked: Vec<LocationIdx>,
    locations: Vec<bool>,
    /// The questions to which the oracle has not yet said yes, in order.
    refused: Vec<QuestionIdx>,
}

impl<'a> PlainState<'a> {
    /// A world with no items. Names that the graph lacks count as not held and not reached.
    pub fn new(graph: &'a Graph) -> Self {
        let (mut asked, mut refused) = (Vec::new(), Vec::new());
        let rules = graph.entrances().map(|entrance| &graph[entrance].rule);
        let rules = rules.chain(graph.locations().map(|location| &graph[location].rule));
        for rule in rules.chain(graph.named_rules().map(|(_, rule)| rule)).chain([&graph.goal]) {
            rule.walk(&mut |rule| match rule {
                Rule::Location(name) => asked.extend(graph.location(name)),
                Rule::Asked(question) => refused.push(*question),
                _ => {}
            });
        }
        refused.sort_unstable();
        let mut state = Self {
            graph,
            counts: vec![0; graph.items().len()],
            regions: graph.regions().map(|region| region == Graph::ORIGIN).collect(),
            entrances: vec![false; graph.entrances().len()],
            named: vec![false; graph.named_rules().len()],
            asked,
            refused,
            locations: vec![false; graph.locations().len()],
        };
        state.settle();
        state
    }

    /// Gives the world these items.
    pub fn collect(&mut self, items: impl IntoIterator<Item = ItemIdx>) {
        items.into_iter().for_each(|item| self.counts[item.get()] += 1);
        self.settle();
    }

    /// Whether a location can be checked.
    pub fn reaches(&self, location: LocationIdx) -> bool {
        let location = &self.graph[location];
        self.regions[location.region.get()] && self.holds(&location.rule)
    }

    /// Whether the goal holds.
    pub fn is_finished(&self) -> bool {
        self.holds(&self.graph.goal)
    }

    fn holds(&self, rule: &Rule) -> bool {
        let graph = self.graph;
        let count = |name: &str| graph.item(name).map_or(0, |item| self.counts[item.get()]);
        match rule {
            Rule::Always => true,
            Rule::Never => false,
            Rule::Has(item, needed) => count(item) >= *needed,
            Rule::Sum(counter, needed) => {
                let mut lacking = u64::from(*needed);
                let mut terms = counter.terms().iter();
                while let Some(term) = terms.next().filter(|_| lacking > 0) {
                    lacking =
                        lacking.saturating_sub(u64::from(count(&term.item).min(term.cap)) * u64::from(term.weight));
                }
                lacking == 0
            }
            Rule::AtLeast(needed, rules) => {
                let needed = *needed as usize;
                rules.iter().filter(|rule| self.holds(rule)).take(needed).count() == needed
            }
            Rule::Region(name) => graph.region(name).is_ok_and(|region| self.regions[region.get()]),
            Rule::Entrance(name) => graph.entrance(name).is_ok_and(|entrance| self.entrances[entrance.get()]),
            Rule::Location(name) => graph.location(name).is_ok_and(|location| self.locations[location.get()]),
            Rule::Named(name) => graph.named_rule(name).is_ok_and(|position| self.named[position]),
            Rule::Asked(question) => self.refused.binary_search(question).is_err(),
        }
    }

    fn settle(&mut self) {
        let graph = self.graph;
        if let Some(oracle) = graph.oracle() {
            let mut answers = oracle.answer(&self.counts, &self.refused).into_iter();
            self.refused.retain(|_| answers.next() != Some(true));
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (position, (_, rule)) in graph.named_rules().enumerate() {
                if !self.named[position] && self.holds(rule) {
                    (self.named[position], changed) = (true, true);
                }
            }
            for index in graph.entrances() {
                let entrance = &graph[index];
                if !self.entrances[index.get()] && self.regions[entrance.from.get()] && self.holds(&entrance.rule) {
                    (self.entrances[index.get()], changed) = (true, true);
                    entrance.to.inspect(|to| self.regions[to.get()] = true);
                }
            }
            for &location in &self.asked {
                if !self.locations[location.get()] && self.reaches(location) {
                    (self.locations[location.get()], changed) = (true, true);
                }
            }
        }
    }
}
