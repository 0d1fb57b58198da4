//! Holds region data against a list of what the game really has.

use indexmap::IndexSet;
use tombolo_logic::Name;
use tombolo_options::yaml::Node;

use super::{Patterns, RegionData};
use crate::data::definition::Label;
use crate::data::read::Reader;

impl Reader {
    /// `known` has any of `locations`, `warps` and `maps`, each a list of names or an object by name.
    pub(super) fn compare_with_known(&mut self, data: &RegionData, known: &Node, ignored: &Patterns) {
        let locations = data.areas.iter().flat_map(|area| &area.locations);
        let warps = data.warps.iter().map(|warp| &warp.label);
        let maps = data.areas.iter().filter_map(|area| area.map.as_ref());
        let sections: [(_, _, Vec<&Label>); 3] = [
            ("locations", "location", locations.collect()),
            ("warps", "warp", warps.collect()),
            ("maps", "map", maps.collect()),
        ];
        if sections.iter().all(|(key, ..)| known.get(key).is_none()) {
            self.problems.push(known.error("this file has none of `locations`, `warps` and `maps`"));
        }
        for (key, noun, claimed) in sections {
            let Some(section) = known.get(key) else { continue };
            let existing: Vec<_> = self.entries(Some(section)).into_iter().map(|entry| entry.label).collect();
            let names: IndexSet<Name> = existing.iter().map(|label| label.name.clone()).collect();
            for label in claimed.iter().filter(|label| !ignored.matches(&label.name)) {
                self.problems.keep(label.among(&format!("known {noun} called"), &names));
            }
            // Maps that nothing happens on need no region.
            let claimed: IndexSet<&Name> = claimed.iter().map(|label| &label.name).collect();
            for label in existing.iter().filter(|label| noun != "map" && !claimed.contains(&label.name)) {
                if !ignored.matches(&label.name) {
                    let problem = label.error(format!("no region claims the {noun} `{}`", label.name)).into_warning();
                    self.problems.push(problem.with_help("add it to its region, or to `region_data: ignore`"));
                }
            }
        }
    }
}
