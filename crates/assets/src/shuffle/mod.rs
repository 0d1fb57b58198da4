//! Shuffling the loading zones of a game's stage files.
//!
//! ```no_run
//! use std::path::Path;
//!
//! use tombolo_assets::shuffle::Stages;
//! use tombolo_assets::stage::Game;
//!
//! let mut stages = Stages::open(Path::new("game/files"), Game::TwilightPrincess)?;
//! stages.keep("OPENING")?;
//! stages.shuffle("Link".parse()?)?.write(Path::new("overlay"), None)?;
//! # Ok::<(), tombolo_assets::Error>(())
//! ```

mod finishable;
mod logic;

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use crate::error::{Error, Result};
use crate::stage::{Exit, Game, StageFile, has_stage_name};
use crate::{Seed, files};
pub use logic::Logic;

/// The stage files under one folder, and their loading zones.
pub struct Stages {
    folder: PathBuf,
    game: Game,
    /// The paths under the folder, in an order that is the same everywhere.
    files: Vec<PathBuf>,
    /// `STAGE:ROOM` for each file of a room.
    rooms: BTreeSet<String>,
    /// File by file.
    zones: Vec<Zone>,
    /// By zone.
    is_kept: Vec<bool>,
}

struct Zone {
    file: usize,
    /// `STAGE:ROOM` for the file of a room, or `STAGE` for that of a whole stage.
    origin: String,
    /// Among the exits of its file.
    index: usize,
    exit: Exit,
}

impl Zone {
    fn name(&self) -> String {
        format!("{}#{}", self.origin, self.index)
    }

    fn target(&self) -> String {
        format!("{}:{}", self.exit.stage.text(), self.exit.room)
    }
}

/// The folder of a file is its stage, and a name such as `Room3.arc`, `R03_00.arc` or `room3.dzr` gives its room.
fn origin(path: &Path) -> String {
    let text = |name: Option<&std::ffi::OsStr>| name.unwrap_or_default().to_string_lossy().into_owned();
    let (stage, stem) = (text(path.parent().and_then(Path::file_name)), text(path.file_stem()).to_ascii_lowercase());
    let number = stem.strip_prefix("room").or(stem.strip_prefix('r')).and_then(|rest| rest.split('_').next());
    match number.and_then(|number| number.parse::<u8>().ok()) {
        Some(room) => format!("{stage}:{room}"),
        None => stage,
    }
}

impl Stages {
    /// Reads every `.dzr`, `.dzs` and `.arc` file under `folder`. Archives without stage files are passed over.
    pub fn open(folder: &Path, game: Game) -> Result<Self> {
        let root = folder.canonicalize().map_err(Error::io("read", folder))?;
        if !root.is_dir() {
            return Err(Error::mistake(folder.to_string_lossy(), "expected the folder that holds the game's files"));
        }
        let mut paths = Vec::new();
        for entry in walkdir::WalkDir::new(&root).follow_links(true) {
            let entry = entry.map_err(|error| Error::mistake("", error.to_string()))?;
            let path = entry.path().strip_prefix(&root).unwrap_or(entry.path());
            // Discs ignore case, and so do some of the programs that unpack them.
            let key: Vec<_> = path.iter().map(|part| part.to_string_lossy().to_ascii_lowercase()).collect();
            let is_wanted = |name: &String| !name.starts_with('.') && (has_stage_name(name) || name.ends_with(".arc"));
            if entry.file_type().is_file() && key.last().is_some_and(is_wanted) {
                paths.push((key, path.to_owned()));
            }
        }
        paths.sort();
        let (files, rooms, zones, is_kept) = Default::default();
        let mut stages = Self { folder: folder.into(), game, files, rooms, zones, is_kept };
        for (_, path) in paths {
            let (file, origin) = (stages.read(&path)?, origin(&root.join(&path)));
            let zone = |(index, &exit)| Zone { file: stages.files.len(), origin: origin.clone(), index, exit };
            stages.zones.extend(file.exits().enumerate().map(zone));
            stages.rooms.extend((origin.contains(':') && !file.is_empty()).then_some(origin));
            stages.files.push(path);
        }
        stages.is_kept = vec![false; stages.zones.len()];
        Ok(stages)
    }

    fn read(&self, path: &Path) -> Result<StageFile> {
        let may_be_alone = has_stage_name(&path.to_string_lossy());
        files::parse(&self.folder.join(path), |bytes| StageFile::read_any(bytes, self.game, may_be_alone))
    }

    /// Leaves loading zones as they are: those in or to a `STAGE` or a `STAGE:ROOM`, or the one called `STAGE:ROOM#N`.
    pub fn keep(&mut self, what: &str) -> Result<()> {
        let mut is_found = false;
        for (zone, is_kept) in self.zones.iter().zip(&mut self.is_kept) {
            let is_in = |place: &str| place == what || place.split(':').next() == Some(what);
            if zone.name() == what || is_in(&zone.origin) || is_in(&zone.target()) {
                (*is_kept, is_found) = (true, true);
            }
        }
        if is_found {
            Ok(())
        } else {
            Err(Error::mistake(what, "no loading zone has this name, lies here or leads here"))
        }
    }

    /// Deals the destinations out again with no regard for where that leaves the player.
    pub fn shuffle(&self, seed: Seed) -> Result<Shuffled<'_>> {
        let free: Vec<_> = (0..self.zones.len()).filter(|&zone| !self.is_kept[zone]).collect();
        let mut sources = free.clone();
        seed.numbers("zones").shuffle(&mut sources);
        self.shuffled(free.into_iter().zip(sources).collect(), None)
    }

    /// Deals the destinations out so that, by `logic`, the game can be finished.
    pub fn shuffle_with_logic(&self, seed: Seed, logic: &Logic) -> Result<Shuffled<'_>> {
        let links = finishable::shuffle(&logic.map(self)?, &mut seed.numbers("logic"))?;
        self.shuffled(links, logic.path.clone())
    }

    fn shuffled(&self, mut links: Vec<(usize, usize)>, logic: Option<PathBuf>) -> Result<Shuffled<'_>> {
        if links.len() < 2 {
            let problem = format!("there are {} loading zone(s) to shuffle here, and it takes two", links.len());
            return Err(Error::mistake(self.folder.to_string_lossy(), problem));
        }
        links.sort_unstable();
        Ok(Shuffled { stages: self, links, logic })
    }
}

/// The outcome of a shuffle.
pub struct Shuffled<'a> {
    stages: &'a Stages,
    /// In order, each zone that took part, with the zone whose destination it got.
    links: Vec<(usize, usize)>,
    logic: Option<PathBuf>,
}

impl Shuffled<'_> {
    /// How many loading zones took part.
    pub fn zones(&self) -> usize {
        self.links.len()
    }

    /// A checksum of the outcome, for players to compare before a race.
    pub fn checksum(&self) -> u32 {
        let line =
            |&(zone, source): &(usize, usize)| format!("{zone} {}\n", self.stages.zones[source].exit.destination());
        crc32fast::hash(self.links.iter().map(line).collect::<String>().as_bytes())
    }

    /// A line for each zone that took part, with its old and its new destination. It is safe for a terminal.
    pub fn spoiler(&self) -> String {
        let line = |&(zone, source): &(usize, usize)| {
            let (zone, source) = (&self.stages.zones[zone], &self.stages.zones[source]);
            let line =
                format!("{} led to {}, now to {}", zone.name(), zone.exit.destination(), source.exit.destination());
            tombolo_protocol::printable(&line) + "\n"
        };
        self.links.iter().map(line).collect()
    }

    /// Writes the files that changed under `overlay`, which must be new or empty, and returns their number.
    pub fn write(&self, overlay: &Path, spoiler: Option<&Path>) -> Result<usize> {
        let Stages { folder, files, zones, .. } = self.stages;
        let lies_in = |path: &Path, folder: &Path| resolved(path).starts_with(resolved(folder));
        if lies_in(overlay, folder) {
            return Err(Error::mistake(overlay.to_string_lossy(), "the overlay cannot lie among the game's files"));
        } else if overlay.exists() && overlay.read_dir().map_err(Error::io("use", overlay))?.next().is_some() {
            let problem = "this folder is not empty, and files of another shuffle would spoil this one";
            return Err(Error::mistake(overlay.to_string_lossy(), problem));
        } else if let Some(spoiler) = spoiler.filter(|spoiler| lies_in(spoiler, overlay) || lies_in(spoiler, folder)) {
            return Err(Error::mistake(spoiler.to_string_lossy(), "the spoiler would become a file of the game"));
        }
        let new_exit =
            |&(zone, source): &(usize, usize)| (&zones[zone], zones[zone].exit.leading_as(&zones[source].exit));
        let changes: Vec<_> = self.links.iter().map(new_exit).filter(|(zone, new)| zone.exit != *new).collect();
        let mut outputs = Vec::new();
        for changes in changes.chunk_by(|a, b| a.0.file == b.0.file) {
            let path = &files[changes[0].0.file];
            let mut file = self.stages.read(path)?;
            let mut exits: Vec<_> = file.exits_mut().collect();
            for (zone, new) in changes {
                let exit = exits.get_mut(zone.index).filter(|exit| ***exit == zone.exit);
                **exit.ok_or_else(|| Error::mistake(path.to_string_lossy(), "it changed during the shuffle"))? = *new;
            }
            outputs.push((overlay.join(path), file.to_bytes().map_err(|error| error.inside(path.display()))?));
        }
        let count = outputs.len();
        outputs.extend(spoiler.map(|path| (path.to_owned(), self.spoiler().into())));
        files::write(&outputs, self.logic.as_slice())?;
        // A shuffle that happens to change nothing is an overlay too.
        std::fs::create_dir_all(overlay).map_err(Error::io("create", overlay))?;
        Ok(count)
    }
}

/// A path without links and detours, though it need not exist yet.
fn resolved(path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or(path.into()).components() {
        match part {
            Component::ParentDir => _ = resolved.pop(),
            Component::Normal(name) => resolved = resolved.join(name).canonicalize().unwrap_or(resolved.join(name)),
            root => resolved.push(root),
        }
    }
    resolved
}
