//! A game's executable, and the original that is kept beside it.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use tombolo_multiworld::write_atomically;

use crate::record::{Mod, Record};
use crate::{DotnetError, Outcome, Result, assembly, prologue};

pub struct Game {
    path: PathBuf,
    bytes: Vec<u8>,
    record: Option<Record>,
}

impl Game {
    pub fn open(path: &Path) -> Result<Self> {
        let view = assembly::read(path)?;
        let path = path.canonicalize().map_err(DotnetError::file("find", path))?;
        Ok(Self { path, bytes: view.data().to_vec(), record: Record::find(&view) })
    }

    pub fn mods(&self) -> &[Mod] {
        self.record.as_ref().map_or(&[], |record| &record.mods)
    }

    /// The path by which the game finds a mod, which may have been deleted. A game's folder can be moved with the mods
    /// in it, also to another system.
    pub fn path_to(&self, library: &Path) -> Result<String> {
        let find = || {
            let absolute = std::path::absolute(library)?;
            let resolved = absolute
                .ancestors()
                .skip(1)
                .find_map(|folder| Some(folder.canonicalize().ok()?.join(absolute.strip_prefix(folder).ok()?)));
            let resolved = resolved.unwrap_or(absolute);
            let within = self.path.parent().and_then(|folder| resolved.strip_prefix(folder).ok());
            let text = within.unwrap_or(&resolved).to_str().ok_or(io::Error::other("its path is not Unicode"))?;
            // .NET Framework does not take the long form in which Windows gives a resolved path.
            let text = text.replacen(r"\\?\UNC\", r"\\", 1);
            Ok(text.trim_start_matches(r"\\?\").replace(std::path::MAIN_SEPARATOR, "/"))
        };
        find().map_err(DotnetError::file("use", library))
    }

    /// The original is stored before the game is replaced, and deleted after, so a crash in between loses nothing.
    pub fn set_mods(&self, mods: Vec<Mod>) -> Result<Outcome> {
        let kept_path = self.path.with_added_extension("tombolo-original");
        let kept = match fs::read(&kept_path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => None,
            kept => Some(kept.map_err(DotnetError::file("read", &kept_path))?),
        };
        let original = match (&self.record, &kept) {
            (None, _) => &self.bytes,
            (Some(record), Some(kept)) if crc32fast::hash(kept) == record.original_crc32 => kept,
            (Some(_), _) => return Err(DotnetError::OriginalLost(kept_path)),
        };
        let record = Record { original_crc32: crc32fast::hash(original), mods };
        let changed = record.mods != self.mods();
        if changed && record.mods.is_empty() {
            self.replace(original)?;
        } else if changed {
            let modded = prologue::add(&self.path, original, &record)?;
            if kept.as_ref() != Some(original) {
                write_atomically(&kept_path, original)?;
            }
            self.replace(&modded)?;
        }
        if record.mods.is_empty() && kept.is_some() {
            fs::remove_file(&kept_path).map_err(DotnetError::file("delete", &kept_path))?;
        }
        let was_updated = kept.as_ref().is_some_and(|kept| kept != original);
        Ok(Outcome {
            changed,
            was_updated,
            original: (!record.mods.is_empty()).then_some(kept_path),
            mods: record.mods,
        })
    }

    fn replace(&self, bytes: &[u8]) -> Result<()> {
        let permissions = fs::metadata(&self.path).map_err(DotnetError::file("read", &self.path))?.permissions();
        write_atomically(&self.path, bytes)?;
        // A file system without permissions refuses this, and the game runs there all the same.
        _ = fs::set_permissions(&self.path, permissions);
        Ok(())
    }
}
