//! Taking a document through every way that its triggers, linked options and games can go.
//!
//! The ways are counted through like an odometer. If there are too many, further passes take an untried branch
//! of each decision or else a random one, so that branches are still seen, though not in every combination.

use std::collections::HashMap;

use indexmap::{IndexMap, IndexSet};

use super::Fate;
use super::triggers::Test;
use crate::dice::Weights;
use crate::read::plain_text;
use crate::yaml::Node;
use crate::{Dice, Problem};

const COUNTED_PASSES: usize = 1024;
const MIN_SAMPLED_PASSES: usize = 256;
/// Bounds the time that one document can take, in branches and entries looked at.
const MAX_WORK: usize = 12_000_000;

pub(super) struct Explorer {
    passes: usize,
    work: usize,
    /// The branch taken at each decision of this pass, and how many there were.
    path: Vec<(usize, usize)>,
    position: usize,
    /// How often each branch was taken, by the place and width of its decision.
    tried: HashMap<((usize, usize), usize), Vec<usize>>,
    last_discovery: usize,
    dice: Dice,
    is_exhausted: bool,
    triggers: IndexMap<(usize, usize), Record>,
}

/// What one trigger has met.
struct Record {
    test: Test,
    values: IndexSet<Node>,
    has_matched: bool,
}

impl Explorer {
    pub fn new() -> Self {
        Self {
            passes: 0,
            work: 0,
            path: Vec::new(),
            position: 0,
            tried: HashMap::new(),
            last_discovery: 0,
            dice: Dice::new(0, 0),
            is_exhausted: false,
            triggers: IndexMap::new(),
        }
    }

    /// Ends a pass. Returns whether another is needed.
    pub fn advance(&mut self) -> bool {
        self.passes += 1;
        self.position = 0;
        if self.is_sampling() {
            return self.work < MAX_WORK && self.passes < self.last_discovery.max(COUNTED_PASSES) + MIN_SAMPLED_PASSES;
        }
        while self.path.pop_if(|(taken, count)| *taken + 1 >= *count).is_some() {}
        match self.path.last_mut() {
            Some((taken, _)) => *taken += 1,
            None => self.is_exhausted = true,
        }
        !self.is_exhausted
    }

    fn is_sampling(&self) -> bool {
        self.passes >= COUNTED_PASSES || self.work >= MAX_WORK / 4
    }

    fn decide(&mut self, site: &Node, count: usize) -> usize {
        self.work += count;
        if count < 2 {
            return 0;
        }
        let is_sampling = self.is_sampling();
        let tried = self.tried.entry((site.span().id(), count)).or_insert_with(|| vec![0; count]);
        let branch = if is_sampling {
            let start = self.dice.below(count);
            (start..count).chain(0..start).find(|&branch| tried[branch] == 0).unwrap_or(start)
        } else {
            if self.position == self.path.len() {
                self.path.push((0, count));
            }
            self.position += 1;
            self.path[self.position - 1].0.min(count - 1)
        };
        if tried[branch] == 0 {
            self.last_discovery = self.passes;
        }
        tried[branch] += 1;
        branch
    }

    /// A warning for each trigger written in `document` that no pass made fire, unless time ran out.
    pub fn idle_triggers(&self, document: &Node) -> impl Iterator<Item = Problem> {
        let file = document.span().id().0;
        let idle = self
            .triggers
            .iter()
            .filter(move |(id, record)| id.0 == file && self.work < MAX_WORK && !record.has_matched);
        idle.map(|(_, record)| record.warning(self.is_exhausted))
    }
}

impl Record {
    /// `is_certain` if every way was tried.
    fn warning(&self, is_certain: bool) -> Problem {
        let Test { trigger, name, wanted, .. } = &self.test;
        let spelling = |node: &Node| match plain_text(node).to_lowercase().as_str() {
            "on" | "yes" => "true".to_owned(),
            "off" | "no" => "false".to_owned(),
            other => other.to_owned(),
        };
        let help = match self.values.iter().find(|value| spelling(value) == spelling(wanted)) {
            Some(near) => {
                format!("triggers compare values as written, with quotes and case: use `option_result: {near}`")
            }
            None if self.values.is_empty() => return self.test.unset_warning(),
            None => {
                let values: Vec<_> = self.values.iter().take(12).map(|value| format!("`{value}`")).collect();
                format!(
                    "triggers see values as written, before `random` is rolled; here it can be {}",
                    values.join(", ")
                )
            }
        };
        let verdict = if is_certain { "can never fire" } else { "can probably never fire" };
        let message = format!("this trigger {verdict}, because {} is never `{wanted}`", name.describe());
        trigger.get("option_result").unwrap_or(trigger).warning(message).with_help(help)
    }
}

impl Fate for Explorer {
    fn pick<'a>(&mut self, site: &Node, weights: &Weights<'a>) -> Option<&'a Node> {
        weights.values().nth(self.decide(site, weights.values().len()))
    }

    fn chance(&mut self, site: &Node, percentage: f64) -> bool {
        percentage >= 100.0 || (percentage > 0.0 && self.decide(site, 2) == 0)
    }

    fn witness(&mut self, test: &Test) -> Option<Problem> {
        self.work += test.section_size;
        let new = || Record { test: test.clone(), values: IndexSet::new(), has_matched: false };
        let record = self.triggers.entry(test.trigger.span().id()).or_insert_with(new);
        record.has_matched |= test.is_match;
        record.values.extend(test.actual.clone());
        None
    }
}
