//! One chunk of a stage file.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::Game;
use super::records::{Actor, Exit, Kind, Path, Span, Waypoint};
use crate::error::{Error, Result, each};
use crate::values::{Hex, Name, Padding};
use crate::wire::{Reader, set_size, write_each};

/// The one chunk that holds offsets from the start of the file: which rooms are loaded together.
const ROOM_TABLE: Name<4> = Name(*b"RTBL");

/// Only the list that fits the tag has entries.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Chunk {
    pub tag: Name<4>,
    /// The games order the data of the chunks differently from their table. Those without a place come last.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub place: Option<usize>,
    /// What the table says for an empty chunk that has no place of its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offset_when_empty: Option<u32>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub actors: Vec<Actor>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub exits: Vec<Exit>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub paths: Vec<Path>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub waypoints: Vec<Waypoint>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub raw: Option<Raw>,
    #[serde(default = "usual_padding", skip_serializing_if = "is_usual_padding")]
    pub padding: Padding,
}

/// The entries of a chunk whose form is not known.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Raw {
    pub count: u32,
    /// Where the data lay when the offsets in it were right.
    #[serde(skip_serializing_if = "Option::is_none")]
    based_at: Option<u32>,
    data: Hex,
}

fn usual_padding() -> Padding {
    Padding { bytes: Hex::default(), align: 4, fill: 0xFF }
}

fn is_usual_padding(padding: &Padding) -> bool {
    *padding == usual_padding()
}

impl Chunk {
    pub fn new(tag: Name<4>) -> Self {
        let (actors, exits, paths, waypoints) = Default::default();
        let padding = usual_padding();
        Self { tag, place: None, offset_when_empty: None, actors, exits, paths, waypoints, raw: None, padding }
    }

    pub fn kind(&self) -> Kind {
        if self.raw.is_some() { Kind::Unknown } else { Kind::of(self.tag) }
    }

    pub fn count(&self) -> usize {
        let listed = self.actors.len() + self.exits.len() + self.paths.len() + self.waypoints.len();
        self.raw.as_ref().map_or(listed, |raw| raw.count as usize)
    }

    /// Takes all of `reader`, which ends where the next chunk starts, perhaps on a multiple of `align`.
    pub fn read(&mut self, mut reader: Reader, kind: Kind, count: usize, game: Game, align: u8) -> Result<()> {
        match kind {
            Kind::Actors | Kind::ScalableActors => {
                self.actors = each("actors", 0..count, |_| Actor::read(&mut reader, kind == Kind::ScalableActors))?;
            }
            Kind::Exits => self.exits = each("exits", 0..count, |_| Exit::read(&mut reader, game))?,
            Kind::Paths(_) => self.paths = each("paths", 0..count, |_| Path::read(&mut reader))?,
            Kind::Waypoints => self.waypoints = reader.list("waypoints", count)?,
            Kind::Unknown => {
                let based_at = (self.tag == ROOM_TABLE).then_some(reader.position() as u32);
                let data = Hex(reader.take("data", reader.rest().len())?.into());
                self.raw = Some(Raw { count: count as u32, based_at, data });
            }
        }
        self.padding = Padding::read(&reader, align, 0xFF);
        Ok(())
    }

    /// `spans` has one for each path, and `from_paths` the waypoints that follow the chunk's own.
    pub fn write(&self, game: Game, spans: &[Span], from_paths: &[Waypoint], out: &mut Vec<u8>) -> Result<()> {
        let kind = self.kind();
        for (name, length, fits) in [
            ("actors", self.actors.len(), matches!(kind, Kind::Actors | Kind::ScalableActors)),
            ("exits", self.exits.len(), kind == Kind::Exits),
            ("paths", self.paths.len(), matches!(kind, Kind::Paths(_))),
            ("waypoints", self.waypoints.len(), kind == Kind::Waypoints),
        ] {
            if length > 0 && !fits {
                let with = if self.raw.is_some() { " and `raw` data" } else { "" };
                return Err(Error::mistake(name, format!("a chunk with the tag {:?}{with} has none", self.tag.text())));
            }
        }
        each("actors", &self.actors, |actor| actor.write(kind == Kind::ScalableActors, out))?;
        each("exits", &self.exits, |exit| exit.write(game, out))?;
        self.paths.iter().zip(spans).for_each(|(path, &span)| path.write(span, out));
        write_each(&self.waypoints, out);
        write_each(from_paths, out);
        if let Some(raw) = &self.raw {
            let moved = raw.moved_to(out.len());
            out.extend(moved.ok_or_else(|| Error::mistake("raw", "it cannot move, as it points outside itself"))?);
        }
        self.padding.write(out)
    }
}

impl Raw {
    /// The data as it must be at `start`. A room table is a list of offsets of rooms, each with an offset of its own
    /// in its second word.
    fn moved_to(&self, start: usize) -> Option<Vec<u8>> {
        let mut data = self.data.0.clone();
        let Some(base) = self.based_at.map(|base| base as usize).filter(|&base| base != start) else {
            return Some(data);
        };
        let original = Reader::new(&self.data.0);
        let mut shift = |at: usize| {
            let target = original.at(at).size("").ok()?.checked_sub(base).filter(|&target| target <= data.len())?;
            set_size(&mut data, at, start + target);
            Some(target)
        };
        let rooms = (0..self.count as usize).map(|index| shift(4 * index)).collect::<Option<BTreeSet<_>>>()?;
        for room in rooms {
            // The offset of an empty list means nothing.
            if original.at(room).field::<u8>("").ok()? > 0 {
                shift(room + 4)?;
            }
        }
        Some(data)
    }
}
