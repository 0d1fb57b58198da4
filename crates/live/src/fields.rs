//! Numbers in memory, with the tests and changes that mod files and maps make on them, and how those files spell them.

use tombolo_options::yaml::{Node, Value};

use crate::addresses::Book;
use crate::{Address, Addresses, Error, Memory, Place, Problem};

/// An unsigned big-endian number of one, two or four bytes.
pub(crate) struct Field {
    place: Place,
    size: usize,
}

pub(crate) enum Test {
    Bit(u32),
    Equals(u32),
    Differs(u32),
    AtLeast(u32),
}

pub(crate) enum Change {
    Set(u32),
    SetBit(u32),
    Add { amount: u32, max: u32 },
}

/// The running game, with the names of its places.
pub(crate) struct View<'a> {
    pub memory: &'a mut dyn Memory,
    pub book: &'a Book,
}

impl Field {
    pub fn max(&self) -> u32 {
        u32::MAX >> (32 - 8 * self.size)
    }
}

impl View<'_> {
    fn read_at(&mut self, address: Address, field: &Field) -> Result<u32, Error> {
        let mut word = [0; 4];
        self.memory.read(address, &mut word[4 - field.size..])?;
        Ok(u32::from_be_bytes(word))
    }

    /// Nothing, while a pointer on the way leads nowhere.
    pub fn read(&mut self, field: &Field) -> Result<Option<u32>, Error> {
        self.book.find(&field.place, self.memory)?.map(|address| self.read_at(address, field)).transpose()
    }

    /// Whether every test is passed. A field that cannot be reached passes none.
    pub fn holds(&mut self, tests: &[(Field, Test)]) -> Result<bool, Error> {
        for (field, test) in tests {
            let passes = self.read(field)?.is_some_and(|value| match *test {
                Test::Bit(bit) => value >> bit & 1 == 1,
                Test::Equals(other) => value == other,
                Test::Differs(other) => value != other,
                Test::AtLeast(least) => value >= least,
            });
            if !passes {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Makes the changes in order; or none, giving `false`, if one of the fields cannot be reached.
    pub fn change<'c>(&mut self, changes: impl IntoIterator<Item = (&'c Field, &'c Change)>) -> Result<bool, Error> {
        let mut found = Vec::new();
        for (field, change) in changes {
            let Some(address) = self.book.find(&field.place, self.memory)? else { return Ok(false) };
            // A wrong address must fail before anything is written.
            self.read_at(address, field)?;
            found.push((address, field, change));
        }
        for (address, field, change) in found {
            let new = match *change {
                Change::Set(value) => value,
                Change::SetBit(bit) => self.read_at(address, field)? | 1 << bit,
                Change::Add { amount, max } => {
                    let old = self.read_at(address, field)?;
                    old.saturating_add(amount).min(max).max(old)
                }
            };
            self.memory.write(address, &new.to_be_bytes()[4 - field.size..])?;
        }
        Ok(true)
    }
}

const SIZES: [(&str, usize); 3] = [("u8", 1), ("u16", 2), ("u32", 4)];

pub(crate) fn only_keys(node: &Node, known: &[&str]) -> Result<(), Problem> {
    node.to_map()?;
    node.unknown_keys(known).into_iter().next().map_or(Ok(()), Err)
}

/// The entries under a key that may be left out.
pub(crate) fn entries<'a>(node: &'a Node, key: &str) -> Result<&'a [(Node, Node)], Problem> {
    node.get(key).map_or(Ok(&[]), Node::to_map)
}

/// A list, for which one item may stand.
pub(crate) fn one_or_more(node: &Node) -> &[Node] {
    node.to_list().unwrap_or(std::slice::from_ref(node))
}

/// A number that is written as 0 to `max`, as a negative number of that width, or for a word as a float.
pub(crate) fn number(node: &Node, max: u32) -> Result<u32, Problem> {
    if let (Value::Float(float), u32::MAX) = (node.value(), max) {
        return Ok((*float as f32).to_bits());
    }
    match node.to_int()? {
        whole if (-(i64::from(max) + 1) / 2..=max.into()).contains(&whole) => Ok(whole as u32 & max),
        _ => Err(node.expected(&format!("a number up to {max}"))),
    }
}

fn whole(node: &Node, max: u32) -> Result<u32, Problem> {
    let fitting = u32::try_from(node.to_int()?).ok().filter(|&number| number <= max);
    fitting.ok_or_else(|| node.expected(&format!("a number from 0 to {max}")))
}

/// Reads the parts that mod files and maps have in common.
pub(crate) struct Reader {
    pub addresses: Addresses,
    /// What places may start from.
    pub names: Vec<String>,
}

impl Reader {
    /// Checks the file's format and keys, and reads its `addresses`.
    pub fn new(root: &Node, keys: &[&str]) -> Result<Self, Problem> {
        only_keys(root, &[&["format", "addresses"], keys].concat())?;
        let format = root.require("format")?;
        if format.to_int()? != 1 {
            return Err(format.error("this version of Tombolo reads only format 1"));
        }
        let games = root.require("addresses")?;
        if games.to_map()?.is_empty() {
            return Err(games.error("name at least one game here, such as `GALE:`"));
        }
        let mut reader = Self { addresses: Addresses::default(), names: Vec::new() };
        for (_, places) in games.to_map()? {
            for (name, _) in places.to_map()? {
                reader.declare(name)?;
            }
        }
        for (releases, places) in games.to_map()? {
            let text = releases.to_text()?;
            let (id, revision) = text.split_once('-').map_or((&*text, None), |(id, revision)| (id, Some(revision)));
            let is_id = (3..=6).contains(&id.len()) && id.bytes().all(|c| c.is_ascii_uppercase() || c.is_ascii_digit());
            let is_revision = |text: &str| id.len() == 6 && text.parse::<u8>().is_ok_and(|n| n.to_string() == text);
            if !is_id || !revision.is_none_or(is_revision) {
                return Err(releases.expected("a game's id or the start of one, such as GAL, GALE or GALE01-2"));
            }
            reader.addresses.add_releases(&text);
            for (name, place) in places.to_map()? {
                let place = reader.place(place)?;
                reader.addresses.insert(&text, &name.to_text()?, place);
            }
        }
        Ok(reader)
    }

    /// Lets places start from this name.
    pub fn declare(&mut self, node: &Node) -> Result<String, Problem> {
        let name = node.to_text()?;
        if !name.parse().is_ok_and(|place: Place| place.name() == Some(&name)) {
            return Err(node.expected("a name of letters, digits and `_` that is not an address"));
        }
        if !self.names.contains(&name) {
            self.names.push(name.clone());
        }
        Ok(name)
    }

    pub fn place(&self, node: &Node) -> Result<Place, Problem> {
        if node.as_list().is_some() {
            return Err(node.error("YAML takes these brackets for a list").with_help("put the place in quotes"));
        }
        self.place_in(&node.to_text()?, node)
    }

    /// A place that is part of a node's text.
    pub fn place_in(&self, text: &str, node: &Node) -> Result<Place, Problem> {
        let place: Place = text.parse().map_err(|error: Error| node.error(error.to_string()))?;
        match place.name().filter(|name| !self.names.iter().any(|known| known == name)) {
            Some(name) => Err(node.error(format!("there is no address {name:?}")).suggest(name, &self.names)),
            None => Ok(place),
        }
    }

    /// A mapping with one of `u8`, `u16` and `u32`, and perhaps `other` keys.
    pub fn field(&self, node: &Node, other: &[&str]) -> Result<Field, Problem> {
        only_keys(node, &[&SIZES.map(|(key, _)| key)[..], other].concat())?;
        let (key, place) = exactly_one(node, &SIZES.map(|(key, _)| key))?;
        Ok(Field { place: self.place(place)?, size: SIZES[key].1 })
    }

    pub fn tests(&self, node: &Node) -> Result<Vec<(Field, Test)>, Problem> {
        const KEYS: [&str; 4] = ["bit", "equals", "differs", "at_least"];
        let test = |node| {
            let field = self.field(node, &KEYS)?;
            let (key, value) = exactly_one(node, &KEYS)?;
            let test = match KEYS[key] {
                "bit" => Test::Bit(whole(value, field.max().ilog2())?),
                "equals" => Test::Equals(number(value, field.max())?),
                "differs" => Test::Differs(number(value, field.max())?),
                _ => Test::AtLeast(whole(value, field.max())?),
            };
            Ok((field, test))
        };
        match one_or_more(node) {
            [] => Err(node.expected("a test, such as `{ u8: flags, bit: 0 }`")),
            tests => tests.iter().map(test).collect(),
        }
    }

    pub fn changes(&self, node: &Node) -> Result<Vec<(Field, Change)>, Problem> {
        const KEYS: [&str; 4] = ["set", "set_bit", "add", "max"];
        let change = |node| {
            let field = self.field(node, &KEYS)?;
            let (key, value) = exactly_one(node, &KEYS[..3])?;
            let change = match (KEYS[key], node.get("max")) {
                ("add", max) => Change::Add {
                    amount: whole(value, field.max())?,
                    max: max.map_or(Ok(field.max()), |max| whole(max, field.max()))?,
                },
                (_, Some(max)) => return Err(max.error("`max` goes only with `add`")),
                ("set", None) => Change::Set(number(value, field.max())?),
                _ => Change::SetBit(whole(value, field.max().ilog2())?),
            };
            Ok((field, change))
        };
        one_or_more(node).iter().map(change).collect()
    }
}

/// Which of the keys a mapping has, and its value.
fn exactly_one<'a>(node: &'a Node, keys: &[&str]) -> Result<(usize, &'a Node), Problem> {
    let mut present = keys.iter().enumerate().filter_map(|(index, key)| Some((index, node.get(key)?)));
    match (present.next(), present.next()) {
        (Some(only), None) => Ok(only),
        _ => Err(node.error(format!("exactly one of `{}` is needed here", keys.join("`, `")))),
    }
}
