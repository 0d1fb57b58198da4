//! BrainSlug's symbol files: functions described by a pattern of their bytes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use roxmltree::{Document, Node};
use tombolo_gekko::{Address, Dol};

use crate::error::{Error, Result, read};
use crate::text::{decode, hex};

/// Patterns by the name of what they find. A name may have several, for the versions of a function.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Signatures {
    patterns: BTreeMap<String, Vec<Pattern>>,
}

/// The result of a search for one name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Found {
    /// No pattern matches.
    Nowhere,
    /// The symbol is here.
    At(Address),
    /// The patterns match at all these places, so none can be trusted.
    Ambiguous(Vec<Address>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Pattern {
    bytes: Vec<u8>,
    /// The bits of `bytes` that must match.
    mask: Vec<u8>,
    /// From the symbol to the pattern; it wraps where it is negative.
    offset: u32,
    size: u32,
}

impl Signatures {
    /// Reads a file.
    pub fn read(path: &Path) -> Result<Self> {
        let (name, bytes) = read(path)?;
        Self::parse(&name, &bytes)
    }

    /// Reads XML. Messages call it `file`.
    pub fn parse(file: &str, bytes: &[u8]) -> Result<Self> {
        let text = decode(bytes);
        // XML allows nothing before its declaration, which means nothing once the text is decoded.
        let text = text.replacen("<?xml ", "<?ignored ", 1);
        let document = Document::parse(&text).map_err(|error| Error::syntax(file, error.pos().row as usize, error))?;
        let mistake = |node: Node<'_, '_>, problem: String| {
            Error::syntax(file, document.text_pos_at(node.range().start).row as usize, problem)
        };
        let root = document.root_element();
        if !root.has_tag_name("symbols") {
            return Err(mistake(root, "a symbol file starts with <symbols>".into()));
        }
        let mut signatures = Self::default();
        for symbol in root.children().filter(Node::is_element) {
            let name = symbol.attribute("name").filter(|_| symbol.has_tag_name("symbol"));
            let name = name.ok_or_else(|| mistake(symbol, "expected <symbol name=\"...\">".into()))?.trim();
            let pattern = Pattern::parse(symbol).map_err(|problem| mistake(symbol, format!("`{name}` {problem}")))?;
            signatures.patterns.entry(name.into()).or_default().extend(pattern);
        }
        Ok(signatures)
    }

    /// Adds the patterns of `other`.
    pub fn extend(&mut self, other: Self) {
        other.patterns.into_iter().for_each(|(name, more)| self.patterns.entry(name).or_default().extend(more));
    }

    /// Every name, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.patterns.keys().map(String::as_str)
    }

    /// Searches a game for `name`. A pattern that matches once counts for more than one that matches often.
    pub fn find(&self, name: &str, game: &Dol) -> Found {
        let (mut sure, mut unsure) = (BTreeSet::new(), BTreeSet::new());
        for pattern in self.patterns.get(name).into_iter().flatten() {
            let matches = pattern.search(game);
            // Copies of a function that is spelled out in full are alike, so any of them will do.
            let is_whole = pattern.size as usize == pattern.bytes.len() && pattern.mask.iter().all(|&it| it == 0xFF);
            if matches.len() == 1 || is_whole {
                sure.extend(matches.first().copied());
            } else {
                unsure.extend(matches);
            }
        }
        match Vec::from_iter(sure) {
            sure if sure.len() == 1 => Found::At(sure[0]),
            sure if sure.len() > 1 => Found::Ambiguous(sure),
            _ if unsure.is_empty() => Found::Nowhere,
            _ => Found::Ambiguous(unsure.into_iter().collect()),
        }
    }
}

impl Pattern {
    /// A symbol without `<data>` has no pattern.
    fn parse(symbol: Node<'_, '_>) -> std::result::Result<Option<Self>, String> {
        let (offset, size) = (number(symbol, "offset")?, number(symbol, "size")?);
        let (mut digits, mut relocations) = (None, Vec::new());
        for child in symbol.children().filter(Node::is_element) {
            match child.tag_name().name() {
                "data" if digits.is_none() => digits = Some(half_bytes(child)?),
                "reloc" => relocations.push((number(child, "offset")?, fixed_bits(child)?)),
                other => return Err(format!("has a stray <{other}>")),
            }
        }
        let Some(digits) = digits else { return Ok(None) };
        let (pairs, []) = digits.as_chunks() else { return Err("has an odd number of digits in its <data>".into()) };
        let (mut bytes, mut mask): (Vec<u8>, Vec<u8>) =
            pairs.iter().map(|[high, low]| (high.0 << 4 | low.0, high.1 << 4 | low.1)).unzip();
        for (at, fixed) in relocations {
            for (step, fixed) in (0..).zip(fixed.to_be_bytes()) {
                let index = at.wrapping_add(step).wrapping_sub(offset) as usize;
                if let Some((byte, mask)) = bytes.get_mut(index).zip(mask.get_mut(index)) {
                    (*byte, *mask) = (*byte & fixed, *mask & fixed);
                }
            }
        }
        if mask.iter().all(|&bits| bits == 0) {
            return Err("has <data> that would match anything".into());
        }
        Ok(Some(Self { bytes, mask, offset, size }))
    }

    fn search(&self, game: &Dol) -> Vec<Address> {
        // The longest run without wildcards is searched for quickly, and the rest is compared where it is found.
        let (mut anchor, mut run) = (0..0, 0);
        for (index, &mask) in self.mask.iter().enumerate() {
            run = if mask == 0xFF { run + 1 } else { 0 };
            if run > anchor.len() {
                anchor = index + 1 - run..index + 1;
            }
        }
        let finder = memchr::memmem::Finder::new(&self.bytes[anchor.clone()]);
        let mut found = Vec::new();
        for section in game.sections() {
            let (data, mut from) = (section.data(), 0);
            while let Some(distance) = data.get(from + anchor.start..).and_then(|rest| finder.find(rest)) {
                let start = from + distance;
                let Some(window) = data.get(start..start + self.bytes.len()) else { break };
                if window.iter().zip(&self.mask).map(|(byte, mask)| byte & mask).eq(self.bytes.iter().copied()) {
                    found.push(Address(section.address().0.wrapping_add(start as u32).wrapping_sub(self.offset)));
                }
                from = start + 1;
            }
        }
        found.sort();
        found
    }
}

/// Hexadecimal even without `0x`, as BrainSlug reads it.
fn number(node: Node<'_, '_>, attribute: &str) -> std::result::Result<u32, String> {
    let text = node.attribute(attribute).unwrap_or("0").trim();
    let value = text.strip_prefix('-').map_or_else(|| hex(text), |digits| hex(digits).map(u32::wrapping_neg));
    value.ok_or_else(|| format!("has the {attribute} `{text}`, which is not a hexadecimal number"))
}

/// The value and the mask of each digit.
fn half_bytes(data: Node<'_, '_>) -> std::result::Result<Vec<(u8, u8)>, String> {
    let text = data.children().filter(Node::is_text).filter_map(|node| node.text()).flat_map(str::chars);
    let digits = text.filter(|c| !c.is_whitespace()).map(|c| match c.to_digit(16) {
        Some(digit) => Ok((digit as u8, 0xF)),
        None if c == '?' => Ok((0, 0)),
        None => Err(format!("has `{c}` in its <data>, which takes hexadecimal digits and ?")),
    });
    digits.collect()
}

/// The bits of an instruction that a relocation leaves the same in every game.
fn fixed_bits(relocation: Node<'_, '_>) -> std::result::Result<u32, String> {
    match relocation.attribute("type").unwrap_or_default().trim().to_ascii_lowercase().as_str() {
        "addr" => Ok(0),
        "lo" | "hi" | "ha" => Ok(0xFFFF_0000),
        "b" => Ok(0xFC00_0003),
        "bc" => Ok(0xFFFF_0003),
        "sda21" => Ok(0xFFE0_0000),
        other => Err(format!("has a <reloc> of type `{other}`; there are addr, lo, hi, ha, b, bc and sda21")),
    }
}

impl std::fmt::Display for Found {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Nowhere => write!(f, "not found in this game"),
            Self::At(address) => write!(f, "at {address}"),
            Self::Ambiguous(all) => {
                let some: Vec<_> = all.iter().take(4).map(Address::to_string).collect();
                let more = if all.len() > some.len() { ", ..." } else { "" };
                write!(f, "ambiguous, with {} matches ({}{more})", all.len(), some.join(", "))
            }
        }
    }
}
