//! Turns region data and its `details` into the regions that an author could have written by hand.

use indexmap::IndexMap;
use tombolo_logic::Name;
use tombolo_options::yaml::Node;

use super::warp::Link;
use super::{Area, Patterns, RegionData};
use crate::data::definition::Label;
use crate::data::read::fields::Entry;
use crate::data::read::{Reader, keys};

type Pairs = Vec<(Node, Node)>;

/// The `details` section. Each is struck off when its place is found.
struct Details {
    waiting: IndexMap<Name, Entry>,
    places: Vec<Name>,
}

impl Details {
    fn take(&mut self, name: &Name) -> Option<Entry> {
        self.places.push(name.clone());
        self.waiting.swap_remove(name)
    }

    /// A location or event, as it is written under its region.
    fn place(&mut self, label: &Label) -> (Node, Node) {
        self.take(&label.name).map_or_else(|| (label.node(), Node::null()), |entry| (entry.label.node(), entry.body))
    }
}

impl Label {
    fn node(&self) -> Node {
        Node::from(&*self.name).at(self.span.clone())
    }
}

impl Reader {
    pub(in crate::data::read) fn imported_regions(&mut self) -> Vec<Entry> {
        let data = std::mem::take(&mut self.region_data);
        let waiting = self.section("details").into_iter().map(|entry| (entry.label.name.clone(), entry)).collect();
        let mut details = Details { waiting, places: Vec::new() };
        let warps = self.warp_exits(&data, &mut details);
        let regions =
            data.areas.iter().zip(warps).map(|(area, warps)| self.region(area, warps, &mut details)).collect();
        for Entry { label, .. } in details.waiting.values() {
            let problem =
                label.error(format!("`region_data` has no region, exit, warp, location or event `{}`", label.name));
            self.problems.push(problem.suggest(&label.name, &details.places));
        }
        regions
    }

    fn region(&mut self, area: &Area, warps: Pairs, details: &mut Details) -> Entry {
        let own = details.take(&area.label.name).map(|entry| entry.body).unwrap_or_default();
        self.check_keys(&own, keys::REGION);
        let mut exits = Pairs::new();
        for target in &area.exits {
            let name = format!("{} -> {}", area.label.name, target.name).into();
            let (label, mut body) = self.passage(&Label { name, span: target.span.clone() }, details);
            body.push(("to".into(), target.node()));
            exits.push((label.node(), Node::map(body).at(label.span)));
        }
        exits.extend(warps);
        let locations = area.locations.iter().map(|label| details.place(label)).collect();
        let events = area.events.iter().map(|label| details.place(label)).collect();

        let mut body: Pairs = ["if", "groups"].iter().filter_map(|key| own.entry(key).cloned()).collect();
        for (key, mut entries) in [("exits", exits), ("locations", locations), ("events", events)] {
            entries.extend(self.entries(own.get(key)).into_iter().map(|entry| (entry.label.node(), entry.body)));
            body.push((key.into(), Node::map(entries)));
        }
        Entry { label: area.label.clone(), body: Node::map(body).at(area.label.span.clone()) }
    }

    /// An exit's or warp's details. Messages about it point at them, since that is where its rule is.
    fn passage(&mut self, label: &Label, details: &mut Details) -> (Label, Pairs) {
        let Some(entry) = details.take(&label.name) else { return (label.clone(), Pairs::new()) };
        let Entry { label, body } = self.expand(entry, keys::PASSAGE);
        (label, keys::PASSAGE.iter().filter_map(|key| body.entry(key).cloned()).collect())
    }

    /// By region. The two warps of a door make one exit with a `back`.
    fn warp_exits(&mut self, data: &RegionData, details: &mut Details) -> Vec<Pairs> {
        let mut exits = vec![Pairs::new(); data.areas.len()];
        let fixed = Patterns(self.labels(data.settings.get("fixed")));
        for (position, (warp, &link)) in data.warps.iter().zip(&data.links).enumerate() {
            let (far, group) = match link {
                Link::OneWay(far) => (&data.warps[far], "one_way"),
                Link::TwoWay(far) if position < far => (&data.warps[far], "two_way"),
                Link::TwoWay(_) | Link::Nowhere => continue,
            };
            let (label, mut body) = self.passage(&warp.label, details);
            let mut is_fixed = fixed.matches(&label.name);
            body.push(("to".into(), data.areas[far.region].label.node()));
            if let Link::TwoWay(_) = link {
                let (far_label, mut back) = self.passage(&far.label, details);
                is_fixed |= fixed.matches(&far_label.name);
                if let Some(condition) = back.extract_if(.., |(key, _)| key.as_str() == Some("if")).next() {
                    if has(&body, "if") {
                        let problem = condition.0.error(format!("`{}` already has an `if`", label.name));
                        self.problems.push(problem.with_help("the two warps of a door come and go together"));
                    }
                    body.push(condition);
                }
                back.push(("name".into(), far_label.node()));
                body.push(("back".into(), Node::map(back).at(far_label.span)));
            }
            if !is_fixed && !has(&body, "group") {
                body.extend(data.settings.get(group).map(|group| ("group".into(), group.clone())));
            }
            exits[warp.region].push((label.node(), Node::map(body).at(label.span)));
        }
        exits
    }
}

fn has(pairs: &Pairs, key: &str) -> bool {
    pairs.iter().any(|(known, _)| known.as_str() == Some(key))
}
