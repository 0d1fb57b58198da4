//! The addresses of a game's functions and variables.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use object::{Object as _, ObjectSymbol, SymbolKind};
use tombolo_gekko::Address;

use crate::error::{Error, Result, read};
use crate::rel::ModuleId;
use crate::text::{decode, hex};

/// Names with their addresses. It prints as a list that [`Symbols::parse`] reads.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Symbols {
    /// Static functions of different files can share a name, so there may be several places.
    places: BTreeMap<String, Vec<Location>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Location {
    Fixed(u32),
    InModule { module: ModuleId, section: u8, offset: u32 },
}

impl Symbols {
    /// Reads a linked ELF program, or a list with one symbol a line in any of these forms:
    ///
    /// ```text
    /// 80003100 name                         also with nm's type letter, or the columns of a Dolphin map
    /// name = 0x80003100;                    also as `name = .text:0x80003100;`
    /// 80003100:name
    /// 12,1,2c:name                          module, section and offset in a REL
    /// ```
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self> {
        if bytes.starts_with(b"\x7FELF") {
            return Self::from_elf(name, bytes);
        }
        let mut symbols = Self::default();
        for (index, line) in decode(bytes).lines().enumerate() {
            let line = ["//", "/*", "#", ";"].iter().fold(line, |line, mark| line.split(mark).next().unwrap_or(line));
            let line = line.trim();
            let is_undefined = matches!(line.split_whitespace().next(), Some("U" | "w")) && !line.contains('=');
            if !(line.is_empty() || line.ends_with("section layout") || is_undefined) {
                let problem = || Error::syntax(name, index + 1, format!("`{line}` is not an address and a name"));
                let (symbol, location) = parse_line(line).ok_or_else(problem)?;
                symbols.add(symbol, location);
            }
        }
        Ok(symbols)
    }

    /// Reads a file with [`Symbols::parse`].
    pub fn read(path: &Path) -> Result<Self> {
        let (name, bytes) = read(path)?;
        Self::parse(&name, &bytes)
    }

    fn from_elf(name: &str, bytes: &[u8]) -> Result<Self> {
        let file = crate::elf::open(name, bytes)?;
        if file.kind() == object::ObjectKind::Relocatable {
            return Err(Error::invalid(name, "this object is not linked yet, so its symbols have no addresses"));
        }
        let mut symbols = Self::default();
        let (global, local): (Vec<_>, Vec<_>) = file.symbols().partition(ObjectSymbol::is_global);
        // A static symbol must not make a global one of the same name ambiguous.
        for group in [local, global] {
            let mut found = Self::default();
            for symbol in group.iter().filter(|it| !it.is_undefined() && it.kind() != SymbolKind::File) {
                if let Some(name) = symbol.name().ok().filter(|name| !name.is_empty()) {
                    found.insert(name, Address(symbol.address() as u32));
                }
            }
            symbols.extend(found);
        }
        Ok(symbols)
    }

    /// Adds a symbol. A name with two addresses cannot be used.
    pub fn insert(&mut self, name: &str, address: Address) {
        self.add(name, Location::Fixed(address.0));
    }

    pub(crate) fn add(&mut self, name: &str, location: Location) {
        let places = self.places.entry(name.into()).or_default();
        if let Err(at) = places.binary_search(&location) {
            places.insert(at, location);
        }
    }

    /// Adds the symbols of `other`, which take the place of those with the same names.
    pub fn extend(&mut self, other: Self) {
        self.places.extend(other.places);
    }

    /// The address of `name`, if it has exactly one.
    pub fn get(&self, name: &str) -> Option<Address> {
        self.address(name).ok().flatten().map(Address)
    }

    pub(crate) fn contains(&self, name: &str) -> bool {
        self.places.contains_key(name)
    }

    pub(crate) fn location(&self, name: &str) -> Result<Option<Location>> {
        match self.places.get(name).map(Vec::as_slice) {
            None => Ok(None),
            Some(&[only]) => Ok(Some(only)),
            Some(all) => Err(Error::Mismatch(format!("the game's symbols give {} addresses for `{name}`", all.len()))),
        }
    }

    pub(crate) fn address(&self, name: &str) -> Result<Option<u32>> {
        match self.location(name)? {
            None => Ok(None),
            Some(Location::Fixed(address)) => Ok(Some(address)),
            Some(Location::InModule { module, .. }) => {
                Err(Error::Mismatch(format!("`{name}` is in REL module {module}, so it has no fixed address")))
            }
        }
    }
}

fn parse_line(line: &str) -> Option<(&str, Location)> {
    let words: Vec<&str> = line.split_whitespace().collect();
    // The name in a Dolphin map is the rest of the line, and may hold `=` or `:`.
    if let [address, size, again, _, name, ..] = words[..]
        && hex(size).and(hex(again)).is_some()
    {
        return Some((name, Location::Fixed(hex(address)?)));
    }
    if let Some((name, value)) = line.split_once('=') {
        let value = value.rsplit(':').next()?.trim();
        return Some((name.trim(), Location::Fixed(hex(value)?))).filter(|(name, _)| !name.is_empty());
    }
    if let Some((place, name)) = line.split_once(':').filter(|(place, _)| !place.trim().contains(' ')) {
        let location = match place.trim().split(',').collect::<Vec<_>>()[..] {
            [address] => Location::Fixed(hex(address)?),
            [module, section, offset] => match ModuleId(module.parse().ok()?) {
                ModuleId::GAME => Location::Fixed(hex(offset)?),
                module => Location::InModule { module, section: section.parse().ok()?, offset: hex(offset)? },
            },
            _ => return None,
        };
        return Some((name.trim(), location));
    }
    match words[..] {
        [address, name] | [address, _, name] | [address, _, _, name] => Some((name, Location::Fixed(hex(address)?))),
        _ => None,
    }
}

impl fmt::Display for Symbols {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = self.places.iter().flat_map(|(name, places)| places.iter().map(move |place| (place, name)));
        let mut all: Vec<_> = all.collect();
        all.sort();
        all.into_iter().try_for_each(|(place, name)| match place {
            Location::Fixed(address) => writeln!(f, "{address:08x} {name}"),
            Location::InModule { module, section, offset } => writeln!(f, "{module},{section},{offset:x}:{name}"),
        })
    }
}
