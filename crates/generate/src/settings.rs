//! What the host decides, and the random streams that follow from the seed.

use rand::{RngExt, SeedableRng};
use tombolo_fill::PanicMethod;
use tombolo_games::Random;
use tombolo_logic::WorldIdx;
use tombolo_multiworld::Packing;
use tombolo_protocol::Map;

/// How much the spoiler tells. The order is that of Archipelago's `--spoiler` 0 to 3.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum SpoilerLevel {
    /// There is no spoiler.
    None,
    /// Options and placements.
    Basic,
    /// Also the playthrough.
    Playthrough,
    /// Also the way to each location of the playthrough.
    #[default]
    Paths,
}

/// The host's choices for one generation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// How player files are rolled. Its seed is behind every random choice, here too.
    pub rolling: tombolo_options::Settings,
    /// Whether to balance progression for the slots that ask for it.
    pub balancing: bool,
    /// What to do at a dead end.
    pub panic_method: PanicMethod,
    /// How much the spoiler tells.
    pub spoiler: SpoilerLevel,
    /// Whether the spoiler is also written as JSON.
    pub json_spoiler: bool,
    /// Whether the zip is compressed.
    pub packing: Packing,
    /// Options for the room, which a server uses on request.
    pub server_options: Map,
    /// Whether to fail, rather than use Archipelago's fill, when a Python world's rules cannot be used.
    pub strict: bool,
    /// Whether [`Generated::zip`](crate::Generated::zip) will follow. Python worlds then look for their ROMs at the start.
    pub writes_files: bool,
    seed: u128,
}

/// Who draws from a stream.
pub(crate) enum Stream {
    Fill,
    Python,
    /// A slot, and how often it has been built again within this attempt.
    Slot(WorldIdx, u32),
}

impl Settings {
    /// Archipelago's defaults, with this seed.
    pub fn new(seed: u128) -> Self {
        let mut rolling = tombolo_options::Settings::default();
        rolling.seed = seed;
        Self {
            rolling,
            balancing: true,
            panic_method: PanicMethod::default(),
            spoiler: SpoilerLevel::default(),
            json_spoiler: false,
            packing: Packing::default(),
            server_options: Map::new(),
            strict: false,
            writes_files: true,
            seed,
        }
    }

    /// Makes this a race: the seed only names the multiworld, and `secret`, which is written nowhere, shuffles it.
    pub fn race(&mut self, secret: u128) {
        self.rolling.seed = if secret == self.seed { !secret } else { secret };
    }

    /// Whether this is a race.
    pub fn is_race(&self) -> bool {
        self.rolling.seed != self.seed
    }

    /// The seed that the spoiler shows.
    pub fn seed(&self) -> u128 {
        self.seed
    }

    /// The multiworld's public name: twenty digits from which the seed cannot be told.
    pub fn seed_name(&self) -> String {
        format!("{:020}", keyed(self.seed, *b"seedname").random_range(0..10u128.pow(20)))
    }

    pub(crate) fn random(&self, attempt: u32, stream: Stream) -> Random {
        let (number, rebuilds) = match stream {
            Stream::Fill => (0, 0),
            Stream::Python => (0, 1),
            Stream::Slot(world, rebuilds) => (world.slot().0, rebuilds),
        };
        let mut random = keyed(self.rolling.seed, (u64::from(attempt) << 32 | u64::from(rebuilds)).to_le_bytes());
        random.set_stream(number.into());
        random
    }
}

fn keyed(seed: u128, purpose: [u8; 8]) -> Random {
    let mut key = [0; 32];
    key[..16].copy_from_slice(&seed.to_le_bytes());
    key[16..24].copy_from_slice(b"generate");
    key[24..].copy_from_slice(&purpose);
    Random::from_seed(key)
}
