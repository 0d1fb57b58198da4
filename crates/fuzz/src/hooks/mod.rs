//! Checks and measurements of one's own on every run, and those that come with the fuzzer.

mod counts;
mod determinism;
mod profile;

use std::sync::{Mutex, PoisonError};

use tombolo_games::Catalog;
use tombolo_generate::{GenerateError, Generated, Progress, Settings, Stage, generate};
use tombolo_logic::Worlds;
use tombolo_options::Player;

pub use self::counts::ItemLocationCount;
pub use self::determinism::Determinism;
pub use self::profile::Profile;
use crate::{Fault, Outcome, Report};

/// Follows every run. An `Err` makes the run a failure, and its first line is the cause that it is grouped by.
///
/// Give the same hooks to [`Campaign::run`](crate::Campaign::run) and to [`work`](crate::work). Each process has its own
/// copy, and a worker may be replaced at any time, so hand what should last to [`Run::measure`].
#[allow(unused_variables)]
pub trait Hook: Sync {
    /// What its objections are filed under.
    fn name(&self) -> &str;

    /// In a worker, when the options are rolled. `tombolo generate` will not repeat what is changed here.
    fn before_generate(&self, run: &mut Run) {}

    /// In a worker, when a stage begins.
    fn enter(&self, run: &Run, stage: Stage) {}

    /// In a worker, when only the main fill is left to do; once in each attempt.
    fn before_fill(&self, run: &Run, worlds: &Worlds) -> Result<(), String> {
        Ok(())
    }

    /// In a worker, unless the run crashed or hung.
    fn after_generate(&self, run: &Run, result: Result<&Made, &GenerateError>) -> Result<(), String> {
        Ok(())
    }

    /// In the campaign's process: how to count a run that went wrong in any way.
    fn reclassify(&self, fault: &Fault, outcome: Outcome) -> Outcome {
        outcome
    }

    /// In the campaign's process, at its end.
    fn finish(&self, report: &Report) {}
}

/// One multiworld that is being generated.
pub struct Run<'a> {
    /// Its slots.
    pub players: Vec<Player>,
    /// Its seed, and the host's choices.
    pub settings: Settings,
    catalog: &'a Catalog,
    skip_output: bool,
    measures: Mutex<Vec<(String, f64)>>,
}

/// What a run that succeeds has made.
#[non_exhaustive]
pub struct Made {
    /// The placement.
    pub generated: Generated,
    /// The output, unless that is skipped.
    pub zip: Option<Vec<u8>>,
}

impl<'a> Run<'a> {
    pub(crate) fn new(players: Vec<Player>, settings: Settings, catalog: &'a Catalog, skip_output: bool) -> Self {
        Self { players, settings, catalog, skip_output, measures: Mutex::default() }
    }

    /// Generates the same once more, without any hook.
    pub fn generate_again(&self) -> Result<Made, GenerateError> {
        self.generate_with(&())
    }

    /// Adds to this run's figure of that name, which the [`Report`] sums up over all runs.
    pub fn measure(&self, name: &str, value: f64) {
        let mut measures = self.measures.lock().unwrap_or_else(PoisonError::into_inner);
        match measures.iter_mut().find(|(known, _)| known == name) {
            // JSON has no way to carry these.
            _ if !value.is_finite() => {}
            Some((_, sum)) => *sum += value,
            None => measures.push((name.to_owned(), value)),
        }
    }

    pub(crate) fn generate_with(&self, progress: &dyn Progress) -> Result<Made, GenerateError> {
        let mut generated = generate(&self.players, self.catalog, &self.settings, progress)?;
        let zip = if self.skip_output { None } else { Some(generated.zip(&self.settings, progress)?) };
        Ok(Made { generated, zip })
    }

    pub(crate) fn into_measures(self) -> Vec<(String, f64)> {
        self.measures.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
