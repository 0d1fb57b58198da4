//! A campaign from start to end: draw, run, group, shrink and report.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::process::Command;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use signal_hook::consts::SIGINT;
use tombolo_games::Catalog;
use tombolo_options::Problems;

use crate::case::Case;
use crate::draw::Deck;
use crate::folder::Folder;
use crate::shrink::{Shrunk, shrink};
use crate::worker::Worker;
use crate::{Example, Fault, FaultKind, FuzzError, Group, Hook, Outcome, Plan, Report, Shrinking, Stats};

/// Hears how far a campaign has come. `()` ignores it.
#[allow(unused_variables)]
pub trait Observer: Sync {
    /// One more run has ended.
    fn ran(&self, stats: Stats) {}

    /// The runs are over, and this many of the groups are shrunk.
    fn shrunk(&self, done: u64, groups: u64) {}
}

impl Observer for () {}

/// A plan whose games and files have been read.
pub struct Campaign {
    plan: Plan,
    deck: Deck,
    warnings: Problems,
    stop: Arc<AtomicBool>,
}

/// The runs of one cause, and the one with the fewest slots.
struct Pile {
    runs: Vec<u64>,
    smallest: (usize, u64),
    fault: Fault,
}

type Piles = BTreeMap<(Outcome, FaultKind, String), Pile>;

impl Campaign {
    /// Loads the games and reads the files that the plan names. Writes nothing.
    pub fn new(plan: Plan, catalog: &Catalog) -> Result<Self, FuzzError> {
        let mut found = Problems::default();
        let deck = Deck::new(&plan, catalog, &mut found)?;
        if found.has_errors() {
            return Err(found.into());
        }
        Ok(Self { plan, deck, warnings: found, stop: Arc::default() })
    }

    /// What is probably a mistake in the meta file or the given player files.
    pub fn warnings(&self) -> &Problems {
        &self.warnings
    }

    /// From now on, Ctrl+C ends the campaign with a report of the runs so far, and a second one ends the program.
    pub fn stop_on_interrupt(&self) -> std::io::Result<()> {
        signal_hook::flag::register_conditional_default(SIGINT, self.stop.clone())?;
        signal_hook::flag::register(SIGINT, self.stop.clone()).map(drop)
    }

    /// Holds the campaign and writes its folder. `worker` gives a program that calls [`work`](crate::work).
    pub fn run(
        &self,
        worker: &(dyn Fn() -> Command + Sync),
        hooks: &[&dyn Hook],
        observer: &dyn Observer,
    ) -> Result<Report, FuzzError> {
        let job = Job { campaign: self, folder: Folder::prepare(&self.plan)?, worker, hooks, observer };
        let (mut report, piles) = job.run_all()?;
        report.groups = job.group(piles)?;
        job.folder.write_report(&report)?;
        hooks.iter().for_each(|hook| hook.finish(&report));
        Ok(report)
    }
}

struct Job<'a> {
    campaign: &'a Campaign,
    folder: Folder<'a>,
    worker: &'a (dyn Fn() -> Command + Sync),
    hooks: &'a [&'a dyn Hook],
    observer: &'a dyn Observer,
}

impl Job<'_> {
    fn run_all(&self) -> Result<(Report, Piles), FuzzError> {
        let (Campaign { plan, deck, .. }, began) = (self.campaign, Instant::now());
        let tally = Mutex::new((Report::new(plan.seed), Piles::new()));
        self.share_out(plan.runs, |worker, run| {
            let case = deck.case(run);
            let Some(finding) = worker.run(&case)? else { return Ok(()) };
            let outcome = finding.fault.as_ref().map_or(Outcome::Success, |fault| {
                self.hooks.iter().fold(fault.outcome(), |outcome, hook| hook.reclassify(fault, outcome))
            });
            let fault = finding.fault.filter(|_| outcome != Outcome::Success);
            if let Some(fault) = fault.as_ref().filter(|_| self.keeps(outcome)) {
                self.folder.keep(&self.folder.of_run(outcome, &case, run), &case, run, &finding.log, fault)?;
            }

            let (report, piles) = &mut *tally.lock().unwrap_or_else(PoisonError::into_inner);
            report.stats.count(outcome);
            for (name, value) in finding.measures {
                report.measures.entry(name).or_default().add(run, value);
            }
            if let Some(fault) = fault {
                file(report, piles, run, &case, outcome, fault);
            }
            self.observer.ran(report.stats);
            Ok(())
        })?;
        let (mut report, piles) = tally.into_inner().unwrap_or_else(PoisonError::into_inner);
        report.errors.values_mut().flat_map(BTreeMap::values_mut).for_each(|runs| runs.sort_unstable());
        (report.seconds, report.interrupted) = (began.elapsed().as_secs_f64(), report.stats.total < plan.runs);
        Ok((report, piles))
    }

    fn group(&self, piles: Piles) -> Result<Vec<Group>, FuzzError> {
        let mut piles: Vec<_> = piles.into_iter().collect();
        piles.sort_by_key(|((outcome, ..), pile)| (*outcome, Reverse(pile.runs.len())));
        // Those that are not kept sort last.
        let count = piles.iter().filter(|((outcome, ..), _)| self.keeps(*outcome)).count() as u64;
        let shrunk = Mutex::new(BTreeMap::new());
        if let Some(time) = self.campaign.plan.shrink_time.filter(|_| count > 0) {
            self.observer.shrunk(0, count);
            self.share_out(count, |worker, index| {
                let (_, pile) = &piles[index as usize];
                let result = shrink(self.campaign.deck.case(pile.smallest.1), pile.fault.clone(), time, worker)?;
                let mut shrunk = shrunk.lock().unwrap_or_else(PoisonError::into_inner);
                shrunk.insert(index, result);
                self.observer.shrunk(shrunk.len() as u64, count);
                Ok(())
            })?;
        }
        let mut shrunk = shrunk.into_inner().unwrap_or_else(PoisonError::into_inner);
        let group = |(((outcome, kind, cause), mut pile), index): ((_, Pile), u64)| {
            pile.runs.sort_unstable();
            let example = self.keeps(outcome).then(|| self.example(outcome, &pile, shrunk.remove(&index)));
            Ok(Group { outcome, kind, cause, runs: pile.runs, example: example.transpose()? })
        };
        piles.into_iter().zip(0..).map(group).collect()
    }

    fn example(&self, outcome: Outcome, pile: &Pile, shrunk: Option<Shrunk>) -> Result<Example, FuzzError> {
        let run = pile.smallest.1;
        let Shrunk { case, fault, state } = shrunk.unwrap_or_else(|| Shrunk {
            case: self.campaign.deck.case(run),
            fault: pile.fault.clone(),
            state: Shrinking::Skipped,
        });
        let mut folder = self.folder.of_run(outcome, &case, run);
        if matches!(state, Shrinking::Complete | Shrinking::Unfinished) {
            folder.push("shrunk");
            self.folder.keep(&folder, &case, run, "", &fault)?;
        }
        Ok(Example {
            run,
            seed: case.seed,
            message: fault.message,
            slots: case.summary(),
            command: self.folder.command(&folder, &case),
            folder: folder.to_string_lossy().into_owned(),
            shrinking: state,
        })
    }

    fn keeps(&self, outcome: Outcome) -> bool {
        outcome != Outcome::Ignored || self.campaign.plan.dump_ignored
    }

    /// Does tasks `0..count` on as many workers as there are jobs. The first error stops them all.
    fn share_out(
        &self,
        count: u64,
        task: impl Fn(&mut Worker, u64) -> Result<(), FuzzError> + Sync,
    ) -> Result<(), FuzzError> {
        let (Campaign { plan, stop, .. }, next) = (self.campaign, AtomicU64::new(0));
        let take =
            || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&it| it < count && !stop.load(Ordering::Relaxed));
        let halt = |_: &FuzzError| stop.store(true, Ordering::Relaxed);
        let serve = || {
            let mut worker = Worker::new(self.worker, plan, stop);
            std::iter::from_fn(take).try_for_each(|index| task(&mut worker, index)).inspect_err(halt)
        };
        std::thread::scope(|scope| {
            let start = |_| std::thread::Builder::new().spawn_scoped(scope, serve);
            let threads = (0..count).take(plan.jobs.get()).map(start).collect::<Result<Vec<_>, _>>();
            let threads = threads.map_err(|error| FuzzError::Worker(error.to_string())).inspect_err(halt)?;
            threads.into_iter().try_for_each(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    }
}

fn file(report: &mut Report, piles: &mut Piles, run: u64, case: &Case, outcome: Outcome, fault: Fault) {
    if outcome != Outcome::Ignored {
        report.errors.entry(case.subject.to_string()).or_default().entry(fault.cause.clone()).or_default().push(run);
    }
    let size = (case.files.len(), run);
    let key = (outcome, fault.kind, fault.cause.clone());
    let pile = piles.entry(key).or_insert_with(|| Pile { runs: Vec::new(), smallest: size, fault: fault.clone() });
    pile.runs.push(run);
    if size < pile.smallest {
        (pile.smallest, pile.fault) = (size, fault);
    }
}
