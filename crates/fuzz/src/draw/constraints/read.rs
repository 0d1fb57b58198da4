//! An entry of `fuzz_constraints`, as it is written.

use tombolo_options::yaml::Node;
use tombolo_options::{GameSchema, Kind, Problem, Problems};

use super::{Constraint, Rule};
use crate::draw::meta::option_name;
use crate::draw::values::spelling;

/// The key that names each kind, then the others that it takes.
const KINDS: [&[&str]; 8] = [
    &["sum_cap", "max_capacity"],
    &["if_selected", "option", "must_include", "must_exclude"],
    &["if_value", "option", "then", "then_exclude", "then_include"],
    &["mutually_exclusive", "option"],
    &["if_any_selected", "option", "requires_any"],
    &["max_count_of", "option"],
    &["max_remaining_from", "option", "max_capacity"],
    &["ensure_any", "option"],
];

#[derive(Clone, Copy)]
enum Holds {
    Anything,
    Number,
    Names,
}

impl Constraint {
    /// Nothing, after a warning, if it is about an option that the game does not have.
    pub fn read(entry: &Node, schema: &GameSchema, found: &mut Problems) -> Result<Option<Self>, Problem> {
        entry.to_map()?;
        let Some((keys, value)) = KINDS.iter().find_map(|keys| Some((*keys, entry.get(keys[0])?))) else {
            let kinds = KINDS.map(|keys| keys[0]).join(", ");
            return Err(entry
                .error("this constraint is of no known kind")
                .with_help(format!("give it one of {kinds}")));
        };
        found.extend(entry.unknown_keys(keys));
        let mut reader = Reader { entry, schema, found };
        let capacity = || entry.require("max_capacity")?.to_int();
        if keys[0] == "sum_cap" {
            let options = value.to_list()?.iter().filter_map(|key| reader.option(key, Holds::Number)).collect();
            return Ok(Some(Self::SumCap { options, capacity: capacity()? }));
        }
        let optional = |key| entry.get(key).map(one_or_many).unwrap_or_default();
        let (holds, rule) = match keys[0] {
            "if_selected" => {
                let (include, exclude) = (optional("must_include"), optional("must_exclude"));
                (Holds::Names, Some(Rule::IfSelected { name: value.clone(), include, exclude }))
            }
            "if_value" => (Holds::Anything, Some(reader.if_value(value)?)),
            "mutually_exclusive" => (Holds::Names, Some(Rule::Exclusive(one_or_many(value)))),
            "if_any_selected" => {
                let required = at_least_one(entry.require("requires_any")?)?;
                (Holds::Names, Some(Rule::RequiresAny { triggers: one_or_many(value), required }))
            }
            "max_count_of" => (Holds::Number, reader.option(value, Holds::Names).map(Rule::MaxCountOf)),
            "max_remaining_from" => {
                let (other, capacity) = (reader.option(value, Holds::Names), capacity()?);
                (Holds::Number, other.map(|other| Rule::MaxRemainingFrom { other, capacity }))
            }
            _ => (Holds::Names, Some(Rule::EnsureAny(at_least_one(value)?))),
        };
        Ok(reader.option(entry.require("option")?, holds).zip(rule).map(|(option, rule)| Self::On { option, rule }))
    }
}

struct Reader<'a> {
    entry: &'a Node,
    schema: &'a GameSchema,
    found: &'a mut Problems,
}

impl Reader<'_> {
    fn option(&mut self, key: &Node, holds: Holds) -> Option<String> {
        let name = option_name(key, self.schema, self.found)?;
        let wanted = match (holds, &self.schema.option(&name)?.kind) {
            (Holds::Number, kind) if !matches!(kind, Kind::Range(_)) => "a range",
            (Holds::Names, kind) if kind.is_weighted() => "a set, a list or a counter",
            _ => return Some(name),
        };
        self.found.push(key.error(format!("this constraint needs {wanted}, which `{name}` is not")));
        None
    }

    fn if_value(&mut self, value: &Node) -> Result<Rule, Problem> {
        let option = self.entry.require("option")?.as_str().and_then(|name| self.schema.option(name));
        let lists =
            |targets: Vec<(String, Node)>| targets.into_iter().map(|(name, it)| (name, one_or_many(&it))).collect();
        Ok(Rule::IfValue {
            value: option.map_or_else(|| value.clone(), |option| spelling(option, value)),
            set: self.targets("then", Holds::Anything)?,
            exclude: lists(self.targets("then_exclude", Holds::Names)?),
            include: lists(self.targets("then_include", Holds::Names)?),
        })
    }

    fn targets(&mut self, key: &str, holds: Holds) -> Result<Vec<(String, Node)>, Problem> {
        let entries = self.entry.get(key).map(Node::to_map).transpose()?.unwrap_or_default();
        Ok(entries.iter().filter_map(|(key, value)| Some((self.option(key, holds)?, value.clone()))).collect())
    }
}

fn one_or_many(node: &Node) -> Vec<Node> {
    node.to_list().unwrap_or(std::slice::from_ref(node)).to_vec()
}

fn at_least_one(node: &Node) -> Result<Vec<Node>, Problem> {
    Some(one_or_many(node)).filter(|names| !names.is_empty()).ok_or_else(|| node.error("this needs at least one name"))
}
