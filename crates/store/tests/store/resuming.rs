use std::fs;
use std::path::Path;

use crate::*;

#[test]
fn a_second_start_has_what_the_first_committed() {
    let (_folder, files) = files();
    let mut first = open(&files);
    assert_eq!(first.origin, Origin::New);
    for line in ["/release Ada", "/alias Ada Earlier", "/alias Ada Later"] {
        command(&mut first, line);
    }
    drop(first);
    let second = open(&files);
    assert_eq!((second.origin, checked(&second.room)), (Origin::Store, 3));
    assert_eq!(second.room.slots().next().unwrap().alias(), Some("Later"));
}

#[test]
fn an_apsave_is_taken_over_once_and_left_untouched() {
    let (_folder, files) = files();
    fs::write(&files.apsave, apsave_with_a_check()).unwrap();
    let first = open(&files);
    assert_eq!((first.origin, checked(&first.room)), (Origin::Apsave, 1));
    drop(first);
    let second = open(&files);
    assert_eq!((second.origin, checked(&second.room)), (Origin::Store, 1));
    assert_eq!(fs::read(&files.apsave).unwrap(), apsave_with_a_check());
}

#[test]
fn a_save_can_be_read_while_it_is_being_written() {
    let (_folder, files) = files();
    let mut opened = open(&files);
    assert_eq!(checked(&files.read(multiworld()).unwrap().0), 0);
    command(&mut opened, "/release Ada");
    assert_eq!(checked(&files.read(multiworld()).unwrap().0), 3);
}

#[test]
fn reading_creates_no_save() {
    let (folder, files) = files();
    assert_eq!(files.read(multiworld()).unwrap().1, Origin::New);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn saves_are_named_as_archipelago_names_them() {
    let names = |files: SaveFiles| [files.store, files.apsave].map(|path| path.to_str().unwrap().to_owned());
    let beside = |name| SaveFiles::beside(Path::new(name));
    assert_eq!(names(beside("a.b.ZIP")), ["a.b.tombolo", "a.b.apsave"]);
    assert_eq!(names(beside("a.bin")), ["a.bin.tombolo", "a.bin_apsave"]);
    assert_eq!(names(beside("a.zip").with_savefile(Path::new("b.apsave"))), ["b.tombolo", "b.apsave"]);
    assert_eq!(names(beside("a.zip").with_savefile(Path::new("b.db"))), ["b.db", "a.apsave"]);
}
