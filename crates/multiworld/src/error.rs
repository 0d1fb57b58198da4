//! Why a file could not be read or written.

use std::io;
use std::path::{Path, PathBuf};

/// What is wrong with the bytes of a multiworld or save.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FormatError {
    /// The bytes are in neither format.
    #[error("it is not an Archipelago multiworld or save")]
    Foreign,
    /// A zip without a multiworld, such as one player's patch.
    #[error("this zip holds no .archipelago file; use the AP_<seed>.zip that the generator wrote")]
    NoMultiworldInZip,
    /// A save where a multiworld is needed.
    #[error("it is a save; give the multiworld (.archipelago or .zip) that it belongs to")]
    IsASave,
    /// A multiworld where a save is needed.
    #[error("it is a multiworld, not a save")]
    IsAMultiworld,
    /// The bytes end early.
    #[error("it is cut short; copy or download it again")]
    Truncated,
    /// The bytes are inconsistent.
    #[error("it is damaged: {0}")]
    Damaged(String),
    /// A later release wrote the file.
    #[error("it is newer than this program: {0}")]
    Newer(String),
    /// The pickle names something other than plain data.
    #[error("it asks for {0:?}, which is not plain data; nothing was run")]
    Forbidden(String),
    /// Unpacking would take far more memory than any real game needs.
    #[error("it unpacks to far more, or nests far deeper, than any real game")]
    TooLarge,
}

/// A failure, with the file that it concerns.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are the file and the cause")]
pub enum FileError {
    /// The system would not hand over the file.
    #[error("cannot read {}: {cause}", path.display())]
    Read { path: PathBuf, cause: io::Error },
    /// The system would not take the file. What was there before is unchanged.
    #[error("cannot write {}: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },
    /// The file's content is wrong.
    #[error("cannot use {}: {cause}", path.display())]
    Format { path: PathBuf, cause: FormatError },
}

pub(crate) fn read_file<T>(path: &Path, parse: fn(&[u8]) -> Result<T, FormatError>) -> Result<T, FileError> {
    let bytes = std::fs::read(path).map_err(|cause| FileError::Read { path: path.into(), cause })?;
    parse(&bytes).map_err(|cause| FileError::Format { path: path.into(), cause })
}
