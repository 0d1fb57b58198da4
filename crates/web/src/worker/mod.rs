//! Whatever reads a stranger's files does so in a child process, with limits on its time and memory.
//!
//! Both directions carry messages: a line of JSON, then as many raw bytes as it announces.

mod child;
mod handle;
mod inspect;
mod report;
mod rules;

use serde::{Deserialize, Serialize};

pub use child::work;
pub(crate) use handle::Workers;
pub(crate) use report::{Finding, Report};
pub(crate) use rules::Rules;

#[derive(Serialize, Deserialize)]
struct Request {
    task: Task,
    /// The name and size of each file that follows.
    files: Vec<(String, usize)>,
    /// In bytes.
    memory: u64,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Task {
    /// Finds every problem of the player files, each by itself or as one multiworld.
    Check { rules: Rules, apart: bool, max_slots: usize },
    /// Makes a multiworld of the player files.
    Generate { rules: Rules, max_slots: usize },
    /// Makes sure that the first file is a multiworld, that any other is its `.apsave`, and that the web process can
    /// afford to read them.
    Inspect { max_unzipped: u64 },
}

#[derive(Serialize, Deserialize)]
enum Reply {
    Progress(Step),
    /// The last message, followed by the zip if one was made.
    Done {
        reports: Vec<Report>,
        zip: usize,
    },
}

/// How far a generation has come. The database holds it as JSON.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Step {
    pub(crate) number: u32,
    pub(crate) of: u32,
    pub(crate) label: String,
}

/// What a task came to.
pub(crate) struct Outcome {
    /// One for each file of a check that takes them apart, and otherwise one.
    pub(crate) reports: Vec<Report>,
    /// Empty unless a generation succeeded.
    pub(crate) zip: Vec<u8>,
}

impl Outcome {
    pub(crate) fn report(&mut self) -> Report {
        self.reports.pop().unwrap_or_default()
    }
}
