//! Starts a data game.

use std::fs::{self, OpenOptions};
use std::io::Write;
use std::path::{Path, PathBuf};

use tombolo_games::Catalog;
use tombolo_options::Problem;
use tombolo_options::yaml::Node;

/// The JSON Schema of a data game's files, for editors.
pub const JSON_SCHEMA: &str = include_str!("../game.schema.json");

const FILES: [(&str, &str); 3] = [
    ("game.yaml", include_str!("../templates/game.yaml")),
    ("game.schema.json", JSON_SCHEMA),
    ("Players/Ada.yaml", include_str!("../templates/player.yaml")),
];

/// Writes a small game, the JSON Schema and a player file, and returns their paths. It never replaces a file.
///
/// Without a `name`, the game is called after its folder.
pub fn new_game(folder: &Path, name: Option<&str>) -> Result<Vec<PathBuf>, Problem> {
    let name = name.map_or_else(|| name_of(folder), |name| name.trim().to_owned());
    if name.is_empty() || name.contains(char::is_control) {
        return Err(
            Problem::error("a game's name must be one line of visible text").with_help("give one with `--name`")
        );
    }
    // A player file has the game's section beside these keys.
    let is_reserved = ["name", "game", "description", "requires", "triggers", "linked_options"].contains(&&*name);
    if is_reserved || Catalog::bundled().listings().any(|listing| listing.name == name) {
        return Err(Problem::error(format!("the name `{name}` is taken")).with_help("give another with `--name`"));
    }
    let paths = FILES.map(|(path, _)| folder.join(path));
    if let Some(path) = paths.iter().chain([&folder.join("game.yml")]).find(|path| path.symlink_metadata().is_ok()) {
        return Err(Problem::error(format!("{} already exists", path.display())).with_help("choose another folder"));
    }
    let name = Node::from(name).to_string();
    for (path, (_, text)) in paths.iter().zip(FILES) {
        fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| OpenOptions::new().write(true).create_new(true).open(path))
            .and_then(|mut file| file.write_all(text.replace("GAME_NAME", &name).as_bytes()))
            .map_err(|error| Problem::error(format!("cannot write {}: {error}", path.display())))?;
    }
    Ok(paths.into())
}

/// `small_cave` gives `Small Cave`.
fn name_of(folder: &Path) -> String {
    let capitalized = |word: &str| {
        let mut letters = word.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()
    };
    let name = folder_name(folder);
    name.split(['_', '-', ' ']).filter(|word| !word.is_empty()).map(capitalized).collect::<Vec<_>>().join(" ")
}

/// The last part of a folder's path, even if that is written `.`.
pub(crate) fn folder_name(folder: &Path) -> String {
    let real = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    real.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
