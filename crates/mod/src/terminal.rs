//! What every command does to print.

use std::io::{ErrorKind, Write};

use miette::IntoDiagnostic;

/// Writes a result. A reader that has seen enough, such as `head`, is no error.
pub fn print(text: &str) -> miette::Result<()> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.into_diagnostic(),
    }
}
