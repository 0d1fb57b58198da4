//! Boot the test game in Dolphin: overlays, live mods and the bridge.
#![allow(dead_code)]

mod emulator;
mod game;

use anyhow::{Result, ensure};

pub use emulator::Dolphin;
pub use game::TestGame;

use crate::programs::{build, in_project};

/// Builds the game, and a user folder for Dolphin with a new memory card, for whoever wants to try things by hand.
pub fn prepare() -> Result<()> {
    let folder = in_project("target/test-game");
    if folder.exists() {
        std::fs::remove_dir_all(&folder)?;
    }
    let game = TestGame::build(&build("tombolo-mod")?, &folder)?;
    emulator::prepare_user_folder(&folder.join("dolphin"))?;
    println!("{}", game.iso.display());
    Ok(())
}

pub fn run() -> Result<()> {
    prepare()?;
    let folder = in_project("target/test-game");
    let game = TestGame::build(&build("tombolo-mod")?, &folder)?;
    let dolphin = Dolphin::boot(&game.iso, &folder.join("dolphin"))?;
    dolphin.wait_frames(240)?;
    println!("{:x?} {:x?}", dolphin.read(game.symbol("game")?, 0x44)?, dolphin.read(game.symbol("save")?, 32)?);
    ensure!(dolphin.read_u32(game.symbol("game_damage")?)? == 17, "the game does not run as written");
    dolphin.close()
}
