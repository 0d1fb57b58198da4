//! What a data game tells its client.

use rand::RngExt;
use tombolo_options::Problems;
use tombolo_options::yaml::Node;
use tombolo_protocol::{Map, Value};

use super::definition::Definition;
use super::formula::{Facts, Formula, Scope, Type};
use crate::{Connection, Finished};

/// One value of the slot data.
#[derive(Clone)]
pub(super) enum SlotData {
    Literal(Value),
    List(Vec<SlotData>),
    Map(Vec<(String, SlotData)>),
    Option(String),
    OptionName(String),
    Formula(Formula),
    Bosses,
    Connections,
    Texts,
    Seed,
    SeedName,
    SlotName,
    SlotNumber,
}

const BUILT_IN: [(&str, SlotData); 7] = [
    ("bosses()", SlotData::Bosses),
    ("connections()", SlotData::Connections),
    ("texts()", SlotData::Texts),
    ("seed()", SlotData::Seed),
    ("seed_name()", SlotData::SeedName),
    ("slot_name()", SlotData::SlotName),
    ("slot_number()", SlotData::SlotNumber),
];

/// What the entrance shuffle joined in one slot.
pub(super) struct Joined(pub Vec<Connection>);

impl SlotData {
    /// Text that starts with `$` or `=` is worked out for each slot. Anything else stands as it is.
    pub fn read(node: &Node, scope: &Scope, problems: &mut Problems) -> Self {
        if let Some(items) = node.as_list() {
            return Self::List(items.iter().map(|item| Self::read(item, scope, problems)).collect());
        } else if let Some(entries) = node.as_map() {
            let entry =
                |(key, value): &(Node, Node)| Some((problems.keep(key.to_text())?, Self::read(value, scope, problems)));
            return Self::Map(entries.iter().filter_map(entry).collect());
        }
        let text = node.as_str().unwrap_or_default();
        let Some(formula) = text.strip_prefix('=').or(text.starts_with('$').then_some(text)).map(str::trim) else {
            return Self::Literal(node.to_json().into());
        };
        let option = |text: &str| Some(scope.schema.option(text.strip_prefix('$')?)?.name.clone());
        let enclosed = |open: &str, close: &str| formula.strip_prefix(open)?.strip_suffix(close);
        if let Some((_, built_in)) = BUILT_IN.into_iter().find(|(name, _)| *name == formula) {
            built_in
        } else if let Some(name) = option(formula) {
            Self::Option(name)
        } else if let Some(name) = enclosed("name(", ")").and_then(option) {
            Self::OptionName(name)
        } else if let Some(text) = enclosed("\"", "\"") {
            Self::Literal(text.into())
        } else if formula.ends_with("()") {
            let problem = node.error(format!("`{formula}` is not known"));
            problems.push(problem.suggest(formula, BUILT_IN.map(|(name, _)| name)));
            Self::Literal(Value::Null)
        } else {
            let formula = enclosed("name(", ")").unwrap_or(formula);
            Self::Formula(scope.formula_in(formula, node.span(), Type::Number, problems))
        }
    }

    pub fn map(entries: &[(String, Self)], game: &Definition, facts: &Facts, world: &mut Finished) -> Map {
        entries.iter().map(|(key, data)| (key.clone(), data.value(game, facts, world))).collect()
    }

    fn value(&self, game: &Definition, facts: &Facts, world: &mut Finished) -> Value {
        match self {
            Self::Literal(value) => value.clone(),
            Self::List(items) => Value::list(items.iter().map(|item| item.value(game, facts, world))),
            Self::Map(entries) => Self::map(entries, game, facts, world).into(),
            Self::Option(name) => facts.options.get(name).map(|value| value.to_slot_data()).into(),
            Self::OptionName(name) => facts.options.get(name).map(|value| value.to_json()).into(),
            Self::Formula(formula) if formula.kind == Type::Flag => facts.holds(formula).into(),
            Self::Formula(formula) => facts.number(formula).into(),
            Self::Bosses => Value::object(game.arenas(facts)),
            Self::Connections => {
                let mut ways = Vec::new();
                for joined in world.recall::<Joined>().into_iter().flat_map(|joined| &joined.0) {
                    ways.push((&*joined.entrance, &*joined.exit));
                    ways.extend(joined.two_way.then_some((&*joined.exit, &*joined.entrance)));
                }
                Value::object(ways)
            }
            Self::Texts => Value::object(game.texts.iter().map(|(place, usual)| {
                let plando = facts.options.plando_texts().iter().rfind(|text| *text.at == *place.name);
                (&*place.name, plando.map_or_else(|| usual.clone(), |plando| plando.text.join("\n")))
            })),
            Self::Seed => world.random.random::<u32>().into(),
            Self::SeedName => world.seed_name.into(),
            Self::SlotName => (*world.name).into(),
            Self::SlotNumber => world.index.slot().into(),
        }
    }
}
