//! The template and the example modules, on both discs of the test game.

use anyhow::Result;

use super::demonstrations::{CRAB, GULL, actors};
use super::{Bench, example, expect, output, source};
use crate::dolphin::TestGame;
use crate::programs::in_project;

const ARENA_TOP: u32 = 0x8000_0034;

pub fn check(bench: &Bench) -> Result<()> {
    output(&mut bench.tombolo_mod("module new double"))?;
    output(&mut bench.tombolo_mod("module build double -o double.mod -- -Wextra -Werror"))?;
    let sources = ["bonus", "swimmer", "crabs"].map(|name| (name, example(&format!("modules/{name}.c"))));
    for (name, file) in sources.into_iter().chain([("early", source("early.c"))]) {
        let mut build = bench.tombolo_mod(&format!("module build -o {name}.mod"));
        output(build.arg(file).args(["--", "-Wextra", "-Werror", "-I"]).arg(in_project("examples/test-game")))?;
    }
    let link = |game: &TestGame, modules: &str| {
        let mut link = bench.tombolo_mod("module link -o modules.iso --map modules.map -s double/symbols.xml -s");
        output(link.arg(example("modules/symbols.xml")).arg(&game.iso).args(modules.split(' ')))?;
        let dolphin = bench.boot("modules.iso")?;
        dolphin.wait_frames(6).map(|()| dolphin)
    };

    // The game clears its whole arena at the start, so modules that lay in it would not run.
    let dolphin = link(&bench.game, "double.mod bonus.mod swimmer.mod crabs.mod early.mod")?;
    expect("modules, the damage as 2 * (17 + 100)", bench.words(&dolphin, "game_damage")?, [234])?;
    expect("modules, can_swim", bench.words(&dolphin, "game_swimming")?, [1])?;
    expect("modules, the actors' kinds and x", actors(bench, &dolphin)?, vec![(GULL, 0), (CRAB, 25)])?;
    let result = dolphin.read_u32(bench.mapped("modules.map", "before_the_game")?)?;
    expect("modules, computed in a replaced _start", result, 3_000_000)?;
    let lowest = bench.mapped("modules.map", "double_damage")?;
    expect("modules, above the arena", (0x8170_0000..=lowest).contains(&dolphin.read_u32(ARENA_TOP)?), true)?;
    expect("modules, a file read through the table above them", bench.words::<1>(&dolphin, "game_tide")? != [0], true)?;
    drop(dolphin);

    let european = TestGame::build_pal(&bench.program, &bench.folder.join("european"))?;
    let dolphin = link(&european, "bonus.mod double.mod crabs.mod")?;
    expect("modules on GT0P, the damage as 2 * 17 + 100", bench.words(&dolphin, "game_damage")?, [134])?;
    expect("modules on GT0P, without the one for GT0E", actors(bench, &dolphin)?, vec![(GULL, 0)])
}
