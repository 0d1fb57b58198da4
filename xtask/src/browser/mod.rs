//! Play a game through the web host in Chromium.

use std::process::Command;

use anyhow::Result;

use crate::programs::{Tombolo, in_project, npm, succeed};

pub fn run() -> Result<()> {
    let (tombolo, scripts) = (Tombolo::build()?, in_project("xtask/interop"));
    if !scripts.join("node_modules/playwright-core").exists() {
        succeed(npm().args(["ci", "--ignore-scripts", "--no-audit", "--no-fund"]).current_dir(&scripts))?;
    }
    succeed(Command::new("node").arg("browser.js").arg(tombolo.path()).current_dir(&scripts))
}
