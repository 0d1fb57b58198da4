//! From a world to its file.

use std::io::{self, Cursor, Write};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use tombolo_logic::{Counter, Graph, Logic, Rule, World};
use tombolo_protocol::SlotId;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, System, ZipWriter};

use crate::format::{Document, Header, Node, RULES_ENTRY, SLOT_ENTRY, VERSION};

/// A graph, encoded and compressed: the costly part of a logic file, which slots with equal rules share.
#[derive(Clone, Debug)]
pub struct Rules(Vec<u8>);

impl Rules {
    /// Returns `None` if some rule is not data, but is decided by the game's own code.
    pub fn pack(graph: &Graph) -> io::Result<Option<Self>> {
        let Some(document) = Encoder::encode(graph) else { return Ok(None) };
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        zip.start_file(RULES_ENTRY, entry(CompressionMethod::Deflated).compression_level(Some(2)))?;
        zip.write_all(&serde_json::to_vec(&document)?)?;
        Ok(Some(Self(zip.finish()?.into_inner())))
    }

    /// The logic file of a filled world that has these rules.
    pub fn file_for(&self, world: &World, slot: SlotId, seed_name: &str) -> io::Result<Vec<u8>> {
        let graph = world.graph();
        // The server delivers an item with an id from a location with an id. All else happens within the game.
        let events = graph.locations().zip(&world.sites).filter_map(|(location, site)| {
            let item = site.progression().filter(|item| item.owner.slot() == slot)?;
            let is_sent = graph[location].id.is_some() && graph.item_id(item.kind).is_some();
            (!is_sent).then_some((location.get(), item.kind.get()))
        });
        let start = world.start.iter().filter(|item| item.is_progression() && graph.item_id(item.kind).is_none());
        let header = Header {
            version: VERSION,
            seed_name: seed_name.into(),
            slot,
            name: world.name.clone(),
            start: start.map(|item| item.kind.get()).collect(),
            events: events.collect(),
        };
        let mut zip = ZipWriter::new_append(Cursor::new(self.0.clone()))?;
        zip.start_file(SLOT_ENTRY, entry(CompressionMethod::Stored))?;
        zip.write_all(&serde_json::to_vec(&header)?)?;
        Ok(zip.finish()?.into_inner())
    }
}

/// Writes the files of a multiworld from any number of threads, packing each shared [`Logic`] once.
#[derive(Debug)]
pub struct SharedRules<'a>(FxHashMap<usize, (&'a Logic, Packed)>);

type Packed = OnceLock<Result<Option<Rules>, String>>;

impl<'a> SharedRules<'a> {
    /// Prepares for these worlds.
    pub fn new(worlds: &'a [World]) -> Self {
        Self(worlds.iter().map(|world| (address(world), (&*world.logic, OnceLock::new()))).collect())
    }

    /// The file of one of the worlds. An item link has none, nor has a world with a rule that is not data.
    pub fn file_for(&self, world: &World, slot: SlotId, seed_name: &str) -> io::Result<Option<Vec<u8>>> {
        let Some((logic, packed)) = self.0.get(&address(world)).filter(|_| !world.is_group()) else { return Ok(None) };
        match packed.get_or_init(|| Rules::pack(logic.graph()).map_err(|error| error.to_string())) {
            Ok(rules) => rules.as_ref().map(|rules| rules.file_for(world, slot, seed_name)).transpose(),
            Err(error) => Err(io::Error::other(error.clone())),
        }
    }
}

fn address(world: &World) -> usize {
    Arc::as_ptr(&world.logic).addr()
}

/// Nothing here depends on the clock or the platform.
fn entry(method: CompressionMethod) -> SimpleFileOptions {
    let options = SimpleFileOptions::default().last_modified_time(DateTime::default());
    options.system(System::Unix).unix_permissions(0o644).compression_method(method)
}

struct Encoder<'a> {
    graph: &'a Graph,
    document: Document,
    named: FxHashMap<&'a str, usize>,
    nodes: FxHashMap<Node, usize>,
    counters: FxHashMap<&'a Counter, usize>,
}

impl<'a> Encoder<'a> {
    fn encode(graph: &'a Graph) -> Option<Document> {
        // A client cannot tell a variant from its original, so every copy that it receives counts as the original.
        let id = |item| graph.item_id(item).filter(|_| graph.original(item) == item);
        // Named rules may refer to each other in any order, so they take the first places.
        let document = Document {
            items: graph.items().map(|item| (graph.item_name(item).clone(), id(item))).collect(),
            regions: graph.regions().map(|region| graph.region_name(region).clone()).collect(),
            rules: vec![Node::Never; graph.named_rules().len()],
            ..Document::default()
        };
        let named = graph.named_rules().map(|(name, _)| &**name).zip(0..).collect();
        let mut this = Self { graph, document, named, nodes: Default::default(), counters: Default::default() };
        for (position, (_, rule)) in graph.named_rules().enumerate() {
            this.document.rules[position] = Node::AtLeast(1, vec![this.rule(rule)?]);
        }
        for index in graph.entrances() {
            let (entrance, name) = (&graph[index], graph.entrance_name(index).clone());
            let rule = this.rule(&entrance.rule)?;
            this.document.entrances.push((name, entrance.from.get(), entrance.to.map(|to| to.get()), rule));
        }
        for index in graph.locations() {
            let (location, name) = (&graph[index], graph.location_name(index).clone());
            let rule = this.rule(&location.rule)?;
            this.document.locations.push((name, location.region.get(), location.id, rule));
        }
        this.document.goal = this.rule(&graph.goal)?;
        Some(this.document)
    }

    fn rule(&mut self, rule: &'a Rule) -> Option<usize> {
        let graph = self.graph;
        let node = match rule {
            Rule::Always => Node::Always,
            Rule::Never => Node::Never,
            Rule::Has(item, count) => Node::Has(graph.item(item).ok()?.get(), *count),
            Rule::Sum(counter, value) => Node::Sum(self.counter(counter)?, *value),
            Rule::AtLeast(count, rules) => {
                Node::AtLeast(*count, rules.iter().map(|rule| self.rule(rule)).collect::<Option<_>>()?)
            }
            Rule::Region(name) => Node::Region(graph.region(name).ok()?.get()),
            Rule::Entrance(name) => Node::Entrance(graph.entrance(name).ok()?.get()),
            Rule::Location(name) => Node::Location(graph.location(name).ok()?.get()),
            Rule::Named(name) => return self.named.get(&**name).copied(),
            _ => return None,
        };
        Some(*self.nodes.entry(node).or_insert_with_key(|node| {
            self.document.rules.push(node.clone());
            self.document.rules.len() - 1
        }))
    }

    fn counter(&mut self, counter: &'a Counter) -> Option<usize> {
        if let Some(&known) = self.counters.get(counter) {
            return Some(known);
        }
        let terms = counter.terms().iter();
        let terms = terms.map(|term| Some((self.graph.item(&term.item).ok()?.get(), term.weight, term.cap)));
        let position = self.document.counters.len();
        self.document.counters.push((counter.name().clone(), terms.collect::<Option<_>>()?));
        self.counters.insert(counter, position);
        Some(position)
    }
}
