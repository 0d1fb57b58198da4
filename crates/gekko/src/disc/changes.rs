//! What is to be different on a disc.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::folder::{check_name, walk};
use super::table::key;
use crate::{Dol, Error};

/// A new executable, and files to replace or add. [`Disc::write`](super::Disc::write) carries them out.
#[derive(Default)]
pub struct Changes {
    pub(super) executable: Option<Vec<u8>>,
    /// Each file's path as it was given, and its contents, by the path's key.
    pub(super) files: BTreeMap<String, (String, Content)>,
}

pub(super) enum Content {
    Bytes(Vec<u8>),
    /// Read only when the output is written, so that large files take no memory.
    File {
        path: PathBuf,
        size: u64,
    },
}

impl Content {
    pub fn of_file(path: &Path) -> Result<Self, Error> {
        let metadata = fs::metadata(path).map_err(Error::reading(path))?;
        if !metadata.is_file() {
            return Err(Error::reading(path)(io::Error::other("it is not a file")));
        }
        Ok(Self::File { path: path.into(), size: metadata.len() })
    }

    pub fn size(&self) -> u64 {
        match self {
            Self::Bytes(bytes) => bytes.len() as u64,
            Self::File { size, .. } => *size,
        }
    }

    /// Writes exactly `size()` bytes.
    pub fn copy(&self, to: &mut dyn Write, named: &Path) -> Result<(), Error> {
        match self {
            Self::Bytes(bytes) => to.write_all(bytes).map_err(Error::writing(named)),
            Self::File { path, size } => {
                let mut file = File::open(path).map_err(Error::reading(path))?;
                let mut buffer = vec![0; 1 << 16];
                for start in (0..*size).step_by(buffer.len()) {
                    let piece = &mut buffer[..(size - start).min(1 << 16) as usize];
                    file.read_exact(piece).map_err(Error::reading(path))?;
                    to.write_all(piece).map_err(Error::writing(named))?;
                }
                Ok(())
            }
        }
    }
}

impl Changes {
    /// Replaces the game's executable.
    pub fn set_executable(&mut self, executable: &Dol) {
        self.executable = Some(executable.to_bytes());
    }

    /// Replaces the file with this path, such as `stage/forest.arc`, or adds it. Case does not matter.
    pub fn set_file(&mut self, path: &str, contents: Vec<u8>) -> Result<(), Error> {
        self.set(path, Content::Bytes(contents))
    }

    /// As [`set_file`](Self::set_file), with the contents of a file of this computer.
    pub fn copy_file(&mut self, path: &str, from: impl AsRef<Path>) -> Result<(), Error> {
        self.set(path, Content::of_file(from.as_ref())?)
    }

    /// Sets each file below a folder, at its path from that folder.
    pub fn overlay(&mut self, folder: impl AsRef<Path>) -> Result<(), Error> {
        for (path, content) in walk(folder.as_ref())? {
            if let Some(content) = content {
                self.set(&path, content)?;
            }
        }
        Ok(())
    }

    /// The paths of the files that are set, in order.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        self.files.values().map(|(path, _)| path.as_str())
    }

    fn set(&mut self, path: &str, content: Content) -> Result<(), Error> {
        let path = path.trim_start_matches('/');
        path.split('/').try_for_each(|name| check_name(name, path))?;
        self.files.insert(key(path), (path.into(), content));
        Ok(())
    }
}
