//! What a game says about each of its options.

use crate::yaml::Node;

/// One option of a game.
///
/// ```
/// use tombolo_options::{Keys, OptionDef};
///
/// OptionDef::toggle("fog").default(true).doc("Hides the far shore.");
/// OptionDef::choice("tide", ["low", "high", "spring"]).alias("king", "spring").default("high");
/// OptionDef::range("steps", 1, 99).named("tall", 80).default("random-low").group("Tower");
/// OptionDef::set("boats", Keys::listed(["Skiff", "Ketch"])).default_list(["Skiff"]);
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OptionDef {
    /// Its key in player files.
    pub name: String,
    /// Its name in spoilers and forms.
    pub display_name: String,
    /// What it does, for players.
    pub doc: String,
    /// The heading that it stands under, if not the general one.
    pub group: Option<String>,
    /// Where it is shown.
    pub visibility: Visibility,
    /// The values that it takes.
    pub kind: Kind,
    /// What a file that leaves it out gets, in any spelling that a file could use, `random` included.
    pub default: Node,
}

bitflags::bitflags! {
    /// Where an option is shown. A hidden option can still be set.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Visibility: u8 {
        /// In templates.
        const TEMPLATE = 1;
        /// In the plain form.
        const SIMPLE_UI = 2;
        /// In the weighted form.
        const COMPLEX_UI = 4;
        /// In the spoiler.
        const SPOILER = 8;
    }
}

/// The values that an option takes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Kind {
    /// On or off.
    Toggle,
    /// One of some names.
    Choice(Choices),
    /// One of some names, or any other text.
    TextChoice(Choices),
    /// A whole number.
    Range(Range),
    /// Any text.
    FreeText,
    /// Names without order. Groups of items or locations are expanded.
    Set(Keys),
    /// Values in order, with repeats.
    List(Keys),
    /// Keys with values of any type.
    Dict(Keys),
    /// Names with a number each.
    Counter(Counter),
    /// A shuffle mode, after any `location-boss;` placements.
    PlandoBosses(Bosses),
    /// Entrances joined to exits by hand.
    PlandoConnections(Connections),
    /// Texts of the game replaced by hand; the keys are the places.
    PlandoTexts(Keys),
    /// Items placed by hand.
    PlandoItems,
    /// Item pools shared between slots.
    ItemLinks,
    /// An option that no longer exists; setting it is an error.
    Removed,
}

impl Kind {
    /// Whether a list or mapping in a file means "pick one of these", rather than being the value.
    pub fn is_weighted(&self) -> bool {
        use Kind::*;
        matches!(self, Toggle | Choice(_) | TextChoice(_) | Range(_) | FreeText | PlandoBosses(_) | Removed)
    }

    /// The names to choose from, if it has any.
    pub fn choices(&self) -> Option<&Choices> {
        match self {
            Self::Choice(choices) | Self::TextChoice(choices) => Some(choices),
            Self::PlandoBosses(bosses) => Some(&bosses.modes),
            _ => None,
        }
    }
}

/// The names of a choice, in lower case, with the numbers that slot data uses.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Choices {
    /// The names that `random` picks from.
    pub values: Vec<(String, i64)>,
    /// Other spellings.
    pub aliases: Vec<(String, i64)>,
}

impl Choices {
    /// Names numbered from 0.
    pub fn new(names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self::numbered(names.into_iter().zip(0..))
    }

    /// Names with their own numbers.
    pub fn numbered(values: impl IntoIterator<Item = (impl AsRef<str>, i64)>) -> Self {
        let values = values.into_iter().map(|(name, number)| (name.as_ref().to_lowercase(), number)).collect();
        Self { values, aliases: Vec::new() }
    }

    /// The number of a name or alias in any case. `true` and `false` stand for `on` and `off`, as YAML reads those.
    pub fn number(&self, name: &str) -> Option<i64> {
        let find = |name: &str| self.aliases.iter().chain(&self.values).find(|(known, _)| known == name);
        let name = name.to_lowercase();
        let found = find(&name).or_else(|| match name.as_str() {
            "true" => find("on"),
            "false" => find("off"),
            _ => None,
        });
        found.map(|&(_, number)| number)
    }

    /// The name of a number.
    pub fn name(&self, number: i64) -> Option<&str> {
        self.values.iter().find(|(_, known)| *known == number).map(|(name, _)| name.as_str())
    }
}

/// The bounds of a number, both included.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Range {
    /// The lowest.
    pub min: i64,
    /// The highest.
    pub max: i64,
    /// Numbers with a name in lower case. They may lie outside the bounds.
    pub names: Vec<(String, i64)>,
}

/// The names that a collection may hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Keys {
    /// Anything.
    Any,
    /// These.
    Listed(Vec<String>),
    /// These, in any case.
    ListedAnyCase(Vec<String>),
    /// The game's items.
    Items,
    /// The game's locations.
    Locations,
}

impl Keys {
    /// Only these names.
    pub fn listed(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self::Listed(names.into_iter().map(Into::into).collect())
    }
}

/// What a counter may hold. With [`Keys::Items`], entries of zero are dropped.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counter {
    /// The names.
    pub keys: Keys,
    /// The lowest count.
    pub min: Option<i64>,
    /// The highest count.
    pub max: Option<i64>,
}

/// What boss plando may say. Names match in any case.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Bosses {
    /// How the remaining bosses are shuffled.
    pub modes: Choices,
    /// The bosses.
    pub bosses: Vec<String>,
    /// Their arenas.
    pub locations: Vec<String>,
    /// Whether a boss may appear twice. A boss named alone then selects the mode `singularity`.
    pub allows_duplicates: bool,
    /// Pairs of location and boss that do not work.
    pub forbidden: Vec<(String, String)>,
}

/// What connection plando may say.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Connections {
    /// The entrances.
    pub entrances: Keys,
    /// The exits.
    pub exits: Keys,
    /// Whether two entrances may lead to one exit.
    pub allows_duplicate_exits: bool,
}

impl OptionDef {
    /// An option of any kind. Its default is off, the first choice, the lowest number or empty.
    pub fn new(name: impl Into<String>, kind: Kind) -> Self {
        let name = name.into();
        let default = match &kind {
            _ if let Some(choices) = kind.choices() => {
                choices.values.first().map_or("", |(name, _)| name.as_str()).into()
            }
            Kind::Toggle => false.into(),
            Kind::Range(range) => range.min.into(),
            Kind::FreeText | Kind::Removed => "".into(),
            Kind::Dict(_) | Kind::Counter(_) => Node::map(Vec::<(Node, Node)>::new()),
            _ => Node::list(Vec::<Node>::new()),
        };
        let visibility = match kind {
            Kind::Removed => Visibility::empty(),
            Kind::PlandoItems => Visibility::TEMPLATE | Visibility::SPOILER,
            Kind::ItemLinks | Kind::PlandoConnections(_) | Kind::PlandoTexts(_) => !Visibility::SIMPLE_UI,
            _ => Visibility::all(),
        };
        let display_name = title_case(&name);
        Self { name, display_name, doc: String::new(), group: None, visibility, kind, default }
    }

    /// On or off.
    pub fn toggle(name: impl Into<String>) -> Self {
        Self::new(name, Kind::Toggle)
    }

    /// On or off, and on by default.
    pub fn default_on_toggle(name: impl Into<String>) -> Self {
        Self::toggle(name).default(true)
    }

    /// One of `names`, numbered from 0. For other numbers, give [`new`](Self::new) a [`Choices::numbered`].
    pub fn choice(name: impl Into<String>, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self::new(name, Kind::Choice(Choices::new(names)))
    }

    /// One of `names`, or any other text.
    pub fn text_choice(name: impl Into<String>, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self::new(name, Kind::TextChoice(Choices::new(names)))
    }

    /// A number from `min` to `max`.
    pub fn range(name: impl Into<String>, min: i64, max: i64) -> Self {
        Self::new(name, Kind::Range(Range { min, max, names: Vec::new() }))
    }

    /// Any text.
    pub fn free_text(name: impl Into<String>) -> Self {
        Self::new(name, Kind::FreeText)
    }

    /// Names without order.
    pub fn set(name: impl Into<String>, keys: Keys) -> Self {
        Self::new(name, Kind::Set(keys))
    }

    /// Values in order.
    pub fn list(name: impl Into<String>, keys: Keys) -> Self {
        Self::new(name, Kind::List(keys))
    }

    /// Keys with values of any type.
    pub fn dict(name: impl Into<String>, keys: Keys) -> Self {
        Self::new(name, Kind::Dict(keys))
    }

    /// Names with a number each.
    pub fn counter(name: impl Into<String>, keys: Keys, min: Option<i64>, max: Option<i64>) -> Self {
        Self::new(name, Kind::Counter(Counter { keys, min, max }))
    }

    /// The option `plando_connections`.
    pub fn plando_connections(entrances: Keys, exits: Keys) -> Self {
        let connections = Connections { entrances, exits, allows_duplicate_exits: false };
        Self::new("plando_connections", Kind::PlandoConnections(connections)).doc(
            "Joins entrances to exits by hand. Each entry has `entrance`, `exit`, and optionally `direction` \
             (entrance, exit or both) and `percentage`.",
        )
    }

    /// The option `plando_texts`.
    pub fn plando_texts(places: Keys) -> Self {
        Self::new("plando_texts", Kind::PlandoTexts(places))
            .doc("Replaces texts of the game. Each entry has `at`, `text`, and optionally `percentage`.")
    }

    /// Sets the default.
    pub fn default(mut self, value: impl Into<Node>) -> Self {
        self.default = value.into();
        self
    }

    /// Sets the default of a set or list.
    pub fn default_list(self, values: impl IntoIterator<Item = impl Into<Node>>) -> Self {
        self.default(Node::list(values))
    }

    /// Sets the name shown in spoilers and forms.
    pub fn display_name(mut self, name: impl Into<String>) -> Self {
        self.display_name = name.into();
        self
    }

    /// Sets the help for players.
    pub fn doc(mut self, doc: impl Into<String>) -> Self {
        self.doc = doc.into();
        self
    }

    /// Puts it under a heading.
    pub fn group(mut self, group: impl Into<String>) -> Self {
        self.group = Some(group.into());
        self
    }

    /// Sets where it is shown.
    pub fn visibility(mut self, visibility: Visibility) -> Self {
        self.visibility = visibility;
        self
    }

    /// Lets `alias` stand for the choice `name`. Has no effect if there is no such choice.
    pub fn alias(mut self, alias: &str, name: &str) -> Self {
        if let Kind::Choice(choices) | Kind::TextChoice(choices) | Kind::PlandoBosses(Bosses { modes: choices, .. }) =
            &mut self.kind
            && let Some(number) = choices.number(name)
        {
            choices.aliases.push((alias.to_lowercase(), number));
        }
        self
    }

    /// Names a number of a range. Has no effect on other kinds.
    pub fn named(mut self, name: &str, number: i64) -> Self {
        if let Kind::Range(range) = &mut self.kind {
            range.names.push((name.to_lowercase(), number));
        }
        self
    }
}

/// `spring_tide` as `Spring Tide`. A letter after any other character is a capital, as in Archipelago's spoilers.
pub(crate) fn title_case(name: &str) -> String {
    let (mut title, mut in_word) = (String::with_capacity(name.len()), false);
    for c in name.chars() {
        match c {
            '_' => title.push(' '),
            _ if in_word => title.extend(c.to_lowercase()),
            _ => title.extend(c.to_uppercase()),
        }
        in_word = c.is_alphabetic();
    }
    title
}
