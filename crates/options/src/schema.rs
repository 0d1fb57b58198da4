//! What rolling needs to know about a game.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use indexmap::IndexMap;

use crate::problem::{Problem, quoted};
use crate::yaml::Node;
use crate::{OptionDef, OptionReader, Options, Problems, Visibility, common};

/// A game's name, options, items and locations.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GameSchema {
    /// The name that player files use.
    pub name: String,
    /// The game's own version, for `requires`.
    pub version: Version,
    /// What the game is, for players.
    pub description: String,
    /// Its items. The group `Everything` holds them all.
    pub items: Names,
    /// Its locations. The group `Everywhere` holds them all.
    pub locations: Names,
    /// Named sets of option values to start from.
    pub presets: Vec<Preset>,
    /// Option groups that a form shows folded at first.
    pub collapsed_groups: Vec<String>,
    /// Reads the values in place of this crate, which then uses the options' kinds only to roll and to describe them.
    pub reader: Option<Arc<dyn OptionReader>>,
    options: IndexMap<String, OptionDef>,
}

impl GameSchema {
    /// A game with only the common options.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            version: Version::default(),
            description: String::new(),
            items: Names::new("Everything"),
            locations: Names::new("Everywhere"),
            presets: Vec::new(),
            collapsed_groups: Vec::new(),
            reader: None,
            options: common::options().map(|option| (option.name.clone(), option)).into(),
        }
    }

    /// Adds options. One with the name of an earlier or common option takes its place.
    pub fn with_options(mut self, options: impl IntoIterator<Item = OptionDef>) -> Self {
        self.options.extend(options.into_iter().map(|option| (option.name.clone(), option)));
        self
    }

    /// Removes the common options, for a game that lists all of its own.
    pub fn without_options(mut self) -> Self {
        self.options.clear();
        self
    }

    /// Adds items.
    pub fn with_items(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.items.extend(names);
        self
    }

    /// Adds locations.
    pub fn with_locations(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.locations.extend(names);
        self
    }

    /// Every option, the common ones first.
    pub fn options(&self) -> impl ExactSizeIterator<Item = &OptionDef> {
        self.options.values()
    }

    /// The option of this name.
    pub fn option(&self, name: &str) -> Option<&OptionDef> {
        self.options.get(name)
    }

    pub(crate) fn option_index(&self, name: &str) -> Option<usize> {
        self.options.get_index_of(name)
    }

    /// The options that are shown in `place`, under their headings: the general one first, items and locations last.
    pub fn option_groups(&self, place: Visibility) -> Vec<(&str, Vec<&OptionDef>)> {
        let mut groups: IndexMap<&str, Vec<&OptionDef>> = [(common::GENERAL_GROUP, Vec::new())].into();
        for option in self.options().filter(|option| option.visibility.contains(place)) {
            groups.entry(option.group.as_deref().unwrap_or(common::GENERAL_GROUP)).or_default().push(option);
        }
        let mut groups: Vec<_> = groups.into_iter().filter(|(_, options)| !options.is_empty()).collect();
        groups.sort_by_key(|(name, _)| *name == common::PLACEMENT_GROUP);
        groups
    }

    /// The mistakes of the game's author: defaults and presets that their options do not take.
    pub fn problems(self: &Arc<Self>) -> Problems {
        let mut problems = Options::defaults(self).err().unwrap_or_default();
        for preset in &self.presets {
            let values = preset.values.iter().map(|(name, value)| (name.as_str(), value.clone()));
            problems.extend(Options::with_values(self, values).err().into_iter().flatten());
        }
        problems
    }
}

/// The names of a game's items or locations, and their groups.
#[derive(Clone, Debug)]
pub struct Names {
    all: BTreeSet<String>,
    groups: BTreeMap<String, BTreeSet<String>>,
    group_of_all: &'static str,
}

impl Names {
    fn new(group_of_all: &'static str) -> Self {
        Self { all: BTreeSet::new(), groups: BTreeMap::new(), group_of_all }
    }

    /// Adds names.
    pub fn extend(&mut self, names: impl IntoIterator<Item = impl Into<String>>) {
        self.all.extend(names.into_iter().map(Into::into));
    }

    /// Adds a group, or more members to it.
    pub fn add_group(&mut self, group: impl Into<String>, members: impl IntoIterator<Item = impl Into<String>>) {
        self.groups.entry(group.into()).or_default().extend(members.into_iter().map(Into::into));
    }

    /// Every name.
    pub fn all(&self) -> &BTreeSet<String> {
        &self.all
    }

    /// The members of a group.
    pub fn group(&self, name: &str) -> Option<&BTreeSet<String>> {
        if name == self.group_of_all { Some(&self.all) } else { self.groups.get(name) }
    }

    /// The name of every group.
    pub fn group_names(&self) -> impl Iterator<Item = &str> {
        let own = self.groups.keys().map(String::as_str).filter(|name| *name != self.group_of_all);
        own.chain([self.group_of_all])
    }
}

/// Option values under a name, such as "Short game".
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Preset {
    /// What it is called.
    pub name: String,
    /// The options that it sets, as a player file would.
    pub values: Vec<(String, Node)>,
}

impl Preset {
    /// A preset that sets these options.
    pub fn new(name: impl Into<String>, values: impl IntoIterator<Item = (impl Into<String>, Node)>) -> Self {
        Self { name: name.into(), values: values.into_iter().map(|(name, value)| (name.into(), value)).collect() }
    }
}

/// A version of three numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Version(pub u32, pub u32, pub u32);

impl Version {
    /// The release of Archipelago whose player files this crate reads.
    pub const ARCHIPELAGO: Self = Self(0, 6, 7);
}

impl FromStr for Version {
    type Err = Problem;

    /// Numbers that are left out are zero.
    fn from_str(text: &str) -> Result<Self, Problem> {
        match text.split('.').map(|part| part.trim().parse()).collect::<Result<Vec<u32>, _>>().as_deref() {
            Ok(&[major]) => Ok(Self(major, 0, 0)),
            Ok(&[major, minor]) => Ok(Self(major, minor, 0)),
            Ok(&[major, minor, build]) => Ok(Self(major, minor, build)),
            _ => Err(Problem::error(format!("{} is not a version such as 1.2.3", quoted(text)))),
        }
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}.{}", self.0, self.1, self.2)
    }
}

/// Where games are looked up. Only the games that can be rolled are asked for, each once in a run.
pub trait Games {
    /// The game of this exact name, nothing if there is none, or why it cannot be loaded.
    fn schema(&self, name: &str) -> Result<Option<Arc<GameSchema>>, Box<dyn Error + Send + Sync>>;

    /// The name of every game.
    fn names(&self) -> Vec<String>;
}

impl Games for Vec<Arc<GameSchema>> {
    fn schema(&self, name: &str) -> Result<Option<Arc<GameSchema>>, Box<dyn Error + Send + Sync>> {
        Ok(self.iter().find(|game| game.name == name).cloned())
    }

    fn names(&self) -> Vec<String> {
        self.iter().map(|game| game.name.clone()).collect()
    }
}
