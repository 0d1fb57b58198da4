//! From the text of a `requires` to tokens.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use tombolo_logic::{ItemIdx, Rule};
use tombolo_options::yaml::Node;
use tombolo_options::{Problem, Problems};

use super::Vocabulary;
use super::atom::{Amount, Atom, Subject};
use crate::manual::fields::{self, quoted};
use crate::manual::release::Release;

pub(super) type Atoms = IndexSet<Atom, FxBuildHasher>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Token {
    /// The position of a condition among the scanner's atoms.
    Atom(usize),
    And,
    Or,
    Not,
    Open,
    Close,
}

pub(super) struct Scanner<'a> {
    pub words: &'a Vocabulary<'a>,
    /// The whole `requires`.
    pub node: &'a Node,
    pub problems: &'a mut Problems,
    /// Where calls of the game's own functions are reported.
    pub python: &'a mut Problems,
    pub atoms: Atoms,
    /// It uses something for which even the newest release goes back to grouping from the left.
    pub is_always_read_from_left: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(words: &'a Vocabulary, node: &'a Node, problems: &'a mut Problems, python: &'a mut Problems) -> Self {
        Self { words, node, problems, python, atoms: Atoms::default(), is_always_read_from_left: false }
    }

    pub fn intern(&mut self, atom: Atom) -> usize {
        self.atoms.insert_full(atom).0
    }

    /// A slip that old releases pass over. A game that is built on one of those gets only a warning.
    pub fn slip(&mut self, problem: Problem) -> Result<(), Problem> {
        if self.words.release.contains(Release::STRICT_REQUIRES) {
            return Err(problem);
        }
        self.problems.push(problem.into_warning());
        Ok(())
    }

    pub fn scan(&mut self, text: &str) -> Result<Vec<Token>, Problem> {
        let mut tokens = Vec::new();
        // `OptAll` pastes its text into the whole, without brackets around it.
        let mut open_opt_alls = 0_usize;
        let mut rest = text.trim_start();
        while let Some(first) = rest.chars().next() {
            let after = &rest[first.len_utf8()..];
            rest = match first {
                '|' => {
                    let (inner, after) =
                        after.split_once('|').filter(|(inner, _)| !inner.is_empty()).ok_or_else(|| {
                            let problem = self.node.error(format!("a `|` has no partner at {}", quoted(rest)));
                            problem.with_help("write each item as `|Name|`, and join items with `and` and `or`")
                        })?;
                    let atom = self.item(inner, open_opt_alls > 0)?;
                    tokens.push(Token::Atom(self.intern(atom)));
                    after
                }
                '{' if let Some(after) = after.strip_prefix("OptAll(").filter(|_| !self.is_own("OptAll")) => {
                    (open_opt_alls, self.is_always_read_from_left) = (open_opt_alls + 1, true);
                    if after.trim_start().starts_with(")}") {
                        tokens.push(Token::Atom(self.intern(Atom::Fixed(Rule::Always))));
                    }
                    after
                }
                ')' if let Some(after) = after.strip_prefix('}').filter(|_| open_opt_alls > 0) => {
                    open_opt_alls -= 1;
                    after
                }
                '{' => {
                    let (name, arguments, after) = split_call(after).ok_or_else(|| self.faulty_call(rest))?;
                    let atom = self.call(name, arguments)?;
                    tokens.push(Token::Atom(self.intern(atom)));
                    after
                }
                _ => {
                    let length = rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(rest.len()).max(first.len_utf8());
                    tokens.extend(self.word(&rest[..length], rest)?);
                    &rest[length..]
                }
            }
            .trim_start();
        }
        if open_opt_alls > 0 {
            return Err(self.faulty_call(text));
        }
        let count = |bracket| tokens.iter().filter(|token| **token == bracket).count();
        if let unclosed @ 1.. = count(Token::Open).saturating_sub(count(Token::Close)) {
            self.slip(self.node.error(format!("a `(` is never closed in {}", quoted(text))).with_help("add a `)`"))?;
            tokens.resize(tokens.len() + unclosed, Token::Close);
        }
        Ok(tokens)
    }

    fn word(&mut self, word: &str, rest: &str) -> Result<Option<Token>, Problem> {
        self.is_always_read_from_left |= matches!(word, "!" | "0" | "1");
        Ok(Some(match word {
            "(" => Token::Open,
            ")" => Token::Close,
            "!" => Token::Not,
            "0" | "1" => Token::Atom(self.intern(Atom::Fixed((word == "1").into()))),
            _ if word == "&" || word.eq_ignore_ascii_case("and") => Token::And,
            _ if word.eq_ignore_ascii_case("or") => Token::Or,
            _ if word.eq_ignore_ascii_case("not") => return Err(negation(self.node)),
            _ => {
                let problem = self.node.error(format!("{} means nothing at {}", quoted(word), quoted(rest)));
                let problem =
                    problem.with_help("write items as `|Name|` and functions as `{Name(…)}`, joined by `and` or `or`");
                // Old releases drop what they do not know, but read any 0 or 1 in it as a value.
                return if word.contains(['0', '1']) { Err(problem) } else { self.slip(problem).map(|()| None) };
            }
        }))
    }

    fn faulty_call(&self, text: &str) -> Problem {
        self.node.error(format!("expected a function at {}", quoted(text))).with_help("write it as `{Name(arguments)}`")
    }

    /// Reads what stands between two `|`.
    pub fn item(&mut self, text: &str, is_optional: bool) -> Result<Atom, Problem> {
        // Manual pastes a function's result anywhere, so one of the game's own may supply a name or an amount.
        let inner_call = text.split_once('{').and_then(|(_, call)| split_call(call));
        if let Some((function, arguments, _)) = inner_call.filter(|(function, ..)| self.is_own(function)) {
            return self.call(function, arguments);
        }
        let counted = text.rsplit_once(':').and_then(|(name, amount)| Some((name, Amount::parse(amount)?)));
        let is_whole_name = |name: &str| self.find(name).is_none() && self.find(text).is_some();
        let (name, amount) = counted.filter(|(name, _)| !is_whole_name(name)).unwrap_or((text, Amount::Exactly(1)));
        let amount = match amount {
            Amount::Half if !self.words.release.contains(Release::COUNTS_POOL) => Amount::HalfRoundedUp,
            amount => amount,
        };
        self.have(name, amount, is_optional)
    }

    /// The condition that a slot has an amount of an item, an event, or with `@` a category.
    pub fn have(&mut self, name: &str, amount: Amount, is_optional: bool) -> Result<Atom, Problem> {
        let Some(subject) = self.find(name) else { return self.missing(name) };
        if let Subject::One(name, kind) = &subject
            && !self.words.things[kind.get()]
            && matches!(amount, Amount::Exactly(1..))
        {
            let problem = self.node.warning(format!("{} is required here, but it is not progression", quoted(name)));
            self.problems
                .push(problem.with_help("only progression counts in logic: give the item \"progression\": true"));
        }
        Ok(match amount {
            Amount::Exactly(count) if !is_optional => Atom::Fixed(subject.at_least(count)),
            amount => Atom::Have { subject, amount, is_optional },
        })
    }

    fn find(&self, name: &str) -> Option<Subject> {
        let exactly = |name: &str| match name.strip_prefix('@') {
            Some(category) => self.words.categories.get(category).cloned().map(Subject::Category),
            None => {
                self.words.things.get_full(name).map(|(kind, name, _)| Subject::One(name.clone(), ItemIdx::new(kind)))
            }
        };
        exactly(name).or_else(|| exactly(name.trim().trim_start_matches('$')))
    }

    fn missing(&mut self, name: &str) -> Result<Atom, Problem> {
        if let Some((_, amount)) = name.rsplit_once(':').filter(|(name, _)| self.find(name).is_some()) {
            let problem = self.node.error(format!("{} is not an amount, in {}", quoted(amount), quoted(name)));
            return Err(problem.with_help("write a whole number, a percentage, `half` or `all`"));
        }
        let Some(category) = name.strip_prefix('@') else {
            let problem = fields::unknown(self.node, "item or event", name, self.words.things.keys());
            let is_category = self.words.categories.contains_key(name);
            return Err(if is_category {
                problem.with_help(format!("for the category, write `|@{name}|`"))
            } else {
                problem
            });
        };
        self.slip(fields::unknown(self.node, "item category", category, self.words.categories.keys()))?;
        Ok(Atom::Fixed(Rule::Never))
    }
}

/// Splits `Name(arguments)}rest` in three.
fn split_call(text: &str) -> Option<(&str, &str, &str)> {
    let (name, rest) = text.split_once('(')?;
    let (arguments, rest) = rest.split_once(")}")?;
    (!name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_')).then_some((name, arguments, rest))
}

/// The error that a rule asks for the absence of something.
pub(super) fn negation(node: &Node) -> Problem {
    node.error(format!("{} needs \"not\", which rules do not have", quoted(node.as_str().unwrap_or_default())))
        .with_help("finding an item must never close a way; to ask that an option is off, use `{YamlDisabled(option)}`")
}
