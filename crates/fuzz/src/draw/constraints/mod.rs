//! `fuzz_constraints`: repairs to drawn options, for combinations that are known not to work.

mod read;

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use tombolo_options::Kind;
use tombolo_options::yaml::Node;

use super::values::spelling;
use super::{Random, Section};

/// One repair can call for another. Constraints that contradict each other never settle.
const MAX_ROUNDS: usize = 16;

pub(super) enum Constraint {
    SumCap { options: Vec<String>, capacity: i64 },
    On { option: String, rule: Rule },
}

pub(super) enum Rule {
    IfSelected { name: Node, include: Vec<Node>, exclude: Vec<Node> },
    IfValue { value: Node, set: Vec<(String, Node)>, exclude: Lists, include: Lists },
    Exclusive(Vec<Node>),
    RequiresAny { triggers: Vec<Node>, required: Vec<Node> },
    MaxCountOf(String),
    MaxRemainingFrom { other: String, capacity: i64 },
    EnsureAny(Vec<Node>),
}

/// Names for each of some options.
type Lists = Vec<(String, Vec<Node>)>;

/// Applies them all in order, again and again until nothing changes.
pub(super) fn apply<'a>(constraints: &'a [Constraint], section: &mut Section<'a>, random: &mut Random) {
    if constraints.is_empty() {
        return;
    }
    let mut repair = Repair { constraints, section, random, is_last_round: false };
    for _ in 0..MAX_ROUNDS {
        let before = repair.section.values.clone();
        repair.round();
        if repair.section.values == before {
            break;
        }
    }
    repair.is_last_round = true;
    repair.round();
}

struct Repair<'a, 'b> {
    constraints: &'a [Constraint],
    section: &'b mut Section<'a>,
    random: &'b mut Random,
    is_last_round: bool,
}

impl<'a> Repair<'a, '_> {
    fn round(&mut self) {
        for constraint in self.constraints {
            match constraint {
                Constraint::SumCap { options, capacity } => self.cap_sum(options, *capacity),
                Constraint::On { option, rule } => self.follow(option, rule),
            }
        }
    }

    fn follow(&mut self, option: &'a str, rule: &'a Rule) {
        match rule {
            Rule::IfSelected { name, include, exclude } if self.has(option, name) => {
                self.edit(option, include, exclude);
            }
            Rule::IfValue { value, set, exclude, include } if self.value(option).as_ref() == Some(value) => {
                set.iter().for_each(|(target, value)| self.section.set(target, value.clone()));
                exclude.iter().for_each(|(target, names)| self.edit(target, &[], names));
                include.iter().for_each(|(target, names)| self.edit(target, names, &[]));
            }
            Rule::Exclusive(names) => {
                let mut present: Vec<_> = names.iter().filter(|name| self.has(option, name)).cloned().collect();
                present.shuffle(self.random);
                present.pop();
                self.edit(option, &[], &present);
            }
            Rule::RequiresAny { triggers, required } if triggers.iter().any(|name| self.has(option, name)) => {
                self.ensure_any(option, required);
            }
            Rule::EnsureAny(required) => self.ensure_any(option, required),
            Rule::MaxCountOf(other) => self.cap(option, self.count(other)),
            Rule::MaxRemainingFrom { other, capacity } => self.cap(option, capacity.saturating_sub(self.count(other))),
            Rule::IfSelected { .. } | Rule::IfValue { .. } | Rule::RequiresAny { .. } => {}
        }
    }

    /// Prefers a name that nothing already there excludes.
    fn ensure_any(&mut self, option: &'a str, required: &[Node]) {
        if required.iter().any(|name| self.has(option, name)) {
            return;
        }
        let is_barred = |name: &Node| {
            self.constraints.iter().any(|constraint| match constraint {
                Constraint::On { option: other, rule: Rule::Exclusive(names) } if other == option => {
                    names.iter().any(|it| is_same(it, name)) && names.iter().any(|rival| self.has(option, rival))
                }
                _ => false,
            })
        };
        let free: Vec<_> = required.iter().filter(|name| !is_barred(name)).cloned().collect();
        let chosen = if free.is_empty() { required } else { &free }.choose(self.random).cloned();
        self.edit(option, chosen.as_slice(), &[]);
    }

    /// A cap below the range may yet rise. If it does not, it is written, so that the run is ignored.
    fn cap(&mut self, option: &'a str, cap: i64) {
        let lowest = self.lowest(option);
        match self.number(option).filter(|&number| number > cap) {
            Some(_) if cap >= lowest => self.section.set(option, self.random.random_range(lowest..=cap).into()),
            Some(_) if self.is_last_round => self.section.set(option, cap.into()),
            _ => {}
        }
    }

    fn cap_sum(&mut self, options: &'a [String], capacity: i64) {
        let mut numbers: Vec<_> = options.iter().filter_map(|name| Some((name, self.number(name)?))).collect();
        let total = numbers.iter().fold(0i64, |total, &(_, number)| total.saturating_add(number));
        let mut excess = total.saturating_sub(capacity);
        numbers.shuffle(self.random);
        for (name, number) in numbers {
            let cut = excess.min(number.saturating_sub(self.lowest(name)));
            if cut > 0 {
                self.section.set(name, (number - cut).into());
                excess -= cut;
            }
        }
    }

    fn value(&self, option: &str) -> Option<Node> {
        Some(spelling(self.section.schema.option(option)?, self.section.get(option)?))
    }

    fn number(&self, option: &str) -> Option<i64> {
        self.value(option)?.as_int()
    }

    fn lowest(&self, option: &str) -> i64 {
        match self.section.schema.option(option).map(|option| &option.kind) {
            Some(Kind::Range(range)) => range.min,
            _ => 0,
        }
    }

    /// A list's items or a counter's keys.
    fn names(&self, option: &str) -> impl Iterator<Item = &Node> {
        let value = self.section.get(option);
        let keys = value.and_then(Node::as_map).unwrap_or_default().iter().map(|(key, _)| key);
        value.and_then(Node::as_list).unwrap_or_default().iter().chain(keys)
    }

    fn count(&self, option: &str) -> i64 {
        self.names(option).count().try_into().unwrap_or(i64::MAX)
    }

    fn has(&self, option: &str, name: &Node) -> bool {
        self.names(option).any(|known| is_same(known, name))
    }

    fn edit(&mut self, option: &'a str, include: &[Node], exclude: &[Node]) {
        let stays = |name: &Node| !exclude.iter().any(|excluded| is_same(excluded, name));
        let added = include.iter().filter(|name| !self.has(option, name) && stays(name)).cloned();
        let edited = match self.section.get(option).and_then(Node::as_map) {
            Some(counts) => {
                let kept = counts.iter().filter(|(name, _)| stays(name)).cloned();
                Node::map(kept.chain(added.map(|name| (name, 1.into()))))
            }
            None => Node::list(self.names(option).filter(|name| stays(name)).cloned().chain(added)),
        };
        self.section.set(option, edited);
    }
}

/// A name such as `1` is the same with quotes or without.
fn is_same(a: &Node, b: &Node) -> bool {
    a == b || a.as_name().is_some_and(|name| Some(name) == b.as_name())
}
