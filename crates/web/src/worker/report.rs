//! What a worker found, in a form that can be stored and shown.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use tombolo_options::Problem;
use tombolo_options::yaml::{Node, Source};

const MAX_FINDINGS: usize = 100;
const MAX_TEXT: usize = 4000;
const MAX_NAME: usize = 100;

/// The slots and problems of some player files. Lobby entries, failed jobs and seeds hold it as JSON.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Report {
    pub(crate) slots: Vec<WrittenSlot>,
    /// Errors first.
    pub(crate) findings: Vec<Finding>,
    /// How many more there are.
    pub(crate) omitted: usize,
}

/// A slot as its file has it. What is left to chance is `None`.
#[derive(Clone, Serialize, Deserialize, PartialEq)]
pub(crate) struct WrittenSlot {
    pub(crate) name: Option<String>,
    pub(crate) game: Option<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Finding {
    pub(crate) is_error: bool,
    pub(crate) message: String,
    pub(crate) advice: Option<String>,
    pub(crate) place: Option<Place>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Place {
    /// The file's position among those given.
    pub(crate) file: usize,
    pub(crate) file_name: String,
    /// From 1.
    pub(crate) line: usize,
    /// In bytes of that line, once decoded. The end may lie past it.
    pub(crate) columns: Range<usize>,
}

impl Report {
    /// A report of one error.
    pub(crate) fn failure(message: impl AsRef<str>) -> Report {
        Report { findings: vec![Finding::new(true, message.as_ref())], ..Report::default() }
    }

    /// Reads what the database holds, where a job that was given up has a plain sentence.
    pub(crate) fn from_stored(text: &str) -> Report {
        serde_json::from_str(text).unwrap_or_else(|_| Report::failure(text))
    }

    /// `sources` has a place for each file, also for those that could not be decoded.
    pub(super) fn of(mut problems: Vec<Problem>, sources: &[Option<Source>]) -> Report {
        problems.sort_by_key(|problem| !problem.is_error());
        let finding = |problem: &Problem| Finding {
            advice: problem.advice().map(|advice| cut(advice, MAX_TEXT)),
            place: Place::of(problem, sources),
            ..Finding::new(problem.is_error(), problem.message())
        };
        Report {
            slots: Vec::new(),
            findings: problems.iter().take(MAX_FINDINGS).map(finding).collect(),
            omitted: problems.len().saturating_sub(MAX_FINDINGS),
        }
    }

    pub(crate) fn errors(&self) -> usize {
        self.findings.iter().filter(|finding| finding.is_error).count()
    }

    pub(crate) fn warnings(&self) -> usize {
        self.findings.len() - self.errors()
    }
}

impl Finding {
    fn new(is_error: bool, message: &str) -> Finding {
        Finding { is_error, message: cut(message, MAX_TEXT), advice: None, place: None }
    }
}

impl Place {
    fn of(problem: &Problem, sources: &[Option<Source>]) -> Option<Place> {
        let (span, source) = (problem.span(), problem.span().source()?);
        // Files may share a name.
        let is_it = |other: &Source| std::ptr::eq(other.name(), source.name());
        let file = sources.iter().position(|other| other.as_ref().is_some_and(is_it))?;
        let Range { start, end } = span.range();
        let line_start = source.text()[..start].rfind('\n').map_or(0, |at| at + 1);
        let columns = start - line_start..end - line_start;
        Some(Place { file, file_name: source.name().to_owned(), line: span.line(), columns })
    }
}

impl WrittenSlot {
    pub(super) fn of(document: &Node, source: &Source) -> WrittenSlot {
        let stem = source.name().rsplit_once('.').map_or(source.name(), |(stem, _)| stem);
        let name = document.get("name").map_or_else(|| Some(cut(stem, MAX_NAME)), certain);
        WrittenSlot { name, game: document.get("game").and_then(certain) }
    }

    /// The name as the generator compares it, unless it depends on chance or on the other slots.
    pub(crate) fn identity(&self) -> Option<String> {
        let name = self.name.as_ref().filter(|name| !name.contains(['{', '%']))?;
        Some(name.trim().chars().take(16).collect::<String>().trim().to_lowercase())
    }
}

/// The value, if the weights leave only one.
fn certain(node: &Node) -> Option<String> {
    let candidates: Vec<_> = match (node.as_map(), node.as_list()) {
        (Some(weights), _) => weights.iter().filter(|(_, weight)| weight.as_int() != Some(0)).map(|(v, _)| v).collect(),
        (_, Some(values)) => values.iter().collect(),
        _ => vec![node],
    };
    let [only] = candidates[..] else { return None };
    Some(cut(&only.as_name()?, MAX_NAME))
}

fn cut(text: &str, limit: usize) -> String {
    let kept = &text[..text.floor_char_boundary(limit)];
    if kept.len() < text.len() { format!("{kept}…") } else { kept.to_owned() }
}
