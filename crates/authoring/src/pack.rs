//! Puts a game into one archive.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde_json::{Map, Value};
use tombolo_games::{Files, GameSource};
use tombolo_options::Problem;
use zip::write::SimpleFileOptions;
use zip::{DateTime, System, ZipWriter};

use crate::Subject;
use crate::new::folder_name;

const MANIFEST: &str = "archipelago.json";
/// The version of Archipelago 0.6.7's containers.
const CONTAINER_VERSION: u32 = 7;
const MAX_DEPTH: usize = 16;
/// What running Python and Tombolo in a game's folder leaves there.
const LEFTOVERS: [&str; 4] = ["__pycache__", "Players", "output", "fuzz_output"];

/// Packs a data game or a Manual game, and returns the archive's path. The same files always give the same bytes.
///
/// Without `output`, the archive is in the current folder and named after the game's. It is an `.apworld` if the game
/// has the Python that Archipelago needs, and otherwise a `.zip`.
pub fn pack(subject: &Subject, output: Option<&Path>) -> Result<PathBuf, Problem> {
    let is_packable = matches!(subject.source, GameSource::Data | GameSource::Manual);
    let Some(folder) = subject.path.as_deref().filter(|path| is_packable && path.is_dir()) else {
        return Err(Problem::error("only the folder of a data game or a Manual game can be packed"));
    };
    let files = Files::open(folder)?;
    let is_apworld = subject.source == GameSource::Manual && files.contains("__init__.py");
    let usual = PathBuf::from(format!("{}.{}", folder_name(folder), if is_apworld { "apworld" } else { "zip" }));
    let output = output.map_or(usual.clone(), |path| if path.is_dir() { path.join(&usual) } else { path.to_owned() });
    if !is_archive(&output) {
        return Err(Problem::error(format!("{} does not end in `.zip` or `.apworld`", output.display())));
    }

    let mut paths = Vec::new();
    walk(folder, "", &mut paths)
        .map_err(|error| Problem::error(format!("cannot read {}: {error}", folder.display())))?;
    paths.retain(|path| subject.source == GameSource::Manual || is_documentation(path));
    paths.extend_from_slice(subject.info().origins.files());
    let mut contents = BTreeMap::new();
    for path in paths {
        contents.extend(files.read(&path)?.map(|bytes| (path, bytes)));
    }
    if is_apworld {
        contents.insert(MANIFEST.to_owned(), manifest(subject, &files)?);
    }
    write(&output, &contents).map_err(|error| Problem::error(format!("cannot write {}: {error}", output.display())))?;
    Ok(output)
}

fn is_archive(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| ["zip", "apworld"].iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

fn is_documentation(path: &str) -> bool {
    let path = path.to_lowercase();
    ["docs/", "readme", "license", "licence", "copying", "changelog"].iter().any(|start| path.starts_with(start))
}

/// Links are not followed, so that nothing from outside the folder is packed by accident.
fn walk(top: &Path, within: &str, paths: &mut Vec<String>) -> io::Result<()> {
    if within.matches('/').count() > MAX_DEPTH {
        return Err(io::Error::other(format!("its folders are more than {MAX_DEPTH} deep")));
    }
    for entry in fs::read_dir(top.join(within))? {
        let entry = entry?;
        let (name, kind) = (entry.file_name().to_string_lossy().into_owned(), entry.file_type()?);
        if name.starts_with('.') || LEFTOVERS.contains(&&*name) {
            continue;
        }
        if kind.is_dir() {
            walk(top, &format!("{within}{name}/"), paths)?;
        } else if kind.is_file() && !is_archive(Path::new(&name)) {
            paths.push(format!("{within}{name}"));
        }
    }
    Ok(())
}

/// The game's own manifest, with what Archipelago asks of a packed world.
fn manifest(subject: &Subject, files: &Files) -> Result<Vec<u8>, Problem> {
    let mut manifest = Map::new();
    if let Some(source) = files.source(MANIFEST)? {
        let own = source.document()?;
        own.to_map()?;
        manifest = own.to_json().as_object().cloned().unwrap_or_default();
    }
    manifest.insert("game".into(), subject.info().name().into());
    manifest.extend(["version", "compatible_version"].map(|key| (key.to_owned(), CONTAINER_VERSION.into())));
    Ok(format!("{:#}\n", Value::Object(manifest)).into_bytes())
}

/// Archipelago wants the one top folder to have the archive's name. An older archive stays until the new one is whole.
fn write(output: &Path, contents: &BTreeMap<String, Vec<u8>>) -> io::Result<()> {
    let top = output.file_stem().unwrap_or_default().to_string_lossy();
    let options = SimpleFileOptions::default().last_modified_time(DateTime::default()).system(System::Unix);
    let mut zip = ZipWriter::new(io::Cursor::new(Vec::new()));
    for (path, bytes) in contents {
        zip.start_file(format!("{top}/{path}"), options)?;
        zip.write_all(bytes)?;
    }
    let unfinished = output.with_added_extension("part");
    fs::write(&unfinished, zip.finish()?.into_inner())?;
    fs::rename(&unfinished, output).inspect_err(|_| drop(fs::remove_file(&unfinished)))
}
