//! Works expressions out for one slot.

use rustc_hash::FxHashSet;
use tombolo_logic::{Counter, Name, Rule, Term};
use tombolo_options::{OptionValue, Options};

use super::{Expr, Formula, Operator};

/// What expressions can ask about one slot.
pub(in crate::data) struct Facts {
    pub options: Options,
    /// By arena: the position of its boss.
    pub bosses: Vec<usize>,
    pub numbers: Vec<i64>,
    pub counters: Vec<Amount>,
    /// The places that these options leave out, as the rules that ask for them.
    pub absent: FxHashSet<Rule>,
}

/// A number that grows with the items held.
#[derive(Clone)]
pub(in crate::data) struct Amount {
    counter: Counter,
    base: i64,
}

impl Facts {
    pub fn number(&self, formula: &Formula) -> i64 {
        self.value(&formula.expr)
    }

    pub fn holds(&self, formula: &Formula) -> bool {
        self.number(formula) != 0
    }

    /// A number, or zero for a negative one.
    pub fn count(&self, formula: &Formula) -> u32 {
        clamp(self.number(formula))
    }

    pub fn rule(&self, formula: &Formula) -> Rule {
        self.condition(&formula.expr)
    }

    pub fn counter(&self, name: &Name, formula: &Formula) -> Amount {
        let Amount { counter, base } = self.amount(&formula.expr);
        Amount { counter: Counter::new(name.clone(), counter.terms().iter().cloned()), base }
    }

    /// The parser lets only flags and numbers come here.
    fn value(&self, expr: &Expr) -> i64 {
        match expr {
            Expr::Constant(number) => *number,
            Expr::Option(name) => self.options.number(name).unwrap_or_else(|| self.options.is_on(name).into()),
            Expr::Entry(name, key) => self.options.get(name).and_then(|value| entry(value, key)).unwrap_or(0),
            Expr::Size(name) => self.options.get(name).map_or(0, size) as i64,
            Expr::TextIs(name, text) => self.options.text(name).is_some_and(|own| same_text(own, text)).into(),
            Expr::Contains(name, key) => self.options.get(name).and_then(|value| entry(value, key)).is_some().into(),
            Expr::BossIs(arena, boss) => (self.bosses.get(*arena) == Some(boss)).into(),
            Expr::NamedNumber(position) => self.numbers.get(*position).copied().unwrap_or(0),
            Expr::Chain(first, rest) => {
                rest.iter().fold(self.value(first), |left, (operator, right)| operator.apply(left, self.value(right)))
            }
            Expr::If(parts) => self.value(self.branch(parts)),
            Expr::Enough(needed, flags) => {
                (flags.iter().filter(|flag| self.value(flag) != 0).count() as i64 >= self.value(needed)).into()
            }
            _ => 0,
        }
    }

    fn branch<'a>(&self, [condition, then, otherwise]: &'a [Expr; 3]) -> &'a Expr {
        if self.value(condition) != 0 { then } else { otherwise }
    }

    fn amount(&self, expr: &Expr) -> Amount {
        let single = |item: &Name, cap| Counter::new(item.clone(), [Term { item: item.clone(), weight: 1, cap }]);
        match expr {
            Expr::Item(item) => Amount { counter: single(item, u32::MAX), base: 0 },
            Expr::Capped(item, cap) => Amount { counter: single(item, clamp(self.value(cap))), base: 0 },
            Expr::Counter(counter) => Amount { counter: counter.clone(), base: 0 },
            Expr::NamedCounter(position) if let Some(amount) = self.counters.get(*position) => amount.clone(),
            Expr::If(parts) => self.amount(self.branch(parts)),
            Expr::Scaled(parts) => {
                let (factor, Amount { counter, base }) = (clamp(self.value(&parts[0])), self.amount(&parts[1]));
                let scale = |term: &Term| Term { weight: term.weight.saturating_mul(factor), ..term.clone() };
                let counter = Counter::new(format!("{factor} * {}", counter.name()), counter.terms().iter().map(scale));
                Amount { counter, base: base.saturating_mul(factor.into()) }
            }
            Expr::Sum(name, parts) => sum(name, parts.iter().map(|part| self.amount(part))),
            number => Amount { counter: Counter::new("", []), base: self.value(number) },
        }
    }

    fn condition(&self, expr: &Expr) -> Rule {
        match expr {
            Expr::Rule(rule) => rule.clone(),
            Expr::Place(rule) if self.absent.contains(rule) => Rule::Never,
            Expr::Place(rule) => rule.clone(),
            Expr::If(parts) => self.condition(self.branch(parts)),
            Expr::AtLeast(needed, rules) => {
                Rule::at_least(clamp(self.value(needed)), rules.iter().map(|rule| self.condition(rule)))
            }
            Expr::Reaches(parts) => match (&parts[0], self.value(&parts[1])) {
                (Expr::Item(item), needed) => Rule::count(item.clone(), clamp(needed)),
                (amount, needed) => {
                    let Amount { counter, base } = self.amount(amount);
                    counter.at_least(clamp(needed.saturating_sub(base)))
                }
            },
            flag => (self.value(flag) != 0).into(),
        }
    }
}

/// Like terms are merged, so that counters built from counters stay small.
fn sum(name: &Name, parts: impl Iterator<Item = Amount>) -> Amount {
    let (mut weights, mut base) = (indexmap::IndexMap::<_, u32>::new(), 0_i64);
    for part in parts {
        base = base.saturating_add(part.base);
        for term in part.counter.terms().iter().filter(|term| term.weight > 0) {
            let weight = weights.entry((term.item.clone(), term.cap)).or_default();
            *weight = weight.saturating_add(term.weight);
        }
    }
    let terms = weights.into_iter().map(|((item, cap), weight)| Term { item, weight, cap });
    Amount { counter: Counter::new(name.clone(), terms), base }
}

pub(super) fn clamp(number: i64) -> u32 {
    number.clamp(0, u32::MAX.into()) as u32
}

fn same_text(a: &str, b: &str) -> bool {
    a.chars().flat_map(char::to_lowercase).eq(b.chars().flat_map(char::to_lowercase))
}

/// What a collection has for a key, as a number.
fn entry(value: &OptionValue, key: &str) -> Option<i64> {
    let is_key = |node: &tombolo_options::yaml::Node| node.as_name().is_some_and(|name| name == key);
    match value {
        OptionValue::Set(names) => names.contains(key).then_some(1),
        OptionValue::List(items) => Some(items.iter().filter(|item| is_key(item)).count() as i64).filter(|&n| n > 0),
        OptionValue::Counter(counts) => counts.iter().find(|(name, _)| name == key).map(|&(_, count)| count),
        OptionValue::Dict(entries) => {
            let (_, value) = entries.iter().find(|(name, _)| is_key(name))?;
            Some(value.as_int().or(value.as_bool().map(i64::from)).unwrap_or(1))
        }
        _ => None,
    }
}

fn size(value: &OptionValue) -> usize {
    match value {
        OptionValue::Set(names) => names.len(),
        OptionValue::List(items) => items.len(),
        OptionValue::Counter(counts) => counts.len(),
        OptionValue::Dict(entries) => entries.len(),
        _ => 0,
    }
}

impl Operator {
    fn apply(self, left: i64, right: i64) -> i64 {
        match self {
            Self::Add => left.saturating_add(right),
            Self::Subtract => left.saturating_sub(right),
            Self::Multiply => left.saturating_mul(right),
            Self::Divide => left.checked_div_euclid(right).unwrap_or(0),
            Self::Min => left.min(right),
            Self::Max => left.max(right),
            Self::Equal => (left == right).into(),
            Self::Unequal => (left != right).into(),
            Self::Less => (left < right).into(),
            Self::AtMost => (left <= right).into(),
            Self::More => (left > right).into(),
            Self::AtLeast => (left >= right).into(),
        }
    }
}
