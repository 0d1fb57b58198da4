//! `tombolo check` and `tombolo template`, run as a player would.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

struct Outcome {
    status: Option<i32>,
    out: String,
    err: String,
}

fn tombolo(folder: &Path, words: &str) -> Outcome {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tombolo"));
    let output = command.current_dir(folder).args(words.split(' ')).env("NO_COLOR", "1").output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
}

fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, section) in files {
        fs::write(folder.path().join(name), format!("game: ChecksFinder\nChecksFinder:\n  {section}\n")).unwrap();
    }
    folder
}

#[test]
fn a_template_in_either_style_checks_clean_and_rolls_to_the_defaults() {
    let folder = folder_with(&[("bare.yaml", "")]);
    let options = |file| {
        let rolled = tombolo(folder.path(), &format!("check {file} --roll --json"));
        serde_json::from_str::<Value>(&rolled.out).unwrap()[0]["options"].clone()
    };
    for words in ["template ChecksFinder", "template ChecksFinder --plain"] {
        fs::write(folder.path().join("new.yaml"), tombolo(folder.path(), words).out).unwrap();
        assert_eq!(tombolo(folder.path(), "check new.yaml").out, "1 slot: no problems\n");
        assert_eq!(options("new.yaml"), options("bare.yaml"));
    }
}

#[test]
fn a_template_never_overwrites_a_file() {
    let folder = folder_with(&[("mine.yaml", "# precious")]);
    assert_eq!(tombolo(folder.path(), "template ChecksFinder -o mine.yaml").status, Some(1));
    assert!(fs::read_to_string(folder.path().join("mine.yaml")).unwrap().contains("precious"));
    assert_eq!(tombolo(folder.path(), "template ChecksFinder -o new.yaml").status, Some(0));
    assert_eq!(tombolo(folder.path(), "check new.yaml").status, Some(0));
}

#[test]
fn a_misspelt_game_gets_a_suggestion() {
    let outcome = tombolo(folder_with(&[]).path(), "template checksfindr");
    assert!(outcome.status == Some(1) && outcome.err.contains("ChecksFinder"), "{}", outcome.err);
}

#[test]
fn a_seeded_roll_is_repeatable_json() {
    let folder = folder_with(&[("Ada.yaml", "progression_balancing: random\n  accessibility: none")]);
    let roll = || tombolo(folder.path(), "check . --roll --json --seed 99999999999999999999").out;
    let slots: Value = serde_json::from_str(&roll()).unwrap();
    assert_eq!(roll(), roll());
    assert_eq!((&slots[0]["name"], &slots[0]["game"]), (&json!("Ada"), &json!("ChecksFinder")));
    assert_eq!(slots[0]["options"]["accessibility"], "minimal");
}

#[test]
fn the_errors_of_all_files_are_shown_with_their_lines() {
    let folder = folder_with(&[("a.yaml", "accessibility: ful"), ("b.yaml", "local_items: [Map Widht]")]);
    let outcome = tombolo(folder.path(), "check a.yaml b.yaml c.yaml");
    assert_eq!((outcome.status, outcome.out.as_str()), (Some(1), ""));
    for words in ["a.yaml:3", "accessibility: ful", "`full`", "b.yaml:3", "`Map Width`", "c.yaml", "3 errors"] {
        assert!(outcome.err.contains(words), "{words} is not in {}", outcome.err);
    }
}

#[test]
fn warnings_do_not_fail_the_check() {
    let outcome = tombolo(folder_with(&[("a.yaml", "acessibility: full")]).path(), "check a.yaml");
    assert_eq!((outcome.status, outcome.out.as_str()), (Some(0), "1 slot: no errors, 1 warning\n"));
}

#[test]
fn a_problem_on_an_enormous_line_is_shown_briefly() {
    let folder = folder_with(&[("a.yaml", &format!("accessibility: {}{}", " ".repeat(70_000), "x".repeat(70_000)))]);
    let outcome = tombolo(folder.path(), "check a.yaml");
    assert!(outcome.status == Some(1) && outcome.err.len() < 1000, "{:.1000}", outcome.err);
}
