//! Regions, entrances, locations, events and the entrance shuffle.

use indexmap::IndexSet;
use tombolo_logic::Name;
use tombolo_options::yaml::Node;

use super::fields::Entry;
use super::{Outline, Reader};
use crate::GameInfo;
use crate::data::definition::{EntranceDef, EventDef, GroupDef, LocationDef, Place, RegionDef, ShuffleDef, Way};

impl Reader {
    /// The first region, unless `origin` names another.
    pub(super) fn origin(&mut self, main: &Node, outline: &Outline) -> usize {
        let named = self.label(main, "origin");
        let origin = named.and_then(|name| self.problems.keep(name.among("region", &self.scope.regions))).unwrap_or(0);
        match outline.regions.get(origin) {
            Some(region) => {
                let condition = region.body.get("if");
                self.problems
                    .extend(condition.map(|node| node.error("the region where the player starts cannot have `if`")));
            }
            None => {
                let problem = main.error("`regions` is missing");
                self.problems.push(problem.with_help("add the region where the player starts, with its `locations`"));
            }
        }
        origin
    }

    pub(super) fn regions(&mut self, outline: &Outline) -> Vec<RegionDef> {
        let read =
            |region: &Entry| RegionDef { label: region.label.clone(), exists: self.flag(&region.body, "if", true) };
        outline.regions.iter().map(read).collect()
    }

    fn place(&mut self, region: usize, Entry { label, body }: &Entry) -> Place {
        Place { label: label.clone(), region, exists: self.flag(body, "if", true), requires: self.requires(body) }
    }

    pub(super) fn entrances(&mut self, outline: &Outline) -> Vec<EntranceDef> {
        let (groups, mut entrances) = (group_names(outline), Vec::new());
        for exit in &outline.exits {
            let mut group_of = |way: &Entry| {
                let group = self.label(&way.body, "group")?;
                self.problems.keep(group.among("group under `shuffle` called", &groups))
            };
            let (group, back_group) = (group_of(&exit.forth), exit.back.as_ref().and_then(group_of));
            let place = self.place(exit.from, &exit.forth);
            let Some(back) = &exit.back else {
                entrances.push(EntranceDef { place, to: exit.to, group, way: Way::OneWay(exit.arrival.clone()) });
                continue;
            };
            let (position, back) =
                (entrances.len(), Place { exists: place.exists.clone(), ..self.place(exit.to, back) });
            entrances.push(EntranceDef {
                place,
                to: exit.to,
                group: group.or(back_group),
                way: Way::TwoWay(position + 1),
            });
            entrances.push(EntranceDef {
                place: back,
                to: exit.from,
                group: back_group.or(group),
                way: Way::TwoWay(position),
            });
        }
        entrances
    }

    pub(super) fn locations(&mut self, outline: &Outline, info: &GameInfo) -> Vec<LocationDef> {
        let read = |((region, location), &id): (&(usize, Entry), _)| LocationDef {
            place: self.place(*region, location),
            id,
            holds: self.cases(location.body.get("holds"), Self::one_item),
            excluded: self.flag(&location.body, "excluded", false),
            priority: self.flag(&location.body, "priority", false),
            accepts: self.cases(location.body.get("accepts"), Self::item_rule),
            refuses: self.cases(location.body.get("refuses"), Self::item_rule),
        };
        outline.locations.iter().zip(info.package.location_name_to_id.values()).map(read).collect()
    }

    pub(super) fn events(&mut self, outline: &Outline) -> Vec<EventDef> {
        let events = outline.events.iter();
        events
            .map(|(region, event, gives)| EventDef { place: self.place(*region, event), gives: gives.clone() })
            .collect()
    }

    pub(super) fn shuffle(&mut self, outline: &Outline) -> ShuffleDef {
        let (body, names) = (&outline.shuffle, group_names(outline));
        let targets = |reader: &mut Self, node: &Node| {
            let mut targets = reader.labels(Some(node));
            targets.retain(|target| reader.problems.keep(target.among("group", &names)).is_some());
            Some(targets.into_iter().map(|target| target.name).collect())
        };
        let read = |group: &Entry| GroupDef {
            label: group.label.clone(),
            is_shuffled: self.flag(&group.body, "if", true),
            to: self.cases(group.body.get("to"), targets),
        };
        ShuffleDef {
            groups: outline.shuffle_groups.iter().map(read).collect(),
            coupled: self.flag(body, "coupled", true),
            open_at_start: body.get("open_at_start").map(|_| self.number(body, "open_at_start", 0)),
        }
    }
}

fn group_names(outline: &Outline) -> IndexSet<Name> {
    outline.shuffle_groups.iter().map(|group| group.label.name.clone()).collect()
}
