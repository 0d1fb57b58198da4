//! The stage files of Twilight Princess and The Wind Waker: `.dzr` for a room and `.dzs` for a stage, alone or in a
//! RARC archive, with or without Yaz0.
//!
//! ```
//! use tombolo_assets::stage::{Edit, Game, NewActor, StageFile};
//!
//! let mut file = StageFile::read(&[0; 4], Game::WindWaker)?;
//! file.edit(None, &Edit::AddActor(NewActor::new("Pig", [0.0, 0.0, 100.0])))?;
//! file.edit(None, &Edit::Move { entry: "ACTR/0".parse()?, to: [5.0, 0.0, 100.0] })?;
//! assert_eq!(file.list(), ["ACTR/0  Pig       0x00000000  at 5,0,100"]);
//! assert_eq!(file.to_bytes()?.len(), 4 + 12 + 32);
//! # Ok::<(), tombolo_assets::Error>(())
//! ```

mod chunk;
mod dzx;
mod edit;
mod records;

use std::borrow::Cow;
use std::fmt;
use std::path::Path;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, each};
use crate::rarc::{self, Archive};
use crate::values::{Hex, Original};
use crate::{Format, files, text, yaz0};
use chunk::Chunk;
use dzx::Dzx;
pub use edit::{Edit, EntryId, NewActor};
pub(crate) use records::Exit;

/// The most that an archive may unpack to.
const MAX_ARCHIVE: usize = 128 << 20;
/// The most that the stage files of one archive may hold together. Real ones hold less than a tenth of it.
const MAX_STAGES: usize = 16 << 20;

/// Whose stage files these are. They differ in the size of an exit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Game {
    /// `tp`: an exit has 13 bytes.
    TwilightPrincess,
    /// `ww`: an exit has 12 bytes.
    WindWaker,
}

impl FromStr for Game {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "tp" => Ok(Self::TwilightPrincess),
            "ww" => Ok(Self::WindWaker),
            _ => Err(Error::mistake("", "expected tp (Twilight Princess) or ww (The Wind Waker)")),
        }
    }
}

impl fmt::Display for Game {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if *self == Self::WindWaker { "The Wind Waker (ww)" } else { "Twilight Princess (tp)" })
    }
}

/// A stage file, or an archive of them.
pub struct StageFile {
    game: Game,
    original: Vec<u8>,
    stages: Vec<Stage>,
}

struct Stage {
    /// Its index among the archive's members, and its path there.
    member: Option<(usize, String)>,
    /// As it was read, without compression.
    bytes: Vec<u8>,
    dzx: Dzx,
}

/// The JSON. A lone file has `chunks`, an archive has `members`, and whatever was packed has its `original`.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    format: Format,
    #[serde(skip_serializing_if = "Option::is_none")]
    chunks: Option<Vec<Chunk>>,
    #[serde(default, skip_serializing_if = "Hex::is_empty")]
    gap: Hex,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    members: Vec<Member>,
    #[serde(skip_serializing_if = "Option::is_none")]
    original: Option<Original>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Member {
    path: String,
    chunks: Vec<Chunk>,
    #[serde(default, skip_serializing_if = "Hex::is_empty")]
    gap: Hex,
}

pub(crate) fn has_stage_name(path: &str) -> bool {
    [".dzr", ".dzs"].iter().any(|ending| path.to_ascii_lowercase().ends_with(ending))
}

fn unpacked(bytes: &[u8], limit: usize) -> Result<Cow<'_, [u8]>> {
    Ok(if yaz0::is_packed(bytes) { yaz0::unpack(bytes, limit)?.into() } else { bytes.into() })
}

/// `data`, packed if `original` was.
fn packed_like(original: &[u8], data: Vec<u8>) -> Vec<u8> {
    if yaz0::is_packed(original) { yaz0::pack(&data, original) } else { data }
}

/// Says that an error's offset counts in the unpacked data, if `bytes` are packed.
fn in_unpacked(bytes: &[u8]) -> impl Fn(Error) -> Error {
    move |error| if yaz0::is_packed(bytes) { error.inside("once unpacked") } else { error }
}

impl Stage {
    fn read(stored: &[u8], member: Option<(usize, String)>, game: Game, allowance: &mut usize) -> Result<Self> {
        let bytes = unpacked(stored, *allowance)?;
        let too_large = || Error::mistake("", format!("this is over {} MiB of stage data", MAX_STAGES >> 20));
        *allowance = allowance.checked_sub(bytes.len()).ok_or_else(too_large)?;
        Ok(Self { member, dzx: Dzx::read(&bytes, game).map_err(in_unpacked(stored))?, bytes: bytes.into() })
    }

    fn path(&self) -> &str {
        self.member.as_ref().map_or("", |(_, path)| path)
    }
}

impl StageFile {
    /// Reads a stage file, or an archive with at least one.
    pub fn read(bytes: &[u8], game: Game) -> Result<Self> {
        let file = Self::read_any(bytes, game, true)?;
        if file.stages.is_empty() {
            return Err(Error::mistake("", "this archive holds no .dzr or .dzs file"));
        }
        Ok(file)
    }

    /// Like [`read`](Self::read), but finds no stages in another kind of archive, or in a lone file unless
    /// `may_be_alone`.
    pub(crate) fn read_any(bytes: &[u8], game: Game, may_be_alone: bool) -> Result<Self> {
        let (plain, mut stages, mut allowance) = (unpacked(bytes, MAX_ARCHIVE)?, Vec::new(), MAX_STAGES);
        if rarc::is_archive(&plain) {
            let archive = Archive::read(plain.into()).map_err(in_unpacked(bytes))?;
            for (index, member) in archive.members.iter().enumerate().filter(|(_, member)| has_stage_name(&member.path))
            {
                let stored = &archive.bytes[member.range.clone()];
                let stage = Stage::read(stored, Some((index, member.path.clone())), game, &mut allowance);
                stages.push(stage.map_err(|error| error.inside(&member.path))?);
            }
        } else if may_be_alone {
            stages.push(Stage::read(bytes, None, game, &mut allowance)?);
        }
        Ok(Self { game, original: bytes.into(), stages })
    }

    /// [`read`](Self::read)s the file at `path`.
    pub fn open(path: &Path, game: Game) -> Result<Self> {
        files::parse(path, |bytes| Self::read(bytes, game))
    }

    /// Applies one edit to the file `input`, writes the result as `output`, and returns what the edit reports.
    pub fn edit_file(input: &Path, output: &Path, game: Game, member: Option<&str>, edit: &Edit) -> Result<String> {
        let (report, bytes) = files::parse(input, |bytes| {
            let mut file = Self::read(bytes, game)?;
            Ok((file.edit(member, edit)?, file.to_bytes()?))
        })?;
        files::write(&[(output.into(), bytes)], &[input.into()])?;
        Ok(report)
    }

    /// The file with its edits, packed as it was. What did not change keeps its bytes, compressed ones too.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut archive = None;
        for (position, stage) in self.stages.iter().enumerate() {
            let bytes = stage.dzx.write(self.game).map_err(|error| match stage.member {
                Some(_) => error.under(format_args!("members[{position}]")),
                None => error,
            })?;
            match stage.member {
                _ if bytes == stage.bytes => {}
                None => return Ok(packed_like(&self.original, bytes)),
                Some((index, _)) => {
                    let archive = match &mut archive {
                        Some(archive) => archive,
                        None => archive.insert(Archive::read(unpacked(&self.original, MAX_ARCHIVE)?.into())?),
                    };
                    let stored = packed_like(&archive.bytes[archive.members[index].range.clone()], bytes);
                    archive.replace(index, &stored)?;
                }
            }
        }
        Ok(archive.map_or_else(|| self.original.clone(), |archive| packed_like(&self.original, archive.bytes)))
    }

    /// One line for each actor, exit, path and waypoint, under the name of its member. They are safe for a terminal.
    pub fn list(&self) -> Vec<String> {
        let lines = self
            .stages
            .iter()
            .flat_map(|stage| stage.member.iter().map(|(_, path)| format!("{path}:")).chain(stage.dzx.list()));
        lines.map(|line| tombolo_protocol::printable(&line)).collect()
    }

    /// Changes one stage file, and says what was done. In an archive that is `member`, which by default is the only
    /// one, or else `room.dzr` or `stage.dzs`. After an error nothing has changed.
    pub fn edit(&mut self, member: Option<&str>, edit: &Edit) -> Result<String> {
        let is_called = |stage: &Stage, name: &str| stage.path() == name || stage.path().ends_with(&format!("/{name}"));
        let is_meant = |stage: &Stage| match member {
            Some(name) => is_called(stage, name),
            None => self.stages.len() == 1 || is_called(stage, "room.dzr") || is_called(stage, "stage.dzs"),
        };
        let meant: Vec<_> = (0..self.stages.len()).filter(|&index| is_meant(&self.stages[index])).collect();
        let [index] = meant[..] else {
            let paths = self.stages.iter().map(Stage::path).collect::<Vec<_>>().join(", ");
            let problem = if paths.is_empty() { "this is no archive".into() } else { format!("choose one of {paths}") };
            return Err(Error::mistake("member", problem));
        };
        let mut dzx = self.stages[index].dzx.clone();
        let report = dzx.apply(edit, self.game)?;
        self.stages[index].dzx = dzx;
        Ok(tombolo_protocol::printable(&report))
    }

    /// Every exit, in the order of the members and their chunks.
    pub(crate) fn exits(&self) -> impl Iterator<Item = &Exit> {
        self.stages.iter().flat_map(|stage| stage.dzx.exits())
    }

    pub(crate) fn exits_mut(&mut self) -> impl Iterator<Item = &mut Exit> {
        self.stages.iter_mut().flat_map(|stage| &mut stage.dzx.chunks).flat_map(|chunk| &mut chunk.exits)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.stages.is_empty()
    }

    pub(crate) fn to_json(&self) -> Result<String> {
        let is_packed = yaz0::is_packed(&self.original) || rarc::is_archive(&self.original);
        let original = is_packed.then(|| Original(self.original.clone()));
        let format = Format::Stage(self.game);
        let mut document = Document { format, chunks: None, gap: Hex::default(), members: Vec::new(), original };
        for stage in &self.stages {
            let Dzx { chunks, gap } = stage.dzx.clone();
            match &stage.member {
                Some((_, path)) => document.members.push(Member { path: path.clone(), chunks, gap }),
                None => (document.chunks, document.gap) = (Some(chunks), gap),
            }
        }
        text::to_json(&document)
    }

    pub(crate) fn import(json: &str, game: Game) -> Result<Vec<u8>> {
        let Document { chunks, gap, members, original, .. } = text::from_json(json)?;
        let mut file = match original {
            Some(Original(bytes)) => Self::read(&bytes, game).map_err(|error| error.inside("original"))?,
            None => Self::read(&[0; 4], game)?,
        };
        match (&mut file.stages[..], chunks) {
            ([Stage { member: None, dzx, .. }], Some(chunks)) if members.is_empty() => *dzx = Dzx { chunks, gap },
            ([Stage { member: None, .. }], _) => {
                return Err(Error::mistake("", "expected `chunks`, or `members` with the archive as `original`"));
            }
            (stages, None) if gap.is_empty() && members.len() == stages.len() => {
                each("members", stages.iter_mut().zip(members), |(stage, Member { path, chunks, gap })| {
                    if path != stage.path() {
                        let problem = format!("expected {:?}: members keep their names and order", stage.path());
                        return Err(Error::mistake("path", problem));
                    }
                    stage.dzx = Dzx { chunks, gap };
                    Ok(())
                })?;
            }
            (stages, _) => {
                let problem =
                    format!("expected the archive's {} stage file(s), and no chunks outside them", stages.len());
                return Err(Error::mistake("members", problem));
            }
        }
        file.to_bytes()
    }
}
