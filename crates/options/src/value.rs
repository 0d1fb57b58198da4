//! Rolled values.

use std::collections::BTreeSet;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use serde_json::{Map, Value as Json};

use crate::def::title_case;
use crate::read::{Reader, plain_text};
use crate::yaml::Node;
use crate::{
    Chosen, Dice, GameSchema, ItemLink, OptionDef, Plando, PlandoConnection, PlandoItem, PlandoText, Problems,
};

/// The value of one option. Displays as in a spoiler.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OptionValue {
    /// Of a toggle.
    Toggle(bool),
    /// One of an option's choices.
    Choice {
        /// Its name, never an alias.
        name: String,
        /// Its number.
        number: i64,
    },
    /// Of a range.
    Number(i64),
    /// Free text, or boss placements as `location-boss;...;mode` in lower case.
    Text(String),
    /// Of a set.
    Set(BTreeSet<String>),
    /// Of a list.
    List(Vec<Node>),
    /// Of a dict.
    Dict(Vec<(Node, Node)>),
    /// Of a counter, in the order written.
    Counter(Vec<(String, i64)>),
    /// Of `item_links`.
    ItemLinks(Vec<ItemLink>),
    /// The blocks of `plando_items` that won their percentage.
    PlandoItems(Vec<PlandoItem>),
    /// The connections that won their percentage.
    PlandoConnections(Vec<PlandoConnection>),
    /// The texts that won their percentage.
    PlandoTexts(Vec<PlandoText>),
    /// A value of no usual kind, from a game that reads its options itself.
    Raw(Node),
}

impl OptionValue {
    /// A range's value, a choice's number, or a toggle as 0 or 1.
    pub fn as_number(&self) -> Option<i64> {
        match *self {
            Self::Toggle(on) => Some(on.into()),
            Self::Choice { number, .. } | Self::Number(number) => Some(number),
            _ => None,
        }
    }

    /// Whether it is on, not zero or not empty.
    pub fn is_on(&self) -> bool {
        match self {
            Self::Toggle(_) | Self::Choice { .. } | Self::Number(_) => self.as_number() != Some(0),
            Self::Text(text) => !text.is_empty(),
            Self::Set(names) => !names.is_empty(),
            Self::List(items) => !items.is_empty(),
            Self::Dict(entries) => !entries.is_empty(),
            Self::Counter(counts) => !counts.is_empty(),
            Self::ItemLinks(links) => !links.is_empty(),
            Self::PlandoItems(blocks) => !blocks.is_empty(),
            Self::PlandoConnections(connections) => !connections.is_empty(),
            Self::PlandoTexts(texts) => !texts.is_empty(),
            Self::Raw(node) => crate::read::is_truthy(node),
        }
    }

    /// As games put it in slot data: toggles and choices are numbers, sets are sorted lists.
    pub fn to_slot_data(&self) -> Json {
        self.as_number().map_or_else(|| self.to_json(), Json::from)
    }

    /// As a player file would say it: toggles are booleans, choices are names, sets are sorted lists.
    pub fn to_json(&self) -> Json {
        match self {
            Self::Toggle(on) => (*on).into(),
            Self::Number(number) => (*number).into(),
            Self::Choice { name: text, .. } | Self::Text(text) => text.as_str().into(),
            Self::Set(names) => names.iter().map(String::as_str).collect(),
            Self::List(items) => items.iter().map(Node::to_json).collect(),
            Self::Dict(entries) => Node::map(entries.iter().cloned()).to_json(),
            Self::Counter(counts) => counts.iter().cloned().collect(),
            Self::ItemLinks(links) => links.iter().map(ItemLink::to_json).collect(),
            Self::PlandoItems(blocks) => blocks.iter().map(PlandoItem::to_json).collect(),
            Self::PlandoConnections(connections) => connections.iter().map(PlandoConnection::to_json).collect(),
            Self::PlandoTexts(texts) => texts.iter().map(PlandoText::to_json).collect(),
            Self::Raw(node) => node.to_json(),
        }
    }
}

impl fmt::Display for OptionValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn join<T>(items: impl IntoIterator<Item = T>, show: impl FnMut(T) -> String) -> String {
            items.into_iter().map(show).collect::<Vec<_>>().join(", ")
        }
        let text = match self {
            Self::Toggle(on) => if *on { "Yes" } else { "No" }.to_owned(),
            Self::Choice { name, .. } => title_case(name),
            Self::Number(number) => number.to_string(),
            Self::Text(text) => text.clone(),
            Self::Set(names) => join(names, String::clone),
            Self::List(items) => join(items, |item| plain_text(item).into_owned()),
            Self::Dict(entries) => join(entries, |(key, value)| format!("{}: {}", plain_text(key), plain_text(value))),
            Self::Counter(counts) => join(counts, |(name, count)| format!("{name}: {count}")),
            Self::ItemLinks(links) => join(links, ToString::to_string),
            Self::PlandoItems(blocks) => join(blocks, ToString::to_string),
            Self::PlandoConnections(connections) => join(connections, ToString::to_string),
            Self::PlandoTexts(texts) => join(texts, ToString::to_string),
            Self::Raw(node) => plain_text(node).into_owned(),
        };
        f.pad(&crate::problem::printable(&text).replace('\n', " "))
    }
}

/// One slot's value for every option of its game. Cloning is cheap.
#[derive(Clone)]
pub struct Options {
    schema: Arc<GameSchema>,
    /// In the order of the schema's options.
    values: Arc<[OptionValue]>,
    chosen: Option<Arc<Chosen>>,
}

impl Options {
    pub(crate) fn new(schema: Arc<GameSchema>, values: Vec<OptionValue>, chosen: Option<Chosen>) -> Self {
        Self { schema, values: values.into(), chosen: chosen.map(Arc::new) }
    }

    /// The game's defaults. A default of `random` comes out the same each time.
    pub fn defaults(schema: &Arc<GameSchema>) -> Result<Self, Problems> {
        Self::with_values(schema, Vec::<(&str, Node)>::new())
    }

    /// The defaults with some values changed, as a player file would, with all plando allowed.
    pub fn with_values<'a>(
        schema: &Arc<GameSchema>,
        values: impl IntoIterator<Item = (&'a str, impl Into<Node>)>,
    ) -> Result<Self, Problems> {
        let section = Node::map(values);
        let names: Vec<_> = schema.options().map(|option| option.name.as_str()).collect();
        let mut problems = Problems::default();
        problems.extend(section.unknown_keys(&names));
        let dice = &mut Dice::new(0, 0);
        let options = Reader { schema, plando: Plando::all(), dice, problems: &mut problems }.options(&section);
        options.filter(|_| !problems.has_errors()).ok_or(problems)
    }

    /// The game.
    pub fn schema(&self) -> &Arc<GameSchema> {
        &self.schema
    }

    /// What the game's own [`reader`](GameSchema::reader) was given, if it has one.
    pub fn chosen(&self) -> Option<&Chosen> {
        self.chosen.as_deref()
    }

    /// Every option with its value, the common ones first.
    pub fn iter(&self) -> impl Iterator<Item = (&OptionDef, &OptionValue)> {
        self.schema.options().zip(&*self.values)
    }

    /// The value of an option.
    pub fn get(&self, name: &str) -> Option<&OptionValue> {
        self.values.get(self.schema.option_index(name)?)
    }

    /// A range's value, a choice's number, or a toggle as 0 or 1.
    pub fn number(&self, name: &str) -> Option<i64> {
        self.get(name)?.as_number()
    }

    /// Whether the option exists and is on, not zero or not empty.
    pub fn is_on(&self, name: &str) -> bool {
        self.get(name).is_some_and(OptionValue::is_on)
    }

    /// A choice's name, or free text.
    pub fn text(&self, name: &str) -> Option<&str> {
        match self.get(name)? {
            OptionValue::Choice { name: text, .. } | OptionValue::Text(text) => Some(text),
            _ => None,
        }
    }

    /// A set's names; none if there is no such set.
    pub fn set(&self, name: &str) -> &BTreeSet<String> {
        static EMPTY: BTreeSet<String> = BTreeSet::new();
        if let Some(OptionValue::Set(names)) = self.get(name) { names } else { &EMPTY }
    }

    /// A counter's entries; none if there is no such counter.
    pub fn counter(&self, name: &str) -> &[(String, i64)] {
        if let Some(OptionValue::Counter(counts)) = self.get(name) { counts } else { &[] }
    }

    /// These options for slot data. Names that the game does not have are left out.
    pub fn slot_data<'a>(&self, names: impl IntoIterator<Item = &'a str>) -> Map<String, Json> {
        names.into_iter().filter_map(|name| Some((name.to_owned(), self.get(name)?.to_slot_data()))).collect()
    }

    /// Every option as a player file would say it.
    pub fn to_json(&self) -> Json {
        self.iter().map(|(option, value)| (option.name.as_str(), value.to_json())).collect()
    }

    /// The display name and value of each option that belongs in a spoiler.
    pub fn for_spoiler(&self) -> impl Iterator<Item = (&str, &OptionValue)> {
        let shown = self.iter().filter(|(option, _)| option.visibility.contains(crate::Visibility::SPOILER));
        shown.map(|(option, value)| (option.display_name.as_str(), value))
    }
}

impl PartialEq for Options {
    fn eq(&self, other: &Self) -> bool {
        self.schema.name == other.schema.name && self.values == other.values
    }
}

impl Eq for Options {}

impl Hash for Options {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.schema.name, &self.values).hash(state);
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter().map(|(option, value)| (&option.name, value))).finish()
    }
}
