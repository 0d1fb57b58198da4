//! Bots and plain lines, on generated multiworlds and the real server.

#[path = "../../../client/tests/client/network.rs"]
mod network;

use std::path::PathBuf;

use network::{PATIENCE, Relay, Server, config};
use tempfile::TempDir;
use tombolo_client::{Client, Event};
use tombolo_console::{Bot, ConsoleError, Table, plain};
use tombolo_games::Catalog;
use tombolo_generate::{Settings, generate};
use tombolo_multiworld::Multiworld;
use tombolo_options::{PlayerFiles, yaml::Source};
use tombolo_protocol::{ClientStatus, ItemId, LocationId, SlotId, SlotType};

const LINK: &str = "item_links: [{name: Shared, item_pool: [Everything], replacement_item: null}]";

/// Shuffled entrances and events, starting items, a slot that need not reach everything, and an item link.
fn players() -> [String; 6] {
    let light = |name, options| format!("{{name: {name}, game: Saltmarsh Light, Saltmarsh Light: {{{options}}}}}");
    let finder = |name| format!("{{name: {name}, game: ChecksFinder, ChecksFinder: {{{LINK}}}}}");
    [
        light("Ada", "goal: lamp"),
        light("Bram", "goal: monsters, doors: houses_and_dungeons, bosses: shuffle, keys: anywhere, skerries: true"),
        light("Cleo", "goal: pearls, accessibility: minimal, start_inventory: {Progressive Boat: 1}"),
        light("Dev", "fishing: true, shuffle_currents: true"),
        finder("Eli"),
        finder("Fay"),
    ]
}

struct Game {
    server: Server,
    multiworld: Multiworld,
    zip: PathBuf,
    _folder: TempDir,
}

fn game(settings: &Settings) -> Game {
    let (catalog, mut files) = (Catalog::bundled(), PlayerFiles::default());
    players().iter().for_each(|text| files.add(&Source::new("player.yaml", text)));
    let players = files.roll(&catalog, &settings.rolling).unwrap().players;
    let bytes = generate(&players, &catalog, settings, &()).unwrap().zip(settings, &()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let zip = folder.path().join("game.zip");
    std::fs::write(&zip, &bytes).unwrap();
    let read = || Multiworld::from_bytes(&bytes).unwrap();
    Game { server: Server::start(read()), multiworld: read(), zip, _folder: folder }
}

impl Game {
    fn type_in(&self, name: &str, has_logic: bool, input: &str) -> (String, Result<(), ConsoleError>) {
        let table = Table::join(config(self.server.address, name), has_logic.then_some(&self.zip)).unwrap();
        let mut output = Vec::new();
        let outcome = plain(table, std::io::Cursor::new(input.to_owned()), &mut output);
        (String::from_utf8(output).unwrap(), outcome)
    }

    /// What the multiworld says that a slot is due from the checked locations, sorted.
    fn due(&self, receiver: SlotId) -> Vec<(SlotId, LocationId, ItemId)> {
        let slots = || self.multiworld.numbered_slots();
        let is_for =
            |id| id == receiver || slots().any(|(it, slot)| it == id && slot.info.group_members.contains(&receiver));
        let mut due = Vec::new();
        for (finder, slot) in slots() {
            let checked: Vec<_> = self.server.look(move |room| room.slot(finder).unwrap().checked().collect());
            let found = slot.locations.iter().filter(|it| is_for(it.receiver) && checked.contains(&it.location));
            due.extend(found.map(|it| (finder, it.location, it.item)));
            let start = slot.start_inventory.iter().filter(|_| finder == receiver);
            due.extend(start.map(|&item| (SlotId(0), LocationId(-2), item)));
        }
        due.sort();
        due
    }
}

#[test]
fn bots_finish_a_mixed_multiworld_through_cut_connections_with_every_item_delivered_once() {
    for seed in 1..=3 {
        let game = game(&Settings::new(seed));
        let players = game.multiworld.numbered_slots().filter(|(_, slot)| slot.info.kind == SlotType::Player);
        let bots = players.map(|(id, slot)| {
            let relay = Relay::failing(game.server.address, seed as u64 * 100 + u64::from(id.0), 1500..12_000);
            let (config, zip, (sender, receiver)) =
                (config(relay.address, &slot.info.name), game.zip.clone(), std::sync::mpsc::channel());
            std::thread::spawn(move || {
                let mut table =
                    std::iter::repeat_with(|| Table::join(config.clone(), Some(&zip))).flatten().next().unwrap();
                let mut events = Vec::new();
                Bot::default().play(&mut table, std::io::sink(), |event| events.push(event.clone())).unwrap();
                sender.send((table, events)).unwrap();
            });
            (id, relay, receiver)
        });
        let bots: Vec<_> = bots.collect();
        let finished: Vec<_> =
            bots.iter().map(|(.., end)| end.recv_timeout(PATIENCE).expect("a bot is stuck")).collect();

        assert!(bots.iter().map(|(_, relay, _)| relay.connections()).sum::<usize>() > 3 * bots.len());
        for (&(slot, ..), (table, mut events)) in bots.iter().zip(finished) {
            table.client().confirm().wait().unwrap();
            events.extend(std::iter::from_fn(|| table.client().poll()));
            let given = events.into_iter().filter_map(|event| match event {
                Event::Item { index, item } => Some((index, (item.finder, item.location, item.id))),
                _ => None,
            });
            let (indices, mut given): (Vec<_>, Vec<_>) = given.unzip();
            given.sort();
            assert_eq!((indices, &given), ((0..given.len()).collect(), &game.due(slot)), "seed {seed}, slot {slot}");
            let end = game.server.look(move |room| room.slot(slot).map(|it| (it.status(), it.missing().count())));
            assert!(matches!(end, Some((ClientStatus::Goal, missing)) if missing == 0 || slot == SlotId(3)), "{end:?}");
        }
    }
}

#[test]
fn each_line_sees_the_effect_of_the_one_before() {
    let game = game(&Settings::new(1));
    let (output, outcome) = game.type_in("Eli", true, "/why tile 6\r\n/check Tile 1\n/checked\n/check tile 1\n/goal");
    outcome.unwrap();
    for expected in
        ["playing ChecksFinder", "Tile 6 (in Board): needs ", "Checked locations: 1\n  Tile 1\n", "checked already"]
    {
        assert!(output.contains(expected), "{expected:?} is not in:\n{output}");
    }
    assert_eq!(game.server.look(|room| room.slot(SlotId(5)).unwrap().status()), ClientStatus::Goal);
}

#[test]
fn a_line_that_fails_is_counted_and_the_rest_are_carried_out() {
    let game = game(&Settings::new(1));
    let (output, outcome) =
        game.type_in("Eli", false, "/check Tlie 2\n/logic\n/nonsense\n/goal now\n\x1b[2J\n/check Tile 3\n");
    assert!(matches!(outcome, Err(ConsoleError::FailedLines(5))), "{outcome:?}");
    assert!(output.contains("Did you mean \"Tile 2\"") && output.contains("No logic file is loaded"), "{output}");
    assert_eq!(game.server.look(|room| room.counters().locations_checked), 1);
}

#[test]
fn another_players_text_cannot_steer_the_terminal() {
    let game = game(&Settings::new(1));
    let mut table = Table::join(config(game.server.address, "Eli"), None).unwrap();
    table.client().set_death_link(true);
    table.client().confirm().wait().unwrap();
    let other = Client::start(config(game.server.address, "Fay")).unwrap();
    other.confirm().wait().unwrap();
    other.send_death(Some("\x1b]0;title\x07\u{9b}2J\nforged")).wait().unwrap();
    assert!(matches!(Bot::default().play(&mut table, std::io::sink(), |_| {}), Err(ConsoleError::NoLogic)));

    let mut output = Vec::new();
    plain(table, std::io::empty(), &mut output).unwrap();
    assert!(String::from_utf8(output).unwrap().contains("DeathLink: �]0;title��2J�forged\n"));
}
