//! From a file, which anyone may have written, to a graph.

use std::collections::hash_map::{Entry, HashMap};
use std::fmt::Display;
use std::io::{Cursor, Read};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Deserialize;
use tombolo_logic::{Counter, Graph, ItemIdx, ItemTable, LocationIdx, Logic, Name, RegionIdx, Rule, Term};
use tombolo_protocol::{ItemId, LocationId, SlotId};
use zip::ZipArchive;

use crate::EXTENSION;
use crate::format::{Document, Header, Node, RULES_ENTRY, SLOT_ENTRY, VERSION};

/// Far above any game, and low enough that a small file cannot exhaust memory.
const MAX_ENTRY: u64 = 64 << 20;

/// Why there is no logic to be had from a file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// It is some other kind of file.
    #[error("it is neither a logic file (.{EXTENSION}) nor a multiworld's zip")]
    NotLogic,
    /// A multiworld's zip has no file for the slot.
    #[error(
        "it has no logic file for slot {0}. Only Tombolo's generator writes one, \
         and not in race mode or for a game with a rule that it could not compile"
    )]
    Absent(SlotId),
    /// The file describes a different slot or multiworld.
    #[error("it is for {name:?}, slot {slot} of the multiworld {seed_name:?}")]
    OtherSlot {
        /// The name of the file's slot.
        name: Name,
        /// The number of the file's slot.
        slot: SlotId,
        /// The file's multiworld.
        seed_name: String,
    },
    /// A later release wrote it.
    #[error("its format has version {0}, and this release reads version {VERSION}")]
    Version(u32),
    /// Its content makes no sense.
    #[error("it is damaged: {0}")]
    Damaged(String),
}

fn damaged(cause: impl Display) -> ReadError {
    ReadError::Damaged(cause.to_string())
}

/// One slot's map, rules and events. Trackers can share it through an [`Arc`].
#[derive(Debug)]
pub struct SlotLogic {
    seed_name: String,
    slot: SlotId,
    name: Name,
    pub(crate) rules: Arc<Compiled>,
    pub(crate) start: Vec<ItemIdx>,
    pub(crate) events: Vec<(LocationIdx, ItemIdx)>,
}

/// Reads the logic files of a multiworld, compiling equal rules once and keeping them once.
#[derive(Debug)]
pub struct LogicReader {
    known: HashMap<Vec<u8>, Arc<Compiled>>,
    allowance: u64,
}

/// What a `rules.json` becomes.
#[derive(Debug)]
pub(crate) struct Compiled {
    pub logic: Arc<Logic>,
    pub items: FxHashMap<ItemId, ItemIdx>,
    pub locations: FxHashMap<LocationId, LocationIdx>,
    /// The names of the items, in the file's order.
    listed: Vec<Name>,
}

impl LogicReader {
    /// A reader that unpacks at most this many bytes from all its files together, which bounds its time and memory.
    pub fn with_allowance(bytes: u64) -> Self {
        Self { known: HashMap::new(), allowance: bytes }
    }

    /// Like [`SlotLogic::from_bytes`].
    pub fn read(&mut self, file: &[u8]) -> Result<SlotLogic, ReadError> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        let mut zip = Zip::new(Cursor::new(file)).map_err(|_| ReadError::NotLogic)?;
        let header = entry(&mut zip, SLOT_ENTRY, &mut self.allowance)?;
        match serde_json::from_slice(&header).map_err(damaged)? {
            Versioned { version: VERSION } => {}
            Versioned { version } => return Err(ReadError::Version(version)),
        }
        let header: Header = serde_json::from_slice(&header).map_err(damaged)?;
        let rules = match self.known.entry(packed_entry(&mut zip, RULES_ENTRY)?) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(new) => {
                let json = entry(&mut zip, RULES_ENTRY, &mut self.allowance)?;
                new.insert(Arc::new(Compiled::new(&json)?)).clone()
            }
        };

        let graph = rules.logic.graph();
        let item = |item| graph.item(at(&rules.listed, item)?).map_err(damaged);
        let locations: Vec<_> = graph.locations().collect();
        let location = |location| at(&locations, location).copied();
        let events = header.events.iter().map(|&(place, event)| Ok((location(place)?, item(event)?)));
        Ok(SlotLogic {
            start: header.start.iter().copied().map(item).collect::<Result<_, _>>()?,
            events: events.collect::<Result<_, ReadError>>()?,
            seed_name: header.seed_name,
            slot: header.slot,
            name: header.name,
            rules,
        })
    }
}

impl Compiled {
    fn new(json: &[u8]) -> Result<Self, ReadError> {
        let document: Document = serde_json::from_slice(json).map_err(damaged)?;
        let logic = Logic::compile(graph(&document)?).map_err(damaged)?;
        let graph = logic.graph();
        Ok(Self {
            items: graph.items().filter_map(|item| Some((graph.item_id(item)?, item))).collect(),
            locations: graph.locations().filter_map(|location| Some((graph[location].id?, location))).collect(),
            listed: document.items.into_iter().map(|(name, _)| name).collect(),
            logic,
        })
    }
}

impl SlotLogic {
    /// Reads a logic file.
    pub fn from_bytes(file: &[u8]) -> Result<Self, ReadError> {
        LogicReader::with_allowance(u64::MAX).read(file)
    }

    /// Reads one slot's logic from its own file or from the multiworld's zip, and refuses any other slot's.
    pub fn for_slot(file: &[u8], seed_name: &str, slot: SlotId) -> Result<Self, ReadError> {
        let mut zip = Zip::new(Cursor::new(file)).map_err(|_| ReadError::NotLogic)?;
        let names: Vec<String> = (0..zip.len())
            .filter_map(|index| Some(String::from_utf8_lossy(zip.by_index_raw(index).ok()?.name_raw()).into_owned()))
            .collect();
        // The name is `AP_<seed name>_P<slot>_<slot name>`.
        let (number, ending) = (format!("P{slot}"), format!(".{EXTENSION}"));
        let is_wanted = |name: &&String| {
            let name = name.rsplit('/').next().unwrap_or_default();
            name.starts_with("AP_") && name.ends_with(&ending) && name.split('_').nth(2) == Some(&number)
        };
        let logic = match names.iter().find(is_wanted) {
            Some(name) => Self::from_bytes(&entry(&mut zip, name, &mut { MAX_ENTRY })?)?,
            None if names.iter().any(|name| name.ends_with(".archipelago")) => return Err(ReadError::Absent(slot)),
            None => Self::from_bytes(file)?,
        };
        if (&*logic.seed_name, logic.slot) != (seed_name, slot) {
            return Err(ReadError::OtherSlot { name: logic.name, slot: logic.slot, seed_name: logic.seed_name });
        }
        Ok(logic)
    }

    /// The multiworld that the slot is in.
    pub fn seed_name(&self) -> &str {
        &self.seed_name
    }

    /// The slot's number.
    pub fn slot(&self) -> SlotId {
        self.slot
    }

    /// The slot's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name of the region in which a location lies.
    pub fn region_of(&self, location: LocationId) -> Option<&str> {
        let graph = self.rules.logic.graph();
        Some(graph.region_name(graph[*self.rules.locations.get(&location)?].region))
    }
}

type Zip<'a> = ZipArchive<Cursor<&'a [u8]>>;

fn entry(zip: &mut Zip, name: &str, allowance: &mut u64) -> Result<Vec<u8>, ReadError> {
    let index = zip.index_for_name(name).ok_or(ReadError::NotLogic)?;
    let (mut content, limit) = (Vec::new(), MAX_ENTRY.min(*allowance));
    let read = zip.by_index(index).map_err(damaged)?.take(limit + 1).read_to_end(&mut content);
    *allowance = allowance.saturating_sub(content.len() as u64);
    if read.map_err(damaged)? as u64 > limit {
        return Err(damaged(format!("{name:?} is larger than {limit} bytes")));
    }
    Ok(content)
}

/// An entry as it lies in the zip. Equal rules are packed to equal bytes, so they need no unpacking to be compared.
fn packed_entry(zip: &mut Zip, name: &str) -> Result<Vec<u8>, ReadError> {
    let index = zip.index_for_name(name).ok_or(ReadError::NotLogic)?;
    let mut content = Vec::new();
    zip.by_index_raw(index).map_err(damaged)?.read_to_end(&mut content).map_err(damaged)?;
    Ok(content)
}

fn at<T>(list: &[T], position: usize) -> Result<&T, ReadError> {
    list.get(position).ok_or_else(|| damaged(format!("it refers to entry {position} of a list of {}", list.len())))
}

/// Each node becomes a named rule, which is evaluated once however many others share it.
fn graph(document: &Document) -> Result<Graph, ReadError> {
    let Document { items, regions, entrances, locations, counters, rules, goal } = document;
    let table = ItemTable::new(items.iter().filter_map(|(name, id)| Some((name.clone(), (*id)?))));
    let mut graph = Graph::new(table, at(regions, 0)?.clone());
    for (event, _) in items.iter().filter(|(_, id)| id.is_none()) {
        graph.add_event(event.clone());
    }
    for name in regions.iter().skip(1) {
        graph.add_region(name.clone()).map_err(damaged)?;
    }

    let rule_names: Vec<Name> = (0..rules.len()).map(|position| position.to_string().into()).collect();
    let rule = |position| at(&rule_names, position).map(|name| Rule::Named(name.clone()));
    let region = |position| at(regions, position).map(|_| RegionIdx::new(position));
    let term = |&(item, weight, cap)| at(items, item).map(|(item, _)| Term { item: item.clone(), weight, cap });
    let counters = counters.iter().map(|(name, terms)| {
        terms.iter().map(term).collect::<Result<Vec<_>, _>>().map(|terms| Counter::new(name.clone(), terms))
    });
    let counters = counters.collect::<Result<Vec<_>, _>>()?;
    for (name, node) in rule_names.iter().zip(rules) {
        let meaning = match *node {
            Node::Always => Rule::Always,
            Node::Never => Rule::Never,
            Node::Has(item, count) => Rule::count(at(items, item)?.0.clone(), count),
            Node::Sum(counter, value) => at(&counters, counter)?.at_least(value),
            Node::AtLeast(count, ref parts) => {
                Rule::at_least(count, parts.iter().copied().map(rule).collect::<Result<Vec<_>, _>>()?)
            }
            Node::Region(position) => Rule::Region(at(regions, position)?.clone()),
            Node::Entrance(position) => Rule::Entrance(at(entrances, position)?.0.clone()),
            Node::Location(position) => Rule::Location(at(locations, position)?.0.clone()),
        };
        graph.define(name.clone(), meaning).map_err(damaged)?;
    }
    for (name, from, to, guard) in entrances {
        graph
            .add_entrance(name.clone(), region(*from)?, to.map(region).transpose()?, rule(*guard)?)
            .map_err(damaged)?;
    }
    for (name, within, id, guard) in locations {
        graph.add_location(name.clone(), region(*within)?, *id, rule(*guard)?).map_err(damaged)?;
    }
    graph.goal = rule(*goal)?;
    Ok(graph)
}
