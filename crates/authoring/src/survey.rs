//! What a world can do with all its items, and why it cannot do the rest.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};
use tombolo_games::Part;
use tombolo_logic::{EntranceIdx, Graph, LocationIdx, Logic, Mark, Name, RegionIdx, Rule, State, World};

use crate::holding::{findable, sweep};
use crate::words::{counted, listed};

const MAX_REASONS: usize = 4;

/// A world that holds its whole pool and has found every fixed item that it can.
pub(crate) struct Survey<'a> {
    pub world: &'a World,
    pub state: State,
    /// Each rule in use, with what it guards. A named rule is in use if one of the others leads to it.
    pub guards: Vec<(Part, &'a Rule)>,
    named: IndexMap<&'a Name, &'a Rule, FxBuildHasher>,
    /// For each rule and each rule inside one, an added location that is open when it holds.
    probes: IndexMap<&'a Rule, LocationIdx, FxBuildHasher>,
}

/// Why something fails.
#[derive(Default)]
pub(crate) struct Reasons {
    lines: IndexSet<String>,
    /// Whether it may only follow from another place being out of reach.
    pub is_secondary: bool,
}

impl std::fmt::Display for Reasons {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&listed(&self.lines, MAX_REASONS, "\n"))
    }
}

impl<'a> Survey<'a> {
    pub fn new(world: &'a World) -> Self {
        let graph = world.graph();
        let named = graph.named_rules().collect();
        let guards = guards(graph, &named);
        let (mut probed, mut probes) = (graph.clone(), IndexMap::default());
        for (_, rule) in &guards {
            rule.walk(&mut |rule| {
                let name = format!("\0{}", probes.len());
                if !probes.contains_key(rule) {
                    probes.extend(
                        probed.add_location(name, Graph::ORIGIN, None, rule.clone()).map(|probe| (rule, probe)),
                    );
                }
            });
        }
        let mut state = State::new(Logic::compile(probed).expect("these rules have compiled before"));
        world
            .start
            .iter()
            .chain(&world.pool)
            .filter(|item| item.is_progression())
            .for_each(|item| state.collect(item.kind));
        sweep(&mut state, Mark::default(), |location| world.sites.get(location.get())?.progression());
        Self { world, state, guards, named, probes }
    }

    pub fn holds(&self, rule: &Rule) -> bool {
        self.probes.get(rule).is_some_and(|&probe| self.state.reaches(probe))
    }

    pub fn why_rule(&self, rule: &'a Rule) -> Reasons {
        let mut reasons = Reasons::default();
        self.blame("it", rule, &mut reasons);
        reasons
    }

    pub fn why_location(&self, location: LocationIdx) -> Reasons {
        let location = &self.world.graph()[location];
        self.why_place(location.region, &location.rule)
    }

    pub fn why_entrance(&self, entrance: EntranceIdx) -> Reasons {
        let entrance = &self.world.graph()[entrance];
        self.why_place(entrance.from, &entrance.rule)
    }

    fn why_place(&self, region: RegionIdx, rule: &'a Rule) -> Reasons {
        if self.state.reaches_region(region) { self.why_rule(rule) } else { self.why_region(region) }
    }

    /// Follows entrances backwards to those that start within reach.
    pub fn why_region(&self, region: RegionIdx) -> Reasons {
        let (graph, mut reasons) = (self.world.graph(), Reasons::default());
        let (mut cut_off, mut next) = (IndexSet::from([region]), 0);
        while let Some(&region) = cut_off.get_index(next) {
            for entrance in graph.entrances().filter(|&entrance| graph[entrance].to == Some(region)) {
                if self.state.reaches_region(graph[entrance].from) {
                    self.blame(&format!("`{}`", graph.entrance_name(entrance)), &graph[entrance].rule, &mut reasons);
                } else {
                    cut_off.insert(graph[entrance].from);
                }
            }
            next += 1;
        }
        if reasons.lines.is_empty() {
            let (origin, name) = (graph.region_name(Graph::ORIGIN), graph.region_name(region));
            reasons.lines.insert(format!("no way leads from `{origin}` to `{name}`"));
        }
        reasons
    }

    /// Adds a line for each of the smallest parts of a rule that fail.
    fn blame(&self, subject: &str, rule: &'a Rule, reasons: &mut Reasons) {
        let (mut waiting, mut followed) = (vec![rule], FxHashSet::default());
        let before = reasons.lines.len();
        while let Some(rule) = waiting.pop() {
            let line = match rule {
                _ if self.holds(rule) => continue,
                Rule::AtLeast(_, rules) => {
                    waiting.extend(rules.iter().rev());
                    continue;
                }
                Rule::Named(name) if self.named.get(name) != Some(&&Rule::Never) => {
                    waiting.extend(self.named.get(name).filter(|_| followed.insert(name)));
                    continue;
                }
                Rule::Never => format!("{subject} has a rule that comes to `never`"),
                Rule::Has(item, _) => {
                    format!("{subject} needs `{rule}`, {}", self.shortage(&[item], self.count(item), reasons))
                }
                Rule::Sum(counter, _) => {
                    let items: Vec<_> = counter.terms().iter().map(|term| &term.item).collect();
                    let worth = counter
                        .terms()
                        .iter()
                        .map(|term| self.count(&term.item).min(term.cap).saturating_mul(term.weight));
                    format!(
                        "{subject} needs `{rule}`, {}",
                        self.shortage(&items, worth.fold(0, u32::saturating_add), reasons)
                    )
                }
                Rule::Region(name) | Rule::Entrance(name) | Rule::Location(name) => {
                    reasons.is_secondary = true;
                    format!("{subject} needs `{name}`, which is out of reach")
                }
                _ => format!("{subject} needs `{rule}`, which never holds"),
            };
            reasons.lines.insert(line);
        }
        if reasons.lines.len() == before && !followed.is_empty() {
            reasons.lines.insert(format!("{subject} needs `{rule}`, which holds only if it holds already"));
        }
    }

    fn count(&self, item: &str) -> u32 {
        self.world.graph().item(item).map_or(0, |item| self.state.count(item))
    }

    fn shortage(&self, items: &[&Name], held: u32, reasons: &mut Reasons) -> String {
        let (world, graph) = (self.world, self.world.graph());
        let kinds: FxHashSet<_> = items.iter().filter_map(|item| graph.item(item).ok()).collect();
        let is_locked_away = |&location: &LocationIdx| {
            !self.state.reaches(location)
                && world.sites[location.get()].progression().is_some_and(|item| kinds.contains(&item.kind))
        };
        if let Some(location) = graph.locations().find(is_locked_away) {
            reasons.is_secondary = true;
            return format!("and `{}`, which gives it, is out of reach", graph.location_name(location));
        }
        let mut all = findable(world).chain(world.start.iter().copied());
        match (all.find(|item| !item.is_progression() && kinds.contains(&item.kind)), held) {
            (Some(item), 0) => format!("and `{}` is not progression", graph.item_name(item.kind)),
            (Some(item), _) => {
                format!("and progression comes to only {held}, since some `{}` is not", graph.item_name(item.kind))
            }
            (None, 0) => "and the world has none".to_owned(),
            (None, _) => format!("and the world has only {held}"),
        }
    }

    /// The regions that are out of reach, in groups that each lie behind their first.
    pub fn cut_off(&self) -> Vec<Vec<RegionIdx>> {
        let graph = self.world.graph();
        let mut onward = vec![Vec::new(); graph.regions().len()];
        // Groups start where a way is barred, then where no way leads, then anywhere in a circle that is left.
        let mut rank = vec![1; onward.len()];
        for (from, to) in graph.entrances().filter_map(|entrance| Some((graph[entrance].from, graph[entrance].to?))) {
            onward[from.get()].push(to);
            rank[to.get()] = if self.state.reaches_region(from) || rank[to.get()] == 0 { 0 } else { 2 };
        }
        let mut is_done: Vec<_> = graph.regions().map(|region| self.state.reaches_region(region)).collect();
        let mut firsts: Vec<_> = graph.regions().collect();
        firsts.sort_by_key(|region| rank[region.get()]);
        let mut groups = Vec::new();
        for first in firsts {
            let mut take = |region: &RegionIdx| !std::mem::replace(&mut is_done[region.get()], true);
            let (mut group, mut next) = (Vec::from_iter(Some(first).filter(&mut take)), 0);
            while let Some(region) = group.get(next) {
                let behind = onward[region.get()].iter().copied();
                group.extend(behind.filter(|region| rank[region.get()] != 0).filter(&mut take));
                next += 1;
            }
            groups.extend((!group.is_empty()).then_some(group));
        }
        groups
    }

    /// `3 more regions and 12 locations`, or nothing if the group is one empty region.
    pub fn extent(&self, group: &[RegionIdx]) -> (usize, Option<String>) {
        let (graph, members) = (self.world.graph(), group.iter().collect::<FxHashSet<_>>());
        let locations = graph.locations().filter(|&location| members.contains(&graph[location].region)).count();
        let parts = [(group.len() - 1, "more region"), (locations, "location")];
        let parts: Vec<_> =
            parts.into_iter().filter(|part| part.0 > 0).map(|(count, noun)| counted(count, noun)).collect();
        (locations, (!parts.is_empty()).then(|| parts.join(" and ")))
    }
}

fn guards<'a>(graph: &'a Graph, named: &IndexMap<&'a Name, &'a Rule, FxBuildHasher>) -> Vec<(Part, &'a Rule)> {
    let entrances = graph.entrances().map(|at| (Part::Entrance(graph.entrance_name(at).clone()), &graph[at].rule));
    let locations = graph.locations().map(|at| (Part::Location(graph.location_name(at).clone()), &graph[at].rule));
    let mut guards: Vec<_> = entrances.chain(locations).chain([(Part::Goal, &graph.goal)]).collect();
    let (mut used, mut next) = (FxHashSet::default(), 0);
    while let Some(&(_, rule)) = guards.get(next) {
        rule.walk(&mut |rule| {
            if let Rule::Named(name) = rule
                && used.insert(name)
            {
                guards.extend(named.get(name).map(|&rule| (Part::Rule(name.clone()), rule)));
            }
        });
        next += 1;
    }
    guards
}
