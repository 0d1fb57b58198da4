//! The `requires` language. Each distinct one is read once; only those that depend on a slot are lowered again.

mod atom;
mod functions;
mod group;
mod scan;
mod vocabulary;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use tombolo_logic::Rule;
use tombolo_options::yaml::Node;
use tombolo_options::{Problem, Problems};

use self::atom::Atom;
pub(super) use self::atom::Slot;
use self::group::{Expr, Reading};
use self::scan::{Scanner, Token};
pub(super) use self::vocabulary::Vocabulary;
use super::fields::{self, quoted};
use super::release::Release;

/// The position of a `requires` among a game's distinct ones.
#[derive(Clone, Copy)]
pub(super) struct RequiresIdx(pub usize);

impl RequiresIdx {
    /// That of a place without one.
    pub const NOTHING: Self = Self(0);
}

/// A game's distinct `requires` as they are written, each at the first place that has it.
pub(super) struct Written(IndexSet<Node, FxBuildHasher>);

impl Default for Written {
    fn default() -> Self {
        Self([Node::null()].into_iter().collect())
    }
}

impl Written {
    pub fn add(&mut self, requires: Option<&Node>) -> RequiresIdx {
        requires.map_or(RequiresIdx::NOTHING, |node| RequiresIdx(self.0.insert_full(node.clone()).0))
    }

    /// Reads them all. Calls of the game's own functions are reported in `python`, and all else in `problems`.
    pub fn parse(&self, words: &Vocabulary, problems: &mut Problems, python: &mut Problems) -> Vec<Requires> {
        let parse = |node| {
            let parsed = Requires::parse(Scanner::new(words, node, problems, python));
            problems.keep(parsed).unwrap_or(Requires::Fixed(Rule::Never))
        };
        self.0.iter().map(parse).collect()
    }
}

/// A `requires`, ready to become a rule.
pub(super) enum Requires {
    /// The same for every slot.
    Fixed(Rule),
    /// It depends on a slot's options, items or locations.
    Varying(Expr, Vec<Atom>),
}

impl Requires {
    pub fn lower(&self, slot: &Slot) -> Rule {
        match self {
            Self::Fixed(rule) => rule.clone(),
            Self::Varying(expr, atoms) => expr.lower(&|atom| atoms[atom].lower(slot)),
        }
    }

    fn parse(mut scanner: Scanner) -> Result<Self, Problem> {
        let expr = match (scanner.node.as_str(), scanner.node.as_list()) {
            _ if !fields::is_truthy(scanner.node) => return Ok(Self::Fixed(Rule::Always)),
            (Some(text), _) => parse_text(&mut scanner, text)?,
            (_, Some(entries)) => parse_list(&mut scanner, entries)?,
            _ => return Err(fields::expected(scanner.node, "text such as \"|Key| and |Lamp|\"")),
        };
        let atoms: Vec<_> = scanner.atoms.into_iter().collect();
        if expr.negates(&|atom| !atoms[atom].is_settled_by_options()) {
            return Err(scan::negation(scanner.node));
        }
        Ok(match atoms.iter().map(Atom::fixed).collect::<Option<Vec<_>>>() {
            Some(rules) => Self::Fixed(expr.lower(&|atom| rules[atom].clone())),
            None => Self::Varying(expr, atoms),
        })
    }
}

/// Reads text as the game's release does, and warns where another reading would come out differently.
fn parse_text(scanner: &mut Scanner, text: &str) -> Result<Expr, Problem> {
    let tokens = scanner.scan(text)?;
    let node = scanner.node;
    let read = |tokens: &[Token], reading| {
        group::parse(tokens, reading).map_err(|mistake| node.error(format!("{mistake} in {}", quoted(text))))
    };
    let from_left = read(&tokens, Reading::FromLeft)?;
    if scanner.is_always_read_from_left || !(tokens.contains(&Token::And) && tokens.contains(&Token::Or)) {
        return Ok(from_left);
    }
    let from_right = read(&tokens, Reading::FromRight)?;
    let is_newest = scanner.words.release.contains(Release::GROUPS_FROM_RIGHT);
    if !from_left.means_the_same(&from_right, &scanner.atoms) {
        let side = if is_newest { "right: `a and (b or c)`" } else { "left: `(a and b) or c`" };
        let message = format!("Manual's releases disagree on `and` beside `or` without brackets in {}", quoted(text));
        let help = format!("add brackets to say what is meant; in this game, `a and b or c` groups from the {side}");
        scanner.problems.push(node.warning(message).with_help(help));
    }
    if !is_newest {
        return Ok(from_left);
    }
    // That release also loses brackets within brackets. Asking for both readings keeps the author's word and agrees
    // with the trackers that run its code.
    let flattened = read(&group::without_inner_brackets(&tokens), Reading::FromRight)?;
    if flattened.means_the_same(&from_right, &scanner.atoms) {
        return Ok(from_right);
    }
    let message = format!("this game's release of Manual ignores the inner brackets in {}", quoted(text));
    let help = "both readings are required here; to leave only yours, move the inner part to an event";
    scanner.problems.push(node.warning(message).with_help(help));
    Ok(Expr::All(vec![from_right, flattened]))
}

/// The old form: all the plain entries, or all the entries of any one inner list.
fn parse_list(scanner: &mut Scanner, entries: &[Node]) -> Result<Expr, Problem> {
    let mut item = |node: &Node| {
        let atom = scanner.item(fields::text(node)?.trim_matches('|'), false)?;
        Ok::<_, Problem>(Expr::Atom(scanner.intern(atom)))
    };
    let (mut plain, mut ways) = (Vec::new(), Vec::new());
    for entry in entries {
        match entry.get("or").unwrap_or(entry).as_list() {
            Some(names) => ways.push(Expr::All(names.iter().map(&mut item).collect::<Result<_, _>>()?)),
            None => plain.push(item(entry)?),
        }
    }
    if plain.is_empty() {
        let warning = scanner.node.warning("this always holds, because Manual needs none of a list's inner lists");
        scanner.problems.push(warning.with_help("write it as text, such as \"|Key| or |Lamp|\""));
    }
    ways.push(Expr::All(plain));
    Ok(Expr::Any(ways))
}
