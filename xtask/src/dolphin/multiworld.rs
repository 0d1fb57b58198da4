//! The console tutorial, with the emulator and the bridge each restarted on the way.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::{Bench, Dolphin};
use crate::programs::{Tombolo, in_project, succeed};

/// What Ada's world holds and what she starts with, as a count of nothing, keys, lamps, swords and coins.
const EVERYTHING: [u8; 5] = [0, 3, 1, 1, 6];
/// Where the game saves on its memory card.
const SAVE_PAGE: usize = 0xa000;

/// `Save` of the test game.
#[derive(Debug)]
struct Save {
    chests: u8,
    has_won: bool,
    inventory: [u8; 5],
    received: u32,
}

impl Save {
    fn parse(bytes: &[u8]) -> Result<Self> {
        ensure!(bytes.starts_with(b"SAVE"), "there is no save");
        let received = u32::from_be_bytes(bytes[16..20].try_into()?);
        Ok(Self { chests: bytes[4], has_won: bytes[5] == 1, inventory: bytes[8..13].try_into()?, received })
    }
}

pub fn play(bench: &Bench) -> Result<()> {
    let tombolo = Tombolo::build()?;
    let mut generate = Command::new(tombolo.path());
    generate.current_dir(in_project("examples/console")).args("generate players --worlds world --seed 1".split(' '));
    succeed(generate.arg("--outputpath").arg(bench.path("output")))?;
    let multiworld = fs::read_dir(bench.path("output"))?.next().context("generate wrote nothing")??.path();
    let room = tombolo.serve(&multiworld, &[])?;
    bench.run("inject GAME examples/console/multiworld.ini -o multiworld.iso")?;

    let bridge_line = format!("bridge examples/console/map.yaml {} --name Ada --dolphin-user dolphin", room.url);
    let bridge = bench.start(&mut bench.command(&bridge_line), "bridge.txt")?;
    let save = |dolphin: &Dolphin| Save::parse(&dolphin.read(bench.game.symbol("save")?, 32)?);
    let reach = |dolphin: &Dolphin, what, is_so: &dyn Fn(Save) -> bool| {
        let reached = dolphin.wait_until(what, |dolphin| save(dolphin).map(is_so));
        reached.with_context(|| format!("the save is {:?}, and the bridge said:\n{}", save(dolphin), bridge.said()))
    };

    // The key that she starts with comes from the room. Then she is stuck, until the bot finds her lamp.
    let dolphin = bench.boot("multiworld.iso")?;
    reach(&dolphin, "the gallery's chests", &|save| save.chests == 0x0f)?;
    dolphin.wait_frames(2)?;
    // With the hero held still, the game does not save what comes next.
    let rest = dolphin.read_u32(bench.game.symbol("game_hero")?)? + 4;
    dolphin.wait_until("the hero to rest", |dolphin| {
        dolphin.write_u32(rest, u32::MAX)?;
        dolphin.wait_frames(1)?;
        Ok(dolphin.read_u32(rest)? > 1000)
    })?;
    let mut bot = Command::new(tombolo.path());
    bot.args(["connect", &room.url, "--name", "Bot", "--bot", "--logic"]).arg(&multiworld);
    let bot = bench.start(&mut bot, "bot.txt")?;
    reach(&dolphin, "the lamp", &|save| save.inventory[2] == 1)?;
    dolphin.close()?;

    let saved = Save::parse(&fs::read(bench.path("dolphin/GC/MemoryCardA.USA.raw"))?[SAVE_PAGE..])?;
    ensure!(saved.received > 0 && saved.inventory[2] == 0, "the card should have the key and not the lamp: {saved:?}");

    let dolphin = bench.boot("multiworld.iso")?;
    ensure!(save(&dolphin)?.chests & 0x0f == 0x0f, "the game did not load its save");
    let total: u32 = EVERYTHING.map(u32::from).iter().sum();
    reach(&dolphin, "the end", &|save| save.has_won && save.received >= total)?;
    bot.succeed()?;
    bridge.wait_to_say("their goal", 2)?;
    drop(bridge);

    // A new bridge finds the same save, and has nothing to give.
    bench.start(&mut bench.command(&format!("{bridge_line} --until-goal")), "second.txt")?.succeed()?;
    dolphin.wait_frames(5)?;
    let last = save(&dolphin)?;
    ensure!((last.inventory, last.received) == (EVERYTHING, total), "items were lost or doubled: {last:?}");
    bench.expect(&dolphin, &[("game_register_faults", 0)])
}
