//! What the adapter says of a game.

use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::Value as Json;
use tombolo_games::GameInfo;
use tombolo_options::{Choices, GameSchema, Keys, Kind, OptionDef, Preset, Version, Visibility};
use tombolo_protocol::{GamePackage, ItemId, LocationId};

use crate::values::decode;

#[derive(Deserialize)]
pub(crate) struct Description {
    pub name: String,
    pub version: [u32; 3],
    about: String,
    options: Vec<DescribedOption>,
    collapsed_groups: Vec<String>,
    presets: Vec<(String, Json)>,
    items: IndexMap<String, ItemId>,
    locations: IndexMap<String, LocationId>,
    item_groups: IndexMap<String, Vec<String>>,
    location_groups: IndexMap<String, Vec<String>>,
    checksum: String,
}

#[derive(Deserialize)]
struct DescribedOption {
    name: String,
    display_name: String,
    doc: String,
    group: Option<String>,
    visibility: u8,
    default: Json,
    kind: DescribedKind,
}

#[derive(Clone, Deserialize)]
#[serde(tag = "is", rename_all = "snake_case")]
enum DescribedKind {
    Removed,
    Toggle,
    Choice { takes_text: bool, values: Vec<(String, i64)>, aliases: Vec<(String, i64)> },
    Range { min: i64, max: i64, names: Vec<(String, i64)> },
    Text,
    Set { keys: DescribedKeys },
    List { keys: DescribedKeys },
    Dict { keys: DescribedKeys },
    Counter { keys: DescribedKeys, min: Option<i64>, max: Option<i64> },
    ItemLinks,
    PlandoItems,
    PlandoTexts { keys: DescribedKeys },
    PlandoConnections { entrances: Vec<String>, exits: Vec<String> },
}

#[derive(Clone, Deserialize)]
#[serde(rename_all = "snake_case")]
enum DescribedKeys {
    Any,
    Items,
    Locations,
    Listed(Vec<String>),
}

impl Description {
    pub fn schema(&self) -> GameSchema {
        let options = self.options.iter().map(DescribedOption::definition);
        let mut schema = GameSchema::new(&self.name).without_options().with_options(options);
        let [major, minor, build] = self.version;
        schema.version = Version(major, minor, build);
        schema.description.clone_from(&self.about);
        schema.collapsed_groups.clone_from(&self.collapsed_groups);
        for (name, values) in &self.presets {
            let values = decode(values);
            let values = values.as_map().unwrap_or_default().iter();
            schema
                .presets
                .push(Preset::new(name, values.filter_map(|(key, value)| key.as_str().zip(Some(value.clone())))));
        }
        schema
    }

    pub fn into_info(self, schema: GameSchema) -> GameInfo {
        let package = GamePackage {
            item_name_groups: self.item_groups,
            item_name_to_id: self.items,
            location_name_groups: self.location_groups,
            location_name_to_id: self.locations,
            checksum: Some(self.checksum),
        };
        // A world may change its tables after Archipelago has made the groups of everything, and clients know it so.
        let mut info = GameInfo::new(schema, package.clone());
        info.package = package;
        info
    }
}

impl DescribedOption {
    fn definition(&self) -> OptionDef {
        let mut option = OptionDef::new(&self.name, self.kind.clone().into())
            .display_name(&self.display_name)
            .doc(&self.doc)
            .visibility(Visibility::from_bits_truncate(self.visibility))
            .default(decode(&self.default));
        option.group.clone_from(&self.group);
        option
    }
}

impl From<DescribedKind> for Kind {
    fn from(kind: DescribedKind) -> Self {
        use DescribedKind as Is;
        match kind {
            Is::Removed => Self::Removed,
            Is::Toggle => Self::Toggle,
            Is::Choice { takes_text, values, aliases } => {
                let mut choices = Choices::numbered(values);
                choices.aliases = aliases;
                if takes_text { Self::TextChoice(choices) } else { Self::Choice(choices) }
            }
            Is::Range { min, max, names } => {
                names
                    .iter()
                    .fold(OptionDef::range("", min, max), |range, (name, number)| range.named(name, *number))
                    .kind
            }
            Is::Text => Self::FreeText,
            Is::Set { keys } => Self::Set(keys.into()),
            Is::List { keys } => Self::List(keys.into()),
            Is::Dict { keys } => Self::Dict(keys.into()),
            Is::Counter { keys, min, max } => OptionDef::counter("", keys.into(), min, max).kind,
            Is::ItemLinks => Self::ItemLinks,
            Is::PlandoItems => Self::PlandoItems,
            Is::PlandoTexts { keys } => Self::PlandoTexts(keys.into()),
            Is::PlandoConnections { entrances, exits } => {
                OptionDef::plando_connections(Keys::ListedAnyCase(entrances), Keys::ListedAnyCase(exits)).kind
            }
        }
    }
}

impl From<DescribedKeys> for Keys {
    fn from(keys: DescribedKeys) -> Self {
        match keys {
            DescribedKeys::Any => Self::Any,
            DescribedKeys::Items => Self::Items,
            DescribedKeys::Locations => Self::Locations,
            DescribedKeys::Listed(names) => Self::Listed(names),
        }
    }
}
