//! Finds where a Manual game's JSON defines each of its parts.

use tombolo_games::{Files, Origins, Part};
use tombolo_logic::Name;
use tombolo_options::yaml::Node;

/// The region that Manual joins to every starting region.
const ORIGIN: &str = "Manual";

/// What cannot be read is left out, and messages about it point at the game.
pub(crate) fn origins(files: &Files) -> Origins {
    let read = |name: &str| {
        let source = files.source(&format!("data/{name}.json")).ok().flatten();
        source.and_then(|source| source.document().ok()).unwrap_or_default()
    };
    let mut origins = Origins::default();
    let (game, items) = (read("game"), read("items"));
    origins.note(Part::Game, game.get("game").unwrap_or(&game).span());
    origins.note(Part::Pool, items.span());
    for (name, node, _) in named(&items, "items") {
        origins.note(Part::Item(name), node.span());
    }
    for (name, node, _) in named(&read("locations"), "locations") {
        origins.note(Part::Location(name), node.span());
    }
    for (number, (name, node, entry)) in named(&read("events"), "events").enumerate() {
        let numbered = || format!("{number}_{name}").to_uppercase().replace(' ', "_").into();
        origins.note(Part::Location(entry.get("location_name").and_then(text).unwrap_or_else(numbered)), node.span());
    }
    for (key, region) in read("regions").as_map().unwrap_or_default() {
        let Some(name) = text(key) else { continue };
        origins.note(Part::Entrance(format!("{ORIGIN}To{name}").into()), key.span());
        for target in region.get("connects_to").and_then(Node::as_list).unwrap_or_default() {
            origins
                .note(Part::Entrance(format!("{name}To{}", target.as_str().unwrap_or_default()).into()), target.span());
        }
        origins.note(Part::Region(name), key.span());
    }
    origins
}

fn text(node: &Node) -> Option<Name> {
    node.as_name().map(|name| Name::from(&*name))
}

/// Each entry's name, the node of that name, and the entry. The list may be wrapped in an object.
fn named<'a>(file: &'a Node, key: &str) -> impl Iterator<Item = (Name, &'a Node, &'a Node)> {
    let entries = file.get("data").or(file.get(key)).unwrap_or(file).as_list().unwrap_or_default();
    entries.iter().filter_map(|entry| entry.get("name").and_then(|node| Some((text(node)?, node, entry))))
}
