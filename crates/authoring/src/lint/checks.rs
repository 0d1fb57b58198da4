//! What is wrong with the world of one set of options.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;
use tombolo_games::{GameError, Part};
use tombolo_generate::{GenerateError, Preview};
use tombolo_logic::{Accessibility, Rule, Weight};
use tombolo_options::{Options, Problem};

use crate::Subject;
use crate::holding::is_outside_logic;
use crate::survey::Survey;
use crate::words::{counted, listed, with_causes};

/// Tells one finding from another, across sets of options.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub check: Check,
    pub part: Part,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Check {
    Unreachable,
    /// A region with nothing in or behind it.
    Deserted,
    NeverHolds,
    /// An alternative within a rule.
    DeadBranch(Rule),
    NotProgression,
    Pool,
    Confinement,
    Exclusions,
    /// What the generator warned of, without its numbers.
    Remark(String),
    Build(String),
    Fill,
}

#[derive(Default)]
pub(super) struct Outcome {
    pub found: IndexMap<Key, Problem>,
    /// What options may well cause on purpose, and these do not. Such a thing is reported only if no options clear it.
    pub cleared: FxHashSet<Key>,
    /// Whether there was a world to look at.
    pub is_built: bool,
}

impl Outcome {
    pub fn of(subject: &Subject, options: &Options, are_defaults: bool) -> Self {
        let mut outcome = Self::default();
        match subject.build(options, 0) {
            // A game may turn options down on purpose, but a player who changes nothing must get a world.
            Err(GenerateError::Game { stage, cause: GameError::Options(_), .. })
                if stage == "generate_early" && !are_defaults => {}
            Err(error) => outcome.build_failure(error),
            Ok(built) => {
                outcome.is_built = true;
                let survey = Survey::new(&built.world);
                outcome.reachability(&survey);
                outcome.rules(&survey);
                outcome.classes(&survey);
                outcome.pool(&built);
                if !outcome.found.values().any(Problem::is_error) {
                    outcome.fill(subject, options);
                }
            }
        }
        outcome
    }

    fn add(&mut self, check: Check, part: Part, problem: Problem) {
        self.found.entry(Key { check, part }).or_insert(problem);
    }

    fn build_failure(&mut self, error: GenerateError) {
        let (stage, problem) = match error {
            GenerateError::Game { stage, cause: GameError::Source(problem), .. } => (stage, problem),
            GenerateError::Game { stage, cause, .. } => {
                (stage, Problem::error(format!("no world can be built: {cause}")))
            }
            error => (String::new(), Problem::error(with_causes(&error))),
        };
        let part = if stage == "create_items" { Part::Pool } else { Part::Game };
        self.add(Check::Build(stage), part, problem);
    }

    fn reachability(&mut self, survey: &Survey) {
        let (graph, state) = (survey.world.graph(), &survey.state);
        let report = if survey.world.accessibility == Accessibility::Full { Problem::error } else { Problem::warning };
        for region in graph.regions().filter(|&region| state.reaches_region(region)) {
            self.cleared.insert(Key { check: Check::Deserted, part: Part::Region(graph.region_name(region).clone()) });
        }
        for group in survey.cut_off() {
            let (name, (locations, extent)) = (graph.region_name(group[0]), survey.extent(&group));
            let extent = extent.map(|extent| format!(", which cuts off {extent}")).unwrap_or_default();
            let message = format!("the region `{name}` cannot be reached{extent}");
            let (check, problem) = if locations > 0 {
                (Check::Unreachable, report(message))
            } else {
                (Check::Deserted, Problem::warning(message))
            };
            self.add(check, Part::Region(name.clone()), problem.with_help(survey.why_region(group[0]).to_string()));
        }
        for location in graph.locations().filter(|&at| state.reaches_region(graph[at].region) && !state.reaches(at)) {
            let (name, noun) =
                (graph.location_name(location), if graph[location].id.is_some() { "location" } else { "event" });
            let problem = report(format!("the {noun} `{name}` cannot be reached"));
            self.add(
                Check::Unreachable,
                Part::Location(name.clone()),
                problem.with_help(survey.why_location(location).to_string()),
            );
        }
        if !state.is_finished() {
            let problem =
                Problem::error("the goal cannot be reached").with_help(survey.why_rule(&graph.goal).to_string());
            self.add(Check::Unreachable, Part::Goal, problem);
        }
    }

    fn rules(&mut self, survey: &Survey) {
        let graph = survey.world.graph();
        for (part, rule) in &survey.guards {
            let subject = match part {
                Part::Entrance(name) | Part::Location(name) => format!("the rule of `{name}`"),
                Part::Rule(name) => format!("the rule `{name}`"),
                _ => "the goal".to_owned(),
            };
            if survey.holds(rule) {
                self.cleared.insert(Key { check: Check::NeverHolds, part: part.clone() });
                self.branches(survey, part, &subject, rule);
                continue;
            }
            // A place that is out of reach is reported as that.
            let is_news = match part {
                Part::Entrance(name) => graph
                    .entrance(name)
                    .ok()
                    .and_then(|at| graph[at].to)
                    .is_none_or(|to| survey.state.reaches_region(to)),
                Part::Location(name) => {
                    graph.location(name).is_ok_and(|at| !survey.state.reaches_region(graph[at].region))
                }
                part => *part != Part::Goal,
            };
            let reasons = survey.why_rule(rule);
            if is_news && !reasons.is_secondary {
                let problem = Problem::warning(format!("{subject} can never hold")).with_help(reasons.to_string());
                self.add(Check::NeverHolds, part.clone(), problem);
            }
        }
    }

    /// Looks for alternatives that fail within a rule that holds.
    fn branches<'a>(&mut self, survey: &Survey<'a>, part: &Part, subject: &str, rule: &'a Rule) {
        let Rule::AtLeast(_, branches) = rule else { return };
        for branch in branches.iter().filter(|branch| !matches!(branch, Rule::Named(_))) {
            let check = Check::DeadBranch(branch.clone());
            if survey.holds(branch) {
                self.cleared.insert(Key { check, part: part.clone() });
                self.branches(survey, part, subject, branch);
            } else if let Some(reasons) = Some(survey.why_rule(branch)).filter(|reasons| !reasons.is_secondary) {
                let problem = Problem::warning(format!("in {subject}, `{branch}` can never hold"));
                self.add(check, part.clone(), problem.with_help(reasons.to_string()));
            }
        }
    }

    fn classes(&mut self, survey: &Survey) {
        let mut needed = IndexSet::new();
        for (_, rule) in &survey.guards {
            rule.walk(&mut |rule| match rule {
                Rule::Has(item, _) => drop(needed.insert(item)),
                // A group may well mix classes, as long as enough of it counts.
                Rule::Sum(counter, _) if !survey.holds(rule) => {
                    needed.extend(counter.terms().iter().map(|term| &term.item))
                }
                _ => {}
            });
        }
        for name in needed {
            if survey
                .world
                .graph()
                .item(name)
                .is_ok_and(|item| survey.state.count(item) == 0 && is_outside_logic(survey.world, item))
            {
                let problem = Problem::warning(format!("a rule needs `{name}`, which is not progression"));
                self.add(
                    Check::NotProgression,
                    Part::Item(name.clone()),
                    problem.with_help("rules see only progression"),
                );
            }
        }
    }

    fn pool(&mut self, Preview { world, confinements, .. }: &Preview) {
        let vacant = || world.sites.iter().filter(|site| site.item.is_none());
        let (items, room) = (world.pool.len(), vacant().count());
        if items != room {
            let message = format!("the pool has {} for {}", counted(items, "item"), counted(room, "empty location"));
            let help = if items < room { "pad it with filler" } else { "add locations, or leave items out" };
            self.add(Check::Pool, Part::Pool, Problem::error(message).with_help(help));
        }
        let excluded = vacant().filter(|site| site.weight == Weight::Excluded).count();
        let spare = world.pool.iter().filter(|item| item.is_excludable()).count();
        if excluded > spare {
            let message = format!(
                "the pool has {} for {}",
                counted(spare, "filler item"),
                counted(excluded, "excluded location")
            );
            self.add(
                Check::Exclusions,
                Part::Pool,
                Problem::error(message).with_help("exclude fewer, or add locations"),
            );
        }
        for confinement in confinements {
            let copies = world.pool.iter().filter(|item| confinement.items.contains(&item.kind)).count();
            let room = confinement.locations.iter().filter(|at| world.sites[at.get()].item.is_none()).count();
            if let Some(&first) = confinement.items.first().filter(|_| copies > room) {
                let names = confinement.items.iter().map(|&item| format!("`{}`", world.graph().item_name(item)));
                let (names, room) = (listed(names, 3, ", "), counted(room, "empty location"));
                let problem = Problem::error(format!("{names} must fit {} into {room}", counted(copies, "item")));
                self.add(Check::Confinement, Part::Item(world.graph().item_name(first).clone()), problem);
            }
        }
    }

    /// Finds what only placing the items shows, such as a key that every location needs.
    fn fill(&mut self, subject: &Subject, options: &Options) {
        let error = match subject.fill(options, 1, 0) {
            Err(error) => error,
            Ok(warnings) => {
                for warning in warnings {
                    let remark = warning.strip_prefix("Player1: ").unwrap_or(&warning);
                    self.add(Check::Remark(remark.replace(char::is_numeric, "")), Part::Pool, Problem::warning(remark));
                }
                return;
            }
        };
        let problem = match subject.fill(options, 2, 0) {
            Ok(_) => Problem::warning("the items can be placed only if there are other players"),
            Err(_) => Problem::error("the items cannot be placed"),
        };
        self.add(Check::Fill, Part::Pool, problem.with_help(with_causes(&error)));
    }
}
