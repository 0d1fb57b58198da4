//! What a lint found.

use tombolo_options::{Problem, Problems};

use crate::words::counted;

/// What a [`Lint`](super::Lint) found. Displays as a summary.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// By file and line.
    pub findings: Vec<Finding>,
    /// How many sets of options were tried.
    pub option_sets: usize,
}

/// One mistake.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// What and where it is. Its message says under which options it holds.
    pub problem: Problem,
    /// Options that show it, as few as could be found. The others have their defaults.
    pub options: serde_json::Map<String, serde_json::Value>,
}

impl Report {
    /// How many findings are errors. The others are warnings.
    pub fn errors(&self) -> usize {
        self.findings.iter().filter(|finding| finding.problem.is_error()).count()
    }

    /// Each finding as `file:line: error: message`, which editors can follow, with its help indented below.
    pub fn lines(&self) -> String {
        let entry = |Finding { problem, .. }: &Finding| {
            let place = problem.span().source().map(|_| format!("{}: ", problem.span())).unwrap_or_default();
            let text = problem.message().lines().chain(problem.advice().unwrap_or_default().lines());
            format!("{place}{}: {}\n", severity(problem), text.collect::<Vec<_>>().join("\n    "))
        };
        self.findings.iter().map(entry).collect()
    }

    /// Each finding's `severity`, `file`, `line`, `message`, `help` and `options`.
    pub fn to_json(&self) -> serde_json::Value {
        let entry = |Finding { problem, options }: &Finding| {
            let source = problem.span().source();
            serde_json::json!({
                "severity": severity(problem),
                "file": source.map(|source| source.name()),
                "line": source.map(|_| problem.span().line()),
                "message": problem.message(),
                "help": problem.advice(),
                "options": options,
            })
        };
        self.findings.iter().map(entry).collect()
    }
}

fn severity(problem: &Problem) -> &'static str {
    if problem.is_error() { "error" } else { "warning" }
}

/// The report on a game that cannot be loaded.
impl From<Problems> for Report {
    fn from(problems: Problems) -> Self {
        Self { findings: problems.into_iter().map(Finding::from).collect(), option_sets: 0 }
    }
}

impl From<Problem> for Finding {
    fn from(problem: Problem) -> Self {
        Self { problem, options: serde_json::Map::new() }
    }
}

impl std::fmt::Display for Report {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{} and {}",
            counted(self.errors(), "error"),
            counted(self.findings.len() - self.errors(), "warning")
        )?;
        match self.option_sets {
            0 => f.write_str("; the logic is checked once the game loads"),
            sets => write!(f, " in {} of options", counted(sets, "set")),
        }
    }
}
