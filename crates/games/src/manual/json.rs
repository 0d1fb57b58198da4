//! JSON as a tree that remembers where each value was written.
//!
//! The YAML reader would take most of these files, but it is several times slower and explains mistakes as YAML's.

use rustc_hash::FxHashMap;
use tombolo_options::yaml::{Node, Source, Value};
use tombolo_options::{Problem, Problems};
use tombolo_protocol::{Map, Value as Json};

use super::fields::quoted;

const MAX_DEPTH: usize = 64;
/// Up to this many keys, searching an object for a repeated key is quicker than hashing.
const FEW_KEYS: usize = 16;

/// Reads a file; an empty one is null. Comments and trailing commas are passed over with a warning.
pub(super) fn parse(source: &Source, warnings: &mut Problems) -> Result<Node, Problem> {
    warnings.extend(source.encoding_warning());
    let mut reader = Reader { source, text: source.text(), at: 0, slip: None };
    let root = if reader.peek().is_some() { reader.value(0)? } else { Node::null().at(source.span(0..0)) };
    if reader.peek().is_some() {
        return Err(reader.expected("the end of the file"));
    }
    if let Some((at, slip)) = reader.slip {
        let warning = Problem::warning(format!("JSON does not allow {slip}")).at(&source.span(at..at + 1));
        warnings.push(warning.with_help("remove it: Manual itself takes such a file for an empty one"));
    }
    Ok(root)
}

/// The same value without its places.
pub(super) fn plain(node: &Node) -> Json {
    match node.value() {
        Value::Null => Json::Null,
        Value::Bool(value) => Json::Bool(*value),
        Value::Int(value) => Json::Int(*value),
        Value::Float(value) => Json::Float(*value),
        Value::Text(text) => Json::from(&**text),
        Value::List(items) | Value::Set(items) => Json::list(items.iter().map(plain)),
        Value::Map(_) => plain_object(node).into(),
    }
}

/// An object's members without their places. Anything else has none.
pub(super) fn plain_object(node: &Node) -> Map {
    let members = node.as_map().unwrap_or_default().iter();
    members.filter_map(|(key, value)| Some((key.as_str()?.to_owned(), plain(value)))).collect()
}

struct Reader<'a> {
    source: &'a Source,
    text: &'a str,
    /// Always on a character boundary.
    at: usize,
    /// The first thing that was passed over.
    slip: Option<(usize, &'static str)>,
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The next byte that is neither space nor comment.
    fn peek(&mut self) -> Option<u8> {
        loop {
            let rest = self.rest().trim_ascii_start();
            self.at = self.text.len() - rest.len();
            let end = match rest.as_bytes() {
                [b'/', b'/', ..] => "\n",
                [b'/', b'*', ..] => "*/",
                bytes => return bytes.first().copied(),
            };
            self.slip.get_or_insert((self.at, "comments"));
            self.at += rest.find(end).map_or(rest.len(), |length| length + end.len());
        }
    }

    fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.at += usize::from(is_next);
        is_next
    }

    fn value(&mut self, depth: usize) -> Result<Node, Problem> {
        let first = self.peek();
        let start = self.at;
        let node = match first {
            Some(b'[' | b'{') if depth == MAX_DEPTH => return Err(self.error("this is nested too deeply")),
            Some(b'[') => Node::list(self.sequence(b']', |reader| reader.value(depth + 1))?),
            Some(b'{') => Node::map(merge_repeats(self.sequence(b'}', |reader| reader.member(depth + 1))?)),
            Some(b'"') => self.string()?,
            _ => self.word()?,
        };
        Ok(node.at(self.source.span(start..self.at)))
    }

    fn member(&mut self, depth: usize) -> Result<(Node, Node), Problem> {
        if self.peek() != Some(b'"') {
            return Err(self.expected("a key in double quotes"));
        }
        let key = self.value(depth)?;
        if self.eat(b':') { Ok((key, self.value(depth)?)) } else { Err(self.expected("`:`")) }
    }

    fn sequence<T>(&mut self, close: u8, read: impl Fn(&mut Self) -> Result<T, Problem>) -> Result<Vec<T>, Problem> {
        self.at += 1;
        let (mut items, mut comma) = (Vec::new(), None);
        while !self.eat(close) {
            if !items.is_empty() && comma.is_none() {
                let problem = self.expected(&format!("`,` or `{}`", char::from(close)));
                return Err(problem.with_help("a comma or a bracket may be missing before this"));
            }
            items.push(read(self)?);
            comma = self.eat(b',').then(|| self.at - 1);
        }
        self.slip = self.slip.or(comma.map(|at| (at, "a comma after the last entry")));
        Ok(items)
    }

    fn string(&mut self) -> Result<Node, Problem> {
        let rest = self.rest();
        let (mut end, mut has_escapes) = (1, false);
        loop {
            match rest.as_bytes().get(end) {
                Some(b'"') => break,
                Some(b'\\') => (end, has_escapes) = (end + 2, true),
                Some(b'\n') | None => return Err(self.error("this text has no closing `\"` on its line")),
                Some(_) => end += 1,
            }
        }
        let node = if has_escapes {
            let problem = || self.error("this text has a faulty escape").with_help("write a backslash as `\\\\`");
            unescape(&rest[1..end]).ok_or_else(problem)?.into()
        } else {
            rest[1..end].into()
        };
        self.at += end + 1;
        Ok(node)
    }

    fn word(&mut self) -> Result<Node, Problem> {
        let word = self.rest().split(|c: char| !c.is_ascii_alphanumeric() && !"+-.".contains(c)).next().unwrap_or("");
        let fraction = || word.parse::<f64>().ok().filter(|number| number.is_finite()).map(Node::from);
        let node = match word {
            "true" | "false" => Some((word == "true").into()),
            "null" => Some(Node::null()),
            _ => word.parse::<i64>().ok().map(Node::from).or_else(fraction),
        };
        let help = "text goes in straight double quotes, and `true` and `false` are in lower case";
        let node = node.ok_or_else(|| self.expected("a value").with_help(help))?;
        self.at += word.len();
        Ok(node)
    }

    fn error(&self, message: &str) -> Problem {
        Problem::error(message).at(&self.source.span(self.at.min(self.text.trim_end().len())..self.text.len()))
    }

    fn expected(&self, what: &str) -> Problem {
        let found = self.rest().lines().next().map_or_else(|| "the end of the file".to_owned(), quoted);
        self.error(&format!("expected {what}, found {found}"))
    }
}

/// A [`Source`] may have joined two `\u` escapes into one `\U`, which a JSON library would refuse.
fn unescape(mut text: &str) -> Option<String> {
    let mut units = Vec::with_capacity(text.len());
    while let Some((before, escape)) = text.split_once('\\') {
        units.extend(before.encode_utf16());
        let (letter, after) = escape.split_at_checked(1)?;
        let (digits, after) = after.split_at_checked(if letter == "u" { 4 } else { 8 * usize::from(letter == "U") })?;
        match letter {
            "u" => units.push(u16::from_str_radix(digits, 16).ok()?),
            "U" => units
                .extend_from_slice(char::from_u32(u32::from_str_radix(digits, 16).ok()?)?.encode_utf16(&mut [0; 2])),
            _ => units.push(b"\"\\/\x08\x0C\n\r\t"["\"\\/bfnrt".find(letter)?].into()),
        }
        text = after;
    }
    units.extend(text.encode_utf16());
    String::from_utf16(&units).ok()
}

/// As in Python, a repeated key keeps its first position and its last value.
fn merge_repeats(members: Vec<(Node, Node)>) -> Vec<(Node, Node)> {
    let repeats = |(position, (key, _)): (usize, &(Node, Node))| members[..position].iter().any(|old| old.0 == *key);
    if members.len() <= FEW_KEYS && !members.iter().enumerate().any(repeats) {
        return members;
    }
    let (mut merged, mut positions) = (Vec::<(Node, Node)>::new(), FxHashMap::default());
    for (key, value) in members {
        let position = *positions.entry(key.as_str().map(str::to_owned)).or_insert(merged.len());
        match merged.get_mut(position) {
            Some(member) => member.1 = value,
            None => merged.push((key, value)),
        }
    }
    merged
}
