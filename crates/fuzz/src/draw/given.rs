//! Player files that someone has written.

use std::path::Path;

use tombolo_games::Catalog;
use tombolo_options::yaml::{Node, Source};
use tombolo_options::{Plando, PlayerFiles, Problem, Problems, Settings};

use crate::case::SLOT_NAME;

/// The files that join every run. A mistake in one would have every run ignored, so it is reported here.
pub(super) fn statics(folder: &Path, catalog: &Catalog, found: &mut Problems) -> Result<Vec<Source>, Problem> {
    let (sources, mut files, mut settings) = (read(folder)?, PlayerFiles::default(), Settings::default());
    sources.iter().for_each(|source| files.add(source));
    settings.plando = Plando::all();
    found.extend(files.roll(catalog, &settings).map_or_else(|problems| problems, |rolled| rolled.warnings));
    Ok(sources)
}

/// Each file's documents, renamed so that any of them go together.
pub(super) fn samples(folder: &Path, most: u16) -> Result<Vec<Vec<Node>>, Problem> {
    let rename = |document: &Node| {
        let others = document.to_map()?.iter().filter(|(key, _)| key.as_str() != Some("name")).cloned();
        Ok(Node::map([("name".into(), SLOT_NAME.into())].into_iter().chain(others)))
    };
    let documents = |source: &Source| source.documents()?.iter().filter(|it| !it.is_null()).map(rename).collect();
    let files = read(folder)?.iter().map(documents).collect::<Result<Vec<_>, Problem>>()?;
    if files.len() < most.into() {
        let (folder, count) = (folder.display(), files.len());
        return Err(Problem::error(format!("a run may need {most} player files, and {folder} has only {count}")));
    }
    Ok(files)
}

/// The files that `generate` would give a slot, in the order of their names.
fn read(folder: &Path) -> Result<Vec<Source>, Problem> {
    let mut paths = std::fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>())
        .map_err(|error| Problem::error(format!("cannot read the folder {}: {error}", folder.display())))?;
    paths.retain(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_special = matches!(name.as_str(), "meta.yaml" | "weights.yaml" | "thumbs.db") || name.ends_with(".ini");
        path.is_file() && !name.starts_with('.') && !is_special
    });
    paths.sort();
    if paths.is_empty() {
        return Err(Problem::error(format!("{} holds no player file", folder.display())));
    }
    paths.iter().map(Source::read).collect()
}
