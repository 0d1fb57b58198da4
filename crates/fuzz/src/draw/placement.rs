//! Random values for the options that name items and locations.

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};
use tombolo_options::yaml::Node;
use tombolo_options::{Connections, GameSchema, Kind, Names, OptionDef};

use super::Random;
use crate::Vary;

/// Nothing half of the time, so that each option is also seen without the others. `game` keeps links' names apart.
pub(super) fn draw(
    option: &OptionDef,
    schema: &GameSchema,
    game: usize,
    vary: Vary,
    random: &mut Random,
) -> Option<Node> {
    let GameSchema { items, locations, .. } = schema;
    let mut wants = |kind| vary.contains(kind) && random.random();
    Some(match (option.name.as_str(), &option.kind) {
        ("local_items" | "non_local_items", _) if wants(Vary::LOCALITY) => Node::list(few(items, random)),
        ("priority_locations", _) if wants(Vary::PRIORITY) => Node::list(few(locations, random)),
        ("exclude_locations", _) if wants(Vary::EXCLUSIONS) => Node::list(few(locations, random)),
        ("start_hints", _) if wants(Vary::HINTS) => Node::list(few(items, random)),
        ("start_location_hints", _) if wants(Vary::HINTS) => Node::list(few(locations, random)),
        ("start_inventory" | "start_inventory_from_pool", _) if wants(Vary::INVENTORY) => counted(items, random),
        (_, Kind::ItemLinks) if wants(Vary::LINKS) => {
            let count = random.random_range(1..=2);
            Node::list((1..=count).map(|number| link(format!("Link {}-{number}", game + 1), items, random)))
        }
        (_, Kind::PlandoItems) if wants(Vary::PLANDO) && !items.all().is_empty() => {
            let count = random.random_range(1..=3);
            Node::list((0..count).map(|_| block(schema, random)))
        }
        (_, Kind::PlandoConnections(known)) if wants(Vary::PLANDO) => {
            // Most pairs are refused, and take the whole run with them.
            Node::list([connection(known, schema, random).filter(|_| random.random_ratio(1, 4))?])
        }
        _ => return None,
    })
}

/// Up to a third of the names, with short lists the most likely.
fn few<'a>(names: &'a Names, random: &mut Random) -> Vec<&'a str> {
    let most = random.random_range(1..=(names.all().len() / 3).max(1));
    let count = random.random_range(1..=most);
    names.all().iter().map(String::as_str).sample(random, count)
}

fn counted(items: &Names, random: &mut Random) -> Node {
    let count = random.random_range(1..=3);
    Node::map(items.all().iter().sample(random, count).into_iter().map(|it| (it.as_str(), random.random_range(1..=3))))
}

fn link(name: String, items: &Names, random: &mut Random) -> Node {
    let group = items.group_names().choose(random).filter(|_| random.random());
    let pool = group.map_or_else(|| few(items, random), |group| vec![group]);
    let replacement = items.all().iter().choose(random).filter(|_| random.random_ratio(1, 4));
    let mut entries = vec![
        ("name", name.into()),
        ("item_pool", Node::list(pool)),
        ("replacement_item", replacement.map_or_else(Node::null, |item| item.as_str().into())),
        ("link_replacement", random.random::<bool>().into()),
        ("skip_if_solo", random.random::<bool>().into()),
    ];
    if let Some(&key) = ["exclude", "local_items", "non_local_items"].choose(random).filter(|_| random.random()) {
        entries.push((key, Node::list(few(items, random))));
    }
    Node::map(entries)
}

fn block(schema: &GameSchema, random: &mut Random) -> Node {
    let locations = match random.random_range(0..6) {
        0 => vec!["early_locations"],
        1 => vec!["non_early_locations"],
        2 => vec!["Everywhere"],
        _ => few(&schema.locations, random),
    };
    let world = [Node::from(false), true.into(), Node::null()].choose(random).cloned().unwrap_or_default();
    let force = match random.random_range(0..8) {
        0 => true.into(),
        1..4 => false.into(),
        _ => Node::from("silent"),
    };
    Node::map([
        ("items", counted(&schema.items, random)),
        ("locations", Node::list(locations)),
        ("world", world),
        ("from_pool", random.random_ratio(3, 4).into()),
        ("force", force),
    ])
}

fn connection(known: &Connections, schema: &GameSchema, random: &mut Random) -> Option<Node> {
    let entrance = *known.entrances.names(schema).choose(random)?;
    Some(Node::map([("entrance", entrance), ("exit", *known.exits.names(schema).choose(random)?)]))
}
