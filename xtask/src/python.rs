//! The adapter's tests, which run the program on a stand-in for Archipelago.

use std::process::Command;

use anyhow::Result;

use crate::programs::{Tombolo, in_project, succeed};

pub fn run() -> Result<()> {
    let tombolo = Tombolo::build()?;
    let mut python = Command::new(if cfg!(windows) { "python" } else { "python3" });
    python.args(["-B", "-m", "unittest"]).env("TOMBOLO", tombolo.path());
    succeed(python.current_dir(in_project("crates/apworld/python/tests")))
}
