//! Describes the slots that are not Python, so that Archipelago can hold a stand-in for each.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::{Value as Json, json};
use tombolo_games::Context;
use tombolo_logic::{Graph, ItemRule, Logic, Rule, Worlds};
use tombolo_protocol::GamePackage;

use super::contents::{Contents, Wishes, player};

/// What several stand-ins may share.
#[derive(Default, Serialize)]
pub(super) struct StandIns {
    packages: BTreeMap<String, Json>,
    graphs: Vec<Json>,
    #[serde(skip)]
    positions: FxHashMap<*const Logic, usize>,
}

impl StandIns {
    /// Returns the slot's own part.
    pub fn add(&mut self, worlds: &Worlds, slot: &mut Context) -> Json {
        let (world, game) = (&worlds[slot.index], slot.game().clone());
        let (info, graph) = (game.info(), world.graph());
        self.packages.entry(info.name().to_owned()).or_insert_with(|| package(&info.package));
        let position = *self.positions.entry(Arc::as_ptr(&world.logic)).or_insert_with(|| {
            self.graphs.push(map(graph));
            self.graphs.len() - 1
        });
        let limits = world.sites.iter().enumerate();
        let limits =
            limits.filter_map(|(position, site)| Some(json!([position, item_rule(graph, site.rule.as_ref()?)])));
        json!({
            "graph": position,
            "members": Json::from_iter(world.members.iter().map(|&member| player(member))),
            "filler": **graph.item_name(slot.make_filler().kind),
            "item_rules": Json::from_iter(limits),
            "wishes": Wishes::of(world),
            "contents": Contents::of(worlds, world),
        })
    }
}

fn package(package: &GamePackage) -> Json {
    json!({
        "item_name_groups": package.item_name_groups,
        "item_name_to_id": package.item_name_to_id,
        "location_name_groups": package.location_name_groups,
        "location_name_to_id": package.location_name_to_id,
        "checksum": package.checksum,
    })
}

fn map(graph: &Graph) -> Json {
    let entrances = graph.entrances().map(|index| {
        let entrance = &graph[index];
        // One that leads nowhere may still be asked about.
        let end = entrance.to.unwrap_or(entrance.from);
        json!([**graph.entrance_name(index), entrance.from.get(), end.get(), rule(&entrance.rule)])
    });
    let locations = graph.locations().map(|index| {
        let location = &graph[index];
        json!([**graph.location_name(index), location.region.get(), location.id, rule(&location.rule)])
    });
    json!({
        "regions": Json::from_iter(graph.regions().map(|region| &**graph.region_name(region))),
        "entrances": Json::from_iter(entrances),
        "locations": Json::from_iter(locations),
        "rules": Json::from_iter(graph.named_rules().map(|(name, named)| (&**name, rule(named)))),
        "goal": rule(&graph.goal),
    })
}

fn rule(access: &Rule) -> Json {
    match access {
        Rule::Never => json!(false),
        Rule::Has(item, count) => json!(["has", **item, count]),
        Rule::Sum(counter, least) => {
            let terms = counter.terms().iter().map(|term| json!([*term.item, term.weight, term.cap]));
            json!(["sum", Json::from_iter(terms), least])
        }
        Rule::AtLeast(count, rules) => json!(["at_least", count, Json::from_iter(rules.iter().map(rule))]),
        Rule::Region(name) => json!(["region", **name]),
        Rule::Entrance(name) => json!(["entrance", **name]),
        Rule::Location(name) => json!(["location", **name]),
        Rule::Named(name) => json!(["named", **name]),
        _ => json!(true),
    }
}

fn item_rule(graph: &Graph, limit: &ItemRule) -> Json {
    let each = |rules: &[ItemRule]| Json::from_iter(rules.iter().map(|inner| item_rule(graph, inner)));
    match limit {
        ItemRule::Own => json!(["own"]),
        ItemRule::OwnKinds(kinds) => {
            json!(["own", Json::from_iter(kinds.iter().map(|&kind| &**graph.item_name(kind)))])
        }
        ItemRule::Class(class) => json!(["class", class.bits()]),
        ItemRule::Not(inner) => json!(["not", item_rule(graph, inner)]),
        ItemRule::All(rules) => json!(["all", each(rules)]),
        ItemRule::Any(rules) => json!(["any", each(rules)]),
        _ => json!(["all", []]),
    }
}
