//! `items.json`, with the fillers and starting items of `game.json`.

use tombolo_logic::{Classification, ItemIdx, Name};
use tombolo_options::yaml::Node;
use tombolo_options::{Problem, Problems};
use tombolo_protocol::{GamePackage, ItemId};

use super::fields::{self, Gate, quoted};
use super::release::Release;
use super::tables::{ByName, Tables};

/// The most items that a game may put in one pool.
const MAX_POOL: u32 = 1_000_000;
const ITEM_KEYS: &[&str] = &[
    "name",
    "category",
    "count",
    "progression",
    "useful",
    "trap",
    "filler",
    "progression_skip_balancing",
    "classification_count",
    "value",
    "early",
    "local",
    "local_early",
    "id",
    "sort-key",
];
const START_KEYS: &[&str] = &["items", "item_categories", "random", "if_previous_item", "yaml_option"];

/// A game's items. An item's position is its [`ItemIdx`].
#[derive(Default)]
pub(super) struct Items {
    pub all: ByName<ItemDef>,
    /// The members of each category, as rules and placements see them.
    pub categories: ByName<Vec<ItemIdx>>,
    /// Never empty in a game that loads.
    pub fillers: Vec<ItemIdx>,
    pub traps: Vec<ItemIdx>,
    pub starts: Vec<Start>,
}

#[derive(Default)]
pub(super) struct ItemDef {
    pub id: i64,
    /// As written; null for a filler that is not listed.
    pub entry: Node,
    pub gate: Gate,
    /// How many copies of each class the pool gets.
    pub copies: Vec<(Classification, u32)>,
    /// The classes that a copy made by name may have. With none it is filler.
    pub classes: Vec<Classification>,
    pub values: Vec<(String, i64)>,
    pub early: u32,
    pub local_early: u32,
    pub is_local: bool,
}

/// One entry of `starting_items`.
pub(super) struct Start {
    pub gate: Gate,
    /// The entry applies only if an earlier one gave one of these.
    pub after: Option<Vec<ItemIdx>>,
    /// Sorted. Without it, any item will do.
    pub among: Option<Vec<ItemIdx>>,
    /// How many are drawn. Without it, all are taken.
    pub draws: Option<usize>,
}

impl Items {
    /// Reads the items, and enters their ids and groups in `package`.
    pub fn read(tables: &Tables, package: &mut GamePackage, problems: &mut Problems) -> Self {
        let mut items = Self::default();
        let mut next_id = tables.first_id;
        for entry in &tables.items {
            fields::check_keys(entry, ITEM_KEYS, problems);
            problems.keep(items.add(tables, entry, &mut next_id, package));
        }
        problems.keep(items.add_fillers(tables, next_id));
        package.item_name_to_id = items.all.iter().map(|(name, item)| (name.to_string(), ItemId(item.id))).collect();

        let is_trap = |kind: &ItemIdx| !items.fillers.contains(kind) && fields::flag(&items[*kind].entry, "trap");
        items.traps = (0..items.all.len()).map(ItemIdx::new).filter(is_trap).collect();
        if items.all.values().map(|item| u64::from(item.count())).sum::<u64>() > MAX_POOL.into() {
            problems.push(Problem::error(format!("{} has more than {MAX_POOL} items in all", tables.name)));
        }
        for entry in fields::elements(&tables.settings, "starting_items") {
            fields::check_keys(entry, START_KEYS, problems);
            let start = items.read_start(tables, entry, problems);
            items.starts.extend(problems.keep(start));
        }
        items
    }

    pub fn find(&self, name: &str) -> Option<ItemIdx> {
        self.all.get_index_of(name).map(ItemIdx::new)
    }

    /// The items that a field lists by name. Names that are no item's go to `report`.
    pub fn named(&self, entry: &Node, key: &str, mut report: impl FnMut(Problem)) -> Vec<ItemIdx> {
        let find = |node: &Node| {
            let name = fields::text(node)?;
            self.find(name).ok_or_else(|| fields::unknown(node, "item", name, self.all.keys()))
        };
        sorted(fields::elements(entry, key).iter().filter_map(|node| find(node).map_err(&mut report).ok()))
    }

    /// The items in the categories that a field lists. Names that are no category's go to `report`.
    pub fn in_categories(&self, entry: &Node, key: &str, mut report: impl FnMut(Problem)) -> Vec<ItemIdx> {
        let find = |node: &Node| {
            let name = fields::text(node)?;
            self.categories
                .get(name)
                .ok_or_else(|| fields::unknown(node, "item category", name, self.categories.keys()))
        };
        let categories = fields::elements(entry, key).iter().filter_map(|node| find(node).map_err(&mut report).ok());
        sorted(categories.flatten().copied())
    }

    fn add(
        &mut self,
        tables: &Tables,
        entry: &Node,
        next_id: &mut i64,
        package: &mut GamePackage,
    ) -> Result<(), Problem> {
        let name = fields::text(entry.require("name")?)?;
        if let Some(first) = self.all.get(name) {
            let problem = entry.error(format!("the item {} is listed twice", quoted(name)));
            return Err(problem.with_help(format!("raise the `count` at line {} instead", first.entry.span().line())));
        }
        // Entered at once, so that a mistake in its fields does not also fail all that names it.
        let kind = ItemIdx::new(self.all.len());
        let item = self.all.entry(name.clone()).or_insert(ItemDef { entry: entry.clone(), ..ItemDef::default() });
        for category in fields::names(entry, "category")? {
            let members = self.categories.entry(category).or_default();
            members.extend((members.last() != Some(&kind)).then_some(kind));
        }
        let categories = tables.categories_of(entry)?;
        item.read_copies(tables)?;
        item.read_placement(tables)?;
        item.id = tables.take_id(entry, next_id)?;
        item.gate = tables.gate_of(&categories);

        let mut groups: Vec<_> = categories.iter().map(Name::to_string).collect();
        for (key, amount) in fields::members_of(entry, "value")? {
            let key = fields::text(key)?.trim().to_lowercase();
            groups.extend(tables.has(Release::VALUE_GROUPS).then(|| format!("has_{key}_value")));
            item.values.retain(|(known, _)| *known != key);
            item.values.push((key, fields::integer(amount)?));
        }
        for group in sorted(groups) {
            package.item_name_groups.entry(group).or_default().push(name.to_string());
        }
        Ok(())
    }

    fn add_fillers(&mut self, tables: &Tables, mut next_id: i64) -> Result<(), Problem> {
        let names = match tables.settings.get("filler_item_name") {
            None => vec!["Filler".into()],
            Some(node) if fields::is_truthy(node) => fields::names(&tables.settings, "filler_item_name")?,
            Some(node) => return Err(fields::expected(node, "the name of a filler item")),
        };
        for name in names {
            let is_listed = self.all.get(&name).is_some_and(|item| !item.entry.is_null());
            if !(is_listed && tables.has(Release::LISTED_FILLER)) {
                let (position, replaced) =
                    self.all.insert_full(name.clone(), ItemDef { id: next_id, ..ItemDef::default() });
                next_id += 1;
                if replaced.is_some() {
                    self.categories.values_mut().for_each(|members| members.retain(|kind| kind.get() != position));
                }
            }
            self.fillers.extend(self.find(&name));
            self.all.entry(name).and_modify(|filler| filler.copies.clear());
        }
        Ok(())
    }

    fn read_start(&self, tables: &Tables, entry: &Node, problems: &mut Problems) -> Result<Start, Problem> {
        fields::members(entry)?;
        let among = match (entry.get("items"), entry.get("item_categories")) {
            (Some(_), Some(_)) => {
                let problem = entry.error("starting items are chosen by `items` or by `item_categories`, not both");
                return Err(problem.with_help("make two entries"));
            }
            (Some(_), None) => Some(self.named(entry, "items", |problem| problems.push(problem))),
            (None, Some(_)) => Some(self.in_categories(entry, "item_categories", |problem| problems.push(problem))),
            (None, None) => None,
        };
        let after = |_| self.named(entry, "if_previous_item", |problem| problems.push(problem.into_warning()));
        Ok(Start {
            gate: if tables.has(Release::OPTIONAL_START) { Gate::read(entry)? } else { Gate::default() },
            after: entry.get("if_previous_item").map(after),
            among,
            draws: entry.get("random").map(count).transpose()?.map(|draws| draws as usize),
        })
    }
}

impl std::ops::Index<ItemIdx> for Items {
    type Output = ItemDef;

    fn index(&self, kind: ItemIdx) -> &ItemDef {
        &self.all[kind.get()]
    }
}

impl ItemDef {
    /// How many copies the pool gets.
    pub fn count(&self) -> u32 {
        self.copies.iter().fold(0, |sum, (_, count)| sum.saturating_add(*count))
    }

    pub fn can_be_progression(&self) -> bool {
        self.classes.iter().any(|class| class.contains(Classification::PROGRESSION))
    }

    fn read_copies(&mut self, tables: &Tables) -> Result<(), Problem> {
        if let Some(counts) = tables.since(Release::CLASS_COUNTS, &self.entry, "classification_count") {
            let read = |(class, copies): &(Node, Node)| Ok((named_class(class)?, count(copies)?));
            self.copies = fields::members(counts)?.iter().map(read).collect::<Result<_, Problem>>()?;
            let present = self.copies.iter().filter(|(_, count)| *count > 0).map(|(class, _)| *class);
            self.classes = present.clone().filter(|class| class.contains(Classification::PROGRESSION)).collect();
            if self.classes.is_empty() {
                self.classes.extend(present.take(1));
            }
            return Ok(());
        }
        let by_rising_rank = [
            ("trap", Classification::TRAP),
            ("useful", Classification::USEFUL),
            ("progression", Classification::PROGRESSION),
            ("progression_skip_balancing", Classification::PROGRESSION | Classification::SKIP_BALANCING),
        ];
        let mut set =
            by_rising_rank.into_iter().filter(|(key, _)| fields::flag(&self.entry, key)).map(|(_, class)| class);
        let class =
            if tables.has(Release::COMBINED_CLASSES) { set.collect() } else { set.next_back().unwrap_or_default() };
        self.copies = vec![(class, self.entry.get("count").map_or(Ok(1), count)?)];
        self.classes = vec![class];
        Ok(())
    }

    fn read_placement(&mut self, tables: &Tables) -> Result<(), Problem> {
        self.is_local = fields::flag(&self.entry, "local");
        if tables.has(Release::EARLY_COUNTS) {
            // `true` counts as one copy here, as it does in Python.
            let copies = |key| fields::given(&self.entry, key).map_or(Ok(0), count);
            (self.early, self.local_early) = (copies("early")?, copies("local_early")?);
        } else if fields::flag(&self.entry, "early") {
            self.early = self.count();
        }
        Ok(())
    }
}

fn count(node: &Node) -> Result<u32, Problem> {
    let count = u32::try_from(fields::integer(node)?).ok().filter(|count| *count <= MAX_POOL);
    count.ok_or_else(|| fields::expected(node, &format!("a number from 0 to {MAX_POOL}")))
}

/// A class by name, number or bits, or several joined by `+` or `,`.
fn named_class(node: &Node) -> Result<Classification, Problem> {
    const NAMES: [(&str, u8); 9] = [
        ("filler", 0),
        ("progression", 1),
        ("useful", 2),
        ("trap", 4),
        ("skip_balancing", 8),
        ("progression_skip_balancing", 9),
        ("deprioritized", 16),
        ("progression_deprioritized", 17),
        ("progression_deprioritized_skip_balancing", 25),
    ];
    let read = |part: &str| {
        let named = NAMES.iter().find(|(name, _)| *name == part).map(|(_, bits)| *bits);
        let bits =
            named.or_else(|| part.strip_prefix("0b").map_or(part.parse(), |bits| u8::from_str_radix(bits, 2)).ok());
        let problem = || fields::unknown(node, "classification", part, NAMES.map(|(name, _)| name));
        bits.and_then(Classification::from_bits).ok_or_else(problem)
    };
    fields::text(node)?.split(['+', ',']).map(str::trim).map(read).collect()
}

/// In order, and each once.
pub(super) fn sorted<T: Ord>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut values = Vec::from_iter(values);
    values.sort_unstable();
    values.dedup();
    values
}
