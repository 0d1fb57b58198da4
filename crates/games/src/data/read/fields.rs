//! The shapes that recur throughout the format.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use tombolo_logic::Name;
use tombolo_options::Problem;
use tombolo_options::yaml::Node;

use super::Reader;
use crate::data::definition::{Cases, Label};
use crate::data::formula::{Formula, Type};

/// A name, and what is written under it.
#[derive(Clone)]
pub(super) struct Entry {
    pub label: Label,
    pub body: Node,
}

pub(super) fn label(node: &Node) -> Result<Label, Problem> {
    let name = node.as_name().ok_or_else(|| node.expected("a name"))?;
    if name.trim().is_empty() || name.contains(char::is_control) {
        return Err(node.error("a name must be one line of visible text"));
    }
    Ok(Label { name: name.trim().into(), span: node.span().clone() })
}

impl Label {
    pub(super) fn error(&self, message: impl AsRef<str>) -> Problem {
        Problem::error(message).at(&self.span)
    }

    /// Its position among the names that it may be.
    pub(super) fn among(&self, what: &str, known: &IndexSet<Name>) -> Result<usize, Problem> {
        let unknown = || self.error(format!("there is no {what} `{}`", self.name)).suggest(&self.name, known);
        known.get_index_of(&self.name).ok_or_else(unknown)
    }
}

/// Names that may each be defined once.
#[derive(Default)]
pub(super) struct Taken(FxHashMap<Name, Label>);

impl Taken {
    pub fn take(&mut self, label: &Label) -> Result<(), Problem> {
        if let Some(first) = self.0.get(&label.name) {
            let problem = label.error(format!("`{}` is already defined at {}", label.name, first.span));
            return Err(problem.with_help("give one of them another name"));
        }
        self.0.insert(label.name.clone(), label.clone());
        Ok(())
    }
}

impl Reader {
    /// A section's entries from every file, in order.
    pub(super) fn section(&mut self, key: &str) -> Vec<Entry> {
        let parts: Vec<_> = self.documents.iter().filter_map(|document| document.get(key).cloned()).collect();
        let mut entries: Vec<_> = parts.iter().flat_map(|part| self.entries(Some(part))).collect();
        let mut taken = Taken::default();
        entries.retain(|entry| self.problems.keep(taken.take(&entry.label)).is_some());
        entries
    }

    /// A section that only one file may have.
    pub(super) fn single(&mut self, key: &str) -> Option<Node> {
        let mut found = self.documents.iter().filter_map(|document| document.entry(key));
        let (first, value) = found.next()?;
        self.problems
            .extend(found.map(|(again, _)| again.error(format!("`{key}` is already set at {}", first.span()))));
        Some(value.clone())
    }

    /// A mapping by name, or a list of names alone.
    pub(super) fn entries(&mut self, node: Option<&Node>) -> Vec<Entry> {
        let Some(node) = node else { return Vec::new() };
        if node.as_list().is_some_and(|items| items.iter().all(|item| item.as_map().is_none())) {
            let alone = |label: Label| Entry { body: Node::null().at(label.span.clone()), label };
            return self.labels(Some(node)).into_iter().map(alone).collect();
        }
        let pairs = node.to_map().map_err(|problem| problem.with_help("write `Name: ...`, with no dash in front"));
        let pairs = self.problems.keep(pairs).unwrap_or_default();
        let entry = |(key, body): &(Node, Node)| {
            let body = if body.is_null() { Node::null().at(key.span().clone()) } else { body.clone() };
            Some(Entry { label: self.problems.keep(label(key))?, body })
        };
        pairs.iter().filter_map(entry).collect()
    }

    /// Checks an entry's keys. A lone value stands for the first of them.
    pub(super) fn expand(&mut self, mut entry: Entry, keys: &[&str]) -> Entry {
        if entry.body.as_map().is_none() && !entry.body.is_null() {
            entry.body = Node::map([(keys[0], entry.body.clone())]).at(entry.body.span().clone());
        }
        self.check_keys(&entry.body, keys);
        entry
    }

    pub(super) fn check_keys(&mut self, node: &Node, keys: &[&str]) {
        self.problems.keep(node.to_map());
        self.problems.extend(node.unknown_keys(keys));
    }

    /// One name or a list of them.
    pub(super) fn labels(&mut self, node: Option<&Node>) -> Vec<Label> {
        let Some(node) = node.filter(|node| !node.is_null()) else { return Vec::new() };
        let nodes = node.as_list().unwrap_or(std::slice::from_ref(node));
        nodes.iter().filter_map(|node| self.problems.keep(label(node))).collect()
    }

    pub(super) fn label(&mut self, body: &Node, key: &str) -> Option<Label> {
        self.problems.keep(label(body.get(key)?))
    }

    pub(super) fn text(&mut self, node: Option<&Node>) -> String {
        let text = node.filter(|node| !node.is_null()).and_then(|node| self.problems.keep(node.to_text()));
        text.unwrap_or_default().trim_end().to_owned()
    }

    pub(super) fn integer(&mut self, body: &Node, key: &str) -> Option<i64> {
        self.problems.keep(body.get(key)?.to_int())
    }

    fn formula(&mut self, body: &Node, key: &str, kind: Type, default: i64) -> Formula {
        body.get(key).map_or(Formula::constant(default), |node| self.scope.formula(node, kind, &mut self.problems))
    }

    pub(super) fn number(&mut self, body: &Node, key: &str, default: i64) -> Formula {
        self.formula(body, key, Type::Number, default)
    }

    pub(super) fn flag(&mut self, body: &Node, key: &str, default: bool) -> Formula {
        self.formula(body, key, Type::Flag, default.into())
    }

    pub(super) fn requires(&mut self, body: &Node) -> Formula {
        self.formula(body, "requires", Type::Rule, 1)
    }

    /// A value, or `{if, then, else}`, where `else` may be another of these.
    pub(super) fn cases<T>(
        &mut self,
        mut next: Option<&Node>,
        mut read: impl FnMut(&mut Self, &Node) -> Option<T>,
    ) -> Cases<T> {
        let mut cases = Vec::new();
        while let Some(node) = next.take().filter(|node| !node.is_null()) {
            let (condition, value) = if node.as_map().is_some() {
                self.check_keys(node, super::keys::CASE);
                self.problems.keep(node.require("if"));
                next = node.get("else");
                (self.flag(node, "if", true), self.problems.keep(node.require("then")))
            } else {
                (Formula::constant(1), Some(node))
            };
            cases.extend(value.and_then(|value| read(self, value)).map(|value| (condition, value)));
        }
        Cases(cases)
    }
}
