//! Modules in BrainSlug's format: compiled C that replaces a game's functions, which are found by their signatures.

mod boot;
mod file;
mod link;
mod signatures;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

pub use self::file::{Action, Metadata, Module};
pub use self::link::{Game, Linked, Replacement, link};
pub use self::signatures::{Found, Signatures};
use crate::compiler::{Compiler, operand};
use crate::error::{Error, Result};
use crate::sdk;

/// Starts a module's source in `folder`, which must be new or empty. The module is named after it.
/// The headers are put there too, for people and editors to read; [`build`] uses its own.
pub fn create(folder: &Path) -> Result<()> {
    if folder.read_dir().is_ok_and(|mut entries| entries.next().is_some()) {
        return Err(Error::invalid(&folder.display().to_string(), "this folder is not empty"));
    }
    let name = folder.file_name().unwrap_or("module".as_ref()).to_string_lossy();
    let name = name.replace(|c: char| c.is_control() || matches!(c, '"' | '\\' | '?'), "_");
    sdk::write(folder, sdk::LIBRARY.iter().filter(|(path, _)| path.starts_with("include/")))?;
    sdk::TEMPLATE.iter().try_for_each(|&(file, text)| sdk::write(folder, &[(file, &*text.replace("My module", &name))]))
}

/// Compiles `sources` (files, or folders of C and assembly files) to the bytes of a `.mod` file.
pub fn build(sources: &[PathBuf], flags: &[String], compiler: &mut Compiler) -> Result<Vec<u8>> {
    let mut files = Vec::new();
    for source in sources {
        files.extend(files_for("", source, &["c", "s"])?.iter().map(|file| operand(file)));
    }
    let subject = sources.iter().map(|source| source.display().to_string()).collect::<Vec<_>>().join(", ");
    if files.is_empty() {
        return Err(Error::invalid(&subject, "there is no C or assembly file here"));
    }
    for (index, (_, object)) in compiler.library()?.iter().enumerate() {
        files.push(compiler.keep(&format!("library{index}.o"), object)?);
    }
    let mut arguments = ["-O2", "-Wall", "-fno-common", "-nostdlib", "-r"].map(OsStr::new).to_vec();
    arguments.extend(files.iter().map(|file| file.as_os_str()));
    arguments.extend(flags.iter().map(OsStr::new));
    arguments.push("-lgcc".as_ref());
    let bytes = compiler.run(&subject, &arguments)?;
    Module::parse(&subject, &bytes)?;
    Ok(bytes)
}

/// `path` itself, or for a folder its files that have one of `extensions`, by name. A folder in it is searched too if
/// `game_id` starts with its name.
pub fn files_for(game_id: &str, path: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>> {
    if !path.metadata().map_err(Error::io(path))?.is_dir() {
        return Ok(vec![path.into()]);
    }
    let (mut files, mut folders) = (Vec::new(), vec![path.to_owned()]);
    while let Some(folder) = folders.pop() {
        for entry in folder.read_dir().map_err(Error::io(&folder))? {
            let entry = entry.map_err(Error::io(&folder))?;
            let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
            let extension = path.extension().unwrap_or_default();
            // Links to folders are not followed, since they could lead in a circle.
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.extend(game_id.starts_with(&name).then_some(path));
            } else if !name.starts_with('.') && extensions.iter().any(|it| extension.eq_ignore_ascii_case(it)) {
                files.push(path);
            }
        }
    }
    files.sort();
    Ok(files)
}
