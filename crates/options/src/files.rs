//! Finding and reading player files.

use std::fs;
use std::path::{Path, PathBuf};

use crate::yaml::{Node, Source};
use crate::{Problem, Problems};

const WEIGHTS_FILE: &str = "weights.yaml";
const META_FILE: &str = "meta.yaml";

/// The player files of one multiworld, read but not yet rolled.
///
/// Reading never fails: what goes wrong is reported by [`roll`](Self::roll) and [`check`](Self::check), together with
/// the problems of the other files.
#[derive(Clone, Debug, Default)]
pub struct PlayerFiles {
    /// One document for each slot, in order.
    pub(crate) players: Vec<Node>,
    /// Used in turn for the slots after those.
    pub(crate) weights: Vec<Node>,
    pub(crate) meta: Option<Node>,
    pub(crate) problems: Problems,
}

impl PlayerFiles {
    /// Reads a folder in the order of its file names, with its `weights.yaml` and `meta.yaml` if it has them.
    pub fn read_folder(folder: impl AsRef<Path>) -> Self {
        Self::read_folder_with(folder, WEIGHTS_FILE, META_FILE)
    }

    /// As [`read_folder`](Self::read_folder), with other paths for the two special files, relative to the folder.
    pub fn read_folder_with(folder: impl AsRef<Path>, weights: impl AsRef<Path>, meta: impl AsRef<Path>) -> Self {
        let mut files = Self::default();
        files.add_folder(folder.as_ref(), weights.as_ref(), meta.as_ref());
        files
    }

    /// Reads files and folders in the order given. `weights.yaml` and `meta.yaml` have their special meaning.
    pub fn read(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let mut files = Self::default();
        for path in paths {
            let path = path.as_ref();
            match path.file_name().and_then(|name| name.to_str()) {
                _ if path.is_dir() => files.add_folder(path, WEIGHTS_FILE.as_ref(), META_FILE.as_ref()),
                Some(WEIGHTS_FILE) => files.load(path, Self::set_weights),
                Some(META_FILE) => files.load(path, Self::set_meta),
                _ => files.load(path, Self::add),
            }
        }
        files
    }

    /// Adds a slot for each document of a file.
    pub fn add(&mut self, source: &Source) {
        let documents = self.documents(source);
        self.players.extend(documents);
    }

    /// Sets the file for the slots that [`Settings::multi`](crate::Settings::multi) adds.
    pub fn set_weights(&mut self, source: &Source) {
        self.weights = self.documents(source);
    }

    /// Sets the file whose options override everyone's.
    pub fn set_meta(&mut self, source: &Source) {
        self.meta = self.documents(source).pop();
    }

    /// How many slots have a file of their own.
    pub fn player_count(&self) -> usize {
        self.players.len()
    }

    fn add_folder(&mut self, folder: &Path, weights: &Path, meta: &Path) {
        let Some(paths) = self.problems.keep(list(folder)) else { return };
        let (weights, meta) = (folder.join(weights), folder.join(meta));
        if weights.is_file() {
            self.load(&weights, Self::set_weights);
        }
        if meta.is_file() {
            self.load(&meta, Self::set_meta);
        }
        // One file can have several spellings, above all on Windows.
        let special: Vec<_> = [weights, meta].iter().filter_map(|path| path.canonicalize().ok()).collect();
        for path in paths {
            if special.is_empty() || !path.canonicalize().is_ok_and(|path| special.contains(&path)) {
                self.load(&path, Self::add);
            }
        }
    }

    fn load(&mut self, path: &Path, add: fn(&mut Self, &Source)) {
        if let Some(source) = self.problems.keep(Source::read(path)) {
            add(self, &source);
        }
    }

    fn documents(&mut self, source: &Source) -> Vec<Node> {
        let (mut documents, problems) = source.salvage();
        documents.retain(|document| !document.is_null());
        if documents.is_empty() && problems.is_empty() {
            self.problems.push(Problem::warning(format!("{} is empty", source.name())));
        }
        self.problems.extend(problems.into_iter().chain(source.encoding_warning()));
        for other in documents.extract_if(.., |document| document.as_map().is_none()) {
            self.problems.push(other.error("this is not a player file").with_help(
                "a player file has lines such as `name: Ada` and `game: ...`, with a space after each colon; \
                 move other files out of the players' folder",
            ));
        }
        documents
    }
}

/// Every file counts, whatever its ending, except hidden ones and those that Windows leaves in folders.
fn list(folder: &Path) -> Result<Vec<PathBuf>, Problem> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let entries = entries.map_err(|error| {
        let help = match folder.is_file() {
            true => "name the folder that holds the player files; unpack them first if they came in a zip",
            false => "name a folder with one YAML file for each player; `tombolo template GAME` prints one",
        };
        Problem::error(format!("cannot read the folder {}: {error}", folder.display())).with_help(help)
    })?;
    let mut files: Vec<_> = entries
        .iter()
        .map(|entry| (entry.file_name().to_string_lossy().to_lowercase().replace('ß', "ss"), entry.path()))
        .filter(|(name, path)| {
            !name.starts_with('.') && !name.ends_with(".ini") && name != "thumbs.db" && path.is_file()
        })
        .collect();
    files.sort();
    Ok(files.into_iter().map(|(_, path)| path).collect())
}
