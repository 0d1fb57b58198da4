//! How Manual's releases differ.

bitflags::bitflags! {
    /// What a game's copy of Manual does. Each flag is a change that some release made, so the newest has them all.
    ///
    /// Manual's code states no version, and games are also built on commits between releases. So a release is
    /// described by its behaviour rather than by a date.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(super) struct Release: u32 {
        /// Ids start at `starting_index`, not at a number made from the game's name.
        const STARTING_INDEX = 1 << 0;
        /// Location ids start where item ids do, not 500 later.
        const SAME_FIRST_ID = 1 << 1;
        /// An entry may choose its `id`.
        const OWN_IDS = 1 << 2;
        /// Victory locations keep their names and ids, and there may be several.
        const NAMED_GOALS = 1 << 3;
        /// Items with a `value` form groups.
        const VALUE_GROUPS = 1 << 4;
        /// A `category` that is text is one category, not one for each letter.
        const TEXT_CATEGORY = 1 << 5;
        /// A filler that `items.json` lists keeps its entry and its id.
        const LISTED_FILLER = 1 << 6;
        /// Locations may have `prehint`.
        const PREHINT = 1 << 7;
        /// Locations may have `hint_entrance`.
        const HINT_ENTRANCE = 1 << 8;
        /// `early` is a number of copies, and `local_early` exists.
        const EARLY_COUNTS = 1 << 9;
        /// An item may be, say, both useful and a trap.
        const COMBINED_CLASSES = 1 << 10;
        /// Items may have `classification_count`.
        const CLASS_COUNTS = 1 << 11;
        /// `place_item_category` adds to `place_item` rather than replacing it.
        const JOINED_PLACEMENT = 1 << 12;
        /// Starting items may have `yaml_option`.
        const OPTIONAL_START = 1 << 13;
        /// `options.json` is read.
        const OPTIONS_FILE = 1 << 14;
        /// `filler_traps` exists only in a game with traps.
        const TRAP_OPTION_IF_TRAPS = 1 << 15;
        /// `game.json` may have `death_link`.
        const DEATH_LINK = 1 << 16;
        /// The option `start_inventory_from_pool` exists.
        const INVENTORY_FROM_POOL = 1 << 17;
        /// The option `generate_region_diagram` exists.
        const DIAGRAM_OPTION = 1 << 18;
        /// Slot data holds the game's options.
        const OPTIONS_IN_SLOT_DATA = 1 << 19;
        /// Slot data leaves out the two options that mean nothing to a client.
        const LEAN_SLOT_DATA = 1 << 20;
        /// Regions may have `entrance_requires` and `exit_requires`.
        const ENTRANCE_RULES = 1 << 21;
        /// `events.json` is read.
        const EVENTS = 1 << 22;
        /// A category's options switch its events too.
        const OPTIONAL_EVENTS = 1 << 23;
        /// `all`, `half` and percentages are of a slot's items, not of the counts in `items.json`.
        const COUNTS_POOL = 1 << 24;
        /// They include starting items.
        const COUNTS_START = 1 << 25;
        /// They leave out the player's `start_inventory` and all that is not progression.
        const COUNTS_PROGRESSION = 1 << 26;
        /// They include events.
        const COUNTS_EVENTS = 1 << 27;
        /// `game.json` may have `unused_goals_are_locations`.
        const SPARE_GOALS = 1 << 28;
        /// An `.apmanual` is a zip archive, not base64.
        const ZIPPED_CLIENT_FILE = 1 << 29;
        /// `and` and `or` group from the right.
        const GROUPS_FROM_RIGHT = 1 << 30;
        /// Slips in a `requires` are errors rather than passed over.
        const STRICT_REQUIRES = 1 << 31;
    }
}
