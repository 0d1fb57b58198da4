//! Errors and warnings that point into a file.

use std::collections::HashSet;
use std::fmt::{self, Display};

use miette::{Diagnostic, LabeledSpan, Severity, SourceCode};

use crate::yaml::Span;

/// Text is not shown around a problem if a line there is longer than this, in bytes.
const MAX_SHOWN_LINE: usize = 500;

/// An error or a warning, with its place and what to do about it. Displays as `file:line: message`.
#[derive(Clone, Debug)]
pub struct Problem(Box<Inner>);

#[derive(Clone, Debug)]
struct Inner {
    is_error: bool,
    message: String,
    help: Option<String>,
    span: Span,
}

impl Problem {
    /// Something that stops the job.
    pub fn error(message: impl AsRef<str>) -> Self {
        let message = printable(message.as_ref());
        Self(Box::new(Inner { is_error: true, message, help: None, span: Span::default() }))
    }

    /// Something that is probably a mistake.
    pub fn warning(message: impl AsRef<str>) -> Self {
        Self::error(message).into_warning()
    }

    /// The same problem as a warning.
    pub fn into_warning(mut self) -> Self {
        self.0.is_error = false;
        self
    }

    /// Points at `span`.
    pub fn at(mut self, span: &Span) -> Self {
        self.0.span = span.clone();
        self
    }

    /// Says what to do.
    pub fn with_help(mut self, help: impl AsRef<str>) -> Self {
        self.0.help = Some(printable(help.as_ref()));
        self
    }

    /// Offers the candidate that is closest to `typed`, or else lists the first few.
    pub fn suggest(self, typed: &str, candidates: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        const LISTED: usize = 12;
        let candidates: Vec<_> = candidates.into_iter().collect();
        let names = || candidates.iter().map(AsRef::as_ref);
        if let Some(best) = closest(typed, names()) {
            return self.with_help(format!("did you mean `{best}`?"));
        }
        let listed = names().take(LISTED).map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
        match candidates.len() {
            0 => self,
            1..=LISTED => self.with_help(format!("choose from {listed}")),
            count => self.with_help(format!("choose from {listed} and {} more", count - LISTED)),
        }
    }

    /// Names the option or section that the message is about.
    pub(crate) fn about(mut self, subject: &str) -> Self {
        self.0.message = format!("{}: {}", printable(subject), self.0.message);
        self
    }

    /// Whether it stops the job.
    pub fn is_error(&self) -> bool {
        self.0.is_error
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to do about it.
    pub fn advice(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// Where it is.
    pub fn span(&self) -> &Span {
        &self.0.span
    }

    /// The first line of the span, if the lines around it are fit for a terminal.
    fn label(&self) -> Option<LabeledSpan> {
        let (before, after) = self.span().source()?.text().split_at(self.span().range().start);
        let mut around = before.rsplit('\n').take(2).chain(after.split('\n').take(3));
        let is_fit = |line: &str| line.len() <= MAX_SHOWN_LINE && !line.contains(|c: char| c.is_control() && c != '\t');
        let length = self.span().text().lines().next().map_or(0, str::len);
        around.all(is_fit).then(|| LabeledSpan::new(None, before.len(), length))
    }
}

impl Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.span().source().is_some() {
            write!(f, "{}: ", self.span())?;
        }
        f.write_str(self.message())
    }
}

impl std::error::Error for Problem {}

impl Diagnostic for Problem {
    fn severity(&self) -> Option<Severity> {
        Some(if self.is_error() { Severity::Error } else { Severity::Warning })
    }

    fn help<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        Some(Box::new(self.advice()?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.span().source()?.code())
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(std::iter::once(self.label()?)))
    }
}

/// Several problems, each of them once. Displays as a count; as a diagnostic it shows them all.
#[derive(Clone, Debug, Default)]
pub struct Problems {
    list: Vec<Problem>,
    seen: HashSet<((usize, usize), String)>,
    errors: usize,
}

impl Problems {
    /// Adds a problem, unless the same was already said of the same place.
    pub fn push(&mut self, problem: Problem) {
        if self.seen.insert((problem.span().id(), problem.message().to_owned())) {
            self.errors += usize::from(problem.is_error());
            self.list.push(problem);
        }
    }

    /// The value, or nothing after adding the problem.
    pub fn keep<T>(&mut self, result: Result<T, Problem>) -> Option<T> {
        result.map_err(|problem| self.push(problem)).ok()
    }

    /// How many are errors.
    pub fn error_count(&self) -> usize {
        self.errors
    }

    /// Whether any is an error.
    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Orders them by file and line.
    pub(crate) fn sort(&mut self) {
        let place = |span: &Span| (span.source().map(|source| source.name().to_lowercase()), span.range().start);
        self.list.sort_by_cached_key(|problem| place(problem.span()));
    }
}

impl std::ops::Deref for Problems {
    type Target = [Problem];

    fn deref(&self) -> &[Problem] {
        &self.list
    }
}

impl Extend<Problem> for Problems {
    fn extend<I: IntoIterator<Item = Problem>>(&mut self, problems: I) {
        problems.into_iter().for_each(|problem| self.push(problem));
    }
}

impl IntoIterator for Problems {
    type Item = Problem;
    type IntoIter = std::vec::IntoIter<Problem>;

    fn into_iter(self) -> Self::IntoIter {
        self.list.into_iter()
    }
}

impl From<Problem> for Problems {
    fn from(problem: Problem) -> Self {
        let mut problems = Self::default();
        problems.push(problem);
        problems
    }
}

impl Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = |count: usize, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        match (self.errors, self.len() - self.errors) {
            (errors, 0) => write!(f, "{}", count(errors, "error")),
            (0, warnings) => write!(f, "{}", count(warnings, "warning")),
            (errors, warnings) => write!(f, "{} and {}", count(errors, "error"), count(warnings, "warning")),
        }
    }
}

impl std::error::Error for Problems {}

impl Diagnostic for Problems {
    fn related<'a>(&'a self) -> Option<Box<dyn Iterator<Item = &'a dyn Diagnostic> + 'a>> {
        Some(Box::new(self.iter().map(|problem| problem as &dyn Diagnostic)))
    }
}

/// The candidate that `typed` is most likely a misspelling of, if any is close.
pub fn closest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let simplify = |name: &str| name.chars().take(100).collect::<String>().to_lowercase().replace(['_', '-'], " ");
    let typed = simplify(typed);
    let mut best = (0.59, None);
    for candidate in candidates {
        let name = simplify(candidate);
        let (short, long) = if typed.len() < name.len() { (&typed, &name) } else { (&name, &typed) };
        let is_part = short.len() >= 3 && long.contains(short.as_str());
        if !is_part && short.len() * 2 < long.len() {
            continue;
        }
        let edits = strsim::osa_distance(&typed, &name) as f64 / long.chars().count().max(1) as f64;
        let likeness = if is_part { 1.0 - 0.4 * edits } else { 1.0 - edits };
        if likeness > best.0 {
            best = (likeness, Some(candidate));
        }
    }
    best.1
}

/// Spells out control characters, so that a file cannot send escapes to a terminal.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() && c != '\n' { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown
}

/// Someone's text in backticks, shortened if it is long.
pub(crate) fn quoted(text: &str) -> String {
    let shown = &text[..text.floor_char_boundary(120)];
    format!("`{}{}`", shown.replace('\n', "\\n"), if shown.len() < text.len() { "…" } else { "" })
}
