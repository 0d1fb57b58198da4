//! What can go wrong, and where.

use std::path::{Path, PathBuf};

use tombolo_protocol::printable;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an asset could not be read, changed or written. Its text is safe for a terminal.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A game's file is cut short or damaged.
    #[error("at offset {offset:#x} ({offset}), {}: {}", printable(.field), printable(.problem))]
    Damaged {
        /// Where the field starts.
        offset: usize,
        /// The field, such as `layers[0][2].brightness`.
        field: String,
        /// What is wrong with it.
        problem: String,
    },
    /// Something that a person wrote or asked for has a mistake.
    #[error("{}{}{}", printable(.place), if .place.is_empty() { "" } else { ": " }, printable(.problem))]
    Mistake {
        /// Where, such as `chunks[3].actors[0].name`. It is empty for the whole.
        place: String,
        /// What is wrong there.
        problem: String,
    },
    /// The error is in a file, or in something packed inside one. Offsets count from the start of the innermost.
    #[error("{}: {error}", printable(.name))]
    Inside {
        /// The file or member.
        name: String,
        /// What is wrong in it.
        error: Box<Error>,
    },
    /// The system refused.
    #[error("cannot {action} {}: {error}", printable(&.path.to_string_lossy()))]
    Io {
        /// What was tried.
        action: &'static str,
        /// On which file.
        path: PathBuf,
        /// The system's reason.
        error: std::io::Error,
    },
}

impl Error {
    pub(crate) fn damaged(offset: usize, field: impl Into<String>, problem: impl Into<String>) -> Self {
        Self::Damaged { offset, field: field.into(), problem: problem.into() }
    }

    pub(crate) fn mistake(place: impl Into<String>, problem: impl Into<String>) -> Self {
        Self::Mistake { place: place.into(), problem: problem.into() }
    }

    pub(crate) fn io(action: &'static str, path: &Path) -> impl FnOnce(std::io::Error) -> Self {
        move |error| Self::Io { action, path: path.into(), error }
    }

    /// Puts a field's name, or an `[index]`, in front of the place.
    pub(crate) fn under(mut self, parent: impl std::fmt::Display) -> Self {
        if let Self::Damaged { field: path, .. } | Self::Mistake { place: path, .. } = &mut self {
            let dot = if path.is_empty() || path.starts_with('[') { "" } else { "." };
            *path = format!("{parent}{dot}{path}");
        }
        self
    }

    pub(crate) fn inside(self, name: impl std::fmt::Display) -> Self {
        Self::Inside { name: name.to_string(), error: Box::new(self) }
    }
}

/// Runs `step` on each entry of the list `name`, so that an error names the entry.
pub(crate) fn each<T, U>(
    name: &str,
    entries: impl IntoIterator<Item = T>,
    mut step: impl FnMut(T) -> Result<U>,
) -> Result<Vec<U>> {
    let named = |(index, entry)| step(entry).map_err(|error| error.under(format_args!("{name}[{index}]")));
    entries.into_iter().enumerate().map(named).collect()
}

/// A count or size as the field that stores it.
pub(crate) fn fit<T: TryFrom<usize>>(value: usize, place: &str) -> Result<T> {
    T::try_from(value).map_err(|_| Error::mistake(place, format!("{value} is more than the format can store")))
}
