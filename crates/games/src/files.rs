//! A game's files, wherever they are kept.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use tombolo_options::Problem;
use tombolo_options::yaml::Source;
use zip::ZipArchive;

const MAX_ARCHIVE_ENTRIES: usize = 50_000;

/// A game's files: a folder, a zip archive such as an `.apworld`, or files embedded in the program.
///
/// Paths are relative to the game's top folder, with `/` between their parts. Nothing is read until it is asked for.
#[derive(Clone, Debug)]
pub struct Files {
    origin: PathBuf,
    store: Store,
}

#[derive(Clone, Debug)]
enum Store {
    Folder,
    /// The archive is opened for each read, so that a folder of many games keeps no file open.
    Zip {
        top: String,
        paths: BTreeSet<String>,
    },
    Embedded(&'static [(&'static str, &'static str)]),
}

impl Files {
    /// The largest file that is read, in bytes.
    pub const MAX_SIZE: usize = 32 << 20;

    /// A folder, or a zip archive. An archive's one top folder, if it has one, is the game's.
    pub fn open(path: impl Into<PathBuf>) -> Result<Self, Problem> {
        let origin = path.into();
        let store = if origin.is_dir() { Ok(Store::Folder) } else { index(&origin) };
        Ok(Self { store: store.map_err(|error| unreadable(&origin.display().to_string(), &error))?, origin })
    }

    /// Paths with their text. `name` stands for their folder in messages.
    pub fn embedded(name: &str, files: &'static [(&'static str, &'static str)]) -> Self {
        Self { origin: name.into(), store: Store::Embedded(files) }
    }

    /// The folder or archive, as it was given.
    pub fn origin(&self) -> &Path {
        &self.origin
    }

    /// What messages call a file.
    pub fn label(&self, path: &str) -> String {
        self.origin.join(path).display().to_string()
    }

    /// Whether there is such a file.
    pub fn contains(&self, path: &str) -> bool {
        match &self.store {
            Store::Folder => stays_inside(path) && self.origin.join(path).is_file(),
            Store::Zip { paths, .. } => paths.contains(path),
            Store::Embedded(files) => files.iter().any(|(known, _)| *known == path),
        }
    }

    /// The paths of the files directly inside a folder, sorted. The top folder is `""`; a missing one has no files.
    pub fn list(&self, folder: &str) -> Result<Vec<String>, Problem> {
        let prefix = if folder.is_empty() { String::new() } else { format!("{}/", folder.trim_end_matches('/')) };
        let mut paths: Vec<String> = match &self.store {
            Store::Folder if !stays_inside(folder) || !self.origin.join(folder).is_dir() => Vec::new(),
            Store::Folder => fs::read_dir(self.origin.join(folder))
                .and_then(|entries| entries.collect::<io::Result<Vec<_>>>())
                .map_err(|error| unreadable(&self.label(folder), &error))?
                .iter()
                .filter(|entry| entry.path().is_file())
                .map(|entry| format!("{prefix}{}", entry.file_name().to_string_lossy()))
                .collect(),
            Store::Zip { paths, .. } => paths.iter().cloned().collect(),
            Store::Embedded(files) => files.iter().map(|&(path, _)| path.to_owned()).collect(),
        };
        paths.retain(|path| path.strip_prefix(&prefix).is_some_and(|name| !name.contains('/')));
        paths.sort_unstable();
        Ok(paths)
    }

    /// A file's bytes, or nothing if there is no such file.
    pub fn read(&self, path: &str) -> Result<Option<Vec<u8>>, Problem> {
        if !self.contains(path) {
            return Ok(None);
        }
        let bytes = match &self.store {
            Store::Folder => File::open(self.origin.join(path)).and_then(read_bounded),
            Store::Zip { top, .. } => read_entry(&self.origin, &format!("{top}{path}")),
            Store::Embedded(files) => return Ok(files.iter().find(|file| file.0 == path).map(|file| file.1.into())),
        };
        bytes.map(Some).map_err(|error| unreadable(&self.label(path), &error))
    }

    /// A file's text in any common encoding, or nothing if there is no such file.
    pub fn source(&self, path: &str) -> Result<Option<Source>, Problem> {
        self.read(path)?.map(|bytes| Source::decode(&self.label(path), &bytes)).transpose()
    }
}

fn stays_inside(path: &str) -> bool {
    !path.starts_with('/') && !path.contains(['\\', ':']) && path.split('/').all(|part| part != "..")
}

fn unreadable(label: &str, error: &io::Error) -> Problem {
    Problem::error(format!("cannot read {label}: {error}"))
}

fn open_archive(path: &Path) -> io::Result<ZipArchive<BufReader<File>>> {
    let archive = ZipArchive::new(BufReader::new(File::open(path)?))
        .map_err(|error| io::Error::other(format!("it is neither a folder nor a whole zip archive ({error})")))?;
    if archive.len() > MAX_ARCHIVE_ENTRIES {
        return Err(io::Error::other(format!("it holds more than {MAX_ARCHIVE_ENTRIES} files")));
    }
    Ok(archive)
}

/// Some Windows tools put backslashes in an archive's paths.
fn entry_paths(archive: &ZipArchive<BufReader<File>>) -> impl Iterator<Item = String> {
    archive.file_names().map(|name| name.unwrap_or_default().replace('\\', "/"))
}

fn index(path: &Path) -> io::Result<Store> {
    let archive = open_archive(path)?;
    let is_content = |path: &String| !path.ends_with('/') && !path.starts_with("__MACOSX/");
    let paths: Vec<_> = entry_paths(&archive).filter(is_content).collect();
    // An `.apworld` may have its manifest beside its folder.
    let mut tops = paths.iter().filter(|path| !matches!(path.as_str(), "archipelago.json" | ".DS_Store"));
    let first = tops.next().and_then(|path| path.split_once('/')).map(|(top, _)| format!("{top}/"));
    let top = first.filter(|top| top != "data/" && tops.all(|path| path.starts_with(top))).unwrap_or_default();
    Ok(Store::Zip { paths: paths.iter().filter_map(|path| Some(path.strip_prefix(&top)?.to_owned())).collect(), top })
}

fn read_entry(archive: &Path, path: &str) -> io::Result<Vec<u8>> {
    let mut archive = open_archive(archive)?;
    let position = entry_paths(&archive).position(|known| known == path).ok_or(io::ErrorKind::NotFound)?;
    read_bounded(archive.by_index(position)?)
}

fn read_bounded(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if reader.take(Files::MAX_SIZE as u64 + 1).read_to_end(&mut bytes)? > Files::MAX_SIZE {
        return Err(io::Error::other(format!("it is larger than {} MiB", Files::MAX_SIZE >> 20)));
    }
    Ok(bytes)
}
