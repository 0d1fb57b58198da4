//! The entries of a stage file's chunks.

use serde::{Deserialize, Serialize};

use super::Game;
use crate::error::{Error, Result};
use crate::values::{Float, Name, Word};
use crate::wire::{Reader, Wire, record};

/// What a chunk holds, by its tag.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Actors,
    ScalableActors,
    Exits,
    /// With the tag of the chunk that holds their waypoints.
    Paths(Name<4>),
    Waypoints,
    Unknown,
}

impl Kind {
    pub fn of(tag: Name<4>) -> Self {
        match &tag.0 {
            b"ACTR" | b"TRES" | b"PLYR" | b"TGOB" => Self::Actors,
            b"SCOB" | b"TGSC" | b"DOOR" | b"Door" | b"TGDR" => Self::ScalableActors,
            b"SCLS" => Self::Exits,
            b"RPAT" => Self::Paths(Name(*b"RPPN")),
            b"PATH" => Self::Paths(Name(*b"PPNT")),
            b"RPPN" | b"PPNT" => Self::Waypoints,
            // A digit in the last place is the layer that the actors appear on.
            [stem @ .., b'0'..=b'9' | b'a'..=b'e'] => match stem {
                b"ACT" | b"TRE" => Self::Actors,
                b"SCO" | b"Doo" => Self::ScalableActors,
                _ => Self::Unknown,
            },
            _ => Self::Unknown,
        }
    }

    pub fn entry_size(self, game: Game) -> usize {
        match (self, game) {
            (Self::Actors, _) => 32,
            (Self::ScalableActors, _) => 36,
            (Self::Exits, Game::TwilightPrincess) => 13,
            (Self::Exits, Game::WindWaker) | (Self::Paths(_), _) => 12,
            (Self::Waypoints, _) => WAYPOINT_SIZE,
            (Self::Unknown, _) => 0,
        }
    }
}

pub(crate) const WAYPOINT_SIZE: usize = 16;
/// In the place of the next path's index.
pub(crate) const NO_PATH: u16 = 0xFFFF;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Actor {
    pub name: Name<8>,
    pub params: Word,
    pub position: [Float; 3],
    /// Many actors keep further parameters in the first and the last.
    pub rotation: [u16; 3],
    pub enemy_id: i16,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scale: Option<[u8; 3]>,
    /// The byte behind the scale, unless it is 0xFF.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub padding: Option<u8>,
}

impl Actor {
    pub fn read(reader: &mut Reader, is_scalable: bool) -> Result<Self> {
        Ok(Self {
            name: reader.field("name")?,
            params: reader.field("params")?,
            position: reader.field("position")?,
            rotation: reader.field("rotation")?,
            enemy_id: reader.field("enemy_id")?,
            scale: is_scalable.then(|| reader.field("scale")).transpose()?,
            padding: is_scalable.then(|| reader.field("padding")).transpose()?.filter(|&byte| byte != 0xFF),
        })
    }

    pub fn write(&self, is_scalable: bool, out: &mut Vec<u8>) -> Result<()> {
        self.name.write(out);
        self.params.write(out);
        self.position.write(out);
        self.rotation.write(out);
        self.enemy_id.write(out);
        match (is_scalable, self.scale, self.padding) {
            (true, Some([x, y, z]), padding) => out.extend([x, y, z, padding.unwrap_or(0xFF)]),
            (true, None, _) => return Err(Error::mistake("scale", "every actor of this chunk needs one")),
            (false, None, None) => {}
            (false, ..) => {
                return Err(Error::mistake("scale", "only scalable actors, as in SCOB, have scale or padding"));
            }
        }
        Ok(())
    }
}

/// Where a loading zone leads. Triggers and floors name it by its index.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Exit {
    pub stage: Name<8>,
    pub spawn: u8,
    pub room: u8,
    /// Twilight Princess only: the time of day, the layer to load and the length of the fade.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub settings: Option<[u8; 2]>,
    pub fade: u8,
    /// The Wind Waker only: the last byte, unless it is 0xFF.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub padding: Option<u8>,
}

impl Exit {
    /// The usual settings: the clock stays as it is, and the game picks the layer.
    pub const SETTINGS: [u8; 2] = [0xF0, 0x1F];
    /// In the second byte of the settings.
    const LAYER: u8 = 0x0F;

    pub fn read(reader: &mut Reader, game: Game) -> Result<Self> {
        let is_long = game == Game::TwilightPrincess;
        Ok(Self {
            stage: reader.field("stage")?,
            spawn: reader.field("spawn")?,
            room: reader.field("room")?,
            settings: is_long.then(|| reader.field("settings")).transpose()?,
            fade: reader.field("fade")?,
            padding: (!is_long).then(|| reader.field("padding")).transpose()?.filter(|&byte| byte != 0xFF),
        })
    }

    pub fn write(&self, game: Game, out: &mut Vec<u8>) -> Result<()> {
        self.stage.write(out);
        out.extend([self.spawn, self.room]);
        match (game, self.settings, self.padding) {
            (Game::TwilightPrincess, Some([first, second]), None) => out.extend([first, second, self.fade]),
            (Game::WindWaker, None, padding) => out.extend([self.fade, padding.unwrap_or(0xFF)]),
            _ => {
                let problem = "an exit has `settings` in Twilight Princess, and may have `padding` in The Wind Waker";
                return Err(Error::mistake("", problem));
            }
        }
        Ok(())
    }

    /// This exit with the destination of `other`. The fade belongs to the door, and the layer to the destination.
    pub fn leading_as(self, other: &Self) -> Self {
        let settings = self.settings.zip(other.settings);
        let settings = settings.map(|([time, own], [_, theirs])| [time, own & !Self::LAYER | theirs & Self::LAYER]);
        Self { stage: other.stage, spawn: other.spawn, room: other.room, settings, ..self }
    }

    /// As `STAGE:ROOM:SPAWN`.
    pub fn destination(&self) -> String {
        format!("{}:{}:{}", self.stage.text(), self.room, self.spawn)
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Path {
    /// The index of the path that this one goes on to.
    pub next: Option<u16>,
    pub unknown_4: u8,
    /// The lowest bit closes the path into a loop.
    pub flags: u8,
    pub unknown_6: [u8; 2],
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub waypoints: Vec<Waypoint>,
    /// In place of waypoints of its own, some of those that the waypoints' chunk lists.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub listed: Option<Span>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Span {
    pub first: u32,
    pub count: u16,
}

impl Span {
    pub fn range(self) -> std::ops::Range<usize> {
        self.first as usize..(self.first as usize).saturating_add(self.count.into())
    }
}

impl Path {
    pub fn read(reader: &mut Reader) -> Result<Self> {
        let (count, next) = (reader.field("count")?, reader.field("next")?);
        let (unknown_4, flags) = (reader.field("unknown_4")?, reader.field("flags")?);
        let unknown_6 = reader.field("unknown_6")?;
        let (at, offset) = (reader.position(), reader.field::<u32>("waypoints offset")?);
        if !offset.is_multiple_of(WAYPOINT_SIZE as u32) {
            return Err(Error::damaged(at, "waypoints offset", "it points into the middle of a waypoint"));
        }
        let listed = Some(Span { first: offset / WAYPOINT_SIZE as u32, count });
        let next = Some(next).filter(|&next| next != NO_PATH);
        Ok(Self { next, unknown_4, flags, unknown_6, waypoints: Vec::new(), listed })
    }

    pub fn write(&self, span: Span, out: &mut Vec<u8>) {
        [span.count, self.next.unwrap_or(NO_PATH)].write(out);
        out.extend([self.unknown_4, self.flags]);
        out.extend(self.unknown_6);
        span.first.wrapping_mul(WAYPOINT_SIZE as u32).write(out);
    }
}

record! {
    struct Waypoint {
        arguments: [u8; 4],
        position: [Float; 3],
    }
}
