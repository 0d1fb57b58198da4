//! From what a file says about an option to its value.

mod bosses;
mod by_game;
mod collections;
mod item_links;
mod plando;
mod scalars;

use std::borrow::Cow;
use std::sync::Arc;
use std::vec;

pub use self::by_game::{Chosen, OptionReader, Verdict};
use crate::dice::Weights;
use crate::yaml::{Node, Value};
use crate::{Dice, GameSchema, Kind, OptionDef, OptionValue, Options, Plando, Problem, Problems};

/// One option's problems are reported up to this many, since each costs a search for a suggestion.
const MAX_PROBLEMS: usize = 100;
/// A game that reads its own options is asked about this many of one option's weighted values.
const MAX_ASKED: usize = 1000;

/// Reads the options of one slot.
pub(crate) struct Reader<'a> {
    pub schema: &'a Arc<GameSchema>,
    pub plando: Plando,
    pub dice: &'a mut Dice,
    pub problems: &'a mut Problems,
}

impl Reader<'_> {
    /// Rolls every option of a game's section; nothing if any has an error.
    pub fn options(&mut self, section: &Node) -> Option<Options> {
        let schema = self.schema;
        if let Some(game) = &schema.reader {
            return self.options_by_game(&**game, section);
        }
        let values: Vec<_> = schema.options().filter_map(|def| self.option(def, section.get(&def.name))).collect();
        (values.len() == schema.options().len()).then(|| Options::new(schema.clone(), values, None))
    }

    /// Rolls one option. Thorough dice read every value that has a weight.
    pub fn option(&mut self, def: &OptionDef, written: Option<&Node>) -> Option<OptionValue> {
        let (schema, chosen) = (self.schema, self.choose(def, written));
        if let Some(game) = &schema.reader {
            let picked: Vec<_> = chosen.take(MAX_ASKED).map(|node| (def, node)).collect();
            return self.ask(&**game, &picked, written.unwrap_or(&def.default))?.0.pop();
        }
        let (limit, mut value) = (self.problems.len() + MAX_PROBLEMS, None);
        for node in chosen {
            if self.problems.len() < limit {
                value = self.value(def, node.unwrap_or(&def.default));
            }
        }
        value
    }

    /// The value that the weights give, or for thorough dice all that they could. Nothing stands for the default.
    fn choose<'n>(&mut self, def: &OptionDef, written: Option<&'n Node>) -> vec::IntoIter<Option<&'n Node>> {
        let Some(written) = written.filter(|_| def.kind.is_weighted()) else { return vec![written].into_iter() };
        let Some(weights) = self.problems.keep(Weights::of(written).map_err(|problem| problem.about(&def.name))) else {
            return vec::IntoIter::default();
        };
        if weights.values().len() == 0 {
            let warning = written.warning("there are no values to pick from, so the default is used").about(&def.name);
            self.problems.push(warning.with_help("write the value that you want, or remove the option"));
        }
        if self.dice.is_thorough { weights.values().map(Some).collect() } else { vec![self.dice.pick(&weights)] }
            .into_iter()
    }

    fn value(&mut self, def: &OptionDef, node: &Node) -> Option<OptionValue> {
        let mut reading = Reading { schema: self.schema, plando: self.plando, dice: self.dice, found: Vec::new() };
        let result = reading.value(def, node).map_err(|problem| note_missing_space(problem, node));
        let value = reading.keep(result).filter(|_| !reading.found.iter().any(Problem::is_error));
        self.problems.extend(reading.found.into_iter().map(|problem| problem.about(&def.name)));
        value
    }
}

/// The reading of one value. A mistake that ends it is returned; the others are collected in `found`.
struct Reading<'a> {
    schema: &'a GameSchema,
    plando: Plando,
    dice: &'a mut Dice,
    found: Vec<Problem>,
}

impl Reading<'_> {
    fn value(&mut self, def: &OptionDef, node: &Node) -> Result<OptionValue, Problem> {
        if def.kind.is_weighted() && !node.is_null() && node.as_name().is_none() {
            return Err(node.expected("a single value"));
        }
        Ok(match &def.kind {
            Kind::Toggle => OptionValue::Toggle(self.toggle(node)?),
            Kind::Choice(choices) => self.choice(choices, node)?,
            Kind::TextChoice(choices) => {
                self.choice(choices, node).unwrap_or_else(|_| OptionValue::Text(plain_text(node).into_owned()))
            }
            Kind::Range(range) => OptionValue::Number(self.range(range, node, Some(&def.default))?),
            Kind::FreeText if node.is_null() && node.span().text().is_empty() => OptionValue::Text(String::new()),
            Kind::FreeText => OptionValue::Text(plain_text(node).into_owned()),
            Kind::Set(keys) => OptionValue::Set(self.set(keys, node)?),
            Kind::List(keys) => OptionValue::List(self.list(keys, node)),
            Kind::Dict(keys) => OptionValue::Dict(self.dict(keys, node)?),
            Kind::Counter(counter) => OptionValue::Counter(self.counter(counter, node)?),
            Kind::PlandoBosses(bosses) => self.bosses(bosses, node, &def.default)?,
            Kind::PlandoConnections(known) => OptionValue::PlandoConnections(self.connections(known, node)?),
            Kind::PlandoTexts(places) => OptionValue::PlandoTexts(self.texts(places, node)?),
            Kind::PlandoItems => OptionValue::PlandoItems(self.plando_items(node)?),
            Kind::ItemLinks => OptionValue::ItemLinks(self.item_links(node)?),
            Kind::Removed if node.is_null() || node.as_str() == Some("") => OptionValue::Text(String::new()),
            Kind::Removed => return Err(node.error("the game no longer has this option").with_help("remove it")),
        })
    }

    fn keep<T>(&mut self, result: Result<T, Problem>) -> Option<T> {
        result.map_err(|problem| self.note(|| problem)).ok()
    }

    fn note(&mut self, problem: impl FnOnce() -> Problem) {
        // Warnings must not crowd out the error that decides the outcome.
        if self.found.len() < MAX_PROBLEMS {
            self.found.push(problem());
        } else if !self.found.last().is_some_and(Problem::is_error) {
            self.found.extend(Some(problem()).filter(Problem::is_error));
        }
    }

    /// Whether the host allows this kind of plando; a warning if not.
    fn allows(&mut self, kind: Plando, node: &Node) -> bool {
        let is_allowed = self.plando.contains(kind);
        if !is_allowed {
            self.note(|| {
                node.warning(format!("plando of {kind} is turned off, so these placements are ignored"))
                    .with_help(format!("the host can allow it with `--plando \"{}\"`", Plando::default() | kind))
            });
        }
        is_allowed
    }
}

/// YAML reads `high:50` as one word, so its author gets an error about something that they did not mean.
fn note_missing_space(problem: Problem, node: &Node) -> Problem {
    let text = node.as_str().unwrap_or_default();
    match text.split_once(':') {
        Some((key, rest)) if rest.starts_with(|c: char| c.is_ascii_digit()) && key.len() < 100 => {
            let number = rest.split(|c: char| !c.is_ascii_digit()).next().unwrap_or_default();
            problem.with_help(format!("put a space after each colon, as in `{key}: {number:.20}`"))
        }
        _ => problem,
    }
}

/// A value as the text that Archipelago's option classes see: an unquoted `yes` has become `True`.
pub(crate) fn plain_text(node: &Node) -> Cow<'_, str> {
    match node.value() {
        Value::Null => "None".into(),
        Value::Bool(true) => "True".into(),
        Value::Bool(false) => "False".into(),
        Value::Text(text) => Cow::Borrowed(text),
        _ => node.to_string().into(),
    }
}

/// Whether a value is anything but null, false, zero or empty.
pub(crate) fn is_truthy(node: &Node) -> bool {
    match node.value() {
        Value::Null => false,
        Value::Bool(on) => *on,
        Value::Int(number) => *number != 0,
        Value::Float(number) => *number != 0.0,
        Value::Text(text) => !text.is_empty(),
        Value::List(items) | Value::Set(items) => !items.is_empty(),
        Value::Map(entries) => !entries.is_empty(),
    }
}

/// The name of a slot or an item link as clients will show it.
pub(crate) fn cut_name(name: &str) -> &str {
    let name = name.trim();
    name[..name.char_indices().nth(16).map_or(name.len(), |(end, _)| end)].trim_end()
}

/// A list's items, or a single value as a list of one.
fn one_or_many(node: &Node) -> &[Node] {
    node.to_list().unwrap_or(std::slice::from_ref(node))
}
