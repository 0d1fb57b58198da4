//! The injected examples, beside the unchanged game.

use anyhow::Result;

use super::{Bench, example, expect, output};
use crate::dolphin::Dolphin;

const STANDING: u32 = 0;
const ON_PLATFORM: u32 = 1;
pub const GULL: u32 = 1;
pub const CRAB: u32 = 2;

pub fn check(bench: &Bench) -> Result<()> {
    let control = bench.boot(&bench.game.iso)?;
    control.wait_frames(40)?;
    expect("unchanged, the computer's action, x and jumps", computer(bench, &control)?, [ON_PLATFORM, 0, 0])?;
    expect("unchanged, the actors' kinds and x", actors(bench, &control)?, vec![(GULL, 0)])?;
    expect("unchanged, can_swim", bench.words(&control, "game_swimming")?, [0])?;
    expect("unchanged, the damage", bench.words(&control, "game_damage")?, [17])?;
    drop(control);

    output(bench.tombolo_mod("inject -o respawn.iso").arg(&bench.game.iso).arg(example("respawn/respawn.ini")))?;
    let dolphin = bench.boot("respawn.iso")?;
    dolphin.wait_frames(40)?;
    // Ten frames with the stick at 64, which moves a fighter by 2.
    expect("respawn.ini, the computer's action, x and jumps", computer(bench, &dolphin)?, [STANDING, 20, 1])?;
    expect("respawn.ini, frames with a changed register", bench.words(&dolphin, "game_register_faults")?, [0])?;
    drop(dolphin);

    output(bench.tombolo_mod("inject -o spawn.iso").arg(&bench.game.iso).arg(example("spawn/spawn.ini")))?;
    let dolphin = bench.boot("spawn.iso")?;
    expect("spawn.ini, the actors' kinds and x", actors(bench, &dolphin)?, vec![(CRAB, 70), (GULL, 0)])?;
    expect("spawn.ini, can_swim", bench.words(&dolphin, "game_swimming")?, [1])
}

fn computer(bench: &Bench, dolphin: &Dolphin) -> Result<[u32; 3]> {
    let [.., action, _, x, _, _, jumps, _, _] = bench.words::<16>(dolphin, "fighters")?;
    Ok([action, x, jumps])
}

pub fn actors(bench: &Bench, dolphin: &Dolphin) -> Result<Vec<(u32, u32)>> {
    let [count] = bench.words(dolphin, "game_actor_count")?;
    Ok(bench.words::<64>(dolphin, "actors")?.chunks(4).take(count as usize).map(|it| (it[0], it[1])).collect())
}
