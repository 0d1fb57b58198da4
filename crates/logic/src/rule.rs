//! The language of access rules.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{BitAnd, BitOr};
use std::sync::Arc;

use crate::{Name, QuestionIdx};

/// A condition on what one world holds and can reach.
///
/// There is no "not": a further item never makes a rule false, which is what lets a fill promise a finish.
/// Combine rules with `&` and `|`, or with [`Rule::all`] and [`Rule::any`]; these fold constants away.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// Holds from the start.
    #[default]
    Always,
    /// Cannot hold.
    Never,
    /// At least this many of an item or event.
    Has(Name, u32),
    /// A counter has reached this value.
    Sum(Counter, u32),
    /// At least this many of the rules hold: all of them, any one, or something between.
    AtLeast(u32, Arc<[Rule]>),
    /// The region can be reached.
    Region(Name),
    /// The entrance can be taken.
    Entrance(Name),
    /// The location can be reached.
    Location(Name),
    /// The rule given this name by [`Graph::define`](crate::Graph::define) holds.
    Named(Name),
    /// The graph's [`Oracle`](crate::Oracle) says yes. With no oracle, it never holds.
    Asked(QuestionIdx),
}

impl Rule {
    /// One of the item.
    pub fn has(item: impl Into<Name>) -> Self {
        Self::count(item, 1)
    }

    /// At least `count` of the item.
    pub fn count(item: impl Into<Name>, count: u32) -> Self {
        if count == 0 { Self::Always } else { Self::Has(item.into(), count) }
    }

    /// Every one of the rules.
    pub fn all(rules: impl IntoIterator<Item = Rule>) -> Self {
        let rules: Vec<_> = rules.into_iter().collect();
        Self::at_least(rules.len() as u32, rules)
    }

    /// Any one of the rules.
    pub fn any(rules: impl IntoIterator<Item = Rule>) -> Self {
        Self::at_least(1, rules)
    }

    /// At least `count` of the rules.
    pub fn at_least(mut count: u32, rules: impl IntoIterator<Item = Rule>) -> Self {
        let mut open: Vec<_> = rules.into_iter().collect();
        open.retain(|rule| {
            count = count.saturating_sub(u32::from(*rule == Self::Always));
            !matches!(rule, Self::Always | Self::Never)
        });
        match (count as usize, open.len()) {
            (0, _) => Self::Always,
            (count, open) if count > open => Self::Never,
            (_, 1) => open.swap_remove(0),
            _ => Self::AtLeast(count, open.into()),
        }
    }

    /// Calls `visit` on this rule and on every rule inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Rule)) {
        visit(self);
        if let Self::AtLeast(_, rules) = self {
            rules.iter().for_each(|rule| rule.walk(visit));
        }
    }

    /// The rules that must all hold. Chains of `&` stay flat through this, however long they grow.
    fn conjuncts(&self) -> &[Rule] {
        match self {
            Self::AtLeast(count, rules) if *count as usize == rules.len() => rules,
            other => std::slice::from_ref(other),
        }
    }

    fn disjuncts(&self) -> &[Rule] {
        match self {
            Self::AtLeast(1, rules) => rules,
            other => std::slice::from_ref(other),
        }
    }
}

impl From<bool> for Rule {
    fn from(holds: bool) -> Self {
        if holds { Self::Always } else { Self::Never }
    }
}

impl BitAnd for Rule {
    type Output = Rule;

    fn bitand(self, other: Rule) -> Rule {
        Rule::all([self.conjuncts(), other.conjuncts()].concat())
    }
}

impl BitOr for Rule {
    type Output = Rule;

    fn bitor(self, other: Rule) -> Rule {
        Rule::any([self.disjuncts(), other.disjuncts()].concat())
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Always => f.write_str("always"),
            Self::Never => f.write_str("never"),
            Self::Has(name, 1) | Self::Named(name) => f.write_str(name),
            Self::Asked(_) => f.write_str("the game's own rule"),
            Self::Has(item, count) => write!(f, "{item} x{count}"),
            Self::Sum(counter, value) => write!(f, "{} >= {value}", counter.name()),
            Self::Region(name) | Self::Entrance(name) | Self::Location(name) => write!(f, "reach {name}"),
            Self::AtLeast(count, rules) => {
                let (joint, listed) = match *count as usize {
                    count if count == rules.len() => (" and ", false),
                    1 => (" or ", false),
                    _ => (", ", true),
                };
                if listed {
                    write!(f, "{count} of (")?;
                }
                for (position, rule) in rules.iter().enumerate() {
                    f.write_str(if position == 0 { "" } else { joint })?;
                    match rule {
                        Self::AtLeast(..) if !listed => write!(f, "({rule})")?,
                        _ => write!(f, "{rule}")?,
                    }
                }
                f.write_str(if listed { ")" } else { "" })
            }
        }
    }
}

/// A named number derived from item counts: the total of a group, its distinct members, or a weighted sum.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counter(Arc<(Name, Vec<Term>)>);

/// What one item adds to a [`Counter`]: `weight` for each of its first `cap` copies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    /// The item or event.
    pub item: Name,
    /// The worth of one copy.
    pub weight: u32,
    /// How many copies count.
    pub cap: u32,
}

impl Counter {
    /// The sum of these terms.
    pub fn new(name: impl Into<Name>, terms: impl IntoIterator<Item = Term>) -> Self {
        Self(Arc::new((name.into(), terms.into_iter().collect())))
    }

    /// How many of these items are held, copies included.
    pub fn total(name: impl Into<Name>, items: impl IntoIterator<Item = impl Into<Name>>) -> Self {
        Self::weighted(name, items.into_iter().map(|item| (item, 1)))
    }

    /// How many different ones of these items are held.
    pub fn distinct(name: impl Into<Name>, items: impl IntoIterator<Item = impl Into<Name>>) -> Self {
        Self::new(name, items.into_iter().map(|item| Term { item: item.into(), weight: 1, cap: 1 }))
    }

    /// The summed worth of these items.
    pub fn weighted(name: impl Into<Name>, items: impl IntoIterator<Item = (impl Into<Name>, u32)>) -> Self {
        Self::new(name, items.into_iter().map(|(item, weight)| Term { item: item.into(), weight, cap: u32::MAX }))
    }

    /// The rule that this counter is at least `value`.
    pub fn at_least(&self, value: u32) -> Rule {
        if value == 0 { Rule::Always } else { Rule::Sum(self.clone(), value) }
    }

    /// What explanations call it.
    pub fn name(&self) -> &Name {
        &self.0.0
    }

    /// What it adds up.
    pub fn terms(&self) -> &[Term] {
        &self.0.1
    }
}

/// Hashes the name alone: a counter over hundreds of items may appear in hundreds of rules.
impl Hash for Counter {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.name().hash(hasher);
    }
}
