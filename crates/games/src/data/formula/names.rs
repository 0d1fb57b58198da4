//! What the names, options and functions in an expression stand for.

use std::cell::RefCell;

use indexmap::{IndexMap, IndexSet};
use tombolo_logic::{Counter, Name, Rule};
use tombolo_options::{GameSchema, Keys, Kind, OptionDef, Problem};

use super::parse::{COMPARISONS, Parsed, Parser, Typed, apply};
use super::scan::is_number;
use super::{Expr, Operator, Type, boss_rule};

const FUNCTIONS: [&str; 13] =
    ["has", "any", "all", "count", "distinct", "region", "entrance", "location", "beat", "boss", "min", "max", "size"];

/// Everything that a game's expressions may name.
pub(in crate::data) struct Scope {
    pub schema: GameSchema,
    /// Items, events, rules, counters and numbers share one set of names.
    pub names: IndexMap<Name, Meaning>,
    /// Of items and events.
    pub groups: IndexMap<Name, Vec<Name>>,
    pub regions: IndexSet<Name>,
    pub entrances: IndexSet<Name>,
    pub locations: IndexSet<Name>,
    pub arenas: IndexSet<Name>,
    pub bosses: IndexSet<Name>,
    /// How many numbers and counters have been read. Each may use only earlier ones, which rules out circles.
    pub ready: (usize, usize),
    /// The items that expressions have asked for by name.
    pub needed: RefCell<IndexSet<Name>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::data) enum Meaning {
    Item,
    Event,
    Rule,
    Counter(usize),
    Number(usize),
}

impl Scope {
    pub fn new() -> Self {
        Self {
            schema: GameSchema::new(""),
            names: IndexMap::new(),
            groups: IndexMap::new(),
            regions: IndexSet::new(),
            entrances: IndexSet::new(),
            locations: IndexSet::new(),
            arenas: IndexSet::new(),
            bosses: IndexSet::new(),
            ready: (0, 0),
            needed: RefCell::default(),
        }
    }
}

impl<'a> Parser<'a> {
    /// A number, a function, `name in $option`, or a name.
    pub(super) fn named(&mut self, start: usize) -> Parsed {
        let is_bare = !self.scan.rest().starts_with('"');
        let name = self.scan.name()?;
        if self.scan.keyword("in") {
            self.scan.expect("$")?;
            let option = self.collection(start)?;
            self.check_key(option, name, start);
            return Ok((Expr::Contains(option.name.as_str().into(), name.to_owned()), Type::Flag));
        }
        match name {
            _ if !is_bare => Ok(self.meaning(name, start)),
            "always" | "true" => Ok((Expr::Constant(1), Type::Flag)),
            "never" | "false" => Ok((Expr::Constant(0), Type::Flag)),
            _ if is_number(name) => match name.parse() {
                Ok(number) => Ok((Expr::Constant(number), Type::Number)),
                Err(_) => Err(self.scan.error(start, "this number is too large")),
            },
            _ if self.scan.sign("(") => self.function(name, start),
            _ => Ok(self.meaning(name, start)),
        }
    }

    fn meaning(&mut self, name: &str, start: usize) -> Typed {
        let scope = self.scope;
        let problem = match scope.names.get_key_value(name) {
            Some((name, Meaning::Item | Meaning::Event)) => {
                scope.needed.borrow_mut().insert(name.clone());
                return (Expr::Item(name.clone()), Type::Amount);
            }
            Some((name, Meaning::Rule)) => return (Expr::Rule(Rule::Named(name.clone())), Type::Rule),
            Some((_, &Meaning::Number(at))) if at < scope.ready.0 => return (Expr::NamedNumber(at), Type::Number),
            Some((_, &Meaning::Counter(at))) if at < scope.ready.1 => return (Expr::NamedCounter(at), Type::Amount),
            Some(_) => {
                let problem = self.scan.error(start, format!("`{name}` is not defined yet"));
                problem.with_help("a number or counter can use only those written above it")
            }
            None => self.unknown(name, start),
        };
        self.problems.push(problem);
        // A flag fits anywhere, so it causes no further errors.
        (Expr::Constant(0), Type::Flag)
    }

    fn unknown(&self, name: &str, start: usize) -> Problem {
        let scope = self.scope;
        let problem = self.scan.error(start, format!("`{name}` is not an item, event, rule, counter or number"));
        let places = [("region", &scope.regions), ("location", &scope.locations), ("entrance", &scope.entrances)];
        let is_longer = |known: &&Name| known.contains(name) && self.scan.has_at(start, known);
        if scope.schema.option(name).is_some() {
            problem.with_help(format!("for the option, write `${name}`"))
        } else if scope.groups.contains_key(name) {
            problem.with_help(format!("for the group, write `any({name})`, `all({name})` or `count({name}) >= 2`"))
        } else if let Some((function, _)) = places.iter().find(|(_, names)| names.contains(name)) {
            problem.with_help(format!("to ask whether it can be reached, write `{function}({name})`"))
        } else if let Some(whole) = scope.names.keys().find(is_longer) {
            problem.with_help(format!("a name that holds signs or keywords is written `has({whole})`"))
        } else if name.split(' ').any(|word| matches!(word, "AND" | "OR" | "NOT")) {
            problem.with_help("`and`, `or` and `not` are written in lower case")
        } else {
            problem.suggest(name, scope.names.keys())
        }
    }

    /// After `name(`.
    fn function(&mut self, name: &str, start: usize) -> Parsed {
        let scope = self.scope;
        match name {
            "has" => {
                let (start, name) = (self.scan.here(), self.scan.enclosed()?);
                Ok(self.meaning(name, start))
            }
            "any" | "all" | "count" | "distinct" => self.group(name),
            "region" => self.place("region", &scope.regions, Rule::Region),
            "entrance" => self.place("entrance", &scope.entrances, Rule::Entrance),
            "location" => self.place("location", &scope.locations, Rule::Location),
            "beat" => {
                let (_, arena) = self.one_of("arena", &scope.arenas, Self::enclosed)?;
                Ok((Expr::Rule(Rule::Named(boss_rule(&arena))), Type::Rule))
            }
            "boss" => {
                let (arena, _) = self.one_of("arena", &scope.arenas, Self::enclosed)?;
                let operator = self.equality()?;
                let (boss, _) = self.one_of("boss", &scope.bosses, |parser| parser.scan.name())?;
                Ok((apply(Expr::BossIs(arena, boss), operator, Expr::Constant(1)), Type::Flag))
            }
            "size" => {
                self.scan.expect("$")?;
                let option = self.collection(start)?;
                self.scan.expect(")").map(|()| (Expr::Size(option.name.as_str().into()), Type::Number))
            }
            "min" => self.extreme(Operator::Min, start),
            "max" => self.extreme(Operator::Max, start),
            _ => {
                let problem = self.scan.error(start, format!("`{name}` is not a function"));
                match scope.names.keys().find(|known| known.contains('(') && self.scan.has_at(start, known)) {
                    Some(whole) => Err(problem.with_help(format!("a name with brackets is written `has({whole})`"))),
                    None => Err(problem.suggest(name, FUNCTIONS)),
                }
            }
        }
    }

    fn enclosed(&mut self) -> Result<&'a str, Problem> {
        self.scan.enclosed()
    }

    fn equality(&mut self) -> Result<Operator, Problem> {
        let found = COMPARISONS[..2].iter().find(|(sign, _)| self.scan.sign(sign));
        found.map(|&(_, operator)| operator).ok_or_else(|| self.scan.unexpected("`==` or `!=`"))
    }

    /// Takes a name, and finds it among `known`.
    fn one_of(
        &mut self,
        what: &str,
        known: &IndexSet<Name>,
        take: fn(&mut Self) -> Result<&'a str, Problem>,
    ) -> Result<(usize, Name), Problem> {
        let (start, name) = (self.scan.here(), take(self)?);
        Ok(known.get_full(name).map(|(position, name)| (position, name.clone())).unwrap_or_else(|| {
            self.problems.push(self.scan.error(start, format!("there is no {what} `{name}`")).suggest(name, known));
            (0, name.into())
        }))
    }

    fn place(&mut self, what: &str, known: &IndexSet<Name>, rule: fn(Name) -> Rule) -> Parsed {
        Ok((Expr::Place(rule(self.one_of(what, known, Self::enclosed)?.1)), Type::Rule))
    }

    fn group(&mut self, function: &str) -> Parsed {
        let (start, name, groups) = (self.scan.here(), self.scan.enclosed()?, &self.scope.groups);
        let members = groups.get(name).cloned().unwrap_or_else(|| {
            let problem = self.scan.error(start, format!("there is no item group `{name}`"));
            self.problems.push(problem.suggest(name, groups.keys()));
            Vec::new()
        });
        Ok(match function {
            "any" => (Expr::Rule(Rule::any(members.into_iter().map(Rule::has))), Type::Rule),
            "all" => (Expr::Rule(Rule::all(members.into_iter().map(Rule::has))), Type::Rule),
            "count" => (Expr::Counter(Counter::total(name, members)), Type::Amount),
            _ => (Expr::Counter(Counter::distinct(format!("different {name}"), members)), Type::Amount),
        })
    }

    fn extreme(&mut self, operator: Operator, start: usize) -> Parsed {
        let mut parts = self.arguments()?.into_iter();
        let first = parts.next().unwrap_or((Expr::Constant(0), Type::Number));
        let rest = parts.map(|part| Ok((operator, self.number(part, start)?))).collect::<Result<Vec<_>, Problem>>()?;
        match first {
            (Expr::Item(item), _) if operator == Operator::Min => {
                let cap = Expr::Chain(Expr::Constant(i64::MAX).into(), rest);
                Ok((Expr::Capped(item, cap.into()), Type::Amount))
            }
            first => Ok((Expr::Chain(self.number(first, start)?.into(), rest), Type::Number)),
        }
    }

    /// After `$`.
    fn option_def(&mut self, start: usize) -> Result<&'a OptionDef, Problem> {
        let (name, schema) = (self.scan.identifier(), &self.scope.schema);
        schema.option(name).ok_or_else(|| {
            let problem = self.scan.error(start, format!("there is no option `{name}`"));
            problem.suggest(name, schema.options().map(|option| &option.name))
        })
    }

    fn collection(&mut self, start: usize) -> Result<&'a OptionDef, Problem> {
        let option = self.option_def(start)?;
        let message = || format!("`{}` is not a set, list, dict or counter", option.name);
        keys(option).map(|_| option).ok_or_else(|| self.scan.error(start, message()))
    }

    fn check_key(&mut self, option: &OptionDef, key: &str, start: usize) {
        let schema = &self.scope.schema;
        let known: Vec<&String> = match keys(option) {
            Some(Keys::Listed(names)) => names.iter().collect(),
            Some(Keys::Items) => schema.items.all().iter().collect(),
            Some(Keys::Locations) => schema.locations.all().iter().collect(),
            _ => return,
        };
        if !known.iter().any(|name| *name == key) {
            let problem = self.scan.error(start, format!("`{}` cannot hold `{key}`", option.name));
            self.problems.push(problem.suggest(key, known));
        }
    }

    /// After `$`: an option's value, one of its entries, or a comparison with one of its names.
    pub(super) fn option(&mut self, start: usize) -> Parsed {
        let option = self.option_def(start)?;
        let name: Name = option.name.as_str().into();
        match &option.kind {
            _ if keys(option).is_some() && self.scan.sign("(") => {
                let key = self.scan.enclosed()?;
                self.check_key(option, key, start);
                Ok((Expr::Entry(name, key.to_owned()), Type::Number))
            }
            Kind::FreeText | Kind::TextChoice(_) if let Ok(operator) = self.equality() => {
                let text = self.scan.name()?;
                let choice = option.kind.choices().and_then(|choices| choices.name(choices.number(text)?));
                let is_text = Expr::TextIs(name, choice.unwrap_or(text).to_owned());
                Ok((apply(is_text, operator, Expr::Constant(1)), Type::Flag))
            }
            Kind::Choice(choices) => {
                let Some(operator) = self.comparator() else { return Ok((Expr::Option(name), Type::Number)) };
                let (start, choice) = (self.scan.here(), self.scan.name()?);
                let number = choices.number(choice).or(choice.parse().ok()).unwrap_or_else(|| {
                    let problem = self.scan.error(start, format!("`{choice}` is not a choice of `{name}`"));
                    self.problems.push(problem.suggest(choice, choices.values.iter().map(|(name, _)| name)));
                    0
                });
                Ok((apply(Expr::Option(name), operator, Expr::Constant(number)), Type::Flag))
            }
            Kind::Range(range) => {
                let before = self.scan.clone();
                if let (Some(operator), words) = (self.comparator(), self.scan.words())
                    && let Some(&(_, number)) = range.names.iter().find(|(known, _)| *known == words.to_lowercase())
                {
                    return Ok((apply(Expr::Option(name), operator, Expr::Constant(number)), Type::Flag));
                }
                self.scan = before;
                Ok((Expr::Option(name), Type::Number))
            }
            _ => Ok((Expr::Option(name), Type::Flag)),
        }
    }
}

fn keys(option: &OptionDef) -> Option<&Keys> {
    match &option.kind {
        Kind::Set(keys) | Kind::List(keys) | Kind::Dict(keys) => Some(keys),
        Kind::Counter(counter) => Some(&counter.keys),
        _ => None,
    }
}
