//! `connect`, run as a player runs it.

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

/// A room for Ada Lee and Chen, whose password is `p@ss`.
struct Room {
    folder: TempDir,
    zip: String,
    address: String,
    server: Child,
}

fn tombolo(folder: &TempDir) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tombolo"));
    command.current_dir(folder.path()).env("HOME", folder.path()).env("XDG_CACHE_HOME", folder.path());
    command
}

impl Room {
    fn open(flags: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let players = ["Ada Lee", "Chen"].map(|name| format!("name: {name}\ngame: ChecksFinder\nChecksFinder: {{}}\n"));
        std::fs::create_dir(folder.path().join("players")).unwrap();
        std::fs::write(folder.path().join("players/all.yaml"), players.join("---\n")).unwrap();
        let generate = ["generate", "--seed", "1", "--player-files-path", "players", "--outputpath", "out"];
        assert!(tombolo(&folder).args(generate).args(flags).output().unwrap().status.success());
        let zip: PathBuf = std::fs::read_dir(folder.path().join("out")).unwrap().next().unwrap().unwrap().path();

        let mut serve = tombolo(&folder);
        serve.arg("serve").arg(&zip).args([
            "--host",
            "127.0.0.1",
            "--port",
            "0",
            "--password",
            "p@ss",
            "--disable-save",
        ]);
        let mut server = serve.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let address = BufReader::new(server.stdout.as_mut().unwrap())
            .lines()
            .find_map(|line| Some(line.unwrap().split(' ').find(|word| word.starts_with("127.0.0.1:"))?.to_owned()));
        Self { folder, zip: zip.to_str().unwrap().into(), address: address.unwrap(), server }
    }

    fn start(&self, login: &str, flags: &[&str]) -> Child {
        let mut command = tombolo(&self.folder);
        command.args(["connect", &format!("archipelago://{login}@{}?room=x", self.address)]).args(flags);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }
}

/// The exit status, and the output with the messages after it.
fn finish(mut client: Child, input: &str) -> (i32, String) {
    _ = client.stdin.take().unwrap().write_all(input.as_bytes());
    let output = client.wait_with_output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

impl Drop for Room {
    fn drop(&mut self) {
        _ = (self.server.kill(), self.server.wait());
    }
}

#[track_caller]
fn assert_ends(ending: (i32, String), status: i32, words: &str) {
    assert!(ending.0 == status && ending.1.contains(words), "{}: {}", ending.0, ending.1);
}

#[test]
fn plain_lines_are_confirmed_before_the_exit() {
    let room = Room::open(&[]);
    assert_ends(finish(room.start("Ada%20Lee:p%40ss", &["--plain"]), "/check Tile 1\n"), 0, "(Tile 1)");
    let by_flags = room.start("", &["--name", "Ada Lee", "--password", "p@ss", "--logic", &room.zip]);
    assert_ends(finish(by_flags, "/logic\n"), 0, "of 24 unchecked locations are in logic");
}

#[test]
fn two_bots_finish_the_game() {
    let room = Room::open(&[]);
    let bots = ["Ada%20Lee:p%40ss", "Chen:p%40ss"].map(|login| room.start(login, &["--bot", "--logic", &room.zip]));
    bots.into_iter().for_each(|bot| assert_ends(finish(bot, ""), 0, "Finished, with 25 locations checked"));
}

#[test]
fn what_keeps_a_player_out_is_named() {
    let room = Room::open(&["--race"]);
    assert_ends(finish(room.start("Chen:None", &[]), ""), 1, "the password is wrong or missing");
    assert_ends(finish(room.start("Nobody:p%40ss", &[]), ""), 1, "no slot has this name");
    assert_ends(finish(room.start("", &[]), ""), 2, "--name");
    assert_ends(finish(room.start("Chen:p%40ss", &["--bot"]), ""), 2, "--logic");
    assert_ends(finish(room.start("Chen:p%40ss", &["--logic", &room.zip]), ""), 1, "no logic file for slot 2");
}
