//! `fuzz`, run as a game's author would.

use std::fs;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// With `hard` on, the vault can need more keys than there are.
const CAVE: &str = "
format: 1
name: Small Cave
goal: Key
options:
  hard: { kind: toggle }
  locks: { kind: range, min: 1, max: 4 }
  bats: { kind: range, min: 0, max: 9 }
items: { Key: { class: progression, count: 2 }, Pebble: }
filler: [Pebble]
regions:
  Meadow:
    locations: { Stump: , Pond: , Ledge: , Vault: if $hard then Key >= $locks else Key }
";

fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("cave")).unwrap();
    fs::write(folder.path().join("cave/game.yaml"), CAVE).unwrap();
    folder
}

fn run(folder: &TempDir, words: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_tombolo")).args(words.split(' ')).current_dir(folder).output().unwrap()
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

fn report(folder: &TempDir) -> Value {
    serde_json::from_slice(&fs::read(folder.path().join("fuzz_output/report.json")).unwrap()).unwrap()
}

#[test]
fn the_bundled_games_pass_with_every_hook() {
    let folder = folder();
    let hooks = "--hook determinism --hook hooks.profile:Hook --hook item_location_count";
    let output = run(&folder, &format!("fuzz -r 12 -n 1-2 -j 2 -t 0 --seed 1 {hooks}"));
    assert!(output.status.success(), "{}", text(&output.stdout));
    assert!(text(&output.stdout).contains("Placing items (ms)") && text(&output.stderr).contains("12/12 runs"));
    assert_eq!(report(&folder)["stats"]["total"], 12);
}

#[test]
fn a_failure_is_shrunk_and_its_commands_reproduce_it_whatever_host_yaml_says() {
    let folder = folder();
    fs::write(folder.path().join("host.yaml"), "generator: {players: 50, race: 1}").unwrap();
    let output = run(&folder, "fuzz -r 30 -g cave -n 1-3 -t 0 --seed 1 --worlds cave");
    assert_eq!(output.status.code(), Some(1));

    let report = report(&folder);
    let [group] = &report["groups"].as_array().unwrap()[..] else { panic!("{}", text(&output.stderr)) };
    let (example, run_number) = (&group["example"], &group["runs"][0]);
    let slots = example["slots"].to_string();
    assert!(slots.starts_with("[\"Small Cave: {hard: 'true', locks: ") && slots.matches(',').count() == 1, "{slots}");
    let command = example["command"].as_str().unwrap();
    assert!(text(&output.stdout).contains(command));

    let log = fs::read_to_string(folder.path().join(format!("fuzz_output/error/cave/{run_number}/{run_number}.log")));
    let log = log.unwrap();
    for (command, message) in [(command, example["message"].as_str().unwrap()), log.split_once("\n\n").unwrap()] {
        let again = run(&folder, command.strip_prefix("tombolo ").unwrap());
        assert!(message.lines().all(|line| text(&again.stderr).contains(line.trim())), "{}", text(&again.stderr));
    }
}

#[test]
fn a_meta_file_steers_around_a_known_failure() {
    let folder = folder();
    let meta = "Small Cave: {fuzz_constraints: [{option: hard, if_value: true, then: {locks: 2}}]}";
    fs::write(folder.path().join("meta.yaml"), meta).unwrap();
    let output = run(&folder, "fuzz -r 30 -g small_cave -t 0 --seed 1 --worlds cave -m meta.yaml --skip_output");
    assert!(output.status.success(), "{}", text(&output.stdout));
    assert_eq!(report(&folder)["stats"]["success"], 30);
}

#[test]
fn bad_input_is_refused_before_anything_is_written() {
    let folder = folder();
    for (flags, status, expected) in [
        ("-g ChecksFindr", 1, "ChecksFinder"),
        ("-m missing.yaml", 1, "missing.yaml"),
        ("--with-static-worlds nowhere", 1, "nowhere"),
        ("-n 0", 1, "at least one slot"),
        ("-n 3-1", 2, "rising range"),
        ("-t soon", 2, "seconds"),
        ("--vary lonks", 2, "links"),
    ] {
        let output = run(&folder, &format!("fuzz -r 1 {flags}"));
        assert_eq!(output.status.code(), Some(status), "{flags}");
        assert!(text(&output.stderr).contains(expected), "{}", text(&output.stderr));
    }
    assert!(!folder.path().join("fuzz_output").exists());
}
