//! The C example is built against the header and plays a slot, twice with one save file.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::programs::{Tombolo, build_targets, in_project, succeed};

pub fn run(tombolo: &Tombolo, multiworld: &Path) -> Result<()> {
    build_targets(&["--lib"])?;
    let folder = tempfile::tempdir()?;
    let (program, save) = (folder.path().join("play.exe"), folder.path().join("save"));
    // Cargo has put the library beside this program.
    let library = format!("{}tombolo_c{}", std::env::consts::DLL_PREFIX, std::env::consts::DLL_SUFFIX);
    let copy = folder.path().join(&library);
    std::fs::copy(std::env::current_exe()?.with_file_name(&library), &copy)?;

    let mut compiler = Command::new(std::env::var_os("CC").unwrap_or("cc".into()));
    compiler
        .args(["-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Werror", "-I"])
        .arg(in_project("crates/capi/include"));
    succeed(compiler.arg(in_project("crates/capi/examples/play.c")).arg(copy).arg("-o").arg(&program))?;

    let room = tombolo.serve(multiworld, &["--disable_save"])?;
    let slot = room.slots.first().context("the room has no slot")?;
    for run in 1..=2 {
        let mut play = Command::new(&program);
        let output = play.args([&room.url, slot]).arg(&save).env("XDG_CACHE_HOME", folder.path()).output()?;
        let printed = String::from_utf8(output.stdout)?;
        ensure!(output.status.success(), "the C example failed:\n{printed}");
        for expected in [&*format!("runs: {{\"value\":{run},"), "joules: 100000000000000000001"] {
            ensure!(printed.contains(expected), "the C example did not print {expected:?}:\n{printed}");
        }
        let items = printed.lines().filter(|line| line.starts_with("item: ")).count();
        let saved: usize = std::fs::read_to_string(&save)?.trim().parse()?;
        ensure!(saved > 0 && items == if run == 1 { saved } else { 0 }, "run {run} got {items} of {saved} items");
    }
    println!("The C example played {slot} to the goal, and got no item twice after a restart.");
    Ok(())
}
