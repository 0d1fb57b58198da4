//! The single conditions that a `requires` joins.

use std::cmp::Ordering;
use std::sync::Arc;

use tombolo_logic::{Counter, Graph, ItemIdx, Name, Rule};
use tombolo_options::Options;

use crate::manual::fields;

/// What a `requires` may ask of one slot.
pub(in crate::manual) struct Slot<'a> {
    pub options: &'a Options,
    pub graph: &'a Graph,
    /// By item or event: what `all` stands for.
    pub totals: &'a [u32],
}

#[derive(PartialEq, Eq, Hash)]
pub(in crate::manual) enum Atom {
    Fixed(Rule),
    /// An amount of something. If it is optional, no more is asked than the slot has.
    Have {
        subject: Subject,
        amount: Amount,
        is_optional: bool,
    },
    /// A location, which options may have removed.
    Reach(Name),
    /// An option is enabled, or is not.
    Enabled(String, bool),
    /// An option stands in this order to a value, or does not.
    Compare {
        option: String,
        order: Ordering,
        value: Operand,
        wanted: bool,
    },
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::manual) enum Subject {
    /// An item or an event.
    One(Name, ItemIdx),
    Category(Arc<Category>),
}

#[derive(PartialEq, Eq, Hash)]
pub(in crate::manual) struct Category {
    pub counter: Counter,
    pub items: Vec<ItemIdx>,
    pub events: Vec<ItemIdx>,
}

#[derive(PartialEq, Eq, Hash)]
pub(in crate::manual) enum Amount {
    Exactly(u32),
    All,
    Half,
    HalfRoundedUp,
    /// The bits of an `f64`, so that it rounds as in Python.
    Percent(u64),
    Option(String),
    OptionPercent(String),
}

#[derive(PartialEq, Eq, Hash)]
pub(in crate::manual) enum Operand {
    Number(i64),
    Text(String),
}

impl Atom {
    /// Its rule, if that is the same for every slot.
    pub fn fixed(&self) -> Option<&Rule> {
        if let Self::Fixed(rule) = self { Some(rule) } else { None }
    }

    /// Whether it is decided before play begins, so that its opposite is a rule too.
    pub fn is_settled_by_options(&self) -> bool {
        matches!(self, Self::Enabled(..) | Self::Compare { .. } | Self::Fixed(Rule::Always | Rule::Never))
    }

    /// Whether `other` is sure to hold when this does.
    pub fn implies(&self, other: &Self) -> bool {
        match (self.fixed(), other.fixed()) {
            (Some(Rule::Has(item, more)), Some(Rule::Has(same, fewer))) => item == same && more >= fewer,
            (Some(Rule::Sum(counter, more)), Some(Rule::Sum(same, fewer))) => counter == same && more >= fewer,
            _ => false,
        }
    }

    pub fn lower(&self, slot: &Slot) -> Rule {
        match self {
            Self::Fixed(rule) => rule.clone(),
            Self::Have { subject, amount, is_optional } => {
                let sum = |kinds: &[ItemIdx]| {
                    kinds.iter().fold(0u32, |sum, kind| sum.saturating_add(slot.totals[kind.get()]))
                };
                let (items, events) = match subject {
                    Subject::One(_, kind) => (sum(&[*kind]), 0),
                    Subject::Category(category) => (sum(&category.items), sum(&category.events)),
                };
                subject.at_least(match amount {
                    Amount::Exactly(count) if *is_optional => items.min(*count),
                    _ => amount.of(items.saturating_add(events), slot.options),
                })
            }
            Self::Reach(name) if slot.graph.location(name).is_ok() => Rule::Location(name.clone()),
            Self::Reach(_) => Rule::Never,
            Self::Enabled(option, wanted) => (fields::is_enabled(slot.options, option) == *wanted).into(),
            Self::Compare { option, order, value, wanted } => {
                let found = match value {
                    Operand::Number(value) => slot.options.number(option).map(|number| number.cmp(value)),
                    Operand::Text(value) => slot.options.text(option).map(|text| text.cmp(value)),
                };
                ((found == Some(*order)) == *wanted).into()
            }
        }
    }
}

impl Subject {
    pub fn at_least(&self, count: u32) -> Rule {
        match self {
            Self::One(name, _) => Rule::count(name.clone(), count),
            Self::Category(category) => category.counter.at_least(count),
        }
    }
}

impl Amount {
    /// Reads what follows the colon in `|Item:2|`.
    pub fn parse(text: &str) -> Option<Self> {
        match text.trim() {
            word if word.eq_ignore_ascii_case("all") => Some(Self::All),
            word if word.eq_ignore_ascii_case("half") => Some(Self::Half),
            word => match word.strip_suffix('%') {
                Some(percent) => percent.trim().parse().ok().map(|percent: f64| Self::Percent(percent.to_bits())),
                None => word.parse().ok().map(|count| Self::Exactly(clamp(count))),
            },
        }
    }

    fn of(&self, total: u32, options: &Options) -> u32 {
        let share = |percent: f64| (f64::from(total) * (percent / 100.0).clamp(0.0, 1.0)).ceil() as u32;
        match self {
            Self::Exactly(count) => *count,
            Self::All => total,
            Self::Half => total / 2,
            Self::HalfRoundedUp => total.div_ceil(2),
            Self::Percent(bits) => share(f64::from_bits(*bits)),
            Self::Option(name) => clamp(options.number(name).unwrap_or(0)),
            Self::OptionPercent(name) => share(options.number(name).unwrap_or(0) as f64),
        }
    }
}

/// The nearest count.
pub(super) fn clamp(number: i64) -> u32 {
    u32::try_from(number.max(0)).unwrap_or(u32::MAX)
}
