//! Adding, moving and removing single entries.

use std::fmt;
use std::str::FromStr;

use super::Game;
use super::chunk::Chunk;
use super::dzx::Dzx;
use super::records::{Actor, Exit, Kind, Path, Waypoint};
use crate::error::{Error, Result};
use crate::values::{Float, Name, Word};

/// One change to a stage file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Edit {
    /// Adds an actor behind the others of its chunk.
    AddActor(NewActor),
    /// Adds an exit behind the others.
    AddExit {
        /// The stage that it leads to.
        stage: String,
        /// The room there.
        room: u8,
        /// The spawn point there.
        spawn: u8,
        /// The kind of fade.
        fade: u8,
    },
    /// Adds a path behind the others.
    AddPath {
        /// The positions of its waypoints.
        waypoints: Vec<[f32; 3]>,
        /// Whether the last leads back to the first.
        is_loop: bool,
    },
    /// Adds a waypoint.
    AddWaypoint {
        /// The path to make longer, or the waypoint that the new one comes before.
        entry: EntryId,
        /// Its position.
        at: [f32; 3],
    },
    /// Moves an actor or a waypoint, or a whole path by its first waypoint.
    Move {
        /// What to move.
        entry: EntryId,
        /// Its new position.
        to: [f32; 3],
    },
    /// Removes an entry. Those behind it move up.
    Remove(EntryId),
}

/// An actor to add.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct NewActor {
    /// What the game calls its kind.
    pub name: String,
    /// Where it stands.
    pub position: [f32; 3],
    /// Its parameters, whose meaning depends on its kind.
    pub params: u32,
    /// Around each axis, with 65,536 to the turn.
    pub rotation: [u16; 3],
    /// In tenths. With a scale it is a scalable actor.
    pub scale: Option<[u8; 3]>,
    /// The tag of its chunk: by default `ACTR`, or `SCOB` with a scale.
    pub chunk: Option<String>,
}

impl NewActor {
    /// An actor without parameters, rotation or scale.
    pub fn new(name: impl Into<String>, position: [f32; 3]) -> Self {
        Self { name: name.into(), position, ..Self::default() }
    }
}

/// An entry by its chunk and index, as `ACTR/3`, or a waypoint of a path, as `RPAT/0/2`.
#[derive(Clone, Debug)]
pub struct EntryId {
    tag: String,
    index: usize,
    waypoint: Option<usize>,
}

impl FromStr for EntryId {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut parts = text.split('/');
        let tag = parts.next().unwrap_or_default().into();
        match parts.map(str::parse).collect::<Result<Vec<_>, _>>().as_deref() {
            Ok(&[index]) => Ok(Self { tag, index, waypoint: None }),
            Ok(&[index, waypoint]) => Ok(Self { tag, index, waypoint: Some(waypoint) }),
            _ => Err(Error::mistake("", "expected an entry such as ACTR/3, or a waypoint such as RPAT/0/2")),
        }
    }
}

impl fmt::Display for EntryId {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.tag, self.index)?;
        self.waypoint.map_or(Ok(()), |waypoint| write!(f, "/{waypoint}"))
    }
}

impl EntryId {
    fn fails(&self, problem: impl Into<String>) -> Error {
        Error::mistake(self.to_string(), problem)
    }
}

fn name<const N: usize>(place: &str, text: &str) -> Result<Name<N>> {
    Name::parse(text).map_err(|problem| Error::mistake(place, problem))
}

fn waypoint(at: [f32; 3]) -> Waypoint {
    Waypoint { arguments: [0xFF; 4], position: at.map(Float::new) }
}

fn shown(position: [Float; 3]) -> String {
    position.map(|part| part.get().to_string()).join(",")
}

impl Dzx {
    pub fn list(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for chunk in &self.chunks {
            let tag = chunk.tag.text();
            for (index, Actor { name, params, position, scale, .. }) in chunk.actors.iter().enumerate() {
                let scale = scale.map(|[x, y, z]| format!("  scale {x},{y},{z}")).unwrap_or_default();
                let (name, position) = (name.text(), shown(*position));
                lines.push(format!("{tag}/{index}  {name:8}  {:#010X}  at {position}{scale}", params.0));
            }
            for (index, exit) in chunk.exits.iter().enumerate() {
                lines.push(format!("{tag}/{index}  to {}", exit.destination()));
            }
            for (index, path) in chunk.paths.iter().enumerate() {
                let next = path.next.map(|next| format!(", then {tag}/{next}")).unwrap_or_default();
                let kind = if path.flags & 1 == 1 { "loop" } else { "path" };
                let listed = path.listed.map(|span| format!(" over the listed waypoints {:?}", span.range()));
                lines.push(format!("{tag}/{index}  {kind}{}{next}", listed.unwrap_or_default()));
                let points = path.waypoints.iter().enumerate();
                lines.extend(points.map(|(at, point)| format!("{tag}/{index}/{at}  at {}", shown(point.position))));
            }
            let points = chunk.waypoints.iter().enumerate();
            lines.extend(points.map(|(index, point)| format!("{tag}/{index}  at {}", shown(point.position))));
            lines.extend(chunk.raw.iter().map(|raw| format!("{tag}  {} kept as bytes", raw.count)));
        }
        lines
    }

    pub fn apply(&mut self, edit: &Edit, game: Game) -> Result<String> {
        let added = |chunk: &Chunk| format!("added {}/{}", chunk.tag.text(), chunk.count() - 1);
        match edit {
            Edit::AddActor(actor) => self.add_actor(actor).map(added),
            &Edit::AddExit { ref stage, room, spawn, fade } => {
                let settings = (game == Game::TwilightPrincess).then_some(Exit::SETTINGS);
                let chunk = self.chunk(Name(*b"SCLS"))?;
                chunk.exits.push(Exit { stage: name("stage", stage)?, spawn, room, settings, fade, padding: None });
                Ok(added(chunk))
            }
            Edit::AddPath { waypoints, is_loop } => {
                let (waypoints, flags) = (waypoints.iter().copied().map(waypoint).collect(), u8::from(*is_loop));
                self.chunk(Name(*b"RPPN"))?;
                let chunk = self.chunk(Name(*b"RPAT"))?;
                let path = Path { next: None, unknown_4: 0xFF, flags, unknown_6: [0xFF; 2], waypoints, listed: None };
                chunk.paths.push(path);
                Ok(added(chunk))
            }
            Edit::AddWaypoint { entry, at } => {
                let waypoints = self.waypoints(entry)?;
                let index = entry.waypoint.unwrap_or(waypoints.len());
                waypoints.insert(index, waypoint(*at));
                Ok(format!("added {}", EntryId { waypoint: Some(index), ..entry.clone() }))
            }
            Edit::Move { entry, to } => self.move_entry(entry, *to).map(|()| format!("moved {entry}")),
            Edit::Remove(entry) => self.remove(entry),
        }
    }

    /// The chunk with this tag, which is added if need be.
    fn chunk(&mut self, tag: Name<4>) -> Result<&mut Chunk> {
        let index = self.chunks.iter().position(|chunk| chunk.tag == tag).unwrap_or_else(|| {
            self.chunks.push(Chunk::new(tag));
            self.chunks.len() - 1
        });
        match &mut self.chunks[index] {
            Chunk { raw: Some(_), .. } => Err(Error::mistake(tag.text(), "this chunk is kept as bytes")),
            chunk => Ok(chunk),
        }
    }

    fn add_actor(&mut self, new: &NewActor) -> Result<&Chunk> {
        let usual = if new.scale.is_some() { "SCOB" } else { "ACTR" };
        let tag = name("chunk", new.chunk.as_deref().unwrap_or(usual))?;
        let scale = match (Kind::of(tag), new.scale) {
            (Kind::ScalableActors, scale) => scale.or(Some([10; 3])),
            (Kind::Actors, None) => None,
            (Kind::Actors, Some(_)) => {
                return Err(Error::mistake(tag.text(), "the actors of this chunk have no scale"));
            }
            _ => return Err(Error::mistake(tag.text(), "this is no tag for actors, such as ACTR, ACT0, SCOB or SCO0")),
        };
        let (name, params, position) = (name("name", &new.name)?, Word(new.params), new.position.map(Float::new));
        let chunk = self.chunk(tag)?;
        chunk.actors.push(Actor { name, params, position, rotation: new.rotation, enemy_id: -1, scale, padding: None });
        Ok(chunk)
    }

    /// The index of the chunk that holds `entry`.
    fn locate(&self, entry: &EntryId) -> Result<usize> {
        let index = Name::parse(&entry.tag).ok().and_then(|tag| self.find(tag));
        let index = index.ok_or_else(|| entry.fails("the file has no such chunk, or keeps it as bytes"))?;
        match &self.chunks[index] {
            chunk if entry.index >= chunk.count() => {
                Err(entry.fails(format!("the chunk has {} of them, counted from 0", chunk.count())))
            }
            chunk if entry.waypoint.is_some() && chunk.paths.is_empty() => {
                Err(entry.fails("only paths have waypoints"))
            }
            _ => Ok(index),
        }
    }

    /// The waypoints of the path `entry`. If it used listed ones it gets a copy, so that no other path changes.
    fn waypoints(&mut self, entry: &EntryId) -> Result<&mut Vec<Waypoint>> {
        let index = self.locate(entry)?;
        let Kind::Paths(tag) = self.chunks[index].kind() else { return Err(entry.fails("this is no path")) };
        if let Some(span) = self.chunks[index].paths[entry.index].listed.take().filter(|span| span.count > 0) {
            let copy = self.chunk(tag)?.waypoints.get(span.range()).map(<[_]>::to_vec);
            self.chunks[index].paths[entry.index].waypoints =
                copy.ok_or_else(|| entry.fails("its waypoints are not in the file"))?;
        }
        self.chunk(tag)?;
        let waypoints = &mut self.chunks[index].paths[entry.index].waypoints;
        if entry.waypoint.is_some_and(|waypoint| waypoint >= waypoints.len()) {
            return Err(entry.fails(format!("the path has {} waypoint(s), counted from 0", waypoints.len())));
        }
        Ok(waypoints)
    }

    fn move_entry(&mut self, entry: &EntryId, to: [f32; 3]) -> Result<()> {
        let index = self.locate(entry)?;
        let chunk = &mut self.chunks[index];
        match (chunk.kind(), entry.waypoint) {
            (Kind::Actors | Kind::ScalableActors, _) => chunk.actors[entry.index].position = to.map(Float::new),
            (Kind::Waypoints, _) => chunk.waypoints[entry.index].position = to.map(Float::new),
            (Kind::Paths(_), Some(waypoint)) => self.waypoints(entry)?[waypoint].position = to.map(Float::new),
            (Kind::Paths(_), None) => {
                let waypoints = self.waypoints(entry)?;
                let from = waypoints.first().ok_or_else(|| entry.fails("this path has no waypoints"))?.position;
                for Waypoint { position, .. } in waypoints {
                    *position = [0, 1, 2].map(|axis| Float::new(position[axis].get() - from[axis].get() + to[axis]));
                }
            }
            (Kind::Exits | Kind::Unknown, _) => return Err(entry.fails("an exit has no position; move its trigger")),
        }
        Ok(())
    }

    fn remove(&mut self, entry: &EntryId) -> Result<String> {
        let index = self.locate(entry)?;
        let chunk = &mut self.chunks[index];
        let renumbers = entry.index + 1 < chunk.count() && entry.waypoint.is_none() && chunk.actors.is_empty();
        match (chunk.kind(), entry.waypoint) {
            (_, Some(waypoint)) => _ = self.waypoints(entry)?.remove(waypoint),
            (Kind::Actors | Kind::ScalableActors, _) => _ = chunk.actors.remove(entry.index),
            (Kind::Exits, _) => _ = chunk.exits.remove(entry.index),
            (Kind::Paths(_), _) => {
                chunk.paths.remove(entry.index);
                for Path { next, .. } in &mut chunk.paths {
                    let kept = next.filter(|&next| usize::from(next) != entry.index);
                    *next = kept.map(|next| next - u16::from(usize::from(next) > entry.index));
                }
            }
            (Kind::Waypoints | Kind::Unknown, _) => {
                return Err(entry.fails("paths may share this waypoint; remove it from one, as RPAT/0/2"));
            }
        }
        let warning =
            "; those behind it moved up by one, and actors or floors that use their numbers still have the old";
        Ok(format!("removed {entry}{}", if renumbers { warning } else { "" }))
    }
}
