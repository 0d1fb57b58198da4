//! Runs either generator on a folder of player files.

use std::fs::{self, File};
use std::path::{Path, PathBuf, absolute};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use wait4::Wait4;

use super::Args;
use crate::programs::{cargo, in_project, succeed};

pub struct Bench {
    pub folder: PathBuf,
    tombolo: PathBuf,
    archipelago: PathBuf,
    python: PathBuf,
}

pub struct Run {
    pub is_ok: bool,
    /// Of processor time.
    pub seconds: f64,
    pub log: String,
}

impl Bench {
    pub fn new(args: &Args) -> Result<Self> {
        let target = std::env::current_exe()?.ancestors().nth(2).map_or_else(|| in_project("target"), Path::to_owned);
        if args.tombolo.is_none() {
            succeed(cargo().args(["build", "--release", "--package", "tombolo"]))?;
        }
        Ok(Self {
            folder: target.join("compat"),
            tombolo: args.tombolo.clone().unwrap_or_else(|| target.join("release/tombolo")),
            archipelago: absolute(&args.archipelago)?,
            python: args.python.clone(),
        })
    }

    pub fn python_games(&self) -> Result<Vec<String>> {
        let games: Vec<Value> = serde_json::from_str(&self.output(&["games", "--json"])?)?;
        let python = games.iter().filter(|game| game["source"] == "python");
        Ok(python.filter_map(|game| Some(game["name"].as_str()?.to_owned())).collect())
    }

    /// Writes a folder of players. JSON is YAML too.
    pub fn players(&self, name: &str, players: &[Value]) -> Result<PathBuf> {
        let folder = self.folder.join(name.replace(|c: char| !c.is_ascii_alphanumeric(), "_"));
        let documents: Vec<_> = players.iter().map(|player| format!("{player:#}")).collect();
        fs::create_dir_all(&folder)?;
        fs::write(folder.join("players.yaml"), documents.join("\n---\n"))?;
        Ok(folder)
    }

    /// What a command of Tombolo's prints.
    pub fn output(&self, words: &[&str]) -> Result<String> {
        let output =
            self.command(words).output().with_context(|| format!("cannot start {}", self.tombolo.display()))?;
        ensure!(output.status.success(), "tombolo {words:?}: {}", String::from_utf8_lossy(&output.stderr));
        Ok(String::from_utf8(output.stdout)?)
    }

    pub fn tombolo(&self, players: &Path, seed: u32, flags: &[&str]) -> Result<Run> {
        let log = if flags.contains(&"--compare_rules") { "rules.log" } else { "tombolo.log" };
        generate(self.command(&["generate", "--strict"]).args(flags), players, seed, log)
    }

    pub fn archipelago(&self, players: &Path, seed: u32, flags: &[&str]) -> Result<Run> {
        let mut command = Command::new(&self.python);
        command.arg("-O").arg(self.archipelago.join("Generate.py")).args(flags).env("SKIP_REQUIREMENTS_UPDATE", "1");
        generate(&mut command, players, seed, "archipelago.log")
    }

    fn command(&self, words: &[&str]) -> Command {
        let mut command = Command::new(&self.tombolo);
        command.args(words).arg("--archipelago").arg(&self.archipelago).arg("--python").arg(&self.python);
        command
    }
}

fn generate(command: &mut Command, players: &Path, seed: u32, log: &str) -> Result<Run> {
    let (output, log) = (tempfile::tempdir()?, players.with_extension(log));
    let file = File::create(&log)?;
    command.arg("--player_files_path").arg(players).arg("--outputpath").arg(output.path());
    command.args(["--seed", &seed.to_string()]).stdin(Stdio::null()).stdout(file.try_clone()?).stderr(file);
    let usage = command.spawn()?.wait4()?;
    Ok(Run {
        is_ok: usage.status.success(),
        seconds: (usage.rusage.utime + usage.rusage.stime).as_secs_f64(),
        log: String::from_utf8_lossy(&fs::read(log)?).into_owned(),
    })
}

impl Run {
    pub fn verdict(&self) -> &'static str {
        if self.is_ok { "ok" } else { "**fails**" }
    }

    pub fn lacks_rom(&self) -> bool {
        !self.is_ok && self.log.contains("FileNotFoundError")
    }

    /// Whether the world itself says no to its options.
    pub fn is_refusal(&self) -> bool {
        self.log.contains("OptionError: ") || self.log.contains(" failed in generate_early")
    }
}
