//! The expression language: rules, counters, and numbers that depend on options.

mod eval;
mod names;
mod parse;
mod scan;

use tombolo_logic::{Counter, Name, Rule};
use tombolo_options::yaml::Span;

pub(super) use eval::Facts;
pub(super) use names::{Meaning, Scope};

/// A checked expression, and where it was written.
#[derive(Clone, Debug)]
pub(super) struct Formula {
    expr: Expr,
    pub kind: Type,
    pub span: Span,
}

/// What an expression gives. A flag or a number is known once the options are; the others depend on the items held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Flag,
    Number,
    Amount,
    Rule,
}

impl Type {
    fn is_known_early(self) -> bool {
        matches!(self, Self::Flag | Self::Number)
    }
}

/// Flags are the numbers 0 and 1. Whatever is the same for every slot is built once, as a `Rule` or a `Counter`.
#[derive(Clone, Debug)]
enum Expr {
    Constant(i64),
    /// An option's number, or whether it is empty.
    Option(Name),
    /// An option's entry for a key.
    Entry(Name, String),
    Size(Name),
    TextIs(Name, String),
    Contains(Name, String),
    /// An arena and a boss, by their positions.
    BossIs(usize, usize),
    NamedNumber(usize),
    /// Applied from left to right, starting with the first operand.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    If(Box<[Expr; 3]>),
    /// How many of the flags hold, against a number.
    Enough(Box<Expr>, Vec<Expr>),

    Item(Name),
    Counter(Counter),
    NamedCounter(usize),
    /// An item, counted up to a number.
    Capped(Name, Box<Expr>),
    /// A number times an amount.
    Scaled(Box<[Expr; 2]>),
    /// With the text that explanations call it.
    Sum(Name, Vec<Expr>),

    Rule(Rule),
    /// A region, entrance or location, which options may leave out.
    Place(Rule),
    /// An amount and the number that it must reach.
    Reaches(Box<[Expr; 2]>),
    AtLeast(Box<Expr>, Vec<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,
    Equal,
    Unequal,
    Less,
    AtMost,
    More,
    AtLeast,
}

impl Formula {
    /// A number that a file left to its default.
    pub fn constant(number: i64) -> Self {
        Self { expr: Expr::Constant(number), kind: Type::Number, span: Span::default() }
    }
}

/// The named rule for beating whichever boss is in an arena. No rule of a game's own can have this name.
pub(super) fn boss_rule(arena: &str) -> Name {
    format!("beat({arena})").into()
}
