//! What can go wrong, in words that say where.

use std::path::{Path, PathBuf};

use crate::Shortfall;

/// The result of this crate's functions.
pub type Result<T> = std::result::Result<T, Error>;

/// Why something could not be read, built or linked. Messages quote names from the input as they are.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what the fields are")]
pub enum Error {
    /// A file could not be read or written.
    #[error("{}: {cause}", path.display())]
    Io { path: PathBuf, cause: std::io::Error },
    /// A text file has a mistake.
    #[error("{file}, line {line}: {problem}")]
    Syntax { file: String, line: usize, problem: String },
    /// A file is damaged, or holds something that cannot be linked.
    #[error("{file}: {problem}")]
    Invalid { file: String, problem: String },
    /// No compiler for the PowerPC was found.
    #[error("no PowerPC compiler was found: install devkitPPC (powerpc-eabi-gcc) or powerpc-linux-gnu-gcc")]
    NoCompiler,
    /// The compiler refused a source file.
    #[error("{file} does not compile:\n{messages}")]
    Compile { file: String, messages: String },
    /// Two objects define one name.
    #[error("`{symbol}` is defined twice, in {first} and in {second}")]
    Duplicate { symbol: String, first: String, second: String },
    /// Names that are used and not defined, each with its user.
    #[error("{}", .0.iter().map(|(name, user)| format!("`{name}` is not defined, and {user} needs it")).collect::<Vec<_>>().join("\n"))]
    Undefined(Vec<(String, String)>),
    /// The free regions are too small.
    #[error("{0}")]
    NoRoom(Shortfall),
    /// What was asked for does not suit this game.
    #[error("{0}")]
    Mismatch(String),
    /// The executable cannot take the change.
    #[error(transparent)]
    Executable(#[from] tombolo_gekko::Error),
}

impl Error {
    pub(crate) fn invalid(file: &str, problem: impl ToString) -> Self {
        Self::Invalid { file: file.into(), problem: problem.to_string() }
    }

    pub(crate) fn syntax(file: &str, line: usize, problem: impl ToString) -> Self {
        Self::Syntax { file: file.into(), line, problem: problem.to_string() }
    }

    pub(crate) fn io(path: &Path) -> impl FnOnce(std::io::Error) -> Self {
        move |cause| Self::Io { path: path.into(), cause }
    }
}

/// A file's name for messages, and its content.
pub(crate) fn read(path: &Path) -> Result<(String, Vec<u8>)> {
    Ok((path.display().to_string(), std::fs::read(path).map_err(Error::io(path))?))
}
