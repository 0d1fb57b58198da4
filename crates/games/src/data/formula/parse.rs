//! The grammar, with its type checks. From loosest to tightest: `if`, `or`, `and`, `not`, comparisons, sums, products.

use tombolo_logic::Rule;
use tombolo_options::yaml::{Node, Span};
use tombolo_options::{Problem, Problems};

use super::eval::clamp;
use super::scan::Scanner;
use super::{Expr, Formula, Operator, Scope, Type};

const MAX_DEPTH: usize = 40;

pub(super) const COMPARISONS: [(&str, Operator); 6] = [
    ("==", Operator::Equal),
    ("!=", Operator::Unequal),
    ("<=", Operator::AtMost),
    (">=", Operator::AtLeast),
    ("<", Operator::Less),
    (">", Operator::More),
];

pub(super) type Typed = (Expr, Type);
pub(super) type Parsed = Result<Typed, Problem>;

/// An unknown name is noted and passed over, so that the next one is found too. A mistake of grammar ends the reading.
pub(super) struct Parser<'a> {
    pub scan: Scanner<'a>,
    pub scope: &'a Scope,
    pub problems: &'a mut Problems,
    depth: usize,
}

impl Scope {
    /// Reads an expression. After a mistake, which goes to `problems`, the result means nothing.
    pub fn formula(&self, node: &Node, wanted: Type, problems: &mut Problems) -> Formula {
        if let Some(number) = node.as_int().filter(|_| wanted != Type::Rule).or(node.as_bool().map(i64::from)) {
            return Formula { span: node.span().clone(), ..Formula::constant(number) };
        }
        let text = problems.keep(node.as_name().ok_or_else(|| not_an_expression(node)));
        text.map_or(Formula::constant(0), |text| self.formula_in(&text, node.span(), wanted, problems))
    }

    /// Reads `text`, which is written somewhere within `span`.
    pub fn formula_in(&self, text: &str, span: &Span, wanted: Type, problems: &mut Problems) -> Formula {
        let parsed = Parser { scan: Scanner::new(text, span), scope: self, problems, depth: 0 }.whole(wanted);
        let (expr, kind) = problems.keep(parsed).unwrap_or((Expr::Constant(0), wanted));
        Formula { expr, kind, span: span.clone() }
    }
}

fn not_an_expression(node: &Node) -> Problem {
    let problem = node.expected("an expression");
    if node.as_list().is_some() { problem.with_help("join the parts with `and` or `or`") } else { problem }
}

impl Parser<'_> {
    fn whole(&mut self, wanted: Type) -> Parsed {
        let typed = self.expression()?;
        if !self.scan.rest().is_empty() {
            return Err(self.scan.unexpected("`and`, `or` or the end"));
        }
        match wanted {
            Type::Rule => Ok((self.rule(typed, 0)?, Type::Rule)),
            Type::Amount => Ok((self.amount(typed, 0)?, Type::Amount)),
            Type::Flag | Type::Number => {
                let kind = typed.1;
                Ok((self.number(typed, 0)?, kind))
            }
        }
    }

    pub fn number(&self, (expr, kind): Typed, start: usize) -> Result<Expr, Problem> {
        if kind.is_known_early() {
            return Ok(expr);
        }
        let problem = self.scan.error(start, "this depends on items, but only options and numbers can be used here");
        Err(problem.with_help("an option is written `$name`; finding an item can never close a way"))
    }

    fn amount(&self, (expr, kind): Typed, start: usize) -> Result<Expr, Problem> {
        if kind == Type::Rule {
            return Err(self.scan.error(start, "a rule cannot be counted").with_help("use `2 of (a, b, c)` for rules"));
        }
        Ok(expr)
    }

    fn rule(&self, (expr, kind): Typed, start: usize) -> Result<Expr, Problem> {
        match (expr, kind) {
            (Expr::Constant(_), Type::Number) => Err(self
                .scan
                .error(start, "a number is not a rule")
                .with_help("write `Item >= 2`, `always` or `never`")),
            (Expr::Constant(flag), _) => Ok(Expr::Rule((flag != 0).into())),
            (expr, Type::Amount) => Ok(reaches(expr, Expr::Constant(1))),
            (expr, _) => Ok(expr),
        }
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Parsed) -> Parsed {
        if self.depth == MAX_DEPTH {
            return Err(self
                .scan
                .error(0, "this is nested too deeply")
                .with_help("give some parts a name under `rules`"));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    pub fn expression(&mut self) -> Parsed {
        self.nested(|parser| parser.joined("or", |parser| parser.joined("and", Self::negation)))
    }

    /// After `if`.
    fn conditional(&mut self) -> Parsed {
        let start = self.scan.here();
        let condition = self.expression()?;
        let condition = self.number(condition, start)?;
        let mut branch = |keyword| match self.scan.keyword(keyword) {
            true => self.expression(),
            false => Err(self.scan.unexpected(&format!("`{keyword}`")).with_help("write `if a then b else c`")),
        };
        let (then, otherwise) = (branch("then")?, branch("else")?);
        let kind = match (then.1, otherwise.1) {
            (a, b) if a == b => a,
            (Type::Rule, _) | (_, Type::Rule) | (Type::Flag, Type::Amount) | (Type::Amount, Type::Flag) => Type::Rule,
            (Type::Amount, _) | (_, Type::Amount) => Type::Amount,
            _ => Type::Number,
        };
        let convert = |typed: Typed| if kind == Type::Rule { self.rule(typed, start) } else { Ok(typed.0) };
        Ok((Expr::If([condition, convert(then)?, convert(otherwise)?].into()), kind))
    }

    fn joined(&mut self, keyword: &str, operand: fn(&mut Self) -> Parsed) -> Parsed {
        let (start, first) = (self.scan.here(), operand(self)?);
        let mut rest = Vec::new();
        while self.scan.keyword(keyword) {
            rest.push(operand(self)?);
        }
        if rest.is_empty() {
            return Ok(first);
        }
        rest.insert(0, first);
        self.at_least(Expr::Constant(if keyword == "or" { 1 } else { rest.len() as i64 }), rest, start)
    }

    fn at_least(&self, needed: Expr, parts: Vec<Typed>, start: usize) -> Parsed {
        if parts.iter().all(|(_, kind)| kind.is_known_early()) {
            return Ok((Expr::Enough(needed.into(), parts.into_iter().map(|(expr, _)| expr).collect()), Type::Flag));
        }
        let parts = parts.into_iter().map(|part| self.rule(part, start)).collect::<Result<Vec<_>, _>>()?;
        let fixed = parts.iter().map(|part| if let Expr::Rule(rule) = part { Some(rule.clone()) } else { None });
        let expr = match (&needed, fixed.collect::<Option<Vec<_>>>()) {
            (&Expr::Constant(needed), Some(rules)) => Expr::Rule(Rule::at_least(clamp(needed), rules)),
            _ => Expr::AtLeast(needed.into(), parts),
        };
        Ok((expr, Type::Rule))
    }

    fn negation(&mut self) -> Parsed {
        let start = self.scan.here();
        if !self.scan.keyword("not") {
            return self.comparison();
        }
        let operand = self.nested(Self::negation)?;
        Ok((apply(self.number(operand, start)?, Operator::Equal, Expr::Constant(0)), Type::Flag))
    }

    pub fn comparator(&mut self) -> Option<Operator> {
        COMPARISONS.into_iter().find(|(sign, _)| self.scan.sign(sign)).map(|(_, operator)| operator)
    }

    fn comparison(&mut self) -> Parsed {
        let (start, left) = (self.scan.here(), self.sum()?);
        if self.scan.keyword("of") {
            let needed = self.number(left, start)?;
            self.scan.expect("(")?;
            let parts = self.arguments()?;
            return self.at_least(needed, parts, start);
        }
        let Some(operator) = self.comparator() else { return Ok(left) };
        let right_start = self.scan.here();
        let right = self.sum()?;
        let right = self.number(right, right_start)?;
        if left.1.is_known_early() {
            return Ok((apply(left.0, operator, right), Type::Flag));
        }
        let needed = match operator {
            Operator::AtLeast => right,
            Operator::More => apply(right, Operator::Add, Expr::Constant(1)),
            _ => {
                let problem = self.scan.error(start, "items can only be compared with `>=` or `>`");
                return Err(problem.with_help("a rule must stay true when more items are found"));
            }
        };
        Ok((reaches(self.amount(left, start)?, needed), Type::Rule))
    }

    /// After `(`.
    pub fn arguments(&mut self) -> Result<Vec<Typed>, Problem> {
        let mut parts = vec![self.expression()?];
        while self.scan.sign(",") {
            parts.push(self.expression()?);
        }
        self.scan.expect(")").map(|()| parts)
    }

    fn chain(&mut self, signs: [(&str, Operator); 2], operand: fn(&mut Self) -> Parsed) -> Result<Chain, Problem> {
        let mut chain = Chain { first: operand(self)?, rest: Vec::new() };
        while let Some((_, operator)) = signs.into_iter().find(|(sign, _)| self.scan.sign(sign)) {
            chain.rest.push((operator, operand(self)?));
        }
        Ok(chain)
    }

    fn sum(&mut self) -> Parsed {
        let start = self.scan.here();
        let chain = self.chain([("+", Operator::Add), ("-", Operator::Subtract)], Self::product)?;
        chain.simple().or_else(|Chain { first, rest }| {
            let mut parts = vec![self.amount(first, start)?];
            for (operator, part) in rest {
                parts.push(match operator {
                    Operator::Add => self.amount(part, start)?,
                    _ => apply(Expr::Constant(0), operator, self.number(part, start)?),
                });
            }
            Ok((Expr::Sum(self.scan.since(start).into(), parts), Type::Amount))
        })
    }

    fn product(&mut self) -> Parsed {
        let start = self.scan.here();
        let chain = self.chain([("*", Operator::Multiply), ("/", Operator::Divide)], Self::operand)?;
        chain.simple().or_else(|Chain { first, mut rest }| {
            rest.insert(0, (Operator::Multiply, first));
            let (factors, mut counted): (Vec<_>, Vec<_>) = rest.into_iter().partition(|part| part.1.1.is_known_early());
            let divides = factors.iter().chain(&counted).any(|(operator, _)| *operator == Operator::Divide);
            let Some((_, counted)) = counted.pop().filter(|_| counted.is_empty() && !divides) else {
                return Err(self.scan.error(start, "items can only be added up and multiplied by a number"));
            };
            let factors = factors.into_iter().map(|(operator, (factor, _))| (operator, factor)).collect();
            let factor = Expr::Chain(Expr::Constant(1).into(), factors);
            Ok((Expr::Scaled([factor, self.amount(counted, start)?].into()), Type::Amount))
        })
    }

    fn operand(&mut self) -> Parsed {
        let start = self.scan.here();
        if self.scan.sign("(") {
            let inner = self.expression()?;
            self.scan.expect(")").map(|()| inner)
        } else if self.scan.sign("-") {
            let operand = self.nested(Self::operand)?;
            Ok((apply(Expr::Constant(0), Operator::Subtract, self.number(operand, start)?), Type::Number))
        } else if self.scan.keyword("if") {
            self.conditional()
        } else if self.scan.sign("$") {
            self.option(start)
        } else {
            self.named(start)
        }
    }
}

struct Chain {
    first: Typed,
    rest: Vec<(Operator, Typed)>,
}

impl Chain {
    /// A lone operand, or arithmetic on plain numbers.
    fn simple(self) -> Result<Typed, Self> {
        if self.rest.is_empty() {
            Ok(self.first)
        } else if self.first.1.is_known_early() && self.rest.iter().all(|(_, (_, kind))| kind.is_known_early()) {
            let rest = self.rest.into_iter().map(|(operator, (expr, _))| (operator, expr)).collect();
            Ok((Expr::Chain(self.first.0.into(), rest), Type::Number))
        } else {
            Err(self)
        }
    }
}

pub(super) fn apply(left: Expr, operator: Operator, right: Expr) -> Expr {
    Expr::Chain(left.into(), vec![(operator, right)])
}

fn reaches(amount: Expr, needed: Expr) -> Expr {
    match (amount, needed) {
        (Expr::Item(item), Expr::Constant(needed)) => Expr::Rule(Rule::count(item, clamp(needed))),
        (Expr::Counter(counter), Expr::Constant(needed)) => Expr::Rule(counter.at_least(clamp(needed))),
        (amount, needed) => Expr::Reaches([amount, needed].into()),
    }
}
