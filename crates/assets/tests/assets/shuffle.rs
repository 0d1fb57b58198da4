use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tempfile::TempDir;
use tombolo_assets::shuffle::{Logic, Stages};
use tombolo_assets::stage::Game;

use crate::build::{TP, dzx, entries, exit, member, rarc, unyaz0, yaz0};

const LOGIC: &str = include_str!("../../../../examples/stages/logic.json");

/// Each room, and where its exits lead. The pit has only drops.
const WORLD: [(&str, &[&str]); 9] = [
    ("Town:0", &["Mill:0", "Woods:0", "Tower:0", "Shop:0"]),
    ("Mill:0", &["Town:0"]),
    ("Shop:0", &["Town:0", "Pit:0"]),
    ("Woods:0", &["Town:0", "Woods:1"]),
    ("Woods:1", &["Woods:0", "Cave:0"]),
    ("Cave:0", &["Woods:1", "Mill:0"]),
    ("Pit:0", &["Woods:0"]),
    ("Tower:0", &["Town:0"]),
    ("Tower:1", &["Credits:0"]),
];

fn file_of(room: &str) -> PathBuf {
    let (stage, number) = room.split_once(':').unwrap();
    format!("res/Stage/{stage}/R0{number}_00.arc").into()
}

/// With the game's files in `game`. Every exit has a spawn point of its own.
fn world() -> TempDir {
    let (folder, mut spawns) = (tempfile::tempdir().unwrap(), 0..);
    for (room, targets) in WORLD {
        let places = targets.iter().map(|target| target.split_once(':').unwrap());
        let exits =
            places.map(|(stage, room)| exit(TP, stage, room.parse().unwrap(), spawns.next().unwrap())).collect();
        let path = folder.path().join("game").join(file_of(room));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, yaz0(&rarc(&[("room.dzr", &dzx(&[("SCLS", exits)]))]))).unwrap();
    }
    fs::write(folder.path().join("game/res/Model.arc"), rarc(&[("a.bmd", b"model")])).unwrap();
    fs::write(folder.path().join("game/res/Other.arc"), b"another kind of archive").unwrap();
    folder
}

fn open(world: &TempDir) -> Stages {
    Stages::open(&world.path().join("game"), Game::TwilightPrincess).unwrap()
}

/// The room and spawn point of each exit, as the game would read them with the overlay in place.
fn exits(overlay: &Path, room: &str) -> Vec<(String, u8)> {
    let packed =
        fs::read(overlay.join(file_of(room))).or_else(|_| fs::read(overlay.with_file_name("game").join(file_of(room))));
    let archive = unyaz0(&packed.unwrap());
    let read =
        |exit: &[u8]| (format!("{}:{}", str::from_utf8(&exit[..8]).unwrap().trim_end_matches('\0'), exit[9]), exit[8]);
    entries(member(&archive, 0), "SCLS", 13).into_iter().map(read).collect()
}

fn spawns(overlay: &Path) -> Vec<u8> {
    WORLD.iter().flat_map(|(room, _)| exits(overlay, room)).map(|(_, spawn)| spawn).collect()
}

/// Plays every way through the written files, with no starting over, and knows only the logic's JSON.
fn can_be_finished(overlay: &Path) -> bool {
    let logic: Value = serde_json::from_str(LOGIC).unwrap();
    let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let (mut seen, mut states) = (BTreeSet::new(), vec![(text(&logic["start"]), BTreeSet::new())]);
    while let Some((room, held)) = states.pop() {
        let is_open = |thing: &Value| list(&thing["needs"]).iter().all(|need| held.contains(&text(need)));
        if logic["goal"]["at"] == *room && is_open(&logic["goal"]) {
            return true;
        } else if room == "Credits:0" || !seen.insert((room.clone(), held.clone())) {
            continue;
        }
        for item in list(&logic["items"]).iter().filter(|item| item["at"] == *room && is_open(item)) {
            states.push((room.clone(), held.iter().cloned().chain([text(&item["name"])]).collect()));
        }
        for walk in list(&logic["walks"]).iter().filter(|walk| is_open(walk)) {
            let ends = [("from", "to"), ("to", "from")].into_iter().filter(|(here, _)| walk[here] == *room);
            states.extend(ends.map(|(_, there)| (text(&walk[there]), held.clone())));
        }
        for (index, (target, _)) in exits(overlay, &room).into_iter().enumerate() {
            if list(&logic["exits"]).iter().all(|rule| rule["name"] != format!("{room}#{index}") || is_open(rule)) {
                states.push((target, held.clone()));
            }
        }
    }
    false
}

/// Players on different releases race each other, so these values must never change.
#[test]
fn a_name_gives_the_same_shuffle_for_good() {
    let (world, seed) = (world(), "Link".parse().unwrap());
    let (stages, [plain, logical]) = (open(&world), ["plain", "logical"].map(|name| world.path().join(name)));
    stages.shuffle(seed).unwrap().write(&plain, None).unwrap();
    assert_eq!(spawns(&plain), [15, 6, 5, 1, 4, 14, 12, 2, 10, 3, 9, 11, 0, 13, 7, 8]);
    stages.shuffle_with_logic(seed, &Logic::parse(LOGIC.as_bytes()).unwrap()).unwrap().write(&logical, None).unwrap();
    assert_eq!(spawns(&logical), [9, 2, 11, 10, 1, 8, 6, 0, 4, 3, 14, 5, 12, 13, 7, 15]);
}

#[test]
fn with_logic_every_shuffle_can_be_finished_and_without_it_not() {
    let (world, logic) = (world(), Logic::parse(LOGIC.as_bytes()).unwrap());
    let (stages, mut layouts, mut lucky) = (open(&world), BTreeSet::new(), 0);
    for name in 0..60 {
        let seed = format!("Player {name}").parse().unwrap();
        let [plain, logical] = ["plain", "logical"].map(|kind| world.path().join(format!("{kind}{name}")));
        stages.shuffle(seed).unwrap().write(&plain, None).unwrap();
        stages.shuffle_with_logic(seed, &logic).unwrap().write(&logical, None).unwrap();
        assert!(can_be_finished(&logical), "Player {name}");
        lucky += usize::from(can_be_finished(&plain));
        for mut spawns in [spawns(&plain), spawns(&logical)] {
            layouts.insert(spawns.clone());
            spawns.sort_unstable();
            assert!(spawns.into_iter().eq(0..16));
        }
    }
    assert!(layouts.len() > 110 && lucky < 30, "{} layouts, {lucky} lucky", layouts.len());
}

#[test]
fn kept_zones_stay_and_their_files_are_not_written() {
    let world = world();
    let mut stages = open(&world);
    ["Tower", "Town:0#0"].iter().for_each(|place| stages.keep(place).unwrap());
    assert!(stages.keep("Towr").is_err());
    let (overlay, spoiler) = (world.path().join("overlay"), world.path().join("spoiler.txt"));
    stages.shuffle("Link".parse().unwrap()).unwrap().write(&overlay, Some(&spoiler)).unwrap();
    let town = exits(&overlay, "Town:0");
    assert_eq!((town[0].1, town[2].1), (0, 2));
    assert!(!overlay.join("res/Stage/Tower").exists());
    let line = format!("Town:0#1 led to Woods:0:1, now to {}:{}\n", town[1].0, town[1].1);
    assert!(fs::read_to_string(spoiler).unwrap().contains(&line));
}

#[test]
fn the_overlay_goes_neither_among_the_input_nor_over_another() {
    let world = world();
    let stages = open(&world);
    let shuffled = stages.shuffle("Link".parse().unwrap()).unwrap();
    shuffled.write(&world.path().join("overlay"), None).unwrap();
    for (folder, words) in
        [("game", "among"), ("game/new", "among"), ("new/../game/x", "among"), ("overlay", "not empty")]
    {
        assert!(shuffled.write(&world.path().join(folder), None).unwrap_err().to_string().contains(words), "{folder}");
    }
}

#[test]
fn mistakes_in_the_logic_name_their_place() {
    let world = world();
    for (pointer, value, words) in [
        ("/start", json!("Twon:0"), "start: no file holds \"Twon:0\""),
        ("/items/1/needs/0", json!("Kye"), "items[1].needs: \"Kye\" is not among"),
        ("/exits/1/name", json!("Woods:0#7"), "exits[1].name: 0 loading zones are called"),
        ("/items/0", json!({"name": "Key", "at": "Mill:0", "needs": ["Lamp"]}), "the goal cannot be met"),
    ] {
        let mut logic: Value = serde_json::from_str(LOGIC).unwrap();
        *logic.pointer_mut(pointer).unwrap() = value;
        let logic = Logic::parse(logic.to_string().as_bytes()).unwrap();
        let error = open(&world).shuffle_with_logic("Link".parse().unwrap(), &logic).err().unwrap().to_string();
        assert!(error.contains(words), "{error}");
    }
}
