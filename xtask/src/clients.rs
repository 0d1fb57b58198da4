//! Clients that were written elsewhere play the example multiworld to its end.

use std::process::Command;

use anyhow::Result;

use crate::programs::{Tombolo, cargo, in_project, npm, succeed};

pub fn run() -> Result<()> {
    let (tombolo, folder) = (Tombolo::build()?, tempfile::tempdir()?);
    let multiworld = tombolo.generate(&in_project("examples/players"), folder.path())?;
    crate::c_example::run(&tombolo, &multiworld)?;
    let scripts = in_project("xtask/interop");
    // Otherwise the first slot to finish would collect from the others before they have checked anything.
    let by_hand = ["--release_mode", "disabled", "--collect_mode", "disabled"];

    succeed(npm().args(["ci", "--ignore-scripts", "--no-audit", "--no-fund"]).current_dir(&scripts))?;
    // The second round begins after a crash, and finds the game finished.
    for round in ["play", "resume"] {
        let room = tombolo.serve(&multiworld, &by_hand)?;
        succeed(Command::new("node").args(["play.js", round, &room.url]).args(&room.slots).current_dir(&scripts))?;
    }

    let room = tombolo.serve(&multiworld, &[&by_hand[..], &["--disable_save"]].concat())?;
    let mut client = cargo();
    client.args(["run", "--locked", "--manifest-path"]).arg(scripts.join("rust-client/Cargo.toml"));
    succeed(client.arg("--").arg(folder.path()).arg(&room.url).args(&room.slots))
}
