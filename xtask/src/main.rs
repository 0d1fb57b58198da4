//! Project tasks that need outside programs: `cargo xtask TASK`.

mod assets;
mod browser;
mod c_example;
mod clients;
mod cluster;
mod compat;
mod dolphin;
mod dotnet;
mod hooks;
mod patches;
mod programs;
mod python;

use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Context, Result};

/// A task's name, what it does, and its code.
type Task = (&'static str, &'static str, fn() -> Result<()>);

const TASKS: &[Task] = &[
    ("interop", "run all the checks below; .ci/run installs what they need", interop),
    ("compat", "generate every game of a real Archipelago: --archipelago DIR [--python EXE]", compat::run),
    ("test-game", "build the test game and a Dolphin folder for it in target/test-game", dolphin::prepare),
];

const CHECKS: &[Task] = &[
    ("clients", "have other people's clients play our multiworlds", clients::run),
    ("python", "test Python worlds on a stand-in for Archipelago", python::run),
    ("browser", "play a game through the web host in Chromium", browser::run),
    ("cluster", "run three web hosts on PostgreSQL, and kill and pause the owner of a room", cluster::run),
    ("patches", "exchange patches with xdelta3, bsdiff and an IPS, UPS and BPS tool", patches::run),
    ("dolphin", "boot the test game in Dolphin: overlays, live mods and the bridge", dolphin::run),
    ("hooks", "boot the test game in Dolphin with injected code and modules", hooks::run),
    ("assets", "have independent readers check the assets that we write", assets::run),
    ("dotnet", "install a mod in a program under Mono", dotnet::run),
];

fn main() -> ExitCode {
    let asked = std::env::args().nth(1);
    let Some((name, _, run)) = TASKS.iter().chain(CHECKS).find(|(name, ..)| asked.as_deref() == Some(name)) else {
        eprintln!("Usage: cargo xtask TASK");
        for group in [TASKS, CHECKS] {
            eprintln!();
            group.iter().for_each(|(name, about, _)| eprintln!("  {name:<10} {about}"));
        }
        return ExitCode::from(2);
    };
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{name} failed: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn interop() -> Result<()> {
    CHECKS.iter().try_for_each(|&(name, _, run)| {
        let began = Instant::now();
        run().context(name)?;
        eprintln!("== {name} passed in {:.0?}", began.elapsed());
        Ok(())
    })
}
