use tombolo_authoring::{new_game, pack};

use crate::*;

fn names(archive: &Path) -> Vec<String> {
    let archive = zip::ZipArchive::new(std::fs::File::open(archive).unwrap()).unwrap();
    archive.file_names().map(|name| name.unwrap().to_string()).collect()
}

#[test]
fn a_packed_game_is_the_same_game_without_its_leftovers() {
    let folder = folder(&[
        ("README.md", "Hello"),
        ("output/AP_1_Spoiler.txt", "secret"),
        (".git/config", ""),
        ("notes.txt", ""),
    ]);
    new_game(folder.path(), Some("Yes: #1")).unwrap();
    let (game, archive) = (open(folder.path()), folder.path().join("cave.zip"));
    let bytes = [(); 2].map(|()| std::fs::read(pack(&game, Some(&archive)).unwrap()).unwrap());
    assert!(bytes[0] == bytes[1]);
    assert_eq!(names(&archive), ["cave/README.md", "cave/game.yaml"]);
    let packed = open(&archive);
    assert_eq!((packed.info().name(), &packed.info().package), ("Yes: #1", &game.info().package));
}

#[test]
fn a_manual_game_is_packed_whole() {
    let folder = folder(&MANUAL);
    let archive = pack(&open(folder.path()), Some(&folder.path().join("tower.apworld"))).unwrap();
    assert_eq!(names(&archive).len(), MANUAL.len());
    assert_eq!(open(&archive).info().name(), "Manual_Tower_Tests");
}

#[test]
fn neither_packing_nor_starting_a_game_replaces_its_files() {
    let folder = folder(&[]);
    let paths = new_game(folder.path(), Some("First")).unwrap();
    assert!(new_game(folder.path(), Some("Second")).unwrap_err().message().contains("already exists"));
    assert!(pack(&open(folder.path()), Some(&paths[0])).is_err());
    assert_eq!(open(folder.path()).info().name(), "First");
}
