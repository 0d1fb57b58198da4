use std::io;
use std::path::{Path, PathBuf};

use crate::Address;

/// Why a disc or an executable could not be read, changed or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say what each case and field is")]
pub enum Error {
    #[error("{0:?} is not an address; write up to eight hexadecimal digits, such as 80003100")]
    NotAnAddress(String),
    #[error("a branch at {from} cannot reach {to}: both must be multiples of 4, within 32 MiB of each other")]
    OutOfReach { from: Address, to: Address },

    #[error("not a DOL executable: {0}")]
    BadDol(String),
    #[error("not a linked PowerPC ELF executable: {0}")]
    BadElf(String),
    #[error("no section of the executable holds {0}")]
    Unmapped(Address),
    #[error("cannot add a section at {address}: {reason}")]
    BadSection { address: Address, reason: String },

    #[error("cannot read {}: {reason}", path.display())]
    Read { path: PathBuf, reason: io::Error },
    #[error("cannot write {}: {reason}", path.display())]
    Write { path: PathBuf, reason: io::Error },
    #[error("cannot read {} as a GameCube or Wii disc: {reason}", path.display())]
    BadDisc { path: PathBuf, reason: String },
    #[error("the disc has no file {0:?}")]
    NoSuchFile(String),
    #[error("{path:?} cannot be a file's path: {reason}")]
    BadPath { path: String, reason: &'static str },
    #[error("the changes do not fit on a GameCube disc: {excess} bytes too many")]
    DiscFull { excess: u64 },
    #[error("the disc would have so many files that their table would not fit in the console's memory")]
    TableFull,
    #[error("cannot write {}: {reason}", path.display())]
    BadOutput { path: PathBuf, reason: String },
}

impl Error {
    pub(crate) fn reading(path: &Path) -> impl Fn(io::Error) -> Self {
        move |reason| Self::Read { path: path.into(), reason }
    }

    pub(crate) fn writing(path: &Path) -> impl Fn(io::Error) -> Self {
        move |reason| Self::Write { path: path.into(), reason }
    }

    pub(crate) fn bad_output(path: &Path, reason: impl ToString) -> Self {
        Self::BadOutput { path: path.into(), reason: reason.to_string() }
    }
}
