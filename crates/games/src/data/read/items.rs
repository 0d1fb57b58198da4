//! Items, filler, traps, and rules about which items a location takes.

use tombolo_logic::{Classification, ItemIdx, ItemRule};
use tombolo_options::yaml::Node;

use super::fields::{self, Entry};
use super::{Outline, Reader, keys};
use crate::GameInfo;
use crate::data::definition::{Cases, ItemDef, Label};
use crate::data::formula::{Formula, Meaning, Type};

pub(super) const CLASSES: [(&str, Classification); 6] = [
    ("filler", Classification::FILLER),
    ("progression", Classification::PROGRESSION),
    ("useful", Classification::USEFUL),
    ("trap", Classification::TRAP),
    ("skip_balancing", Classification::SKIP_BALANCING),
    ("deprioritized", Classification::DEPRIORITIZED),
];

type Weights = Vec<(ItemIdx, Formula)>;

fn class(name: &str) -> Option<Classification> {
    CLASSES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, class)| class)
}

impl Reader {
    pub(super) fn items(
        &mut self,
        outline: &Outline,
        info: &GameInfo,
        filler: &Weights,
        traps: &Weights,
    ) -> Vec<ItemDef> {
        let read = |(position, Entry { label, body }): (usize, &Entry)| {
            let is_among = |weights: &Weights| weights.iter().any(|(item, _)| item.get() == position);
            let class = match body.get("class") {
                None if is_among(traps) => Cases(vec![(Formula::constant(1), Classification::TRAP)]),
                class => self.cases(class, Self::class),
            };
            ItemDef {
                label: label.clone(),
                class,
                count: self.number(body, "count", (!is_among(filler) && !is_among(traps)).into()),
                start: self.number(body, "start", 0),
                early: self.number(body, "early", 0),
                local: self.flag(body, "local", false),
                non_local: self.flag(body, "non_local", false),
                within: self.cases(body.get("within"), |reader, places| Some(reader.within(places, outline, info))),
            }
        };
        outline.items.iter().enumerate().map(read).collect()
    }

    fn class(&mut self, node: &Node) -> Option<Classification> {
        let read = |label: &Label| {
            let unknown = || label.error(format!("`{}` is not a class of items", label.name));
            class(&label.name).ok_or_else(|| unknown().suggest(&label.name, CLASSES.map(|(name, _)| name)))
        };
        // After a mistake the item counts as progression, so that no warning follows from it.
        let classes = self.labels(Some(node)).iter().map(read).collect::<Vec<_>>();
        Some(
            classes.into_iter().map(|class| self.problems.keep(class).unwrap_or(Classification::PROGRESSION)).collect(),
        )
    }

    /// The positions of the locations that these locations, groups and regions hold.
    fn within(&mut self, node: &Node, outline: &Outline, info: &GameInfo) -> Vec<usize> {
        let mut is_within = vec![false; outline.locations.len()];
        let known = &info.schema.locations;
        for label in self.labels(Some(node)) {
            let name = label.name.clone();
            let (group, region) = (known.group(&name), self.scope.regions.get_index_of(&name));
            for (is_within, (home, location)) in is_within.iter_mut().zip(&outline.locations) {
                let own = &location.label.name;
                *is_within |= group.map_or(*own == name || region == Some(*home), |group| group.contains(&**own));
            }
            if group.is_none() && region.is_none() && !known.all().contains(&*name) {
                let problem = label.error(format!("`{name}` is not a location, location group or region"));
                let regions = self.scope.regions.iter().map(|region| &**region);
                let names = known.group_names().chain(regions).chain(known.all().iter().map(String::as_str));
                self.problems.push(problem.suggest(&name, names));
            }
        }
        (0..is_within.len()).filter(|&position| is_within[position]).collect()
    }

    fn find_item(&self, name: &str) -> Option<ItemIdx> {
        let (position, _, meaning) = self.scope.names.get_full(name)?;
        (*meaning == Meaning::Item).then(|| ItemIdx::new(position))
    }

    fn item(&mut self, label: &Label) -> Option<ItemIdx> {
        self.find_item(&label.name).or_else(|| {
            let problem = label.error(format!("there is no item `{}`", label.name));
            self.problems.push(problem.suggest(&label.name, self.scope.schema.items.all()));
            None
        })
    }

    pub(super) fn one_item(&mut self, node: &Node) -> Option<ItemIdx> {
        let label = self.problems.keep(fields::label(node))?;
        self.item(&label)
    }

    fn weights(&mut self, entries: &[Entry]) -> Weights {
        let read = |Entry { label, body }: &Entry| {
            let weight = (!body.is_null()).then(|| self.scope.formula(body, Type::Number, &mut self.problems));
            Some((self.item(label)?, weight.unwrap_or(Formula::constant(1))))
        };
        entries.iter().filter_map(read).collect()
    }

    pub(super) fn filler(&mut self, main: &Node) -> Weights {
        let entries = self.section("filler");
        if entries.is_empty() {
            let problem = main.error("`filler` is missing");
            self.problems.push(problem.with_help("name an item of which there may be any number, as `filler: [Coin]`"));
        }
        self.weights(&entries)
    }

    pub(super) fn traps(&mut self) -> (Weights, Formula) {
        let Some(traps) = self.single("traps") else { return (Vec::new(), Formula::constant(0)) };
        self.check_keys(&traps, keys::TRAPS);
        self.problems.keep(traps.require("percent"));
        let items = self.problems.keep(traps.require("items"));
        let items = self.entries(items);
        (self.weights(&items), self.number(&traps, "percent", 0))
    }

    /// The items that match any of some items, groups, classes, `own` and `foreign`.
    pub(super) fn item_rule(&mut self, node: &Node) -> Option<ItemRule> {
        let (mut kinds, mut rules) = (Vec::new(), Vec::new());
        for label in self.labels(Some(node)) {
            let known = &self.scope.schema.items;
            match (&*label.name, class(&label.name)) {
                (name, _) if let Some(item) = self.find_item(name) => kinds.push(item),
                (name, _) if let Some(group) = known.group(name) => {
                    kinds.extend(group.iter().filter_map(|member| self.find_item(member)));
                }
                (_, Some(Classification::FILLER)) => {
                    rules.push(!ItemRule::Class(
                        Classification::PROGRESSION | Classification::USEFUL | Classification::TRAP,
                    ));
                }
                (_, Some(class)) => rules.push(ItemRule::Class(class)),
                ("own", _) => rules.push(ItemRule::Own),
                ("foreign", _) => rules.push(!ItemRule::Own),
                (name, _) => {
                    let problem = label.error(format!("`{name}` is not an item, group, class, `own` or `foreign`"));
                    let words =
                        CLASSES.iter().map(|(name, _)| *name).chain(["own", "foreign"]).chain(known.group_names());
                    self.problems.push(problem.suggest(name, words.chain(known.all().iter().map(String::as_str))));
                }
            }
        }
        rules.extend((!kinds.is_empty()).then(|| ItemRule::OwnKinds(kinds.into())));
        Some(ItemRule::Any(rules.into()))
    }

    pub(super) fn warn_of_items_outside_logic(&mut self, items: &[ItemDef]) {
        for item in items.iter().filter(|item| self.scope.needed.borrow().contains(&item.label.name)) {
            if !item.class.0.iter().any(|(_, class)| class.contains(Classification::PROGRESSION)) {
                let problem =
                    item.label.error(format!("a rule needs `{}`, which is never progression", item.label.name));
                self.problems
                    .push(problem.into_warning().with_help("rules see only progression: add `class: progression`"));
            }
        }
    }
}
