//! Reads from the rules what a world still lacks.

use std::fmt;

use crate::{Counter, Graph, LocationIdx, Name, Rule, State};

/// Something of which a world has too little.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Need {
    /// What it is.
    pub what: Needed,
    /// How much the world has.
    pub held: u32,
    /// How much the rule asks for.
    pub wanted: u32,
}

/// What a [`Need`] is for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Needed {
    /// An item or event.
    Item(Name),
    /// Any of a counter's items.
    Counter(Counter),
    /// Whatever the world's [`Oracle`](crate::Oracle) wants, which it does not tell.
    Unknown,
}

impl fmt::Display for Need {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.what {
            Needed::Item(item) => Rule::count(item.clone(), self.wanted).fmt(f),
            Needed::Counter(counter) => counter.at_least(self.wanted).fmt(f),
            Needed::Unknown => f.write_str("what the game's own rule asks for"),
        }
    }
}

/// The needs along one way; `None` where no items would open any way.
type Way = Option<Vec<Need>>;

/// The cheapest way to each place of a world, counted in missing items.
///
/// Each choice between alternatives is made on its own, so where several share an item, a cheaper way may exist.
#[derive(Debug)]
pub struct Explainer<'a> {
    state: &'a State,
    graph: &'a Graph,
    regions: Vec<Way>,
    entrances: Vec<Way>,
    locations: Vec<Way>,
    named: Vec<Way>,
}

impl<'a> Explainer<'a> {
    /// Works out every way from what `state` holds.
    pub fn new(state: &'a State) -> Self {
        let graph = state.logic().graph();
        let mut this = Self {
            state,
            graph,
            regions: graph.regions().map(|region| state.reaches_region(region).then(Vec::new)).collect(),
            entrances: vec![None; graph.entrances().len()],
            locations: vec![None; graph.locations().len()],
            named: vec![None; graph.named_rules().len()],
        };
        while this.relax() {}
        this
    }

    /// What a location lacks: nothing if it is open, `None` if no items would open it.
    pub fn location(&self, location: LocationIdx) -> Option<&[Need]> {
        self.locations[location.get()].as_deref()
    }

    /// What the goal lacks: nothing if it holds, `None` if no items would meet it.
    pub fn goal(&self) -> Option<Vec<Need>> {
        self.way(&self.graph.goal)
    }

    /// One round of Bellman-Ford. Costs only fall, so the rounds end.
    fn relax(&mut self) -> bool {
        let (graph, mut improved) = (self.graph, false);
        for (position, (_, rule)) in graph.named_rules().enumerate() {
            let way = self.way(rule);
            improved |= improve(&mut self.named[position], way);
        }
        for index in graph.entrances() {
            let entrance = &graph[index];
            let way = self.way_from(entrance.from.get(), &entrance.rule);
            improved |= entrance.to.is_some_and(|to| improve(&mut self.regions[to.get()], way.clone()));
            improved |= improve(&mut self.entrances[index.get()], way);
        }
        for index in graph.locations() {
            let way = self.way_from(graph[index].region.get(), &graph[index].rule);
            improved |= improve(&mut self.locations[index.get()], way);
        }
        improved
    }

    fn way_from(&self, region: usize, rule: &Rule) -> Way {
        Some(join(self.regions[region].clone()?, self.way(rule)?))
    }

    fn way(&self, rule: &Rule) -> Way {
        let graph = self.graph;
        let count = |name: &str| graph.item(name).map_or(0, |item| self.state.count(item));
        let need = |what, held, wanted| Some(Vec::from_iter((held < wanted).then_some(Need { what, held, wanted })));
        match rule {
            Rule::Always => Some(Vec::new()),
            Rule::Never => None,
            Rule::Has(item, wanted) => need(Needed::Item(item.clone()), count(item), *wanted),
            Rule::Sum(counter, wanted) => {
                let worth =
                    counter.terms().iter().map(|term| count(&term.item).min(term.cap).saturating_mul(term.weight));
                need(Needed::Counter(counter.clone()), worth.fold(0, u32::saturating_add), *wanted)
            }
            Rule::AtLeast(wanted, rules) => {
                let mut ways: Vec<_> = rules.iter().filter_map(|rule| self.way(rule)).collect();
                ways.sort_by_key(|way| cost(way));
                (ways.len() >= *wanted as usize).then(|| ways.into_iter().take(*wanted as usize).fold(Vec::new(), join))
            }
            Rule::Region(name) => self.regions[graph.region(name).ok()?.get()].clone(),
            Rule::Entrance(name) => self.entrances[graph.entrance(name).ok()?.get()].clone(),
            Rule::Location(name) => self.locations[graph.location(name).ok()?.get()].clone(),
            Rule::Named(name) => self.named[graph.named_rule(name).ok()?].clone(),
            Rule::Asked(question) => need(Needed::Unknown, self.state.is_granted(*question).into(), 1),
        }
    }
}

fn cost(way: &[Need]) -> u64 {
    way.iter().map(|need| u64::from(need.wanted - need.held)).sum()
}

fn join(mut way: Vec<Need>, other: Vec<Need>) -> Vec<Need> {
    for need in other {
        match way.iter_mut().find(|known| known.what == need.what) {
            Some(known) => known.wanted = known.wanted.max(need.wanted),
            None => way.push(need),
        }
    }
    way
}

fn improve(best: &mut Way, way: Way) -> bool {
    let better = way.as_deref().is_some_and(|way| best.as_deref().is_none_or(|best| cost(way) < cost(best)));
    if better {
        *best = way;
    }
    better
}
