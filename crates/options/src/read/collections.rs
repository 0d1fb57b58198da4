//! Sets, lists, dicts and counters, and the names in them.

use std::collections::BTreeSet;

use super::{Reading, is_truthy, plain_text};
use crate::problem::quoted;
use crate::yaml::{Node, Value};
use crate::{Counter, GameSchema, Keys, Names, Problem};

impl Keys {
    /// Every name that is allowed, without groups. Empty for [`Keys::Any`].
    pub fn names<'a>(&'a self, game: &'a GameSchema) -> Vec<&'a str> {
        match self {
            Self::Any => Vec::new(),
            Self::Listed(names) | Self::ListedAnyCase(names) => names.iter().map(String::as_str).collect(),
            Self::Items => game.items.all().iter().map(String::as_str).collect(),
            Self::Locations => game.locations.all().iter().map(String::as_str).collect(),
        }
    }

    fn table<'a>(&self, game: &'a GameSchema) -> Option<&'a Names> {
        match self {
            Self::Items => Some(&game.items),
            Self::Locations => Some(&game.locations),
            _ => None,
        }
    }

    /// The name as the game spells it.
    pub(super) fn find<'a>(&'a self, game: &'a GameSchema, name: &'a str) -> Option<&'a str> {
        match self {
            Self::Any => Some(name),
            Self::Listed(names) => names.iter().any(|known| known == name).then_some(name),
            Self::ListedAnyCase(names) => {
                let name = name.to_lowercase();
                names.iter().map(String::as_str).find(|known| known.to_lowercase() == name)
            }
            Self::Items | Self::Locations => self.table(game)?.all().contains(name).then_some(name),
        }
    }

    pub(super) fn unknown(&self, game: &GameSchema, node: &Node, takes_groups: bool) -> Problem {
        if let Some([(key, value)]) = node.as_map() {
            let joined = Node::from(format!("{}: {}", plain_text(key), plain_text(value)));
            return node.expected("a name").with_help(format!("a name with a colon needs quotes: {joined}"));
        }
        let Some(name) = node.as_name() else { return node.expected("a name") };
        if !takes_groups && let Some(members) = self.table(game).and_then(|table| table.group(&name)) {
            return node.error(format!("{} is a group, which cannot be used here", quoted(&name))).suggest("", members);
        }
        let what = match self {
            Self::Items => format!("an item of {}", game.name),
            Self::Locations => format!("a location of {}", game.name),
            _ => "one of the allowed names".to_owned(),
        };
        let groups = self.table(game).filter(|_| takes_groups).into_iter().flat_map(Names::group_names);
        node.error(format!("{} is not {what}", quoted(&name)))
            .suggest(&name, self.names(game).into_iter().chain(groups))
    }
}

impl Reading<'_> {
    /// One name that `keys` allows, as the game spells it.
    pub(super) fn name(&mut self, keys: &Keys, node: &Node) -> Option<String> {
        let game = self.schema;
        let found = node.as_name().and_then(|name| keys.find(game, &name).map(str::to_owned));
        if found.is_none() {
            self.note(|| keys.unknown(game, node, false));
        }
        found
    }

    /// Names that `keys` allows, with groups replaced by their members.
    pub(super) fn expand(&mut self, keys: &Keys, nodes: &[Node]) -> BTreeSet<String> {
        let game = self.schema;
        let (mut names, mut groups) = (BTreeSet::new(), BTreeSet::new());
        for node in nodes {
            let name = node.as_name();
            if let Some(members) = name.as_ref().and_then(|name| keys.table(game)?.group(name)) {
                if groups.insert(name) {
                    names.extend(members.iter().cloned());
                }
            } else if let Some(known) = name.as_ref().and_then(|name| keys.find(game, name)) {
                names.insert(known.to_owned());
            } else {
                self.note(|| keys.unknown(game, node, true));
            }
        }
        names
    }

    pub(super) fn set(&mut self, keys: &Keys, node: &Node) -> Result<BTreeSet<String>, Problem> {
        let form =
            node.as_str().map(str::to_lowercase).filter(|text| text.starts_with("random") && !text.contains(','));
        let Some(form) = form.filter(|_| !matches!(keys, Keys::Any)) else {
            let members = self.members(node);
            return Ok(self.expand(keys, &members));
        };
        let mut left = keys.names(self.schema);
        let count = self.dice.number(&form, 0, left.len() as i64).map_err(|problem| problem.at(node.span()))?;
        let drawn: Vec<Node> = (0..count).map(|_| left.swap_remove(self.dice.below(left.len())).into()).collect();
        Ok(self.expand(keys, &drawn))
    }

    pub(super) fn list(&mut self, keys: &Keys, node: &Node) -> Vec<Node> {
        let members = self.members(node);
        self.check_names(keys, members.iter());
        members
    }

    pub(super) fn dict(&mut self, keys: &Keys, node: &Node) -> Result<Vec<(Node, Node)>, Problem> {
        let entries = node.to_map()?;
        self.check_names(keys, entries.iter().map(|(key, _)| key));
        Ok(entries.to_vec())
    }

    pub(super) fn counter(&mut self, counter: &Counter, node: &Node) -> Result<Vec<(String, i64)>, Problem> {
        let example = |entry: &Node| {
            let key = entry.as_map().and_then(<[_]>::first).map_or(entry, |(key, _)| key);
            let name = key.as_name().unwrap_or("name".into());
            let without_count = name.rsplit_once(':').filter(|(_, count)| count.parse::<i64>().is_ok());
            format!("write {}", quoted(&format!("{}: 1", without_count.map_or(&*name, |(name, _)| name))))
        };
        let entries = match node.as_list() {
            Some([]) => &[],
            listed => node.to_map().map_err(|problem| {
                let first = listed.and_then(<[Node]>::first).unwrap_or(node);
                problem.with_help(example(first) + " on a line of its own, without `-`")
            })?,
        };
        let mut counts = Vec::new();
        for (key, value) in entries {
            let count = match *value.value() {
                Value::Bool(on) => Ok(on.into()),
                Value::Float(count) if count.fract() == 0.0 => Ok(count as i64),
                Value::Null => Err(key.error(format!("{} has no count", key.describe())).with_help(example(key))),
                _ => value.to_int().map_err(|problem| problem.about(&key.describe()).with_help(example(key))),
            };
            let count = self.keep(count);
            if count == Some(0) && matches!(counter.keys, Keys::Items) {
                continue;
            }
            let (Some(name), Some(count)) = (self.name(&counter.keys, key), count) else { continue };
            let allowed = count.min(counter.max.unwrap_or(i64::MAX)).max(counter.min.unwrap_or(i64::MIN));
            if count != allowed {
                let bound = if count < allowed { "at least" } else { "at most" };
                self.note(|| value.error(format!("the count of {} must be {bound} {allowed}", quoted(&name))));
            }
            counts.push((name, count));
        }
        Ok(counts)
    }

    fn check_names<'n>(&mut self, keys: &Keys, nodes: impl Iterator<Item = &'n Node>) {
        if !matches!(keys, Keys::Any) {
            nodes.for_each(|node| drop(self.name(keys, node)));
        }
    }

    /// A list's items, a mapping's keys, or the parts of `a, b, c`.
    fn members(&mut self, node: &Node) -> Vec<Node> {
        match node.value() {
            Value::Null => Vec::new(),
            Value::List(items) | Value::Set(items) => items.to_vec(),
            Value::Map(entries) => {
                if let Some((key, _)) = entries.iter().find(|(_, value)| !value.is_null() && !is_truthy(value)) {
                    self.note(|| {
                        key.warning(format!("this option takes no weights, so {} is included", key.describe()))
                            .with_help("write a list of only the names that you want")
                    });
                }
                entries.iter().map(|(key, _)| key.clone()).collect()
            }
            _ => {
                let text = node.as_name().unwrap_or_default();
                let parts = text.split(',').map(str::trim).filter(|part| !part.is_empty());
                parts.map(|part| Node::from(part).at(node.span().clone())).collect()
            }
        }
    }
}
