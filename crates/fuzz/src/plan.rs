//! What a campaign is to try.

use std::num::NonZero;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tombolo_generate::{Packing, Settings, SpoilerLevel};
use tombolo_options::{Plando, Problem};

/// The choices for one campaign.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// How many multiworlds to generate.
    pub runs: u64,
    /// The same seed and plan draw the same runs, with any number of jobs.
    pub seed: u64,
    /// How many workers run at once.
    pub jobs: NonZero<usize>,
    /// The games of every run, by name or folder. With none, each run takes one of the catalog's.
    pub games: Vec<String>,
    /// How many player files a run has for each game.
    pub slots: RangeInclusive<u16>,
    /// Each slot draws its own game, and `slots` counts them all.
    pub mix: bool,
    /// The options of every game that are drawn too, besides accessibility and balancing.
    pub vary: Vary,
    /// A file of fixed values, triggers and constraints.
    pub meta: Option<PathBuf>,
    /// A folder of player files that join every run.
    pub static_worlds: Option<PathBuf>,
    /// A folder of player files to pick from, in place of drawing options.
    pub sample_from: Option<PathBuf>,
    /// How long a run may take.
    pub timeout: Option<Duration>,
    /// Ends each run after the final check.
    pub skip_output: bool,
    /// The spoiler's level, from 0 to 3.
    pub spoiler: u8,
    /// Forbids falling back to Archipelago's fill.
    pub strict: bool,
    /// Keeps and shrinks the runs whose options were refused, too.
    pub dump_ignored: bool,
    /// How long each group may be shrunk, if at all.
    pub shrink_time: Option<Duration>,
    /// The folder to write to. What an earlier campaign left there is replaced.
    pub output: PathBuf,
    /// How the command that reproduces a run begins: the program, and the flags that find its games.
    pub generate_command: Vec<String>,
}

impl Plan {
    /// One slot a run, of any game, on every core.
    pub fn new(runs: u64, seed: u64) -> Self {
        Self {
            runs,
            seed,
            jobs: std::thread::available_parallelism().unwrap_or(NonZero::<usize>::MIN),
            games: Vec::new(),
            slots: 1..=1,
            mix: false,
            vary: Vary::empty(),
            meta: None,
            static_worlds: None,
            sample_from: None,
            timeout: Some(Duration::from_secs(15)),
            skip_output: false,
            spoiler: 1,
            strict: false,
            dump_ignored: false,
            shrink_time: Some(Duration::from_secs(60)),
            output: "fuzz_output".into(),
            generate_command: vec!["tombolo".into(), "generate".into()],
        }
    }

    pub(crate) fn host(&self) -> Host {
        Host { skip_output: self.skip_output, spoiler: self.spoiler.min(3), strict: self.strict }
    }
}

bitflags::bitflags! {
    /// Options that name items and locations, which stay at their defaults unless asked for.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Vary: u32 {
        /// `local_items` and `non_local_items`.
        const LOCALITY = 1;
        /// `priority_locations`.
        const PRIORITY = 2;
        /// `exclude_locations`.
        const EXCLUSIONS = 4;
        /// `start_inventory` and `start_inventory_from_pool`.
        const INVENTORY = 8;
        /// `start_hints` and `start_location_hints`.
        const HINTS = 16;
        /// `item_links`.
        const LINKS = 32;
        /// `plando_items` and `plando_connections`.
        const PLANDO = 64;
    }
}

impl FromStr for Vary {
    type Err = Problem;

    /// Names in lower case between commas, or `all`.
    fn from_str(text: &str) -> Result<Self, Problem> {
        let kind = |name: &str| match name {
            "all" => Ok(Self::all()),
            _ => Self::from_name(&name.to_uppercase()).ok_or_else(|| {
                let known: Vec<_> = Self::all().iter_names().map(|(name, _)| name.to_lowercase()).collect();
                Problem::error(format!("{name:?} is not one of {} and all", known.join(", ")))
            }),
        };
        text.split(',').map(str::trim).map(kind).collect()
    }
}

/// The host's side of every run, both as a worker applies it and as `tombolo generate` is told it.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Host {
    pub skip_output: bool,
    spoiler: u8,
    strict: bool,
}

impl Host {
    pub fn settings(self, seed: u32) -> Settings {
        let mut settings = Settings::new(seed.into());
        settings.rolling.plando = Plando::all();
        settings.packing = Packing::Stored;
        (settings.strict, settings.writes_files) = (self.strict, !self.skip_output);
        settings.spoiler = match self.spoiler {
            0 => SpoilerLevel::None,
            1 => SpoilerLevel::Basic,
            2 => SpoilerLevel::Playthrough,
            _ => SpoilerLevel::Paths,
        };
        settings
    }

    /// A `host.yaml`, which also keeps the user's own out of a reproduction.
    pub fn yaml(self) -> String {
        format!("generator:\n  plando_options: {}\n  spoiler: {}\n", Plando::all(), self.spoiler)
    }

    /// What `host.yaml` cannot say.
    pub fn flags(self) -> impl Iterator<Item = &'static str> {
        [self.skip_output.then_some("--skip_output"), self.strict.then_some("--strict")].into_iter().flatten()
    }
}
