//! From tokens to a tree. `and` and `or` have the same rank in every release; what differs is the side they start from.

use tombolo_logic::Rule;

use super::atom::Atom;
use super::scan::{Atoms, Token};

const MAX_HEIGHT: usize = 200;
const TOO_DEEP: &str = "there are too many levels of `and`, `or` and brackets";
/// Two readings with more conditions than this are taken to differ, rather than tried on every inventory.
const MAX_COMPARED_ATOMS: usize = 14;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    /// `a and b or c` is `(a and b) or c`.
    FromLeft,
    /// `a and b or c` is `a and (b or c)`.
    FromRight,
}

#[derive(PartialEq)]
pub(in crate::manual) enum Expr {
    /// The position of a condition among the atoms.
    Atom(usize),
    Not(Box<Expr>),
    All(Vec<Expr>),
    Any(Vec<Expr>),
}

/// The tree of these tokens, or what is wrong with them.
pub(super) fn parse(tokens: &[Token], reading: Reading) -> Result<Expr, &'static str> {
    if tokens.is_empty() {
        return Ok(Expr::All(Vec::new()));
    }
    let mut parser = Parser { tokens: tokens.iter(), reading };
    Ok(parser.chain(0)?.0)
}

/// The same tokens with only their outermost brackets.
pub(super) fn without_inner_brackets(tokens: &[Token]) -> Vec<Token> {
    let mut depth = 0_isize;
    let keeps = |token: &Token| {
        depth += isize::from(*token == Token::Open) - isize::from(*token == Token::Close);
        !matches!((token, depth), (Token::Open, 2..) | (Token::Close, 1..))
    };
    tokens.iter().copied().filter(keeps).collect()
}

struct Parser<'a> {
    tokens: std::slice::Iter<'a, Token>,
    reading: Reading,
}

/// A tree and a bound on its height.
type Parsed = Result<(Expr, usize), &'static str>;

impl Parser<'_> {
    /// Operands with operators between them, up to the closing bracket or, at depth 0, the end.
    fn chain(&mut self, depth: usize) -> Parsed {
        let (mut operands, mut operators) = (vec![self.operand(depth)?], Vec::new());
        loop {
            match self.tokens.next() {
                Some(&operator @ (Token::And | Token::Or)) => operators.push(operator),
                Some(Token::Close) if depth == 0 => return Err("a `)` closes nothing"),
                Some(Token::Close) | None => break,
                Some(_) => return Err("`and` or `or` is missing between two conditions"),
            }
            operands.push(self.operand(depth)?);
        }
        let tallest = operands.iter().map(|(_, height)| *height).max().unwrap_or(0);
        let height = tallest + operators.chunk_by(PartialEq::eq).count();
        if height > MAX_HEIGHT {
            return Err(TOO_DEEP);
        }
        let is_reversed = self.reading == Reading::FromRight;
        if is_reversed {
            operands.reverse();
            operators.reverse();
        }
        let mut operands = operands.into_iter().map(|(expr, _)| expr);
        let mut tree = operands.next().unwrap_or(Expr::All(Vec::new()));
        for run in operators.chunk_by(PartialEq::eq) {
            let mut parts: Vec<_> = [tree].into_iter().chain(operands.by_ref().take(run.len())).collect();
            if is_reversed {
                parts.reverse();
            }
            tree = Expr::join(run.contains(&Token::And), parts);
        }
        Ok((tree, height))
    }

    fn operand(&mut self, depth: usize) -> Parsed {
        let mut is_negated = false;
        let (expr, height) = loop {
            match self.tokens.next() {
                Some(Token::Not) => is_negated = !is_negated,
                Some(Token::Atom(atom)) => break (Expr::Atom(*atom), 0),
                Some(Token::Open) if depth == MAX_HEIGHT => return Err(TOO_DEEP),
                Some(Token::Open) => break self.chain(depth + 1)?,
                _ => return Err("a condition is missing beside `and`, `or` or a bracket"),
            }
        };
        Ok(if is_negated { (Expr::Not(expr.into()), height + 1) } else { (expr, height) })
    }
}

impl Expr {
    /// Brackets that change nothing leave no trace, so most equal readings are equal trees.
    fn join(is_all: bool, parts: Vec<Expr>) -> Self {
        let mut flat = Vec::with_capacity(parts.len());
        for part in parts {
            match (part, is_all) {
                (Self::All(inner), true) | (Self::Any(inner), false) => flat.extend(inner),
                (part, _) => flat.push(part),
            }
        }
        if is_all { Self::All(flat) } else { Self::Any(flat) }
    }

    /// Its rule. Whatever is negated must lower to a constant.
    pub(super) fn lower(&self, atom: &impl Fn(usize) -> Rule) -> Rule {
        match self {
            Self::Atom(position) => atom(*position),
            Self::Not(inner) => (inner.lower(atom) == Rule::Never).into(),
            Self::All(parts) => Rule::all(parts.iter().map(|part| part.lower(atom))),
            Self::Any(parts) => Rule::any(parts.iter().map(|part| part.lower(atom))),
        }
    }

    /// Whether an atom that passes the test stands under a "not".
    pub(super) fn negates(&self, test: &impl Fn(usize) -> bool) -> bool {
        match self {
            Self::Atom(_) => false,
            Self::Not(inner) => inner.has(test),
            Self::All(parts) | Self::Any(parts) => parts.iter().any(|part| part.negates(test)),
        }
    }

    fn has(&self, test: &impl Fn(usize) -> bool) -> bool {
        match self {
            Self::Atom(position) => test(*position),
            Self::Not(inner) => inner.has(test),
            Self::All(parts) | Self::Any(parts) => parts.iter().any(|part| part.has(test)),
        }
    }

    /// Whether the two agree in every case that can occur.
    pub(super) fn means_the_same(&self, other: &Self, atoms: &Atoms) -> bool {
        if self == other || atoms.len() > MAX_COMPARED_ATOMS {
            return self == other;
        }
        // The atoms of a case are the bits of its number. Each then also holds if one that implies it does.
        let causes = |atom: &Atom| {
            let is_cause = |(_, cause): &(usize, &Atom)| *cause == atom || cause.implies(atom);
            atoms.iter().enumerate().filter(is_cause).fold(0_u32, |bits, (position, _)| bits | 1 << position)
        };
        let causes: Vec<_> = atoms.iter().map(causes).collect();
        (0..1 << atoms.len()).all(|case| {
            let holds = |position: usize| match atoms[position].fixed() {
                Some(Rule::Always) => true,
                Some(Rule::Never) => false,
                _ => case & causes[position] != 0,
            };
            self.holds(&holds) == other.holds(&holds)
        })
    }

    fn holds(&self, atom: &impl Fn(usize) -> bool) -> bool {
        match self {
            Self::Atom(position) => atom(*position),
            Self::Not(inner) => !inner.holds(atom),
            Self::All(parts) => parts.iter().all(|part| part.holds(atom)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(atom)),
        }
    }
}
