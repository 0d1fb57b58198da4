//! Reading inputs, and writing outputs whole or not at all.

use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use tombolo_files::{draft_for, folder_of, is_one_of};

use crate::error::{Error, Result};

/// Several times the memory of the consoles, and room for the JSON of their largest files.
const MAX_FILE: u64 = 512 << 20;

pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = fs::File::open(path).and_then(|file| file.take(MAX_FILE + 1).read_to_end(&mut bytes));
    if read.map_err(Error::io("read", path))? as u64 > MAX_FILE {
        return Err(Error::mistake(path.to_string_lossy(), format!("this is over {} MiB", MAX_FILE >> 20)));
    }
    Ok(bytes)
}

/// Reads a file and hands it to `parse`, whose errors then name it.
pub(crate) fn parse<T>(path: &Path, parse: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    parse(&read(path)?).map_err(|error| error.inside(path.display()))
}

/// Writes every file under a temporary name before any takes its place. None may be one of `inputs`.
pub(crate) fn write(outputs: &[(PathBuf, Vec<u8>)], inputs: &[PathBuf]) -> Result<()> {
    if let Some((path, _)) = outputs.iter().find(|(path, _)| is_one_of(path, inputs)) {
        return Err(Error::mistake(path.to_string_lossy(), "this is an input; choose another name for the output"));
    }
    let mut made = Vec::new();
    let written = write_and_rename(outputs, &mut made);
    if written.is_err() {
        made.iter().rev().for_each(|path| _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path)));
    }
    written
}

/// `made` gets each file and folder that was not there before.
fn write_and_rename(outputs: &[(PathBuf, Vec<u8>)], made: &mut Vec<PathBuf>) -> Result<()> {
    let mut staged = Vec::new();
    for (path, bytes) in outputs {
        let folder = folder_of(path);
        let missing = folder.ancestors().take_while(|folder| !folder.as_os_str().is_empty() && !folder.exists());
        made.extend(missing.map(PathBuf::from).collect::<Vec<_>>().into_iter().rev());
        fs::create_dir_all(folder).map_err(Error::io("create", folder))?;
        let mut file = draft_for(path).map_err(Error::io("write", path))?;
        file.write_all(bytes).map_err(Error::io("write", path))?;
        staged.push((file.into_temp_path(), path));
    }
    for (file, path) in staged {
        made.extend((!path.exists()).then(|| path.clone()));
        file.persist(path).map_err(|failure| Error::io("write", path)(failure.error))?;
    }
    Ok(())
}
