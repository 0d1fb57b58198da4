//! Remembers which multiworld was made from which folder of players, in `rooms.json` of the output folder.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use miette::{IntoDiagnostic, Result, WrapErr};
use serde::{Deserialize, Serialize};
use tombolo_multiworld::write_atomically;

#[derive(Serialize, Deserialize)]
pub struct Room {
    /// The players' folder, as an absolute path.
    players: String,
    /// Of the files that were in it.
    pub digest: String,
    /// The `--seed` that was given, if any.
    seed: Option<String>,
    /// The multiworld's name within the output folder.
    pub file: String,
}

impl Room {
    /// The room that would be made from this folder as it is now.
    pub fn describe(players: &Path, seed: Option<i128>) -> Result<Self> {
        let read = || {
            let mut files =
                std::fs::read_dir(players)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
            files.retain(|file| {
                file.is_file() && !file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
            });
            files.sort();
            let mut digest = sha1_smol::Sha1::new();
            for file in files {
                digest.update(&std::fs::read(file)?);
            }
            Ok::<_, std::io::Error>((players.canonicalize()?.display().to_string(), digest.digest().to_string()))
        };
        let (players, digest) =
            read().into_diagnostic().wrap_err_with(|| format!("cannot read the folder {}", players.display()))?;
        Ok(Self { players, digest, seed: seed.map(|seed| seed.to_string()), file: String::new() })
    }
}

/// Oldest first.
pub struct Rooms {
    path: PathBuf,
    rooms: Vec<Room>,
}

impl Rooms {
    pub fn load(output: &Path) -> Result<Self> {
        let path = output.join("rooms.json");
        let rooms = match std::fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(Vec::new()),
            bytes => bytes.into_diagnostic().and_then(|bytes| serde_json::from_slice(&bytes).into_diagnostic()),
        };
        let failed = || format!("cannot read {}; `tombolo serve FILE` resumes a room without it", path.display());
        Ok(Self { rooms: rooms.wrap_err_with(failed)?, path })
    }

    /// The latest room of the same folder, or else of the same files in a folder that has moved.
    pub fn latest_like(&self, wanted: &Room) -> Option<&Room> {
        let exists = |room: &&Room| self.path.with_file_name(&room.file).exists();
        let rooms =
            || self.rooms.iter().rev().filter(|room| wanted.seed.is_none() || room.seed == wanted.seed).filter(exists);
        let has_moved = |room: &&Room| room.digest == wanted.digest && !Path::new(&room.players).exists();
        rooms().find(|room| room.players == wanted.players).or_else(|| rooms().find(has_moved))
    }

    pub fn add(&mut self, room: Room, file: &Path) -> Result<()> {
        self.rooms.push(Room { file: file.file_name().unwrap_or_default().display().to_string(), ..room });
        write_atomically(&self.path, &serde_json::to_vec_pretty(&self.rooms).into_diagnostic()?).into_diagnostic()
    }
}
