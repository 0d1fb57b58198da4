use std::io::{Cursor, Read};
use std::sync::Arc;

use tombolo_games::Catalog;
use tombolo_generate::{GenerateError, Settings, generate};
use tombolo_multiworld::{Multiworld, Placement};
use tombolo_options::yaml::Source;
use tombolo_options::{Plando, PlayerFiles};
use tombolo_protocol::{ItemId, SlotId};

use crate::tower::Tower;

pub struct Outcome {
    pub zip: Vec<u8>,
    pub multiworld: Multiworld,
    pub warnings: Vec<String>,
}

pub fn settings(seed: u128) -> Settings {
    let mut settings = Settings::new(seed);
    settings.rolling.plando = Plando::all();
    settings
}

/// Slots "P1", "P2", … of Tower, each with its options in YAML's flow style.
pub fn attempt(options: &[&str], settings: &Settings) -> Result<Outcome, GenerateError> {
    let mut catalog = Catalog::bundled();
    catalog.add(Arc::new(Tower::new()));
    let mut files = PlayerFiles::default();
    for (options, slot) in options.iter().zip(1..) {
        files.add(&Source::new("p.yaml", &format!("{{name: P{slot}, game: Tower, Tower: {{{options}}}}}")));
    }
    let players = files.roll(&catalog, &settings.rolling).unwrap().players;
    let mut generated = generate(&players, &catalog, settings, &())?;
    let zip = generated.zip(settings, &())?;
    Ok(Outcome { multiworld: Multiworld::from_bytes(&zip).unwrap(), zip, warnings: generated.warnings })
}

pub fn make(options: &[&str], seed: u128) -> Outcome {
    attempt(options, &settings(seed)).unwrap()
}

/// The error with its causes.
pub fn failure(options: &[&str]) -> String {
    let error = attempt(options, &settings(1)).err().expect("it should fail");
    let chain = std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source());
    chain.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}

impl Outcome {
    /// Where the copies of a slot's item lie: in whose world, and how.
    pub fn copies(&self, receiver: u32, item: ItemId) -> Vec<(u32, Placement)> {
        let slots = self.multiworld.numbered_slots();
        let all = slots.flat_map(|(id, slot)| slot.locations.iter().map(move |placement| (id.0, *placement)));
        all.filter(|(_, placement)| (placement.receiver, placement.item) == (SlotId(receiver), item)).collect()
    }

    /// What is in a slot's chest.
    pub fn chest(&self, slot: usize, chest: usize) -> Placement {
        self.multiworld.slots[slot - 1].locations[chest]
    }

    pub fn file(&self, ending: &str) -> Option<Vec<u8>> {
        let mut archive = zip::ZipArchive::new(Cursor::new(&self.zip)).unwrap();
        (0..archive.len()).find_map(|index| {
            let (mut file, mut content) = (archive.by_index(index).unwrap(), Vec::new());
            file.read_to_end(&mut content).unwrap();
            file.name_raw().ends_with(ending.as_bytes()).then_some(content)
        })
    }
}
