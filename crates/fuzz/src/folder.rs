//! The output folder.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use tombolo_options::Problem;

use crate::case::Case;
use crate::{Fault, FuzzError, Outcome, Plan, Report};

const REPORT: &str = "report.json";
const ERROR: &str = "error";
const TIMEOUT: &str = "timeout";
const IGNORED: &str = "ignored";

pub(crate) struct Folder<'a>(&'a Plan);

impl<'a> Folder<'a> {
    /// Removes an earlier campaign's findings, and nothing else.
    pub fn prepare(plan: &'a Plan) -> Result<Self, FuzzError> {
        let (root, folders) = (&plan.output, [ERROR, TIMEOUT, IGNORED]);
        let report = fs::read(root.join(REPORT)).ok().and_then(|json| serde_json::from_slice(&json).ok());
        let is_ours = report.is_some_and(|report: serde_json::Value| report["stats"]["ignored"].is_u64());
        if let Some(name) = folders.into_iter().chain([REPORT]).find(|name| !is_ours && root.join(name).exists()) {
            let message = format!("{} is not a fuzzer's, and would be replaced", root.join(name).display());
            return Err(Problem::error(message).with_help("move it, or use another --outputpath").into());
        }
        for path in folders.map(|name| root.join(name)) {
            match fs::remove_dir_all(&path) {
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(FuzzError::output(&path)(error)),
                _ => {}
            }
        }
        fs::create_dir_all(root).map_err(FuzzError::output(root))?;
        // Marks the folder as ours, even if this campaign is killed.
        let folder = Self(plan);
        folder.write_report(&Report::new(plan.seed))?;
        Ok(folder)
    }

    pub fn of_run(&self, outcome: Outcome, case: &Case, run: u64) -> PathBuf {
        let kind = match outcome {
            Outcome::Timeout => TIMEOUT,
            Outcome::Ignored => IGNORED,
            _ => ERROR,
        };
        self.0.output.join(kind).join(&*case.subject).join(run.to_string())
    }

    /// The player files have a folder to themselves, because `generate` takes every file there for one.
    pub fn keep(&self, folder: &Path, case: &Case, run: u64, log: &str, fault: &Fault) -> Result<(), FuzzError> {
        let players = folder.join("players");
        fs::create_dir_all(&players).map_err(FuzzError::output(&players))?;
        case.texts().iter().try_for_each(|(name, text)| write(&players.join(name), text))?;
        write(&folder.join("host.yaml"), &self.0.host().yaml())?;
        write(&folder.join("seed.txt"), &format!("{}\n", case.seed))?;
        let command = self.command(folder, case);
        write(&folder.join(format!("{run}.log")), &format!("{command}\n\n{log}{}\n", fault.message))
    }

    /// The command that generates what is kept in `folder`.
    pub fn command(&self, folder: &Path, case: &Case) -> String {
        let path = |name| folder.join(name).to_string_lossy().into_owned();
        let (players, host, seed) = (path("players"), path("host.yaml"), case.seed.to_string());
        let own = ["--player_files_path", &players, "--host_yaml", &host, "--seed", &seed];
        let mut words: Vec<&str> = self.0.generate_command.iter().map(String::as_str).chain(own).collect();
        self.0.host().flags().for_each(|flag| words.push(flag));
        words.into_iter().map(quoted).collect::<Vec<_>>().join(" ")
    }

    pub fn write_report(&self, report: &Report) -> Result<(), FuzzError> {
        let path = self.0.output.join(REPORT);
        let json = serde_json::to_string_pretty(report).map_err(|error| FuzzError::output(&path)(error.into()))?;
        write(&path, &(json + "\n"))
    }
}

fn write(path: &Path, text: &str) -> Result<(), FuzzError> {
    fs::write(path, text).map_err(FuzzError::output(path))
}

/// One word for this platform's shell.
fn quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "_-./:=+".contains(c) || (cfg!(windows) && c == '\\');
    match word {
        _ if !word.is_empty() && word.chars().all(is_plain) => word.to_owned(),
        _ if cfg!(windows) => format!("\"{}\"", word.trim_end_matches('\\')),
        _ => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
