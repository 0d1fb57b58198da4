use std::fs;

use crate::*;

/// The problem with opening the save, which must leave it as it was.
fn refusal(files: &SaveFiles, multiworld: Multiworld) -> Problem {
    let contents = || [&files.store, &files.apsave].map(|path| fs::read(path).ok());
    let before = contents();
    let error = files.open(multiworld, Options::default()).err().unwrap();
    assert!(before == contents(), "the save has changed");
    error.problem
}

fn saved_then_changed(change: impl FnOnce(&mut Vec<u8>)) -> Problem {
    let (_folder, files) = files();
    let mut opened = open(&files);
    command(&mut opened, "/alias Ada Countess");
    drop(opened);
    let mut bytes = fs::read(&files.store).unwrap();
    change(&mut bytes);
    fs::write(&files.store, bytes).unwrap();
    refusal(&files, multiworld())
}

#[test]
fn a_save_in_use_is_refused_until_it_is_closed() {
    let (_folder, files) = files();
    let first = open(&files);
    assert!(matches!(refusal(&files, multiworld()), Problem::InUse));
    drop(first);
    assert_eq!(open(&files).origin, Origin::Store);
}

#[test]
fn another_multiworld_with_the_same_seed_name_is_refused() {
    let (_folder, files) = files();
    drop(open(&files));
    assert!(matches!(refusal(&files, multiworld_with(8)), Problem::OtherSeed(_)));
}

#[test]
fn a_newer_schema_is_refused() {
    let last_byte_of_user_version = 63;
    assert!(matches!(saved_then_changed(|bytes| bytes[last_byte_of_user_version] = 99), Problem::Newer(99)));
}

#[test]
fn a_save_that_is_cut_emptied_or_overwritten_is_refused() {
    assert!(matches!(saved_then_changed(|bytes| bytes.truncate(bytes.len() / 2)), Problem::Damaged(_)));
    assert!(matches!(saved_then_changed(Vec::clear), Problem::Damaged(_)));
    assert!(matches!(saved_then_changed(|bytes| bytes.fill(b'x')), Problem::Damaged(_)));
}

#[test]
fn one_changed_letter_in_a_record_is_noticed() {
    let problem = saved_then_changed(|bytes| {
        let at = bytes.windows(8).position(|window| window == b"Countess").unwrap();
        bytes[at] = b'M';
    });
    assert!(matches!(problem, Problem::Damaged(_)));
}

#[test]
fn a_bad_apsave_stops_the_start_and_no_new_game_hides_it() {
    let (_folder, files) = files();
    fs::write(&files.apsave, &apsave_with_a_check()[..100]).unwrap();
    assert!(matches!(refusal(&files, multiworld()), Problem::Apsave(_)));

    fs::write(&files.apsave, apsave_with_a_check()).unwrap();
    let mut other = multiworld();
    other.add_slot(Slot::player("Chen", "Archipelago"));
    assert!(matches!(refusal(&files, other), Problem::OtherSeed(_)));
    assert!(!files.store.exists());
}

#[test]
fn changes_left_behind_by_a_moved_save_are_not_discarded() {
    let (folder, files) = files();
    fs::write(folder.path().join("AP_42.tombolo-wal"), "the latest changes").unwrap();
    assert!(matches!(refusal(&files, multiworld()), Problem::OnlyLogLeft(_)));
}
