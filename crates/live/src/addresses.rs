//! Where things are in each release of a game.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use crate::memory::locate;
use crate::{Address, Error, Memory};

pub(crate) const GAMECUBE_MAGIC: [u8; 4] = [0xc2, 0x33, 0x9f, 0x3d];
const WII_MAGIC: [u8; 4] = [0x5d, 0x1c, 0x9e, 0xa3];

/// A release of a game, written as `GALE01-2`: the game, the region, the maker, and the revision.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GameId(String);

impl GameId {
    /// The game that is running, from the disc's header at the start of memory.
    pub fn read(memory: &mut dyn Memory) -> Result<Self, Error> {
        let mut header = [0; 32];
        memory.read(Address(0x8000_0000), &mut header)?;
        let has_magic = header[0x1c..] == GAMECUBE_MAGIC || header[0x18..0x1c] == WII_MAGIC;
        if !has_magic || !header[..6].iter().all(u8::is_ascii_graphic) {
            return Err(Error::NoGame);
        }
        Ok(Self(format!("{}-{}", String::from_utf8_lossy(&header[..6]), header[7])))
    }

    /// Three characters, the same in every region.
    pub fn game(&self) -> &str {
        &self.0[..3]
    }

    /// `E` for America, `P` for Europe, `J` for Japan, and so on.
    pub fn region(&self) -> char {
        self.0.as_bytes()[3].into()
    }

    fn is_among(&self, releases: &str) -> bool {
        if releases.contains('-') { self.0 == releases } else { self.0.starts_with(releases) }
    }
}

impl fmt::Display for GameId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// An address, or the way to one: `80100000`, `player + 1c`, `[[manager + 84c] + 8]`.
///
/// Numbers are hexadecimal, and brackets follow a pointer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    base: Base,
    steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Base {
    Address(Address),
    Name(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    Offset(i32),
    Follow,
}

impl Place {
    /// The name that it starts from, if any.
    pub(crate) fn name(&self) -> Option<&str> {
        if let Base::Name(name) = &self.base { Some(name) } else { None }
    }
}

impl From<Address> for Place {
    fn from(address: Address) -> Self {
        Self { base: Base::Address(address), steps: Vec::new() }
    }
}

impl FromStr for Place {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse(text).ok_or_else(|| Error::BadPlace(text.into()))
    }
}

fn parse(text: &str) -> Option<Place> {
    /// The word at the start, and what follows it.
    fn word(text: &str) -> (&str, &str) {
        let text = text.trim_start();
        text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()))
    }
    let inner = text.trim_start_matches(|c: char| c == '[' || c.is_whitespace());
    let mut open = text[..text.len() - inner.len()].matches('[').count();
    let (first, mut rest) = word(inner);
    let base = match first.parse() {
        Ok(address) if first.len() >= 8 => Base::Address(address),
        _ if first.starts_with(|c: char| !c.is_ascii_digit()) => Base::Name(first.into()),
        _ => return None,
    };
    let mut steps = Vec::new();
    while let Some(sign) = rest.trim_start().chars().next() {
        rest = &rest.trim_start()[sign.len_utf8()..];
        if sign == ']' {
            open = open.checked_sub(1)?;
            steps.push(Step::Follow);
            continue;
        }
        let number;
        (number, rest) = word(rest);
        let offset = number.parse::<Address>().ok()?.0 as i32;
        steps.push(Step::Offset(match sign {
            '+' => offset,
            '-' => offset.wrapping_neg(),
            _ => return None,
        }));
    }
    (open == 0).then_some(Place { base, steps })
}

/// Named places, by game and region.
#[derive(Clone, Debug, Default)]
pub struct Addresses(BTreeMap<String, BTreeMap<String, Place>>);

impl Addresses {
    /// Names a place in the releases whose [`GameId`] begins with `releases`: `GAL` for a game, `GALE` for one of its
    /// regions, `GALE01-2` for one revision. The longest match counts.
    pub fn insert(&mut self, releases: &str, name: &str, place: Place) {
        self.add_releases(releases).insert(name.into(), place);
    }

    pub(crate) fn add_releases(&mut self, releases: &str) -> &mut BTreeMap<String, Place> {
        self.0.entry(releases.into()).or_default()
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.values().flat_map(|places| places.keys().map(String::as_str))
    }

    /// Where a place is now in the running game; nowhere while a pointer on the way leads out of memory.
    pub fn find(&self, place: &Place, memory: &mut dyn Memory) -> Result<Option<Address>, Error> {
        let game = GameId::read(memory)?;
        self.select(game).find(place, memory)
    }

    pub(crate) fn select(&self, game: GameId) -> Book {
        // A key sorts before those that extend it, so that these take its names over.
        let matching: Vec<_> = self.0.iter().filter(|(releases, _)| game.is_among(releases)).collect();
        let places = matching.iter().flat_map(|(_, places)| (*places).clone()).collect();
        Book { is_known: !matching.is_empty(), game, places }
    }
}

/// The named places of one release.
pub(crate) struct Book {
    pub game: GameId,
    /// Whether the database has the release at all.
    pub is_known: bool,
    pub places: BTreeMap<String, Place>,
}

impl Book {
    pub fn find(&self, place: &Place, memory: &mut dyn Memory) -> Result<Option<Address>, Error> {
        let (mut chain, mut last) = (vec![place], place);
        let mut address = loop {
            let name = match &last.base {
                Base::Address(address) => break *address,
                Base::Name(name) => name,
            };
            let unknown = || Error::UnknownAddress { name: name.clone(), game: self.game.clone() };
            last = self.places.get(name).ok_or_else(unknown)?;
            if chain.len() > self.places.len() {
                return Err(Error::CircularAddress(name.clone()));
            }
            chain.push(last);
        };
        for step in chain.iter().rev().flat_map(|place| &place.steps) {
            address = match *step {
                Step::Offset(offset) => address.wrapping_add(offset),
                Step::Follow => match Address(memory.read_u32(address)?) {
                    target if locate(target, 1).is_ok() => target,
                    _ => return Ok(None),
                },
            };
        }
        Ok(Some(address))
    }
}
