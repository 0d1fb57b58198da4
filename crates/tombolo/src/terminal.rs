//! What every command does to print.

use std::io::{ErrorKind, Write};

use miette::{IntoDiagnostic, Report};
use tombolo_options::Problems;
pub use tombolo_protocol::printable;

/// Writes a result. A reader that has seen enough, such as `head`, is no error.
pub fn print(text: &str) -> miette::Result<()> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.into_diagnostic(),
    }
}

/// Shows each problem with its place in the file.
pub fn show(problems: &Problems) {
    problems.iter().for_each(|problem| eprintln!("{:?}", Report::new(problem.clone())));
}

/// Shows the problems, and returns the error that sums them up.
pub fn failure(problems: &Problems) -> Report {
    show(problems);
    miette::miette!("found {problems}")
}
