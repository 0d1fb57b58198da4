//! Plando of items, connections and texts.

use std::collections::HashSet;

use super::{Reading, is_truthy, one_or_many};
use crate::dice::{Weights, read_percentage};
use crate::problem::quoted;
use crate::yaml::{Node, Value};
use crate::{
    Connections, Copies, Direction, Force, Keys, Plando, PlandoConnection, PlandoItem, PlandoText, PlandoWorld, Problem,
};

const ITEM_KEYS: [&str; 9] =
    ["item", "items", "location", "locations", "world", "from_pool", "force", "count", "percentage"];
const MAX_COUNT: u32 = 10_000;

/// The entries of an option that is a list of mappings.
pub(super) fn blocks(node: &Node) -> Result<&[Node], Problem> {
    if !is_truthy(node) {
        return Ok(&[]);
    }
    node.to_list().map_err(|problem| problem.with_help("start each entry with `- `"))
}

impl Reading<'_> {
    /// Reads each block that wins its percentage. `read` is told whether the block was sure to.
    fn each_block<T>(
        &mut self,
        kind: Plando,
        node: &Node,
        keys: &[&str],
        mut read: impl FnMut(&mut Self, &Node, bool) -> Result<T, Problem>,
    ) -> Result<Vec<T>, Problem> {
        let (blocks, mut all) = (blocks(node)?, Vec::new());
        if blocks.is_empty() || !self.allows(kind, node) {
            return Ok(all);
        }
        for block in blocks {
            for problem in block.unknown_keys(keys) {
                self.note(|| problem.into_warning());
            }
            let percentage = block.to_map().and_then(|_| block.get("percentage").map_or(Ok(100.0), percentage));
            if let Some(percentage) = self.keep(percentage)
                && self.dice.chance(percentage)
            {
                let result = read(self, block, percentage >= 100.0);
                all.extend(self.keep(result));
            }
        }
        Ok(all)
    }

    pub(super) fn plando_items(&mut self, node: &Node) -> Result<Vec<PlandoItem>, Problem> {
        self.each_block(Plando::ITEMS, node, &ITEM_KEYS, |this, block, _| this.plando_item(block))
    }

    fn plando_item(&mut self, block: &Node) -> Result<PlandoItem, Problem> {
        let given = |key| block.get(key).filter(|value| is_truthy(value));
        let items = given("items").or(given("item")).ok_or_else(|| {
            block.error("this block names no item").with_help("add `item:` with one name, or `items:` with several")
        })?;
        let items = self.offered_items(items)?;
        let world = block.get("world").map_or(Ok(PlandoWorld::Own), world)?;
        let places = given("locations").or(given("location"));
        let locations = places.map_or(Ok(vec!["Everywhere".to_owned()]), |places| self.places(places, &world))?;
        let is_single = given("items").is_none() || (given("locations").is_none() && places.is_some());
        let (min, max) =
            if is_single { (Some(1), Some(1)) } else { given("count").map_or(Ok((None, None)), bounds)? };
        let force = match block.get("force") {
            Some(force) if force.as_str() != Some("silent") => match force.as_bool() {
                Some(true) => Force::Fail,
                Some(false) => Force::Warn,
                None => return Err(force.expected("true, false or silent")),
            },
            _ => Force::Silent,
        };
        let from_pool = block.get("from_pool").map_or(Ok(true), Node::to_bool)?;
        Ok(PlandoItem { items, locations, world, from_pool, force, min, max })
    }

    fn offered_items(&mut self, node: &Node) -> Result<Vec<(String, Copies)>, Problem> {
        let mut offered = Vec::new();
        let Some(entries) = node.as_map() else {
            for item in one_or_many(node) {
                let names = self.expand(&Keys::Items, std::slice::from_ref(item));
                offered.extend(names.into_iter().map(|name| (name, Copies::Exactly(1))));
            }
            return Ok(offered);
        };
        let game = self.schema;
        for (item, copies) in entries {
            let copies = match copies.as_bool() {
                Some(true) => Copies::All,
                Some(false) => Copies::Exactly(0),
                None => Copies::Exactly(count(copies)?),
            };
            let name = item.to_text()?;
            let Some(members) = game.items.group(&name) else {
                offered.extend(self.expand(&Keys::Items, std::slice::from_ref(item)).into_iter().zip([copies]));
                continue;
            };
            // An item that the block names itself is not drawn again for its group.
            let members: Vec<_> =
                members.iter().filter(|member| **member == name || node.get(member).is_none()).collect();
            if members.is_empty() {
                return Err(item.error(format!("every item of the group {} is already named here", quoted(&name))));
            }
            if let Copies::Exactly(count) = copies {
                let mut drawn = vec![0; members.len()];
                (0..count).for_each(|_| drawn[self.dice.below(members.len())] += 1);
                let drawn = members.into_iter().zip(drawn).filter(|&(_, count)| count > 0);
                offered.extend(drawn.map(|(member, count)| (member.clone(), Copies::Exactly(count))));
            } else {
                offered.extend(members.into_iter().map(|member| (member.clone(), Copies::All)));
            }
        }
        Ok(offered)
    }

    /// Only the owner's locations are known here. A wrong one is skipped by the placement, hence a warning.
    fn places(&mut self, node: &Node, world: &PlandoWorld) -> Result<Vec<String>, Problem> {
        let game = self.schema;
        let keys: Vec<_> = node.as_map().unwrap_or_default().iter().map(|(key, _)| key.clone()).collect();
        let read = |place: &Node| {
            let name = place.to_text()?;
            let is_known = game.locations.all().contains(&name)
                || game.locations.group(&name).is_some()
                || matches!(name.as_str(), "early_locations" | "non_early_locations");
            if !is_known && *world == PlandoWorld::Own {
                self.note(|| Keys::Locations.unknown(game, place, true).into_warning());
            }
            Ok(name)
        };
        if keys.is_empty() { one_or_many(node) } else { &keys }.iter().map(read).collect()
    }

    pub(super) fn connections(&mut self, known: &Connections, node: &Node) -> Result<Vec<PlandoConnection>, Problem> {
        let (mut entrances, mut exits) = (HashSet::new(), HashSet::new());
        let keys = ["entrance", "exit", "direction", "percentage"];
        self.each_block(Plando::CONNECTIONS, node, &keys, |this, block, is_sure| {
            let mut side = |key, names: &Keys, used: Option<&mut HashSet<String>>| {
                let written = block.require(key)?;
                let any_case =
                    if let Keys::Listed(names) = names { &Keys::ListedAnyCase(names.clone()) } else { names };
                let name = this.one_name(any_case, written)?;
                // Thorough dice let through blocks that a real roll might not bring together.
                let counts = !this.dice.is_thorough || (is_sure && written.as_name().is_some());
                if counts && !name.is_empty() && used.is_some_and(|used| !used.insert(name.clone())) {
                    return Err(written.error(format!("the {key} {} is connected twice", quoted(&name))));
                }
                Ok(name)
            };
            let entrance = side("entrance", &known.entrances, Some(&mut entrances))?;
            let exit = side("exit", &known.exits, Some(&mut exits).filter(|_| !known.allows_duplicate_exits))?;
            let direction = match block.get("direction").map(|direction| (direction, direction.as_str())) {
                None | Some((_, Some("both"))) => Direction::Both,
                Some((_, Some("entrance"))) => Direction::Entrance,
                Some((_, Some("exit"))) => Direction::Exit,
                Some((other, _)) => return Err(other.expected("entrance, exit or both")),
            };
            Ok(PlandoConnection { entrance, exit, direction })
        })
    }

    pub(super) fn texts(&mut self, places: &Keys, node: &Node) -> Result<Vec<PlandoText>, Problem> {
        self.each_block(Plando::TEXTS, node, &["at", "text", "percentage"], |this, block, _| {
            let at = this.one_name(places, block.require("at")?)?;
            let lines = match block.get("text") {
                Some(text) if text.as_map().is_some() => this.dice.pick(&Weights::of(text)?).into_iter().collect(),
                Some(text) => one_or_many(text).iter().collect(),
                None => Vec::new(),
            };
            Ok(PlandoText { at, text: lines.into_iter().map(Node::to_text).collect::<Result<_, _>>()? })
        })
    }

    /// One of some weighted names. An unknown one is noted as an error and comes back empty.
    fn one_name(&mut self, keys: &Keys, node: &Node) -> Result<String, Problem> {
        let weights = Weights::of(node)?;
        let chosen = self.dice.pick(&weights).ok_or_else(|| node.expected("a name"))?;
        if self.dice.is_thorough {
            weights.values().for_each(|name| drop(self.name(keys, name)));
        }
        Ok(self.name(keys, chosen).unwrap_or_default())
    }
}

fn percentage(node: &Node) -> Result<f64, Problem> {
    let percentage = read_percentage(node)?;
    if (0.0..=100.0).contains(&percentage) { Ok(percentage) } else { Err(node.expected("a percentage from 0 to 100")) }
}

fn count(node: &Node) -> Result<u32, Problem> {
    let count = node.to_int().ok().and_then(|count| u32::try_from(count).ok()).filter(|&count| count <= MAX_COUNT);
    count.ok_or_else(|| node.expected(&format!("a count from 0 to {MAX_COUNT}")))
}

fn bounds(node: &Node) -> Result<(Option<u32>, Option<u32>), Problem> {
    if node.as_map().is_none() {
        let count = if node.as_bool().is_some() { 1 } else { count(node)? };
        return Ok((Some(count), Some(count)));
    }
    if let Some(problem) = node.unknown_keys(&["min", "max"]).pop() {
        return Err(problem);
    }
    let min = node.get("min").map_or(Ok(0), count)?;
    match node.get("max").map(count).transpose()? {
        Some(max) if max < min => Err(node.error(format!("the count's `min` of {min} is above its `max` of {max}"))),
        max => Ok((Some(min), max)),
    }
}

fn world(node: &Node) -> Result<PlandoWorld, Problem> {
    Ok(match *node.value() {
        Value::Null => PlandoWorld::Any,
        Value::Bool(false) => PlandoWorld::Own,
        Value::Bool(true) => PlandoWorld::Others,
        Value::Int(slot) => PlandoWorld::Slot(u32::try_from(slot).map_err(|_| node.expected("a slot number"))?),
        _ => PlandoWorld::Named(one_or_many(node).iter().map(Node::to_text).collect::<Result<_, _>>()?),
    })
}
