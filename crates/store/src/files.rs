//! Which files hold a room's progress, and which of them a start uses.

use std::fs;
use std::path::{Path, PathBuf};

use tombolo_multiworld::{Multiworld, Save};
use tombolo_room::{Options, Room};

use crate::error::Failure;
use crate::sqlite::{self, Identity, Lock};
use crate::{Problem, SqliteStore, StoreError};

const EXTENSION: &str = "tombolo";

/// The two places where a multiworld's progress may be.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SaveFiles {
    /// Our own save.
    pub store: PathBuf,
    /// Archipelago's save, which is read while we have none of our own, and never written.
    pub apsave: PathBuf,
}

/// Where a room's progress came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// There was no save.
    New,
    /// From [`SaveFiles::store`].
    Store,
    /// From [`SaveFiles::apsave`].
    Apsave,
}

/// A room, and the store that holds all its progress so far.
#[non_exhaustive]
pub struct Opened {
    /// The room.
    pub room: Room,
    /// Where its further records belong.
    pub store: SqliteStore,
    /// Where its progress came from.
    pub origin: Origin,
}

impl SaveFiles {
    /// `AP_1.tombolo` and `AP_1.apsave` for `AP_1.zip` or `AP_1.archipelago`.
    pub fn beside(multiworld: &Path) -> Self {
        if has_extension(multiworld, "zip") || has_extension(multiworld, "archipelago") {
            return Self { store: multiworld.with_extension(EXTENSION), apsave: multiworld.with_extension("apsave") };
        }
        let mut apsave = multiworld.as_os_str().to_owned();
        apsave.push("_apsave");
        Self { store: multiworld.with_added_extension(EXTENSION), apsave: apsave.into() }
    }

    /// Whether `file` is named as a save, ours or Archipelago's.
    pub fn is_save(file: &Path) -> bool {
        has_extension(file, EXTENSION) || has_extension(file, "apsave")
    }

    /// The multiworld that `save` is [`beside`](Self::beside), if it is there.
    pub fn multiworld_beside(save: &Path) -> Option<PathBuf> {
        ["zip", "archipelago"].into_iter().map(|extension| save.with_extension(extension)).find(|file| file.is_file())
    }

    /// The files for a save that the host has named. If that is an `.apsave`, ours goes beside it.
    pub fn with_savefile(self, savefile: &Path) -> Self {
        if has_extension(savefile, "apsave") {
            Self { store: savefile.with_extension(EXTENSION), apsave: savefile.into() }
        } else {
            Self { store: savefile.into(), ..self }
        }
    }

    /// Resumes the room, takes over Archipelago's save or starts anew, and keeps other servers off the save.
    pub fn open(&self, multiworld: Multiworld, options: Options) -> Result<Opened, StoreError> {
        let failed = |Failure(problem)| StoreError::new(&self.store, problem);
        let identity = Identity::of(&multiworld);
        let lock = Lock::take(&self.store).map_err(failed)?;
        if exists(&self.store)? {
            let restore = |records| Ok(Room::restore(multiworld, options, records)?);
            let (mut store, mut room) = SqliteStore::open(&self.store, lock, &identity, restore).map_err(failed)?;
            crate::Store::commit(&mut store, &room.take_output().records)?;
            return Ok(Opened { room, store, origin: Origin::Store });
        }
        let (mut room, origin) = self.first_start(multiworld, options)?;
        let store = SqliteStore::create(&self.store, lock, &identity, &room.take_output().records).map_err(failed)?;
        Ok(Opened { room, store, origin })
    }

    /// The room as it was last saved. This changes nothing, and works while a server runs.
    pub fn read(&self, multiworld: Multiworld) -> Result<(Room, Origin), StoreError> {
        if !exists(&self.store)? {
            return self.first_start(multiworld, Options::default());
        }
        let records = sqlite::read(&self.store, &Identity::of(&multiworld)).map_err(|Failure(problem)| problem);
        let room = records.and_then(|records| Ok(Room::restore(multiworld, Options::default(), records)?));
        room.map(|room| (room, Origin::Store)).map_err(|problem| StoreError::new(&self.store, problem))
    }

    /// Whether the `.apsave` was written after our save, as when a host has gone back to Archipelago in between.
    pub fn apsave_is_later(&self) -> bool {
        let written = |path: &Path| fs::metadata(path).and_then(|file| file.modified()).ok();
        let ours = written(&self.store).map(|time| written(&sqlite::log_of(&self.store)).unwrap_or(time).max(time));
        ours.is_some() && written(&self.apsave) > ours
    }

    /// If a start would be anew: the `.apsave` files in `folder` that hold checks and fit `multiworld`, by name.
    ///
    /// A save does not name its seed, so these are for the host to decide on.
    pub fn overlooked_in(&self, folder: &Path, multiworld: &Multiworld) -> Vec<PathBuf> {
        if self.store.exists() || self.apsave.exists() {
            return Vec::new();
        }
        // Without a check, a save fits every seed that has the same players.
        let fits = |save: Save| save.slots.values().any(|slot| !slot.checked.is_empty()) && save.belongs_to(multiworld);
        let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
        let mut saves: Vec<_> = entries.map(|entry| folder.join(entry.file_name())).collect();
        saves.retain(|file| has_extension(file, "apsave") && file.is_file() && Save::open(file).is_ok_and(fits));
        saves.sort();
        saves
    }

    fn first_start(&self, multiworld: Multiworld, options: Options) -> Result<(Room, Origin), StoreError> {
        if !exists(&self.apsave)? {
            let room = Room::new(multiworld, options).map_err(|error| StoreError::new(&self.store, error))?;
            return Ok((room, Origin::New));
        }
        let take_over = || {
            let save = Save::from_bytes(&fs::read(&self.apsave)?)?;
            if !save.belongs_to(&multiworld) {
                return Err(Problem::OtherSeed(None));
            }
            Ok((Room::from_apsave(multiworld, options, save)?, Origin::Apsave))
        };
        take_over().map_err(|problem| StoreError::new(&self.apsave, problem))
    }
}

/// A save that cannot be looked at is not the same as no save.
fn exists(path: &Path) -> Result<bool, StoreError> {
    path.try_exists().map_err(|error| StoreError::new(path, error))
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|actual| actual.eq_ignore_ascii_case(extension))
}
