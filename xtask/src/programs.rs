//! Running cargo, npm and Tombolo itself.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, ensure};

/// A path from the root of the repository.
pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(path)
}

pub fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.current_dir(in_project("."));
    // These describe xtask. Build scripts that watch them would make the inner cargo compile everything again.
    for (name, _) in std::env::vars_os() {
        if ["CARGO_PKG_", "CARGO_MANIFEST_"].iter().any(|prefix| name.to_string_lossy().starts_with(prefix)) {
            command.env_remove(name);
        }
    }
    command
}

pub fn npm() -> Command {
    Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" })
}

pub fn succeed(command: &mut Command) -> Result<()> {
    let status =
        command.status().with_context(|| format!("cannot start {:?}; is it installed?", command.get_program()))?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}

/// Builds the targets that `flags` select, on what `cargo test --workspace` has compiled.
pub fn build_targets(flags: &[&str]) -> Result<()> {
    // The examples bring in the tests' dependencies. Without their features, most crates would be compiled again.
    succeed(cargo().args(["build", "--workspace", "--examples"]).args(flags))
}

/// One of the workspace's programs, freshly built.
pub fn build(program: &str) -> Result<PathBuf> {
    build_targets(&["--bin", program])?;
    // Cargo puts all programs in one folder.
    Ok(std::env::current_exe()?.with_file_name(format!("{program}{}", std::env::consts::EXE_SUFFIX)))
}

/// The main program, freshly built.
pub struct Tombolo(PathBuf);

impl Tombolo {
    pub fn build() -> Result<Self> {
        build("tombolo").map(Self)
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Generates a multiworld into the empty folder `output`, and returns its zip.
    pub fn generate(&self, players: &Path, output: &Path) -> Result<PathBuf> {
        let mut command = Command::new(&self.0);
        succeed(
            command
                .args(["generate", "--seed", "1", "--player_files_path"])
                .arg(players)
                .arg("--outputpath")
                .arg(output),
        )?;
        let mut files = std::fs::read_dir(output)?.filter_map(|entry| Some(entry.ok()?.path()));
        files.find(|file| file.extension().is_some_and(|extension| extension == "zip")).context("generate wrote no zip")
    }

    /// Opens a room on a free loopback port.
    pub fn serve(&self, multiworld: &Path, flags: &[&str]) -> Result<Room> {
        let mut command = Command::new(&self.0);
        command.arg("serve").arg(multiworld).args(["--host", "127.0.0.1", "--port", "0", "--loglevel", "warning"]);
        let mut process = command.args(flags).stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?;
        let output = BufReader::new(process.stdout.take().context("the server has no output")?);
        let mut room = Room { process, url: String::new(), slots: Vec::new() };
        for line in output.lines() {
            let line = line?;
            if let Some(address) = line.split(' ').find(|word| word.starts_with("127.0.0.1:")) {
                room.url = format!("ws://{address}");
                return Ok(room);
            }
            // The columns are a slot's number, name and game.
            if let [_, name, game] =
                line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).collect::<Vec<_>>()[..]
            {
                room.slots.extend([name.into(), game.into()]);
            }
        }
        anyhow::bail!("the server did not start")
    }
}

/// A running server, which is killed when this is dropped.
pub struct Room {
    process: Child,
    pub url: String,
    /// Each slot's name and then its game.
    pub slots: Vec<String>,
}

impl Drop for Room {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
