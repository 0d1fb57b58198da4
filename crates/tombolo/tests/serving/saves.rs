use std::fs;

use crate::*;

fn played() -> Game {
    let game = Game::new(3);
    let server = game.serve(&["--server_password", "hunter2"]);
    let (mut ada, _) = server.play("Ada");
    ada.check(2);
    ada.expect("RoomUpdate");
    game
}

#[test]
fn an_exported_save_is_taken_over_elsewhere() {
    let (game, elsewhere) = (played(), Game::new(3));
    game.output(&["export-save", "game.archipelago"]);
    let exported = fs::read(game.file("game.apsave")).unwrap();
    elsewhere.write("game.apsave", &exported);
    assert_eq!(checked(&elsewhere.serve(&[]).play("Ada").1), [2]);
    assert_eq!(fs::read(elsewhere.file("game.apsave")).unwrap(), exported);
}

#[test]
fn export_replaces_nothing_unasked() {
    let game = played();
    game.write("game.apsave", "precious");
    assert!(game.error(&["export-save", "game.archipelago"]).contains("--force"));
    assert!(
        game.error(&["export-save", "game.archipelago", "--force", "-o", "game.tombolo"]).contains("another --output")
    );
    assert_eq!(fs::read(game.file("game.apsave")).unwrap(), b"precious");
}

#[test]
fn a_second_server_on_one_save_is_refused() {
    let game = Game::new(3);
    let _first = game.serve(&[]);
    assert!(game.error(&SERVE).contains("in use by another process"));
}

#[test]
fn a_crashed_rooms_save_is_refused_for_another_seed_and_kept() {
    let (game, other) = (played(), Game::new(4));
    let files = || ["game.tombolo", "game.tombolo-wal"].map(|name| fs::read(game.file(name)).unwrap());
    let before = files();
    fs::copy(other.file("game.archipelago"), game.file("game.archipelago")).unwrap();
    assert!(game.error(&SERVE).contains("another seed"));
    assert!(files() == before);
}

#[test]
fn with_saving_off_no_file_is_written() {
    let game = Game::new(3);
    game.serve(&["--disable_save"]).play("Ada");
    assert_eq!(fs::read_dir(game.file("")).unwrap().count(), 1);
}

#[test]
fn inspect_shows_slots_progress_and_history_but_no_password() {
    let game = played();
    for file in ["game.archipelago", "game.tombolo"] {
        let report = game.output(&["inspect", file]);
        assert!(report.contains("Seed 42") && !report.contains("hunter2"), "{report}");
        let history = report.split_once("History\n").unwrap().1;
        assert!(history.starts_with("20") && history.contains("Ada sent") && history.contains("to Chen"), "{report}");
    }
}

#[test]
fn inspect_reads_an_apsave_without_its_multiworld() {
    let game = played();
    game.output(&["export-save", "game.archipelago", "--output", "alone.apsave"]);
    let report = game.output(&["inspect", "alone.apsave"]);
    assert!(report.lines().any(|line| line.split_whitespace().take(3).eq(["1", "Ada", "1"])), "{report}");
}

#[test]
fn a_truncated_multiworld_is_named_as_such() {
    let game = Game::new(3);
    game.write("game.archipelago", &fs::read(game.file("game.archipelago")).unwrap()[..60]);
    assert!(game.error(&SERVE).contains("game.archipelago: it is cut short"));
}

#[test]
fn a_fitting_apsave_of_another_name_is_pointed_out_and_not_taken() {
    let (game, elsewhere, other_seed) = (played(), Game::new(3), Game::new(1));
    game.output(&["export-save", "game.archipelago"]);
    for folder in [&elsewhere, &other_seed] {
        fs::copy(game.file("game.apsave"), folder.file("old.apsave")).unwrap();
        folder.write("broken.apsave", "hello");
    }
    assert!(!other_seed.serve(&[]).log().contains(".apsave"));

    let server = elsewhere.serve(&[]);
    assert!(checked(&server.play("Ada").1).is_empty());
    let log = server.log();
    assert!(log.contains("--savefile old.apsave") && !log.contains("broken"), "{log}");
    assert!(!elsewhere.serve(&[]).log().contains("old.apsave"));
    assert_eq!(checked(&elsewhere.serve(&["--savefile", "old.apsave"]).play("Ada").1), [2]);
}

#[test]
fn the_wrong_kind_of_file_is_answered_with_the_command_to_type() {
    let game = played();
    fs::copy(game.file("game.tombolo"), game.file("my copy.tombolo")).unwrap();
    fs::create_dir(game.file("Players")).unwrap();
    for (words, what, advice) in [
        (["serve", "game.tombolo"], "is a save", "tombolo serve game.archipelago"),
        (["export-save", "game.tombolo"], "is a save", "tombolo export-save game.archipelago"),
        (["serve", "my copy.tombolo"], "is a save", r#"tombolo serve MULTIWORLD --savefile "my copy.tombolo""#),
        (["serve", "Players"], "is a folder", "tombolo host Players"),
        (["host", "game.archipelago"], "is a file", "tombolo serve game.archipelago"),
    ] {
        let error = game.error(&words);
        assert!(error.contains(what) && error.contains(advice), "{error}");
    }
}
