//! Region data in the form that Pokémon Emerald's world uses: JSON files of regions that claim locations, events and
//! encoded warps.

mod known;
mod lower;
mod warp;

use rustc_hash::{FxHashMap, FxHashSet};
use tombolo_logic::Name;
use tombolo_options::closest;
use tombolo_options::yaml::Node;

use super::fields::Entry;
use super::{Reader, has_extension, keys};
use crate::Files;
use crate::data::definition::Label;
use warp::{Link, Warp};

const KEYS: [&str; 5] = ["parent_map", "locations", "events", "exits", "warps"];

/// What the files hold, each name once.
#[derive(Default)]
pub(super) struct RegionData {
    /// The `region_data` section.
    settings: Node,
    areas: Vec<Area>,
    warps: Vec<Warp>,
    /// By warp.
    links: Vec<Link>,
}

/// A region as its file has it.
struct Area {
    label: Label,
    map: Option<Label>,
    locations: Vec<Label>,
    events: Vec<Label>,
    exits: Vec<Label>,
}

/// Names in which `*` stands for any text.
struct Patterns(Vec<Label>);

/// For each name, the region that claims it and where.
type Claims = FxHashMap<Name, (Name, Label)>;

impl Patterns {
    fn matches(&self, name: &str) -> bool {
        self.0.iter().any(|pattern| {
            let mut pieces = pattern.name.split('*');
            let rest = pieces.next().and_then(|first| name.strip_prefix(first));
            let Some(last) = pieces.next_back() else { return rest == Some("") };
            let rest = rest.and_then(|rest| pieces.try_fold(rest, |rest, piece| Some(rest.split_once(piece)?.1)));
            rest.is_some_and(|rest| rest.ends_with(last))
        })
    }
}

/// The JSON files directly in a folder.
pub(super) fn json_files(files: &Files, folder: &str) -> Vec<String> {
    files.list(folder).unwrap_or_default().into_iter().filter(|path| has_extension(path, &["json"])).collect()
}

/// Whether the files at the top of a folder are region data.
pub(in crate::data) fn is_region_data(files: &Files) -> bool {
    let has_regions = |path: &String| {
        files.source(path).ok().flatten().is_some_and(|source| source.text().contains("\"parent_map\""))
    };
    json_files(files, "").iter().any(has_regions)
}

impl Reader {
    /// Reads and checks the files that `region_data` names, and says whether all could be read.
    pub(super) fn read_region_data(&mut self, files: &Files, main: &Node) -> bool {
        let Some((key, body)) = main.entry("region_data") else { return true };
        let errors = self.problems.error_count();
        let label = Label { name: "region_data".into(), span: key.span().clone() };
        let body = if body.is_null() { Node::null().at(label.span.clone()) } else { body.clone() };
        let settings = self.expand(Entry { label, body }, keys::REGION_DATA).body;
        let named = self.problems.keep(settings.require("files"));
        let documents = self.documents_at(files, named, "JSON", &["json"]);
        let known = self.documents_at(files, settings.get("known"), "JSON", &["json"]);
        if self.problems.error_count() > errors {
            return false;
        }

        let mut data = RegionData { settings, ..RegionData::default() };
        let mut claims = Claims::default();
        let mut regions = super::Taken::default();
        for document in &documents {
            for entry in self.entries(Some(document)).into_iter().filter(|entry| &*entry.label.name != "$schema") {
                if self.problems.keep(regions.take(&entry.label)).is_some() {
                    self.area(entry, &mut claims, &mut data);
                }
            }
        }
        let ignored = Patterns(self.labels(data.settings.get("ignore")));
        data.links = warp::link(&data.warps, &ignored, &mut self.problems);
        known.iter().for_each(|known| self.compare_with_known(&data, known, &ignored));
        self.region_data = data;
        true
    }

    fn area(&mut self, Entry { label, body }: Entry, claims: &mut Claims, data: &mut RegionData) {
        // Other keys are the game's own, such as `has_grass`, unless they look like a slip for one that is missing.
        for (key, _) in self.problems.keep(body.to_map()).unwrap_or_default() {
            let name = key.as_name().unwrap_or_default();
            if let Some(meant) = closest(&name, KEYS).filter(|meant| body.get(meant).is_none()) {
                self.problems
                    .push(key.error(format!("unknown key `{name}`")).with_help(format!("did you mean `{meant}`?")));
            }
        }
        if body.as_map().is_some() || body.is_null() {
            self.problems.keep(body.require("parent_map"));
        }
        let map = self.label(&body, "parent_map");
        let mut claim = |key, noun| self.claim(&label, body.get(key), noun, claims);
        let (locations, events, warps) =
            (claim("locations", "location"), claim("events", "event"), claim("warps", "warp"));
        for warp in warps {
            let Some(warp) = self.problems.keep(Warp::parse(warp, data.areas.len())) else { continue };
            if let Some(map) = map.as_ref().filter(|map| *map.name != *warp.from.map) {
                let message =
                    format!("this warp starts on `{}`, but `{}` is on `{}`", warp.from.map, label.name, map.name);
                self.problems
                    .push(warp.label.error(message).into_warning().with_help("move it to a region of its own map"));
            }
            data.warps.push(warp);
        }
        let exits = self.exits_of(&label, body.get("exits"));
        data.areas.push(Area { label, map, locations, events, exits });
    }

    /// The names in a list that no region has claimed before.
    fn claim(&mut self, region: &Label, list: Option<&Node>, noun: &str, claims: &mut Claims) -> Vec<Label> {
        let mut labels = self.labels(list);
        labels.retain(|label| {
            let Some((owner, first)) = claims.get(&label.name) else {
                claims.insert(label.name.clone(), (region.name.clone(), label.clone()));
                return true;
            };
            let message = format!("the {noun} `{}` is already claimed by `{owner}` at {}", label.name, first.span);
            self.problems.push(label.error(message).with_help("it belongs to one region: remove one of the two"));
            false
        });
        labels
    }

    fn exits_of(&mut self, region: &Label, list: Option<&Node>) -> Vec<Label> {
        let (mut exits, mut seen) = (self.labels(list), FxHashSet::default());
        exits.retain(|exit| {
            let is_new = seen.insert(exit.name.clone());
            if !is_new {
                self.problems.push(exit.error(format!("the exit to `{}` is listed twice", exit.name)).into_warning());
            } else if exit.name == region.name {
                let problem = exit.error(format!("`{}` has an exit to itself", exit.name)).into_warning();
                self.problems.push(problem.with_help("it may be meant for another part of the same map"));
            }
            is_new
        });
        exits
    }
}
