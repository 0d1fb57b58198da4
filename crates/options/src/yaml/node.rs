//! The tree.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use serde_json::Value as Json;

use super::Span;
use crate::problem::{Problem, quoted};

/// A value and where it was written. Cloning is cheap; equality ignores the place. Displays as one line of YAML.
#[derive(Clone, Debug, Default)]
pub struct Node {
    value: Value,
    span: Span,
}

/// What a [`Node`] holds. Aliases and `<<` merges are already resolved.
#[derive(Clone, Debug, Default)]
pub enum Value {
    /// `null`, `~` or nothing.
    #[default]
    Null,
    /// `true`, `yes`, `on` and their opposites.
    Bool(bool),
    /// A whole number. One that does not fit is text.
    Int(i64),
    /// A number with a point.
    Float(f64),
    /// Text.
    Text(Arc<str>),
    /// A list.
    List(Arc<[Node]>),
    /// A `!!set`, in the order written.
    Set(Arc<[Node]>),
    /// Keys of any type with their values, in the order written.
    Map(Arc<Vec<(Node, Node)>>),
}

impl Node {
    /// Null.
    pub fn null() -> Self {
        Self::default()
    }

    /// A list of these values.
    pub fn list(items: impl IntoIterator<Item = impl Into<Node>>) -> Self {
        Value::List(items.into_iter().map(Into::into).collect()).into()
    }

    /// A mapping of these entries.
    pub fn map(entries: impl IntoIterator<Item = (impl Into<Node>, impl Into<Node>)>) -> Self {
        Value::Map(Arc::new(entries.into_iter().map(|(key, value)| (key.into(), value.into())).collect())).into()
    }

    /// The same value, written at `span`.
    pub fn at(self, span: Span) -> Self {
        Self { span, ..self }
    }

    /// The value.
    pub fn value(&self) -> &Value {
        &self.value
    }

    /// Where it was written.
    pub fn span(&self) -> &Span {
        &self.span
    }

    /// Whether it is null.
    pub fn is_null(&self) -> bool {
        matches!(self.value, Value::Null)
    }

    /// The boolean, if it is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let Value::Bool(value) = self.value { Some(value) } else { None }
    }

    /// The whole number, if it is one.
    pub fn as_int(&self) -> Option<i64> {
        if let Value::Int(value) = self.value { Some(value) } else { None }
    }

    /// The text, if it is text.
    pub fn as_str(&self) -> Option<&str> {
        if let Value::Text(text) = &self.value { Some(text) } else { None }
    }

    /// The items, if it is a list or a set.
    pub fn as_list(&self) -> Option<&[Node]> {
        if let Value::List(items) | Value::Set(items) = &self.value { Some(items) } else { None }
    }

    /// The entries, if it is a mapping.
    pub fn as_map(&self) -> Option<&[(Node, Node)]> {
        if let Value::Map(entries) = &self.value { Some(entries) } else { None }
    }

    /// Any scalar but null as the text that was typed, for names such as `007` or `No`.
    pub fn as_name(&self) -> Option<Cow<'_, str>> {
        match &self.value {
            Value::Text(text) => Some(Cow::Borrowed(text)),
            Value::Bool(_) | Value::Int(_) | Value::Float(_) => Some(match self.span.text() {
                typed if typed.is_empty() || typed.starts_with(['&', '!']) => self.to_string().into(),
                typed => typed.into(),
            }),
            _ => None,
        }
    }

    /// The key and value of a mapping's entry.
    pub fn entry(&self, key: &str) -> Option<&(Node, Node)> {
        self.as_map()?.iter().find(|entry| entry.0.is_key(key))
    }

    /// The value of a mapping's entry.
    pub fn get(&self, key: &str) -> Option<&Node> {
        self.entry(key).map(|(_, value)| value)
    }

    /// The value of an entry that must be there.
    pub fn require(&self, key: &str) -> Result<&Node, Problem> {
        self.to_map()?;
        self.get(key).ok_or_else(|| self.error(format!("`{key}` is missing here")))
    }

    /// A boolean, or an error that points here.
    pub fn to_bool(&self) -> Result<bool, Problem> {
        self.as_bool().ok_or_else(|| self.expected("true or false"))
    }

    /// A whole number, quoted or not, or an error that points here.
    pub fn to_int(&self) -> Result<i64, Problem> {
        self.as_int().or_else(|| self.as_str()?.trim().parse().ok()).ok_or_else(|| self.expected("a whole number"))
    }

    /// [`as_name`](Self::as_name), or an error that points here.
    pub fn to_text(&self) -> Result<String, Problem> {
        self.as_name().map(Cow::into_owned).ok_or_else(|| self.expected("text"))
    }

    /// A list's items (null has none), or an error that points here.
    pub fn to_list(&self) -> Result<&[Node], Problem> {
        self.as_list().or(self.is_null().then_some(&[])).ok_or_else(|| self.expected("a list"))
    }

    /// A mapping's entries (null has none), or an error that points here.
    pub fn to_map(&self) -> Result<&[(Node, Node)], Problem> {
        self.as_map().or(self.is_null().then_some(&[])).ok_or_else(|| self.expected("`key: value` lines"))
    }

    /// An error for each key of this mapping that is not one of `known`.
    pub fn unknown_keys(&self, known: &[&str]) -> Vec<Problem> {
        let keys = self.as_map().unwrap_or_default().iter().map(|(key, _)| key);
        keys.filter(|key| !known.iter().any(|name| key.is_key(name)))
            .map(|key| {
                let problem = key.error(format!("unknown key {}", key.describe()));
                problem.suggest(&key.as_name().unwrap_or_default(), known)
            })
            .collect()
    }

    /// An error that points here.
    pub fn error(&self, message: impl AsRef<str>) -> Problem {
        Problem::error(message).at(&self.span)
    }

    /// A warning that points here.
    pub fn warning(&self, message: impl AsRef<str>) -> Problem {
        Problem::warning(message).at(&self.span)
    }

    /// The error "expected `what`, found ...".
    pub fn expected(&self, what: &str) -> Problem {
        self.error(format!("expected {what}, found {}", self.describe()))
    }

    /// The value as JSON. Keys become text.
    pub fn to_json(&self) -> Json {
        match &self.value {
            Value::Null => Json::Null,
            Value::Bool(value) => (*value).into(),
            Value::Int(value) => (*value).into(),
            Value::Float(value) => (*value).into(),
            Value::Text(text) => (**text).into(),
            Value::List(items) | Value::Set(items) => items.iter().map(Node::to_json).collect(),
            Value::Map(entries) => {
                let text = |key: &Node| key.as_str().map_or_else(|| key.to_string(), str::to_owned);
                Json::Object(entries.iter().map(|(key, value)| (text(key), value.to_json())).collect())
            }
        }
    }

    /// A few words for a message.
    pub(crate) fn describe(&self) -> String {
        match &self.value {
            Value::Null => "nothing".into(),
            Value::List(_) | Value::Set(_) => "a list".into(),
            Value::Map(_) => "`key: value` lines".into(),
            _ => quoted(&self.as_name().unwrap_or_default()),
        }
    }

    fn is_key(&self, key: &str) -> bool {
        self.as_name().is_some_and(|name| name == key)
    }

    /// The entries of a mapping or of null, copied first if they are shared.
    fn entries_mut(&mut self) -> Option<&mut Vec<(Node, Node)>> {
        if self.is_null() {
            self.value = Value::Map(Arc::default());
        }
        if let Value::Map(entries) = &mut self.value { Some(Arc::make_mut(entries)) } else { None }
    }

    pub(crate) fn get_mut(&mut self, key: &str) -> Option<&mut Node> {
        self.entries_mut()?.iter_mut().find(|entry| entry.0.is_key(key)).map(|(_, value)| value)
    }

    /// Adds or replaces an entry of a mapping. Anything else stays as it is.
    pub(crate) fn set(&mut self, key: &Node, value: Node) {
        let name = key.as_name().unwrap_or_default();
        if let Some(old) = self.get_mut(&name) {
            *old = value;
        } else if let Some(entries) = self.entries_mut() {
            entries.push((key.clone(), value));
        }
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        match (&self.value, &other.value) {
            (Value::Null, Value::Null) => true,
            (Value::Bool(a), Value::Bool(b)) => a == b,
            (Value::Int(a), Value::Int(b)) => a == b,
            (Value::Float(a), Value::Float(b)) => a.to_bits() == b.to_bits(),
            (Value::Text(a), Value::Text(b)) => a == b,
            (Value::List(a), Value::List(b)) | (Value::Set(a), Value::Set(b)) => a == b,
            (Value::Map(a), Value::Map(b)) => a == b,
            _ => false,
        }
    }
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::mem::discriminant(&self.value).hash(state);
        match &self.value {
            Value::Null => {}
            Value::Bool(value) => value.hash(state),
            Value::Int(value) => value.hash(state),
            Value::Float(value) => value.to_bits().hash(state),
            Value::Text(text) => text.hash(state),
            Value::List(items) | Value::Set(items) => items.hash(state),
            Value::Map(entries) => entries.hash(state),
        }
    }
}

impl From<Value> for Node {
    fn from(value: Value) -> Self {
        Self { value, span: Span::default() }
    }
}

macro_rules! node_from {
    ($($type:ty => $variant:ident),*) => {$(
        impl From<$type> for Node {
            fn from(value: $type) -> Self {
                Value::$variant(value.into()).into()
            }
        }
    )*};
}

node_from!(bool => Bool, i32 => Int, i64 => Int, f64 => Float, &str => Text, String => Text);

impl From<&Json> for Node {
    fn from(json: &Json) -> Self {
        match json {
            Json::Null => Self::null(),
            Json::Bool(value) => (*value).into(),
            Json::Number(number) => number.as_i64().map_or_else(|| number.as_f64().unwrap_or(0.0).into(), Self::from),
            Json::String(text) => text.as_str().into(),
            Json::Array(items) => Self::list(items),
            Json::Object(entries) => Self::map(entries.iter().map(|(key, value)| (key.as_str(), value))),
        }
    }
}
