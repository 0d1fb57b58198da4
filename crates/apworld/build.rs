//! Lists the adapter's files, so that the library can embed them.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=python/tombolo_adapter");
    let (root, mut entries) = (env::current_dir()?.join("python"), Vec::new());
    list(&root, "tombolo_adapter", &mut entries)?;
    entries.sort();
    let output = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(Path::new(&output).join("adapter.rs"), format!("&[{}]", entries.join(",\n")))
}

fn list(root: &Path, folder: &str, entries: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(root.join(folder))? {
        let entry = entry?;
        let name = format!("{folder}/{}", entry.file_name().display());
        if entry.file_type()?.is_dir() {
            list(root, &name, entries)?;
        } else if name.ends_with(".py") {
            entries.push(format!("({name:?}, include_str!({:?}))", entry.path()));
        }
    }
    Ok(())
}
