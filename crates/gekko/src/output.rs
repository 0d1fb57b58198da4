//! Files and folders that appear whole or not at all.

use std::fs;
use std::io::{BufWriter, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use crate::Error;

/// Refuses an output that would take an input's place.
pub fn keep_input(input: &Path, output: &Path) -> Result<(), Error> {
    if tombolo_files::is_one_of(output, [input]) {
        return Err(Error::bad_output(output, "it is an input; choose another name"));
    }
    Ok(())
}

/// A file beside `path`, which is removed when dropped.
pub fn draft(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<(), Error>) -> Result<NamedTempFile, Error> {
    let draft = tombolo_files::draft_for(path).map_err(Error::writing(path))?;
    let mut writer = BufWriter::with_capacity(1 << 20, draft.as_file());
    fill(&mut writer)?;
    writer.flush().map_err(Error::writing(path))?;
    drop(writer);
    Ok(draft)
}

pub fn publish(draft: NamedTempFile, path: &Path) -> Result<(), Error> {
    draft.persist(path).map(drop).map_err(|failure| Error::writing(path)(failure.error))
}

pub fn write_file(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    publish(draft(path, |file| file.write_all(bytes).map_err(Error::writing(path)))?, path)
}

/// Makes a folder, which must be missing or empty, from what `fill` puts in a draft of it.
pub fn write_folder(path: &Path, fill: impl FnOnce(&Path) -> Result<(), Error>) -> Result<(), Error> {
    let exists = path.exists();
    if exists && !fs::read_dir(path).is_ok_and(|mut entries| entries.next().is_none()) {
        return Err(Error::bad_output(path, "it is there already, and is not an empty folder"));
    }
    let draft = tombolo_files::draft_folder_for(path).map_err(Error::writing(path))?;
    fill(draft.path())?;
    if exists {
        fs::remove_dir(path).map_err(Error::writing(path))?;
    }
    fs::rename(draft.path(), path).map_err(Error::writing(path))?;
    _ = draft.keep();
    Ok(())
}
