//! The folders and `.apworld` files that may hold games, as far as they can be known without running them.

use std::fs;
use std::hash::Hash;
use std::path::{Path, PathBuf};

use rustc_hash::FxHasher;

/// Where a source was found. Of two with one game or one module name, the first in this order is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Given,
    Folder,
    Archive,
}

#[derive(Clone, Debug)]
pub(super) struct Source {
    pub path: PathBuf,
    pub rank: Rank,
}

impl Source {
    pub fn given(path: &Path) -> Self {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
        // `.` has no name to import it by.
        Self {
            path: path.file_name().map_or_else(|| path.canonicalize().ok(), |_| None).unwrap_or(path),
            rank: Rank::Given,
        }
    }

    /// The worlds of an Archipelago folder.
    pub fn all_in(archipelago: &Path) -> Vec<Self> {
        let paths = ["custom_worlds", "worlds"].into_iter().flat_map(|folder| entries(&archipelago.join(folder)));
        let source = |path: PathBuf| {
            let is_hidden = path.file_name()?.to_string_lossy().starts_with(['_', '.']);
            let rank = match path.join("__init__.py").is_file() {
                true => Rank::Folder,
                false => path.extension().filter(|&extension| extension == "apworld").map(|_| Rank::Archive)?,
            };
            (!is_hidden).then_some(Self { path, rank })
        };
        paths.filter_map(source).collect()
    }

    /// The name that Python imports it by.
    pub fn module(&self) -> String {
        let name = if self.path.is_dir() { self.path.file_name() } else { self.path.file_stem() };
        name.unwrap_or_default().to_string_lossy().into_owned()
    }

    /// A guess from its text, which saves importing the others when it is right.
    pub fn seems_to_hold(&self, game: &str) -> bool {
        let quoted = [format!("\"{game}\""), format!("'{game}'")];
        let names_it = |line: &str| {
            let line = line.trim_start().trim_start_matches('"');
            line.get(..4).is_some_and(|word| word.eq_ignore_ascii_case("game"))
                && quoted.iter().any(|name| line.contains(name))
        };
        let text = |file| fs::read_to_string(self.path.join(file)).unwrap_or_default();
        ["archipelago.json", "__init__.py"].into_iter().any(|file| text(file).lines().any(names_it))
    }
}

/// Takes in the name, size and time of a file, or of everything in a folder down to `depth`.
pub(super) fn stamp(path: &Path, depth: u32, hasher: &mut FxHasher) {
    let Ok(metadata) = fs::metadata(path) else { return };
    if metadata.is_file() {
        (path, metadata.len(), metadata.modified().ok()).hash(hasher);
    } else if depth > 0 && !path.ends_with("__pycache__") && !path.ends_with(".git") {
        entries(path).iter().for_each(|entry| stamp(entry, depth - 1, hasher));
    }
}

pub(super) fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}
