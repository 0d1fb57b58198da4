//! What Python worlds add to the zip: their players' files, their part of the multidata, and their part of the spoiler.

use std::collections::BTreeSet;
use std::{fs, io};

use serde::Deserialize;
use serde_json::json;
use tombolo_logic::{Item, Name, Spot, WorldIdx, Worlds};
use tombolo_options::Problem;

use super::contents::{Named, Place, spot, world_of};
use super::{Filler, Session};
use crate::PythonError;

/// What a Python slot's hints need, once its world has had its say.
#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct Hints {
    /// The items that are hinted from the start.
    pub items: BTreeSet<String>,
    /// The locations that are.
    pub locations: BTreeSet<String>,
    /// The entrance that hints name for a location.
    pub entrances: Vec<(Name, Name)>,
}

/// The text that Python worlds write into the spoiler.
#[derive(Clone, Debug, Default, Deserialize)]
#[non_exhaustive]
pub struct SpoilerSections {
    /// Before the first slot.
    pub top: String,
    /// After the entrances.
    pub middle: String,
    /// After everything else.
    pub end: String,
    /// By world; nothing for one that is not a Python slot's.
    pub slots: Vec<Option<SlotSpoiler>>,
}

/// One Python slot's part of the spoiler.
#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct SlotSpoiler {
    /// Each option's name and value, after any change that the world has made to it.
    pub options: Vec<(String, String)>,
    /// After its options.
    pub header: String,
    /// Each way in, where it comes out, and whether it leads back too.
    pub entrances: Vec<(Name, Name, bool)>,
    /// The positions of the locations that are left out.
    pub hidden: BTreeSet<usize>,
    /// Whether to show the way to its locations.
    pub has_paths: bool,
}

/// Archipelago's playthrough.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Route {
    /// The starting items that it needs.
    pub start: Vec<Item>,
    /// The locations of the others, by sphere.
    pub spheres: Vec<Vec<Spot>>,
    /// Locations with progression that cannot be reached at all.
    pub unreachable: Vec<Spot>,
}

impl Session {
    /// Runs the output stages. Returns the name and bytes of each file that the worlds wrote, in the order of the names.
    pub fn files(&mut self, worlds: &mut Worlds) -> Result<Vec<(String, Vec<u8>)>, PythonError> {
        let folder = scratch()?;
        if self.ask("output", json!({ "folder": folder.path().to_string_lossy() }))? {
            self.pull(worlds)?;
        }
        let read = || -> io::Result<Vec<_>> {
            let mut files = Vec::new();
            for entry in fs::read_dir(folder.path())? {
                let entry = entry?;
                if entry.file_type()?.is_file() {
                    files.push((entry.file_name().to_string_lossy().into_owned(), fs::read(entry.path())?));
                }
            }
            files.sort();
            Ok(files)
        };
        read().map_err(no_scratch)
    }

    /// For each Python slot. Comes after [`Session::files`].
    pub fn hints(&self, worlds: &Worlds) -> Result<Vec<(WorldIdx, Hints)>, PythonError> {
        let hints: Vec<(usize, Hints)> = self.ask("hints", json!({}))?;
        hints.into_iter().map(|(player, hints)| Ok((world_of(worlds, player)?, hints))).collect()
    }

    /// Adds the Python slots' data to a `.archipelago` file, and lets their worlds change it. Comes after
    /// [`Session::files`].
    pub fn complete_multidata(&self, multidata: &[u8]) -> Result<Vec<u8>, PythonError> {
        let folder = scratch()?;
        let file = folder.path().join("multidata");
        fs::write(&file, multidata).map_err(no_scratch)?;
        let request = json!({ "file": file.to_string_lossy(), "with_spheres": self.filler == Filler::Archipelago });
        self.ask::<()>("multidata", request)?;
        fs::read(&file).map_err(no_scratch)
    }

    /// Runs the spoiler's stages.
    pub fn spoiler(&self) -> Result<SpoilerSections, PythonError> {
        self.ask("spoiler", json!({}))
    }

    /// Archipelago's playthrough, if it did the fill.
    pub fn playthrough(&self, worlds: &Worlds) -> Result<Option<Route>, PythonError> {
        if self.filler == Filler::Tombolo {
            return Ok(None);
        }
        let (start, spheres, unreachable): (Vec<Named>, Vec<_>, _) = self.ask_at_length("playthrough", json!({}))?;
        let spots = |places: Vec<Place>| places.into_iter().map(|place| spot(worlds, place)).collect::<Result<_, _>>();
        Ok(Some(Route {
            start: start.iter().map(|item| item.resolve(worlds)).collect::<Result<_, _>>()?,
            spheres: spheres.into_iter().map(spots).collect::<Result<_, _>>()?,
            unreachable: spots(unreachable)?,
        }))
    }
}

fn scratch() -> Result<tempfile::TempDir, PythonError> {
    tempfile::Builder::new().prefix("tombolo-").tempdir().map_err(no_scratch)
}

fn no_scratch(error: io::Error) -> PythonError {
    Problem::error(format!("the folder for temporary files cannot be used: {error}")).into()
}
