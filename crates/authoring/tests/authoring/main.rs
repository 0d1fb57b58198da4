//! The tools for a game's author.

mod graph;
mod lint;
mod pack;
mod reach;
mod schema;
mod trial;

use std::path::Path;

use tempfile::TempDir;
use tombolo_authoring::Subject;
use tombolo_games::Catalog;
use tombolo_generate::Preview;

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (path, text) in files {
        let path = folder.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

fn open(path: impl AsRef<Path>) -> Subject {
    Subject::open(Catalog::bundled(), path, None).unwrap_or_else(|problems| panic!("{:#?}", problems.to_vec()))
}

/// A data game whose text starts on line 2, and has a `Coin` among its items.
fn game(text: &str) -> Subject {
    open(folder(&[("game.yaml", &format!("format: 1\n{text}\nname: Test\nfiller: [Coin]\n"))]).path())
}

fn defaults(subject: &Subject) -> Preview {
    subject.build(&subject.options([("accessibility", "full")]).unwrap(), 0).unwrap()
}

/// A Manual game in which the Tower needs more keys than there are.
const MANUAL: [(&str, &str); 4] = [
    ("data/game.json", r#"{"game": "Tower", "creator": "Tests", "filler_item_name": "Dust"}"#),
    ("data/items.json", r#"[{"name": "Key", "progression": true}]"#),
    (
        "data/regions.json",
        "{\n\"Yard\": {\"starting\": true, \"connects_to\": [\"Tower\"]},\n\"Tower\": {\"requires\": \"|Key:2|\"}}",
    ),
    (
        "data/locations.json",
        r#"[{"name": "Well", "region": "Yard"},
            {"name": "Shed", "region": "Yard", "requires": "|Key:3|"},
            {"name": "Roof", "region": "Tower"},
            {"name": "Win", "region": "Yard", "victory": true, "requires": "|Key|"}]"#,
    ),
];
