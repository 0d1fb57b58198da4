use std::io::{Cursor, Write};
use std::path::Path;
use std::sync::{Arc, Mutex};

use tombolo_games::{Catalog, Files, GameSource};
use tombolo_options::Games;

use crate::{HEADER, SMALLEST, write};

fn game(name: &str) -> String {
    format!("format: 1\nname: {name}\n{SMALLEST}")
}

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (path, content) in files {
        archive.start_file(*path, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn catalog(paths: &[&Path]) -> (Catalog, Arc<Mutex<String>>) {
    let warnings = Arc::new(Mutex::new(String::new()));
    let seen = warnings.clone();
    let mut catalog = Catalog::bundled().on_warning(move |warning| *seen.lock().unwrap() += &format!("{warning}\n"));
    paths.iter().for_each(|path| catalog.add_path(path).unwrap());
    (catalog, warnings)
}

#[test]
fn a_broken_game_fails_only_those_who_ask_for_it() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "good/game.yaml", game("Good"));
    write(folder.path(), "bad/game.yaml", game("Bad") + "origin: Nowhere\n");
    write(folder.path(), "newer/game.yaml", game("Newer").replace("format: 1", "format: 2"));
    write(folder.path(), "nameless/game.yaml", "format: 1");
    write(folder.path(), "python/__init__.py", "");
    write(folder.path(), "torn.apworld", "PK");
    let (catalog, warnings) = catalog(&[folder.path()]);

    assert!(Arc::ptr_eq(&catalog.game("Good").unwrap(), &catalog.game("Good").unwrap()));
    assert!(catalog.schema("Bad").unwrap_err().to_string().contains("game.yaml:7: there is no region `Nowhere`"));
    assert!(catalog.schema("Newer").unwrap_err().to_string().contains("format 2"));
    assert!(catalog.schema("Unknown").unwrap().is_none());
    let warnings = warnings.lock().unwrap();
    assert!(["`name` is missing", "written in Python", "torn.apworld"].iter().all(|part| warnings.contains(part)));
}

#[test]
fn a_game_is_found_in_an_archive_with_or_without_a_top_folder() {
    let folder = tempfile::tempdir().unwrap();
    let (boxed, bare) = (game("Boxed"), game("Bare"));
    write(folder.path(), "a.APWORLD", zip(&[("archipelago.json", b"{}"), ("top\\game.yaml", boxed.as_bytes())]));
    write(folder.path(), "b.zip", zip(&[("game.yaml", bare.as_bytes())]));
    let (catalog, _) = catalog(&[folder.path()]);
    let found = catalog.listings().filter(|game| game.source == GameSource::Data && catalog.game(game.name).is_ok());
    assert_eq!(found.map(|game| game.name).collect::<Vec<_>>(), ["Bare", "Boxed"]);
}

#[test]
fn two_games_of_one_name_clash_but_one_game_given_twice_does_not() {
    let folder = tempfile::tempdir().unwrap();
    for (path, name) in [("a", "Twin"), ("b", "Twin"), ("c", "Only")] {
        write(&folder.path().join(path), "game.yaml", game(name));
    }
    let (catalog, _) = catalog(&[folder.path(), &folder.path().join("c")]);
    assert!(catalog.schema("Twin").unwrap_err().to_string().contains("2 games have this name"));
    assert!(catalog.game("Only").is_ok());
}

#[test]
fn included_files_add_to_the_sections_and_doubtful_things_are_warned_of() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "game.yaml", format!("{HEADER}{SMALLEST}include: map\n"));
    write(folder.path(), "map/cave.yml", "regions: {Cave: {locations: {Ledge: Coin}}}");
    write(folder.path(), "forgotten.yaml", "items: [Rope]");
    let (catalog, warnings) = catalog(&[folder.path()]);
    assert_eq!(catalog.game("Test").unwrap().info().package.location_name_to_id.len(), 2);
    let warnings = warnings.lock().unwrap();
    assert!(warnings.contains("forgotten.yaml is not part of the game") && warnings.contains("never progression"));
}

#[test]
fn files_outside_the_game_and_oversized_ones_are_not_read() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "secret", "");
    write(folder.path(), "game/large", "");
    let large = std::fs::File::options().write(true).open(folder.path().join("game/large")).unwrap();
    large.set_len(Files::MAX_SIZE as u64 + 1).unwrap();
    let files = Files::open(folder.path().join("game")).unwrap();
    assert!(files.read("../secret").unwrap().is_none());
    assert!(files.read("large").unwrap_err().to_string().contains("larger than 32 MiB"));
}
