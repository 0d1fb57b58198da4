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
mod preview;
mod progress;
mod python;
mod settings;
mod slot;

use rayon::prelude::*;
use tombolo_apworld::{Filler, Order};
use tombolo_fill::{Fill, FillError, Spheres, balance, verify};
use tombolo_games::{Catalog, Finished, Game, Random};
use tombolo_logic::{WorldIdx, Worlds};
use tombolo_options::Player;

pub use error::GenerateError;
pub use preview::{Preview, build_world};
pub use progress::{Progress, Stage};
pub use settings::{Settings, SpoilerLevel};
pub use tombolo_apworld::{Comparison, PythonError};
pub use tombolo_fill::PanicMethod;
pub use tombolo_multiworld::Packing;

use crate::python::Python;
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
    /// Why Archipelago's fill was used, if it was. This is among the warnings too.
    pub fallback: Option<String>,
    slots: Vec<Slot>,
    python: Python,
}

/// Builds, fills, balances and checks a multiworld. The same players, games and settings always give the same result.
///
/// If the rules of a Python world cannot be used, Archipelago fills the multiworld, unless [`Settings::strict`] is set.
pub fn generate(
    players: &[Player],
    catalog: &Catalog,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Generated, GenerateError> {
    let job = Job { players, catalog, settings, progress };
    match job.try_until_done(Filler::Tombolo) {
        Err(error) if job.has_python() && !settings.strict && error.is_worth_a_fallback() => {
            let reason = error.with_causes();
            progress.fall_back(&reason);
            let mut generated = job.try_until_done(Filler::Archipelago)?;
            let summary = reason.lines().next().unwrap_or_default();
            generated.warnings.insert(0, format!("Archipelago's fill was used, because Tombolo's failed: {summary}"));
            Ok(Generated { fallback: Some(reason), ..generated })
        }
        result => result,
    }
}

struct Job<'a> {
    players: &'a [Player],
    catalog: &'a Catalog,
    settings: &'a Settings,
    progress: &'a dyn Progress,
}

impl Job<'_> {
    fn has_python(&self) -> bool {
        self.players.iter().any(|player| player.options.chosen().is_some())
    }

    fn try_until_done(&self, filler: Filler) -> Result<Generated, GenerateError> {
        let attempts = if self.settings.panic_method == PanicMethod::Raise { 1 } else { ATTEMPTS };
        // A Python world cannot be built again by itself, so one whose own draws leave it impossible costs an attempt.
        let is_bad_luck = |error: &GenerateError| {
            error.is_bad_luck() || (self.has_python() && matches!(error, GenerateError::Fill(FillError::Impossible(_))))
        };
        let mut attempt = 1;
        loop {
            match self.try_once(attempt, filler) {
                Err(error) if is_bad_luck(&error) && attempt < attempts => attempt += 1,
                Err(error) if error.is_bad_luck() => {
                    return Err(GenerateError::GaveUp { attempts, last: error.into() });
                }
                result => return result,
            }
        }
    }

    fn try_once(&self, attempt: u32, filler: Filler) -> Result<Generated, GenerateError> {
        let Self { players, catalog, settings, progress } = *self;
        let random = &mut settings.random(attempt, Stream::Fill);
        progress.enter(Stage::Build);
        let (mut worlds, mut slots) = build::build_all(players, players.len() == 1, catalog, settings, attempt)?;
        links::link_items(&mut worlds, &mut slots, settings, attempt, random)?;
        let mut python = Python::build(&mut worlds, &mut slots, settings, attempt, filler)?;

        progress.enter(Stage::Fill);
        plando::place(&mut worlds, &mut slots, random)?;
        prefill::place_confined(&mut worlds, &mut slots, random)?;
        let order = python.pre_fill(&mut worlds)?;
        let (seed_name, warnings) = (settings.seed_name(), Vec::new());
        let mut generated = Generated { seed_name, worlds, warnings, attempts: attempt, fallback: None, slots, python };
        match filler {
            Filler::Tombolo => {
                let outcome = self.fill_and_check(&mut generated, order, random);
                // A rule that could not be asked is the cause of whatever else went wrong.
                generated.python.vouch()?;
                outcome?;
            }
            Filler::Archipelago => generated.python.fill_by_archipelago(&mut generated.worlds, settings)?,
        }
        generated.each_player(settings, |game, world| {
            game.post_fill(world).map_err(|cause| GenerateError::game(world, "post_fill", cause))
        })?;
        Ok(generated)
    }

    fn fill_and_check(
        &self,
        generated: &mut Generated,
        order: Option<Order>,
        random: &mut Random,
    ) -> Result<(), GenerateError> {
        let Generated { worlds, slots, python, warnings, attempts, .. } = generated;
        self.progress.before_fill(worlds);
        let mut fill = Fill::default();
        (fill.panic_method, fill.cautious) = (self.settings.panic_method, *attempts > 1);
        let mut failure = Ok(());
        let filler = &mut |world: WorldIdx| python.make_filler(&mut slots[world.get()], &mut failure);
        let unmet = match order {
            Some(order) => fill.run_in_order(worlds, order.pool, order.vacancies, random, filler),
            None => fill.run(worlds, random, filler),
        };
        failure?;
        warnings.extend(unmet?.iter().map(ToString::to_string));
        python.post_fill(worlds)?;

        if self.settings.balancing && self.players.len() > 1 {
            self.progress.enter(Stage::Balance);
            balance(worlds, random);
        }
        python.finalize(worlds)?;

        self.progress.enter(Stage::Check);
        let spheres = Spheres::new(worlds);
        let (ours, theirs) = rayon::join(|| verify(worlds, &spheres), || python.check(worlds, &spheres));
        ours?;
        Ok(theirs?)
    }
}

impl Generated {
    /// Tries each Python slot's compiled rules against its own, on this many random inventories.
    pub fn compare_rules(&self, trials: u32) -> Result<Vec<(WorldIdx, Comparison)>, GenerateError> {
        let Some(session) = &self.python.0 else { return Ok(Vec::new()) };
        let slots = self.slots.iter().filter(|slot| slot.is_python()).map(|slot| slot.context.index);
        let players = slots.filter(|&world| !self.worlds[world].is_group());
        players.map(|world| Ok((world, session.compare_rules(world, trials)?))).collect()
    }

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
        self.warnings.extend(self.slots.iter_mut().flat_map(Slot::take_warnings).chain(self.python.take_warnings()));
        results
    }
}

/// Collects in order, so that which error is reported does not depend on the threads.
fn first_error<T: Send>(
    results: impl ParallelIterator<Item = Result<T, GenerateError>>,
) -> Result<Vec<T>, GenerateError> {
    results.collect::<Vec<_>>().into_iter().collect()
}
