//! What a campaign found.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use serde::Serialize;

use crate::{FaultKind, Outcome};

/// How many lines of a message, and how many reasons for ignoring runs, are displayed.
const SHOWN_LINES: usize = 12;
const SHOWN_IGNORED: usize = 5;

/// The result of a campaign. It serializes as `report.json`, and displays as a summary.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// How the runs ended.
    pub stats: Stats,
    /// The numbers of the runs that failed or timed out, by game and cause.
    pub errors: BTreeMap<String, BTreeMap<String, Vec<u64>>>,
    /// Failures, timeouts and then ignored runs by cause, the most frequent first.
    pub groups: Vec<Group>,
    /// What the hooks measured.
    pub measures: BTreeMap<String, Measure>,
    /// The campaign's seed.
    pub seed: u64,
    /// How long the runs took, without the shrinking.
    pub seconds: f64,
    /// Whether it was stopped before its last run.
    pub interrupted: bool,
}

/// How many runs had each [`Outcome`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Stats {
    pub total: u64,
    pub success: u64,
    pub failure: u64,
    pub timeout: u64,
    pub ignored: u64,
}

/// The runs that went wrong in one way.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Group {
    /// How they are counted.
    pub outcome: Outcome,
    /// The type of their error.
    pub kind: FaultKind,
    /// What their messages have in common.
    pub cause: String,
    /// Their numbers, from 0, in order.
    pub runs: Vec<u64>,
    /// One of them made small; nothing for ignored runs that are not kept.
    pub example: Option<Example>,
}

/// A case that shows what is wrong.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Example {
    /// The run that it comes from.
    pub run: u64,
    /// Its seed, which shrinking may have changed.
    pub seed: u32,
    /// All that its error says.
    pub message: String,
    /// A line for each player file: the game and the options that are set.
    pub slots: Vec<String>,
    /// Where its files are.
    pub folder: String,
    /// What reproduces it.
    pub command: String,
    /// How small it is.
    pub shrinking: Shrinking,
}

/// How far an [`Example`] was shrunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Shrinking {
    /// Without any one of its slots or options, the failure is gone.
    Complete,
    /// The time was up, or the campaign was stopped.
    Unfinished,
    /// In a new process it did not fail in the same way, so it depends on earlier runs or on chance.
    NotRepeated,
    /// It was not asked for.
    Skipped,
}

/// One figure over the runs that have it.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Measure {
    /// How many do.
    pub runs: u64,
    /// Its sum.
    pub total: f64,
    /// Its highest value.
    pub max: f64,
    /// The run that had that.
    pub max_run: u64,
}

impl Report {
    pub(crate) fn new(seed: u64) -> Self {
        Self { seed, ..Self::default() }
    }

    /// Whether any run failed or timed out.
    pub fn has_failures(&self) -> bool {
        self.stats.failure + self.stats.timeout > 0
    }
}

impl Stats {
    pub(crate) fn count(&mut self, outcome: Outcome) {
        self.total += 1;
        *match outcome {
            Outcome::Success => &mut self.success,
            Outcome::Failure => &mut self.failure,
            Outcome::Timeout => &mut self.timeout,
            Outcome::Ignored => &mut self.ignored,
        } += 1;
    }
}

impl Measure {
    pub(crate) fn add(&mut self, run: u64, value: f64) {
        if self.runs == 0 || value > self.max {
            (self.max, self.max_run) = (value, run);
        }
        self.runs += 1;
        self.total += value;
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (shown, brief): (Vec<_>, Vec<_>) = self.groups.iter().partition(|group| group.example.is_some());
        shown.iter().try_for_each(|group| writeln!(f, "{group}"))?;
        brief.iter().take(SHOWN_IGNORED).try_for_each(|group| write!(f, "{group}"))?;
        match brief.len() {
            0 => {}
            1..=SHOWN_IGNORED => writeln!(f)?,
            count => writeln!(f, "The report has {} more reasons for ignoring runs.\n", count - SHOWN_IGNORED)?,
        }
        if !self.measures.is_empty() {
            writeln!(f, "{:<40} {:>10} {:>10}  in run", "", "mean", "highest")?;
            for (name, Measure { runs, total, max, max_run }) in &self.measures {
                writeln!(f, "{name:<40} {:>10.3} {max:>10.3}  {max_run}", total / *runs as f64)?;
            }
            writeln!(f)?;
        }
        let Stats { total, success, failure, timeout, ignored } = self.stats;
        writeln!(f, "Success: {success}\nFailures: {failure}\nTimeouts: {timeout}\nIgnored: {ignored}\n")?;
        let (seconds, rate) = (self.seconds, total as f64 / self.seconds.max(f64::EPSILON));
        let stopped = if self.interrupted { ", until it was stopped" } else { "" };
        writeln!(f, "Time taken: {seconds:.2}s ({rate:.1} runs a second) with --seed {}{stopped}", self.seed)
    }
}

impl Display for Group {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let verb = match self.outcome {
            Outcome::Timeout => "timed out",
            Outcome::Ignored => "ignored",
            _ => "failed",
        };
        writeln!(f, "{} {verb}: {}", self.runs.len(), self.cause)?;
        let Some(example) = &self.example else { return Ok(()) };
        // A traceback says the most at its end, and any other message at its start.
        let lines: Vec<_> = example.message.lines().collect();
        let hidden = SHOWN_LINES / 2..lines.len().saturating_sub(SHOWN_LINES / 2);
        for (number, line) in lines.iter().enumerate() {
            if !hidden.contains(&number) {
                writeln!(f, "  | {line}")?;
            } else if number == hidden.start {
                writeln!(f, "  | …")?;
            }
        }
        let state = match example.shrinking {
            Shrinking::Complete => "shrunk to",
            Shrinking::Unfinished => "partly shrunk, to",
            Shrinking::NotRepeated => "which ends otherwise in a new process, had",
            Shrinking::Skipped => "as drawn, had",
        };
        writeln!(f, "  Run {}, {state}:", example.run)?;
        example.slots.iter().try_for_each(|slot| writeln!(f, "    {slot}"))?;
        if self.kind == FaultKind::Hook {
            writeln!(f, "  This generates what the hook objected to:")?;
        }
        writeln!(f, "  {}", example.command)
    }
}
