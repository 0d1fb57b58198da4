//! The options that every game has.

use std::collections::BTreeSet;

use crate::{Choices, ItemLink, Keys, Kind, OptionDef, OptionValue, Options, PlandoConnection, PlandoItem, PlandoText};

pub(crate) const GENERAL_GROUP: &str = "Game Options";
pub(crate) const PLACEMENT_GROUP: &str = "Item & Location Options";

/// The common options that the `null` section of a meta file can set for all games at once.
pub(crate) const CROSS_GAME: [&str; 2] = ["progression_balancing", "accessibility"];

/// The common options that are an error outside a game's section.
pub(crate) const SECTION_ONLY: [&str; 9] = [
    "local_items",
    "non_local_items",
    "start_inventory",
    "start_hints",
    "start_location_hints",
    "exclude_locations",
    "priority_locations",
    "item_links",
    "plando_items",
];

/// How much of a world must be reachable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Accessibility {
    /// Every location.
    #[default]
    Full,
    /// Every item that logic can require; a key may be locked behind itself.
    Items,
    /// Only the goal.
    Minimal,
}

pub(crate) fn options() -> [OptionDef; 12] {
    let placement = |option: OptionDef, doc: &str| option.doc(doc).group(PLACEMENT_GROUP);
    let items = |name, doc| placement(OptionDef::set(name, Keys::Items), doc);
    let locations = |name, doc| placement(OptionDef::set(name, Keys::Locations), doc);
    let inventory = |name, doc| placement(OptionDef::counter(name, Keys::Items, Some(0), Some(10_000)), doc);
    [
        OptionDef::range("progression_balancing", 0, 99)
            .named("disabled", 0)
            .named("normal", 50)
            .named("extreme", 99)
            .default(50)
            .doc("How hard the generator tries to move your key items earlier when you would be waiting for others."),
        OptionDef::new("accessibility", Kind::Choice(Choices::numbered([("full", 0), ("minimal", 2)])))
            .alias("none", "minimal")
            .alias("locations", "full")
            .alias("items", "full")
            .doc("What you are sure to be able to reach.\nfull: every location.\nminimal: only your goal."),
        items("local_items", "Items that stay in your own world."),
        items("non_local_items", "Items that go to other players' worlds.").display_name("Non-local Items"),
        inventory("start_inventory", "Extra items that you have from the start, as `item: count`."),
        items("start_hints", "Items whose places you are told at the start."),
        locations("start_location_hints", "Locations whose items you are told at the start."),
        locations("exclude_locations", "Locations that hold nothing important.").display_name("Excluded Locations"),
        locations("priority_locations", "Locations that hold something important."),
        placement(
            OptionDef::new("item_links", Kind::ItemLinks),
            "Items shared with the players of this game who use the same link name: when one is found, all get it.",
        ),
        placement(OptionDef::new("plando_items", Kind::PlandoItems), "Items placed by hand, if the host allows it."),
        inventory(
            "start_inventory_from_pool",
            "Items that you have from the start and that filler replaces in the world, as `item: count`.",
        )
        .display_name("Start Inventory from Pool"),
    ]
}

impl OptionDef {
    /// `accessibility` with the further choice and default `items`, for games whose keys can lock themselves in.
    pub fn items_accessibility() -> Self {
        let choices = Choices::numbered([("full", 0), ("minimal", 2), ("items", 1)]);
        Self::new("accessibility", Kind::Choice(choices))
            .alias("none", "minimal")
            .alias("locations", "full")
            .default("items")
            .doc(
                "What you are sure to be able to reach.\nfull: every location.\n\
                 items: every item that matters; a key may lie behind its own door.\nminimal: only your goal.",
            )
    }

    /// The usual `death_link` toggle.
    pub fn death_link() -> Self {
        Self::toggle("death_link").doc("Share deaths with every other player who turns this on.")
    }
}

/// The common options. Sets have their groups expanded.
impl Options {
    /// How much of the world must be reachable.
    pub fn accessibility(&self) -> Accessibility {
        match self.text("accessibility") {
            Some("minimal") => Accessibility::Minimal,
            Some("items") => Accessibility::Items,
            _ => Accessibility::Full,
        }
    }

    /// From 0 (off) to 99.
    pub fn progression_balancing(&self) -> u8 {
        self.number("progression_balancing").map_or(0, |strength| strength.clamp(0, 99) as u8)
    }

    /// Items that stay in this world.
    pub fn local_items(&self) -> &BTreeSet<String> {
        self.set("local_items")
    }

    /// Items that leave this world, as written: one that is also local stays.
    pub fn non_local_items(&self) -> &BTreeSet<String> {
        self.set("non_local_items")
    }

    /// Extra items held from the start.
    pub fn start_inventory(&self) -> impl Iterator<Item = (&str, u32)> {
        self.item_counts("start_inventory")
    }

    /// Items held from the start that leave the pool.
    pub fn start_inventory_from_pool(&self) -> impl Iterator<Item = (&str, u32)> {
        self.item_counts("start_inventory_from_pool")
    }

    /// Items hinted at the start.
    pub fn start_hints(&self) -> &BTreeSet<String> {
        self.set("start_hints")
    }

    /// Locations hinted at the start.
    pub fn start_location_hints(&self) -> &BTreeSet<String> {
        self.set("start_location_hints")
    }

    /// Locations that hold nothing important.
    pub fn exclude_locations(&self) -> &BTreeSet<String> {
        self.set("exclude_locations")
    }

    /// Locations that hold progression, as written: one that is also excluded is excluded.
    pub fn priority_locations(&self) -> &BTreeSet<String> {
        self.set("priority_locations")
    }

    /// The item links that this slot joins.
    pub fn item_links(&self) -> &[ItemLink] {
        if let Some(OptionValue::ItemLinks(links)) = self.get("item_links") { links } else { &[] }
    }

    /// Items placed by hand; none if the host does not allow it.
    pub fn plando_items(&self) -> &[PlandoItem] {
        if let Some(OptionValue::PlandoItems(blocks)) = self.get("plando_items") { blocks } else { &[] }
    }

    /// Entrances joined by hand; none unless the game has [`OptionDef::plando_connections`] and the host allows it.
    pub fn plando_connections(&self) -> &[PlandoConnection] {
        if let Some(OptionValue::PlandoConnections(all)) = self.get("plando_connections") { all } else { &[] }
    }

    /// Texts replaced by hand; none unless the game has [`OptionDef::plando_texts`] and the host allows it.
    pub fn plando_texts(&self) -> &[PlandoText] {
        if let Some(OptionValue::PlandoTexts(texts)) = self.get("plando_texts") { texts } else { &[] }
    }

    fn item_counts(&self, name: &str) -> impl Iterator<Item = (&str, u32)> {
        self.counter(name).iter().filter_map(|(item, count)| Some((item.as_str(), u32::try_from(*count).ok()?)))
    }
}
