//! From the parser's events to trees.
//!
//! The parser is a port of libyaml, which Archipelago uses. A YAML 1.2 parser would refuse files that work there, such
//! as those that close a `[` list at the indentation of its key.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use libyaml_safer::{Event, EventData, Parser, ScalarStyle};

use super::{Node, Source, Span, Value, scalar, syntax};
use crate::problem::{Problem, quoted};

const MAX_DEPTH: usize = 100;
/// How much the aliases of one file may repeat, in nodes and bytes of text.
const MAX_REPEATED: usize = 4_000_000;
const MAX_DUPLICATES: usize = 50;
const STANDARD_TAGS: &str = "tag:yaml.org,2002:";

pub(super) fn is_forbidden(c: char) -> bool {
    (c.is_control() && !matches!(c, '\n' | '\t' | '\u{85}')) || matches!(c, '\u{FFFE}' | '\u{FFFF}')
}

pub(super) fn documents(source: &Source) -> (Vec<Node>, Vec<Problem>) {
    if let Some((at, c)) = source.text().char_indices().find(|&(_, c)| is_forbidden(c)) {
        let problem = Problem::error(format!("this is not plain text: it has the character U+{:04X}", u32::from(c)));
        let help = "remove the character, or move the file elsewhere if it is not meant to be read";
        return (Vec::new(), vec![problem.at(&source.span(at..at)).with_help(help)]);
    }
    if let Some(at) = tag_before_comma(source.text()) {
        let problem = Problem::error("a value cannot start with `!`").with_help("put the text in quotes");
        return (Vec::new(), vec![problem.at(&source.span(at..at + 1))]);
    }
    let mut parser = Parser::new();
    parser.set_input(source.text().as_bytes());
    let mut builder = Builder {
        source,
        parser,
        position: 0,
        anchors: HashMap::new(),
        repeated: 0,
        documents: Vec::new(),
        problems: Vec::new(),
        run_together: false,
    };
    if let Err(problem) = builder.stream() {
        builder.problems.push(problem);
    }
    (builder.documents, builder.problems)
}

/// The parser panics on a tag that runs into a comma, as in `[!a, b]`. To tell such a `!` from one inside text, a copy
/// is parsed in which it is `@`, which is harmless in text and an error at the start of a value.
fn tag_before_comma(text: &str) -> Option<usize> {
    let words = || text.split_inclusive([' ', '\n']).map(|word| word.split_at(word.rfind(',').unwrap_or(0)));
    if !text.contains('!') || !words().any(|(before_comma, _)| before_comma.contains('!')) {
        return None;
    }
    let masked: String = words().map(|(before_comma, rest)| before_comma.replace('!', "@") + rest).collect();
    let mut parser = Parser::new();
    parser.set_input(masked.as_bytes());
    let mut depth = 0;
    // Deeper than this, the real parse has stopped.
    while depth <= MAX_DEPTH + 1 {
        match parser.parse().map(|event| event.data) {
            Ok(EventData::SequenceStart { .. } | EventData::MappingStart { .. }) => depth += 1,
            Ok(EventData::SequenceEnd | EventData::MappingEnd) => depth -= 1,
            Ok(EventData::StreamEnd) => break,
            Ok(_) => {}
            Err(error) => {
                let at = error.problem_mark()?.index as usize;
                return (text.as_bytes().get(at) != masked.as_bytes().get(at)).then_some(at);
            }
        }
    }
    None
}

/// A node with the size and height that it has when its aliases are written out.
#[derive(Clone)]
struct Built {
    node: Node,
    size: usize,
    height: usize,
}

struct Builder<'a> {
    source: &'a Source,
    parser: Parser<&'a [u8]>,
    position: usize,
    anchors: HashMap<String, Built>,
    repeated: usize,
    documents: Vec<Node>,
    problems: Vec<Problem>,
    /// The current document is really several, so its other problems would mislead.
    run_together: bool,
}

impl Builder<'_> {
    fn next(&mut self) -> Result<Event, Problem> {
        let event = self.parser.parse().map_err(|error| syntax::explain(self.source, &error))?;
        self.position = event.end_mark.index as usize;
        Ok(event)
    }

    fn stream(&mut self) -> Result<(), Problem> {
        let mut root = None;
        loop {
            let event = self.next()?;
            match event.data {
                EventData::DocumentStart { .. } | EventData::StreamEnd => {
                    // Only now is it sure that no stray text follows the previous root.
                    let is_whole = !std::mem::take(&mut self.run_together);
                    self.documents.extend(root.take().filter(|_| is_whole));
                    if event.data == EventData::StreamEnd {
                        return Ok(());
                    }
                }
                EventData::StreamStart { .. } | EventData::DocumentEnd { .. } => {}
                _ => root = Some(self.node(event, 0)?.node),
            }
        }
    }

    fn node(&mut self, event: Event, depth: usize) -> Result<Built, Problem> {
        let start = event.start_mark.index as usize;
        let span = self.source.span(start..event.end_mark.index as usize);
        let (anchor, built) = match event.data {
            EventData::Scalar { anchor, tag, value, style, .. } => {
                let node = Node::from(resolve(&value, tag.as_deref(), style, &span)?).at(span);
                (anchor, Built { node, size: 1 + value.len(), height: 0 })
            }
            EventData::SequenceStart { anchor, tag, .. } => (anchor, self.collection(false, tag, &span, depth)?),
            EventData::MappingStart { anchor, tag, .. } => (anchor, self.collection(true, tag, &span, depth)?),
            EventData::Alias { anchor } => (None, self.alias(&anchor, &span, depth)?),
            _ => return Err(Problem::error("expected a value").at(&span)),
        };
        if let Some(anchor) = anchor {
            self.anchors.insert(anchor, built.clone());
        }
        Ok(built)
    }

    fn alias(&mut self, anchor: &str, span: &Span, depth: usize) -> Result<Built, Problem> {
        let built = self.anchors.get(anchor).ok_or_else(|| {
            Problem::error(format!("{} refers to an anchor that is not defined before it", quoted(span.text())))
                .at(span)
                .with_help("put text that starts with `*` in quotes")
        })?;
        self.repeated += built.size;
        if self.repeated > MAX_REPEATED {
            return Err(Problem::error("this file's aliases expand to too much data").at(span));
        }
        within_depth(depth + built.height, span)?;
        Ok(built.clone())
    }

    fn collection(&mut self, is_map: bool, tag: Option<String>, open: &Span, depth: usize) -> Result<Built, Problem> {
        within_depth(depth, open)?;
        let (mut children, mut size, mut height) = (Vec::new(), 1, 1);
        loop {
            let event = self.next()?;
            if matches!(event.data, EventData::SequenceEnd | EventData::MappingEnd) {
                break;
            }
            let child = self.node(event, depth + 1)?;
            size += child.size;
            height = height.max(child.height + 1);
            children.push(child.node);
        }
        let span = self.source.span(open.range().start..self.position);
        let value = match (is_map, tag.as_deref().map(short_tag)) {
            (false, None | Some("seq")) => Value::List(children.into()),
            (false, Some("set")) => Value::Set(children.into()),
            (true, None | Some("map")) => Value::Map(Arc::new(self.entries(children, depth)?)),
            (true, Some("set")) => Value::Set(self.entries(children, depth)?.into_iter().map(|(key, _)| key).collect()),
            (_, Some(tag)) => return Err(unknown_tag(tag, &span)),
        };
        Ok(Built { node: Node::from(value).at(span), size, height })
    }

    /// Pairs keys with values, notes duplicates and applies `<<` merges.
    fn entries(&mut self, children: Vec<Node>, depth: usize) -> Result<Vec<(Node, Node)>, Problem> {
        let (mut entries, mut merged) = (Vec::with_capacity(children.len() / 2), Vec::new());
        let mut seen = HashSet::with_capacity(entries.capacity());
        let pairs = children.as_chunks().0;
        for [key, value] in pairs {
            if key.span().text() == "<<" {
                merged.extend(value.as_list().unwrap_or(std::slice::from_ref(value)));
            } else if let Some(first) = seen.get(key) {
                self.duplicate(first, key, depth);
            } else {
                seen.insert(key);
                entries.push((key.clone(), value.clone()));
            }
        }
        let mut inherited = Vec::new();
        for base in merged {
            inherited.extend(base.to_map()?.iter().filter(|(key, _)| seen.insert(key)).cloned());
        }
        entries.splice(..0, inherited);
        Ok(entries)
    }

    fn duplicate(&mut self, first: &&Node, again: &Node, depth: usize) {
        if self.run_together || self.problems.len() >= MAX_DUPLICATES {
            return;
        }
        self.run_together = depth == 0 && matches!(again.as_str(), Some("name" | "game"));
        let help = if self.run_together {
            "to put several players in one file, write a line with only `---` between them"
        } else {
            "keep one of the two"
        };
        let message = format!("{} is written twice, first on line {}", again.describe(), first.span().line());
        self.problems.push(again.error(message).with_help(help));
    }
}

fn within_depth(depth: usize, span: &Span) -> Result<(), Problem> {
    if depth > MAX_DEPTH {
        return Err(Problem::error(format!("values are nested more than {MAX_DEPTH} deep")).at(span));
    }
    Ok(())
}

fn resolve(text: &str, tag: Option<&str>, style: ScalarStyle, span: &Span) -> Result<Value, Problem> {
    match tag.map(short_tag) {
        None if style == ScalarStyle::Plain => Ok(scalar::resolve(text)),
        None | Some("str" | "!" | "timestamp") => Ok(Value::Text(text.into())),
        Some(tag) => match (tag, scalar::resolve(text)) {
            ("int", value @ Value::Int(_)) | ("bool", value @ Value::Bool(_)) => Ok(value),
            ("float", value @ Value::Float(_)) => Ok(value),
            ("float", Value::Int(value)) => Ok(Value::Float(value as f64)),
            ("null", _) | ("set" | "seq" | "map", Value::Null) => Ok(Value::Null),
            _ => Err(unknown_tag(tag, span)),
        },
    }
}

fn short_tag(tag: &str) -> &str {
    tag.strip_prefix(STANDARD_TAGS).unwrap_or(tag)
}

fn unknown_tag(tag: &str, span: &Span) -> Problem {
    Problem::error(format!("the tag {} cannot be used here", quoted(tag)))
        .at(span)
        .with_help("put text that starts with `!` in quotes")
}
