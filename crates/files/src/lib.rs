//! Outputs that appear whole or not at all, and never in place of an input.
//!
//! ```
//! use std::io::Write;
//!
//! # let folder = tempfile::tempdir()?;
//! let path = folder.path().join("result.txt");
//! let mut draft = tombolo_files::draft_for(&path)?;
//! draft.write_all(b"whole")?;
//! assert!(!path.exists());
//! draft.persist(&path)?;
//!
//! assert!(tombolo_files::is_one_of(&path, [folder.path().join("./result.txt")]));
//! assert!(tombolo_files::draft_for(folder.path()).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::fs::File;
use std::io;
use std::path::Path;

use tempfile::{Builder, NamedTempFile, TempDir};

/// The folder that `path` is in, also if it is a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether `output` is one of `inputs`, under whatever name.
///
/// A second hard link is not, and does no harm: a draft replaces a name, and never writes through it.
pub fn is_one_of(output: &Path, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> bool {
    let Ok(existing) = output.canonicalize() else { return false };
    inputs.into_iter().any(|input| input.as_ref().canonicalize().is_ok_and(|input| input == existing))
}

/// An empty file beside `path`, which is deleted when dropped, or takes the place of `path` in one step by `persist`.
///
/// # Errors
/// The folder cannot be written to, or `path` is a folder, a device or a pipe.
pub fn draft_for(path: &Path) -> io::Result<NamedTempFile> {
    if path.metadata().is_ok_and(|existing| !existing.is_file()) {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    // Created like any other file: a temporary file's own permissions would hide the result from other users.
    drafts().make_in(folder_of(path), |name| File::create_new(name))
}

/// An empty folder beside `path`, which is deleted with its content when dropped.
pub fn draft_folder_for(path: &Path) -> io::Result<TempDir> {
    drafts().tempdir_in(folder_of(path))
}

fn drafts() -> Builder<'static, 'static> {
    let mut builder = Builder::new();
    builder.prefix("tombolo-").suffix(".part");
    builder
}
