//! `generate` and `host`, run as a host would.

mod patches;

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;
use tombolo_multiworld::Multiworld;

/// A folder with `Players/` in it.
fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("Players")).unwrap();
    add_player(&folder, "Ada");
    add_player(&folder, "Bo");
    folder
}

fn add_player(folder: &TempDir, name: &str) {
    let text = format!("name: {name}\ngame: ChecksFinder\nChecksFinder: {{}}\n");
    std::fs::write(folder.path().join(format!("Players/{name}.yaml")), text).unwrap();
}

fn tombolo(folder: &Path, words: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tombolo"));
    command.args(words.split(' ')).current_dir(folder);
    command
}

fn run(folder: &TempDir, words: &str) -> Output {
    tombolo(folder.path(), words).output().unwrap()
}

/// The files that it says it wrote.
fn generate(folder: &TempDir, flags: &str) -> Vec<PathBuf> {
    let output = run(folder, &format!("generate {flags}"));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().lines().map(|line| folder.path().join(line)).collect()
}

/// Opens the room and closes it again. Returns the seed's line and the messages.
fn host(folder: &TempDir, flags: &str) -> (String, String) {
    let mut command = tombolo(folder.path(), &format!("host Players --host 127.0.0.1 --port 0{flags}"));
    let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let seed = BufReader::new(server.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
    server.stdin.as_mut().unwrap().write_all(b"/exit\n").unwrap();
    (seed, String::from_utf8(server.wait_with_output().unwrap().stderr).unwrap())
}

#[test]
fn the_examples_generate_the_same_bytes_with_one_thread_or_two() {
    let folder = folder();
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/players");
    let bytes = |threads: &str| {
        let mut command = tombolo(folder.path(), &format!("generate --seed 1 --threads {threads} --player_files_path"));
        let path = String::from_utf8(command.arg(&examples).output().unwrap().stdout).unwrap();
        std::fs::read(folder.path().join(path.trim())).unwrap()
    };
    assert!(bytes("1") == bytes("2"));
}

#[test]
fn flags_choose_what_is_written() {
    let folder = folder();
    assert_eq!(generate(&folder, "--skip_output"), [] as [PathBuf; 0]);
    assert!(!folder.path().join("output").exists());
    let endings =
        |flags| generate(&folder, flags).iter().map(|path| path.extension().unwrap().to_owned()).collect::<Vec<_>>();
    assert_eq!(endings("--spoiler_only --spoiler-json"), ["txt", "json"]);
    assert_eq!(endings("--csv_output"), ["zip", "csv"]);
    assert_eq!(run(&folder, "generate --skip_output --spoiler_only").status.code(), Some(2));
}

#[test]
fn the_players_folder_needs_no_flag_and_a_file_in_its_place_is_explained() {
    let folder = folder();
    std::fs::rename(folder.path().join("Players"), folder.path().join("Friday")).unwrap();
    assert_eq!(generate(&folder, "Friday").len(), 1);
    let messages = |words| String::from_utf8(run(&folder, words).stderr).unwrap();
    assert!(messages("generate Friday/Ada.yaml").contains("name the folder that holds the player files"));
    assert!(messages("generate").contains("one YAML file for each player"));
}

#[test]
fn completions_name_the_commands_and_their_flags() {
    let script = String::from_utf8(run(&folder(), "completions bash").stdout).unwrap();
    assert!(script.contains("export-save") && script.contains("--hint-cost"));
}

#[test]
fn host_yaml_gives_the_defaults_and_flags_win() {
    let folder = folder();
    let settings =
        "general_options: {output_path: out}\ngenerator: {players: 4, race: 1}\nserver_options: {hint_cost: 3}";
    std::fs::write(folder.path().join("host.yaml"), settings).unwrap();
    std::fs::write(folder.path().join("Players/weights.yaml"), "game: ChecksFinder\nChecksFinder: {}").unwrap();
    let zip = generate(&folder, "--multi 3").remove(0);
    assert!(zip.starts_with(folder.path().join("out")));
    let multiworld = Multiworld::open(&zip).unwrap();
    assert_eq!(
        (multiworld.slots.len(), multiworld.race_mode, &multiworld.server_options["hint_cost"]),
        (3, true, &3.into())
    );
}

#[test]
fn a_broken_player_file_stops_it_and_writes_nothing() {
    let folder = folder();
    std::fs::write(folder.path().join("Players/Cy.yaml"), "name: Cy\ngame: CheckFinder\n").unwrap();
    let output = run(&folder, "generate --seed 1");
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("ChecksFinder"));
    assert!(!folder.path().join("output").exists());
}

#[test]
fn host_resumes_its_room_until_asked_for_a_new_one() {
    let folder = folder();
    let (first, _) = host(&folder, "");
    add_player(&folder, "Cy");
    let (again, messages) = host(&folder, "");
    assert_eq!(again, first);
    assert!(messages.contains("Resuming") && messages.contains("have changed"), "{messages}");
    let (new, _) = host(&folder, " --new");
    assert!(new != first && host(&folder, "").0 == new);
}

#[test]
fn a_multiworld_that_is_being_played_is_not_replaced() {
    let folder = folder();
    host(&folder, " --seed 5");
    add_player(&folder, "Cy");
    let output = run(&folder, "generate --seed 5");
    assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains("is being played"));
}
