//! Turns player files into a multiworld: the stages in order, the spoiler and the output.
//!
//! ```
//! use tombolo_games::Catalog;
//! use tombolo_generate::{Settings, generate};
//! use tombolo_options::{PlayerFiles, yaml::Source};
//!
//! let mut files = PlayerFiles::default();
//! files.add(&Source::new("Ada.yaml", "{name: Ada, game: ChecksFinder, ChecksFinder: {}}"));
//! let (catalog, settings) = (Catalog::bundled(), Settings::new(7));
//!
//! let players = files.roll(&catalog, &settings.rolling)?.players;
//! let mut generated = generate(&players, &catalog, &settings, &())?;
//! let zip = generated.zip(&settings, &())?;
//! assert_eq!(tombolo_multiworld::Multiworld::from_bytes(&zip)?.slots[0].info.name, "Ada");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod build;
mod error;
mod links;
mod output;
mod plando;
mod prefill;
mod progress;
mod settings;
mod slot;

use rayon::prelude::*;
use tombolo_fill::{Fill, Spheres, balance, verify};
use tombolo_games::{Catalog, Finished, Game};
use tombolo_logic::Worlds;
use tombolo_options::Player;

pub use error::GenerateError;
pub use progress::{Progress, Stage};
pub use settings::{Settings, SpoilerLevel};
pub use tombolo_fill::PanicMethod;

use crate::settings::Stream;
use crate::slot::Slot;

/// How often generation starts over after bad luck.
const ATTEMPTS: u32 = 8;

/// A multiworld with every item placed, which has passed the final check.
pub struct Generated {
    /// The seed's public name.
    pub seed_name: String,
    /// The players' worlds, then the item links'.
    pub worlds: Worlds,
    /// What the host should know.
    pub warnings: Vec<String>,
    /// The attempt that succeeded, from 1.
    pub attempts: u32,
    slots: Vec<Slot>,
}

/// Builds, fills, balances and checks a multiworld. The same players, games and settings always give the same result.
pub fn generate(
    players: &[Player],
    catalog: &Catalog,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Generated, GenerateError> {
    let attempts = if settings.panic_method == PanicMethod::Raise { 1 } else { ATTEMPTS };
    let mut attempt = 1;
    loop {
        match try_once(players, catalog, settings, attempt, progress) {
            Err(error) if error.is_bad_luck() && attempt < attempts => attempt += 1,
            Err(error) if error.is_bad_luck() => return Err(GenerateError::GaveUp { attempts, last: error.into() }),
            result => return result,
        }
    }
}

fn try_once(
    players: &[Player],
    catalog: &Catalog,
    settings: &Settings,
    attempt: u32,
    progress: &dyn Progress,
) -> Result<Generated, GenerateError> {
    let random = &mut settings.random(attempt, Stream::Fill);
    progress.enter(Stage::Build);
    let (mut worlds, mut slots) = build::build_all(players, catalog, settings, attempt)?;
    links::link_items(&mut worlds, &mut slots, settings, attempt, random)?;

    progress.enter(Stage::Fill);
    plando::place(&mut worlds, &mut slots, random)?;
    prefill::place_confined(&mut worlds, &slots, random)?;
    let mut fill = Fill::default();
    (fill.panic_method, fill.cautious) = (settings.panic_method, attempt > 1);
    let unmet = fill.run(&mut worlds, random, &mut |world| slots[world.get()].context.make_filler())?;

    if settings.balancing && players.len() > 1 {
        progress.enter(Stage::Balance);
        balance(&mut worlds, random);
    }

    progress.enter(Stage::Check);
    verify(&worlds, &Spheres::new(&worlds))?;
    let warnings = unmet.iter().map(ToString::to_string).collect();
    let mut generated = Generated { seed_name: settings.seed_name(), worlds, warnings, attempts: attempt, slots };
    generated.each_player(settings, |game, world| {
        game.post_fill(world).map_err(|cause| GenerateError::game(world, "post_fill", cause))
    })?;
    Ok(generated)
}

impl Generated {
    /// Runs one of the games' stages after the fill, and takes in the slots' warnings.
    fn each_player<T: Send>(
        &mut self,
        settings: &Settings,
        stage: impl Fn(&dyn Game, &mut Finished) -> Result<T, GenerateError> + Sync,
    ) -> Result<Vec<T>, GenerateError> {
        let players = self.slots.par_iter_mut().filter(|slot| !self.worlds[slot.context.index].is_group());
        let results = first_error(players.map(|slot| {
            let game = slot.context.game().clone();
            stage(&*game, &mut Finished::new(&self.worlds, &mut slot.context, &self.seed_name, settings.is_race()))
        }));
        self.warnings.extend(self.slots.iter_mut().flat_map(Slot::take_warnings));
        results
    }
}

/// Collects in order, so that which error is reported does not depend on the threads.
fn first_error<T: Send>(
    results: impl ParallelIterator<Item = Result<T, GenerateError>>,
) -> Result<Vec<T>, GenerateError> {
    results.collect::<Vec<_>>().into_iter().collect()
}
