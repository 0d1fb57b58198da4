//! Finds a game's mistakes, under many sets of options.

mod checks;
mod report;
mod variants;

use indexmap::{IndexMap, IndexSet};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use tombolo_games::{GameSource, Part};
use tombolo_options::Problem;

use self::checks::{Check, Key, Outcome};
pub use self::report::{Finding, Report};
use self::variants::{Variant, variants};
use crate::Subject;
use crate::words::listed;

const SAMPLES: usize = 200;
/// How many different causes are named for one finding.
const CAUSES: usize = 3;
/// How many more worlds may be built to narrow findings down to the options that cause them.
const NARROWING: usize = 2_000;

/// How thoroughly to look.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Lint {
    /// How many combinations of options to try, besides the defaults, the presets and each value alone.
    ///
    /// By default 200, or none for a Python world, which takes seconds to build.
    pub samples: Option<usize>,
}

impl Lint {
    /// Builds, examines and fills the game's world under each set of options. The same game always gives the same report.
    pub fn run(&self, subject: &Subject) -> Report {
        let usual = if subject.source == GameSource::Python { 0 } else { SAMPLES };
        let variants = Vec::from_iter(variants(subject, self.samples.unwrap_or(usual)));
        let mut trials = Trials { subject, outcomes: IndexMap::new(), first: variants.len() };
        let mut cleared = FxHashSet::default();
        for batch in variants.chunks(64) {
            let outcomes: Vec<_> = batch.par_iter().map(|variant| examine(subject, variant)).collect();
            for (variant, mut outcome) in batch.iter().zip(outcomes) {
                cleared.extend(std::mem::take(&mut outcome.cleared));
                trials.outcomes.insert(variant.clone(), outcome);
            }
        }
        let keys = trials.outcomes.values().flat_map(|outcome| outcome.found.keys());
        let keys: IndexSet<_> = keys.filter(|key| !cleared.contains(key) && !is_known(subject, key)).cloned().collect();

        let mut report = Report::from(subject.warnings().clone());
        report.option_sets = variants.len();
        report.findings.extend(duplicate_ids(subject).into_iter().map(Finding::from));
        report.findings.extend(keys.iter().filter_map(|key| trials.finding(key)));
        report.findings.sort_by_cached_key(|finding| {
            let span = finding.problem.span();
            (span.source().map(|source| source.name().to_owned()), span.range().start)
        });
        report
    }
}

fn examine(subject: &Subject, variant: &Variant) -> Outcome {
    let examine = |options| Outcome::of(subject, &options, variant.0.is_empty());
    subject.options(variant.values()).map(examine).unwrap_or_default()
}

/// Whether loading the game has already warned that an item is not progression.
fn is_known(subject: &Subject, key: &Key) -> bool {
    let (Check::NotProgression, Part::Item(name)) = (&key.check, &key.part) else { return false };
    let says = |text: &str| text.contains("progression") && text.contains(&format!("`{name}`"));
    subject.warnings().iter().any(|warning| says(warning.message()))
}

/// Games that are read from files cannot load with these; one that is code can.
fn duplicate_ids(subject: &Subject) -> Vec<Problem> {
    let package = &subject.info().package;
    let items = package.item_name_to_id.iter().map(|(name, id)| ("item", name, id.0));
    let locations = package.location_name_to_id.iter().map(|(name, id)| ("location", name, id.0));
    let mut owners = FxHashMap::default();
    let clash = |(noun, name, id)| {
        let other = owners.insert((noun, id), name)?;
        Some(Problem::error(format!("the {noun} `{name}` has the id {id}, and so has `{other}`")))
    };
    items.chain(locations).filter_map(clash).collect()
}

struct Trials<'a> {
    subject: &'a Subject,
    outcomes: IndexMap<Variant, Outcome>,
    /// How many of the outcomes were there before any narrowing.
    first: usize,
}

impl Trials<'_> {
    fn finding(&mut self, key: &Key) -> Option<Finding> {
        let tried = || self.outcomes.iter().take(self.first);
        let (hits, misses): (Vec<_>, Vec<_>) = tried().partition(|(_, outcome)| outcome.found.contains_key(key));
        let misses: Vec<_> = misses.into_iter().filter(|(_, outcome)| outcome.is_built).map(|miss| miss.0).collect();
        let mut hits: Vec<Variant> = hits.into_iter().map(|hit| hit.0.clone()).collect();
        hits.sort_by_key(|variant| variant.0.len());

        let (example, when) = if hits.first()?.0.is_empty() {
            let mends: Vec<_> = misses.iter().filter(|variant| variant.0.len() == 1).collect();
            let when = match (misses.len(), mends.len()) {
                (0, _) if hits.len() == 1 => String::new(),
                (0, _) => ", whatever the options".to_owned(),
                (_, 0) => ", with the default options".to_owned(),
                _ => format!(", with the default options but not with {}", listed(mends, CAUSES, " or ")),
            };
            (Variant::default(), when)
        } else {
            let causes = self.causes(key, hits);
            (causes.first()?.clone(), format!(", with {}", listed(&causes, CAUSES, ", or with ")))
        };
        let seen = self.outcomes.get(&example)?.found.get(key)?;
        let message = format!("{}{when}", seen.message());
        let mut problem =
            if seen.is_error() { Problem::error(message) } else { Problem::warning(message) }.at(seen.span());
        if let Some(advice) = seen.advice() {
            problem = problem.with_help(advice);
        }
        let options = example.0.iter().map(|(name, value)| (name.clone(), value.to_json())).collect();
        Some(Finding { problem: self.subject.place(problem, &key.part), options })
    }

    /// Sets of options that each show a finding, and in which every option is needed for that.
    fn causes(&mut self, key: &Key, hits: Vec<Variant>) -> Vec<Variant> {
        let mut causes = Vec::<Variant>::new();
        for mut hit in hits {
            if causes.iter().any(|cause| hit.includes(cause)) || (causes.len() >= CAUSES && hit.0.len() > 1) {
                continue;
            }
            for (name, _) in hit.0.clone() {
                let smaller = hit.without(&name);
                if self.shows(key, &smaller) {
                    hit = smaller;
                }
            }
            causes.push(hit);
        }
        causes.sort_by_key(|cause| cause.0.len());
        causes
    }

    fn shows(&mut self, key: &Key, variant: &Variant) -> bool {
        if !self.outcomes.contains_key(variant) && self.outcomes.len() < self.first + NARROWING {
            let outcome = Outcome { cleared: FxHashSet::default(), ..examine(self.subject, variant) };
            self.outcomes.insert(variant.clone(), outcome);
        }
        self.outcomes.get(variant).is_some_and(|outcome| outcome.found.contains_key(key))
    }
}
