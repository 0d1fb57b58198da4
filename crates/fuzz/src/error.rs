//! Why a campaign could not be held.

use std::io;
use std::path::{Path, PathBuf};

use tombolo_games::LoadError;
use tombolo_options::{Problem, Problems};

/// What ends a whole campaign. A run that fails is no error, but part of the [`Report`](crate::Report).
#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[non_exhaustive]
pub enum FuzzError {
    /// A game cannot be loaded.
    #[error(transparent)]
    #[diagnostic(transparent)]
    Load(#[from] LoadError),
    /// The plan, or a file that it names, has a mistake.
    #[error(transparent)]
    #[diagnostic(transparent)]
    Plan(#[from] Problem),
    /// The meta file or the given player files have mistakes.
    #[error("fuzzing cannot start with these files")]
    Files(#[related] Vec<Problem>),
    /// The output cannot be written.
    #[error("cannot write {}", path.display())]
    Output {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        #[source]
        cause: io::Error,
    },
    /// A worker did not get as far as its first run.
    #[error("a worker process did not start: {0}")]
    Worker(String),
}

impl FuzzError {
    pub(crate) fn output(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Output { path: path.to_owned(), cause }
    }
}

impl From<Problems> for FuzzError {
    fn from(problems: Problems) -> Self {
        Self::Files(problems.to_vec())
    }
}
