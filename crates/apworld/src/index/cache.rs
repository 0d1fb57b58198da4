//! Keeps what each source holds between runs, for as long as it, Archipelago, Python and the adapter stay the same.
//!
//! A source has one file of two lines: a short [`Summary`], and then the descriptions of its games.

use std::fs::{self, File};
use std::hash::{BuildHasher, Hash, Hasher};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};

use rustc_hash::{FxBuildHasher, FxHasher};
use serde::{Deserialize, Serialize};

use super::source::{entries, stamp};
use crate::Launch;
use crate::process::ADAPTER;

const DEEPEST: u32 = 16;

pub(super) struct Cache {
    folder: Option<PathBuf>,
    /// Which Archipelago and which Python.
    setting: u64,
    /// The state of all that every source depends on.
    core: FxHasher,
}

/// A game's name and its world's version.
pub(super) type Edition = (String, [u32; 3]);

#[derive(Serialize, Deserialize)]
struct Summary {
    stamp: u64,
    games: Vec<Edition>,
}

impl Cache {
    pub fn new(launch: &Launch) -> Self {
        let mut core = FxHasher::default();
        ADAPTER.hash(&mut core);
        let files = [entries(&launch.folder), entries(&launch.folder.join("worlds"))].concat();
        let is_code = |path: &&PathBuf| path.extension().is_some_and(|extension| extension == "py");
        files.iter().filter(is_code).for_each(|path| stamp(path, 0, &mut core));
        let setting = FxBuildHasher.hash_one((&launch.folder, &launch.python));
        Self { folder: launch.cache.as_ref().map(|cache| cache.join("python-worlds")), setting, core }
    }

    /// Changes whenever the source does.
    pub fn stamp(&self, source: &Path) -> u64 {
        let mut hasher = self.core.clone();
        stamp(source, DEEPEST, &mut hasher);
        hasher.finish()
    }

    /// The games that a source held when it was last read, and its stamp then.
    pub fn games(&self, source: &Path) -> Option<(Vec<Edition>, u64)> {
        let summary: Summary = serde_json::from_str(&self.line(source, 0)?).ok()?;
        Some((summary.games, summary.stamp))
    }

    pub fn descriptions(&self, source: &Path) -> Option<String> {
        self.line(source, 1)
    }

    /// A cache that cannot be written only costs time.
    pub fn store(&self, source: &Path, stamp: u64, games: &[Edition], descriptions: &str) {
        let write = || -> io::Result<()> {
            let Some((folder, file)) = self.folder.as_ref().zip(self.file(source)) else { return Ok(()) };
            fs::create_dir_all(folder)?;
            let summary = serde_json::to_string(&Summary { stamp, games: games.to_vec() })?;
            let mut draft = tempfile::NamedTempFile::new_in(folder)?;
            draft.write_all(format!("{summary}\n{descriptions}\n").as_bytes())?;
            draft.persist(file).map(drop).map_err(|failure| failure.error)
        };
        if let Err(error) = write() {
            tracing::debug!("The index of Python games cannot be kept: {error}");
        }
    }

    fn line(&self, source: &Path, number: usize) -> Option<String> {
        BufReader::new(File::open(self.file(source)?).ok()?).lines().nth(number)?.ok()
    }

    fn file(&self, source: &Path) -> Option<PathBuf> {
        Some(self.folder.as_ref()?.join(format!("{:016x}.json", FxBuildHasher.hash_one((self.setting, source)))))
    }
}
