//! `tombolo world`, run as a new author would.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

/// The exit status, standard output and standard error. Commas part the arguments.
fn tombolo(folder: &Path, arguments: &str) -> (i32, String, String) {
    let output =
        Command::new(env!("CARGO_BIN_EXE_tombolo")).args(arguments.split(',')).current_dir(folder).output().unwrap();
    let [out, messages] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, messages)
}

#[track_caller]
fn done(folder: &Path, arguments: &str) -> String {
    let (status, out, messages) = tombolo(folder, arguments);
    assert_eq!(status, 0, "{out}{messages}");
    out
}

fn new_game() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    done(folder.path(), "world,new,.,--name,Small Cave");
    folder
}

fn edit(folder: &Path, old: &str, new: &str) {
    let path = folder.join("game.yaml");
    std::fs::write(&path, std::fs::read_to_string(&path).unwrap().replace(old, new)).unwrap();
}

#[test]
fn a_new_game_is_clean_and_generates_from_its_folder_and_its_archive() {
    let folder = new_game();
    let here = folder.path();
    assert_eq!(done(here, "world,lint,--strict"), "");
    assert_eq!(done(here, "world,schema"), std::fs::read_to_string(here.join("game.schema.json")).unwrap());
    done(here, "world,pack,-o,cave.zip");
    let bytes = |worlds: &str| {
        let path = done(here, &format!("generate,--seed,1,--worlds,{worlds},--outputpath,output/{}", worlds.len()));
        std::fs::read(here.join(path.trim())).unwrap()
    };
    assert!(bytes(".") == bytes("cave.zip"));
}

#[test]
fn errors_fail_lint_and_pack() {
    let folder = new_game();
    edit(folder.path(), "max: 3", "max: 4");
    let (status, out, _) = tombolo(folder.path(), "world,lint,--json");
    let findings: Value = serde_json::from_str(&out).unwrap();
    assert_eq!((status, &findings[0]["options"]), (1, &json!({ "gems_needed": 4 })));
    assert_eq!(tombolo(folder.path(), "world,pack,-o,cave.zip").0, 1);
    assert!(!folder.path().join("cave.zip").exists());

    edit(folder.path(), "Cave: Lamp", "Cave: Lammp");
    let (status, out, _) = tombolo(folder.path(), "world,lint");
    assert!(
        status == 1 && out.contains("game.yaml:41: error: `Lammp`") && out.contains("did you mean `Lamp`?"),
        "{out}"
    );
}

#[test]
fn reach_takes_items_and_options() {
    let folder = new_game();
    let reach = |flags: &str| done(folder.path(), &format!("world,reach,{flags}"));
    assert!(reach("--player,Players/Ada.yaml").starts_with("In logic: 3 of 9 locations\n"));
    assert!(reach("-i,Lamp,-i,Gem:2").ends_with("The goal is in logic.\n"));
    let explained = reach("-i,Gem:2,--option,gems_needed=3,--explain,Vault - Chest");
    assert!(explained.starts_with("Vault - Chest still needs: Lamp, 1 more Gem\n"), "{explained}");
    let (status, _, messages) = tombolo(folder.path(), "world,reach,--option,gems=1");
    assert!(status == 1 && messages.contains("did you mean `gems_needed`?"), "{messages}");
}

#[test]
fn graph_writes_the_format_that_the_name_says() {
    let folder = tempfile::tempdir().unwrap();
    for (name, start) in [("map.svg", "<svg"), ("map.html", "<!doctype html>")] {
        done(folder.path(), &format!("world,graph,Saltmarsh Light,-o,{name}"));
        assert!(std::fs::read_to_string(folder.path().join(name)).unwrap().starts_with(start));
    }
    assert_eq!(tombolo(folder.path(), "world,graph,Saltmarsh Light,-o,game.yaml").0, 2);
}
