//! Every key of the format. Where a lone value may stand for a mapping, it stands for the first key.

/// What only `game.yaml` may hold.
pub(super) const HEADER: &[&str] =
    &["format", "name", "version", "description", "minimum_client_version", "origin", "include", "region_data"];
/// What one file may hold.
pub(super) const SINGLE: &[&str] = &["goal", "traps", "shuffle", "collapsed_groups", "conflicts"];
/// What any number of files may add to.
pub(super) const SHARED: &[&str] = &[
    "options",
    "presets",
    "items",
    "filler",
    "regions",
    "details",
    "numbers",
    "counters",
    "rules",
    "bosses",
    "texts",
    "slot_data",
];

pub(super) const ITEM: &[&str] = &["class", "id", "count", "groups", "start", "early", "local", "non_local", "within"];
pub(super) const REGION: &[&str] = &["if", "groups", "exits", "locations", "events"];
pub(super) const LOCATION: &[&str] =
    &["requires", "id", "if", "groups", "holds", "excluded", "priority", "accepts", "refuses"];
pub(super) const EVENT: &[&str] = &["requires", "if", "gives", "groups"];
pub(super) const EXIT: &[&str] = &["requires", "to", "if", "group", "back", "arrival"];
pub(super) const BACK: &[&str] = &["name", "requires", "group"];
pub(super) const BOSS: &[&str] = &["arena", "requires", "never_at"];
pub(super) const SHUFFLE: &[&str] = &["groups", "coupled", "open_at_start"];
pub(super) const SHUFFLE_GROUP: &[&str] = &["if", "to"];
pub(super) const TRAPS: &[&str] = &["percent", "items"];
pub(super) const CONFLICT: &[&str] = &["if", "message"];
pub(super) const CASE: &[&str] = &["if", "then", "else"];
pub(super) const REGION_DATA: &[&str] = &["files", "known", "ignore", "two_way", "one_way", "fixed"];
/// The `details` of an exit or warp of the region data.
pub(super) const PASSAGE: &[&str] = &["requires", "if", "group"];

pub(super) const OPTION: &[&str] = &["kind", "default", "display_name", "description", "group", "visibility"];
/// Each kind of option, with the keys that only it has.
pub(super) const KINDS: [(&str, &[&str]); 11] = [
    ("toggle", &[]),
    ("choice", &["choices", "aliases"]),
    ("text_choice", &["choices", "aliases"]),
    ("range", &["min", "max", "names"]),
    ("text", &[]),
    ("set", &["keys"]),
    ("list", &["keys"]),
    ("dict", &["keys"]),
    ("counter", &["keys", "min", "max"]),
    ("bosses", &["aliases"]),
    ("removed", &[]),
];

/// Each mapping of the data format with its keys, and each closed list of words, for the test of the JSON Schema.
#[doc(hidden)]
pub fn data_format_words() -> Vec<(&'static str, Vec<&'static str>)> {
    let mut words = vec![
        ("file", [HEADER, SINGLE, SHARED].concat()),
        ("option", KINDS.iter().flat_map(|kind| kind.1).chain(OPTION).copied().collect()),
        ("detail", [REGION, LOCATION, EVENT, PASSAGE].concat()),
        ("kind", KINDS.map(|kind| kind.0).into()),
        ("class", super::items::CLASSES.map(|class| class.0).into()),
        ("visibility", super::options::PLACES.map(|place| place.0).into()),
    ];
    let mappings = [
        ("item", ITEM),
        ("region", REGION),
        ("location", LOCATION),
        ("event", EVENT),
        ("exit", EXIT),
        ("back", BACK),
        ("boss", BOSS),
        ("shuffle", SHUFFLE),
        ("shuffle_group", SHUFFLE_GROUP),
        ("traps", TRAPS),
        ("conflict", CONFLICT),
        ("names_by_case", CASE),
        ("classes_by_case", CASE),
        ("region_data", REGION_DATA),
    ];
    words.extend(mappings.map(|(name, keys)| (name, keys.to_vec())));
    words
}
