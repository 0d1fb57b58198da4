//! `tombolo-mod live` on a running emulator. The test game never flushes its instruction cache.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::emulator::{interrupt, wait};
use super::{Background, Bench, Dolphin, TestGame};

const RUN: &str = "live run examples/test-game/live.yaml";
/// The first instruction that live.yaml puts in `compute_damage`: `lis r3, 0x8000`.
const LIS: u32 = 0x3c60_8000;

/// The game waits at its entry point until someone calls the stub.
fn start_with_stub(bench: &Bench, disc: &Path) -> Result<Dolphin> {
    let stub = format!("Dolphin.General.GDBSocket={}", bench.path("gdb").display());
    Dolphin::start(disc, &bench.path("dolphin"), &[&stub])
}

fn coins(bench: &Bench, dolphin: &Dolphin) -> Result<u32> {
    Ok(dolphin.read_u32(bench.game.symbol("save")? + 0xc)? >> 24)
}

fn type_in(mods: &mut Background, line: &str) -> Result<()> {
    let answers = mods.said().matches("ok\n").count();
    writeln!(mods.process.stdin.as_mut().context("no input")?, "{line}")?;
    mods.wait_to_say("ok\n", answers + 1)
}

pub fn peek_and_poke(bench: &Bench) -> Result<()> {
    let dolphin = bench.boot(&bench.game.iso)?;
    let only_ours = format!("--pid {}", dolphin.process_id());
    ensure!(bench.run(&format!("live info {only_ours}"))? == "GT0E00-0\n", "the game is not recognised");
    let damage = bench.run(&format!("live peek damage --addresses examples/test-game/live.yaml {only_ours}"))?;
    ensure!(damage == "80100004  00000011\n", "peek said {damage:?}");
    bench.run(&format!("live poke [80100040]+10 c0ffee00 {only_ours}"))?;
    let hero = dolphin.read_u32(bench.game.symbol("game_hero")?)?;
    ensure!(dolphin.read_u32(hero + 0x10)? == 0xc0ff_ee00, "poke did not follow the pointer");
    ensure!(bench.run(&format!("live peek 90000000 {only_ours}")).is_err(), "a GameCube has no second memory");
    drop(dolphin);

    // Dolphin itself, through its stub, must find in MEM2 what was written to the shared file.
    super::discs::make_wii_disc(bench, &bench.path("wii.iso"))?;
    let _dolphin = start_with_stub(bench, &bench.path("wii.iso"))?;
    wait("the stub", || Ok(bench.path("gdb").exists()))?;
    bench.run("live poke 91234560 0123456789 --dolphin-user dolphin")?;
    let read = bench.run("live peek 91234560 5 --gdb gdb")?;
    ensure!(read == "91234560  01234567 89\n", "peek said {read:?}");
    Ok(())
}

/// Records the limit that makes the stub necessary. If this fails, Dolphin has learnt to notice such writes.
pub fn stale_code(bench: &Bench) -> Result<()> {
    let dolphin = bench.boot(&bench.game.iso)?;
    let function = bench.game.symbol("compute_damage")?;
    let original = dolphin.read_u32(function)?;
    let refusal = bench.run(&format!("{RUN} --dolphin-user dolphin")).err().context("the code change was accepted")?;
    ensure!(refusal.to_string().contains("--gdb") && dolphin.read_u32(function)? == original, "{refusal}");

    let mods = bench.start(&mut bench.command(&format!("{RUN} --dolphin-user dolphin --allow-stale-code")), "log")?;
    mods.wait_to_say("Running", 1)?;
    ensure!(dolphin.read_u32(function)? == LIS, "the code was not written");
    dolphin.wait_frames(30)?;
    bench.expect(&dolphin, &[("game_damage", 17)])
}

pub fn through_the_stub(bench: &Bench) -> Result<()> {
    let dolphin = start_with_stub(bench, &bench.game.iso)?;
    let mut mods = bench.start(&mut bench.command(&format!("{RUN} --gdb gdb")), "log")?;
    dolphin.wait_until_running()?;
    dolphin.wait_until("the mod", |dolphin| Ok(dolphin.read_u32(bench.game.symbol("game_damage")?)? == 50))?;

    for (line, damage, swimming) in [
        ("idle enabled", 50, 1),
        ("power = 60", 60, 1),
        ("hero/damage off", 17, 1),
        ("hero/damage on", 60, 1),
        ("hero code-disabled", 17, 0),
    ] {
        type_in(&mut mods, line)?;
        bench.expect(&dolphin, &[("game_damage", damage), ("game_swimming", swimming)]).context(line)?;
    }
    // The mod holds the coins while only its code is disabled, and then no more.
    let spend = || dolphin.write_u32(bench.game.symbol("save")? + 0xc, 0);
    spend()?;
    dolphin.wait_until("the coins", |dolphin| Ok(coins(bench, dolphin)? == 99))?;
    type_in(&mut mods, "hero disabled")?;
    spend()?;
    dolphin.wait_frames(10)?;
    ensure!(coins(bench, &dolphin)? == 0, "a disabled mod has stepped");

    type_in(&mut mods, "hero enabled")?;
    bench.expect(&dolphin, &[("game_damage", 60), ("game_swimming", 1)])?;
    interrupt(&mods.process)?;
    mods.succeed()?;
    bench.expect(&dolphin, &[("game_damage", 17), ("game_swimming", 0)]).context("after Ctrl-C")
}

/// Data goes through shared memory here, and only code through the stub.
pub fn other_region(bench: &Bench) -> Result<()> {
    let pal = TestGame::build_pal(bench.program, &bench.path("pal"))?;
    let mods = bench.start(&mut bench.command(&format!("{RUN} --gdb gdb --dolphin-user dolphin")), "log")?;
    for (game, id) in [(&pal, "GT0P00-0"), (bench.game, "GT0E00-0")] {
        let dolphin = start_with_stub(bench, &game.iso)?;
        mods.wait_to_say(id, 1)?;
        dolphin.wait_until("the mod", |dolphin| Ok(dolphin.read_u32(game.symbol("game_damage")?)? == 50))?;
        ensure!(dolphin.read_u32(game.symbol("compute_damage")?)? == LIS, "the code is in the wrong place");
    }
    interrupt(&mods.process)?;
    mods.succeed()
}
