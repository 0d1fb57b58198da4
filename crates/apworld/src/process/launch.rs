//! Starts Python, and says what to install when that fails.

use std::collections::BTreeMap;
use std::io::BufReader;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use serde_json::json;
use tombolo_options::Problem;

use super::{Process, Watch};
use crate::PythonError;

/// Each file's path and text.
pub(crate) const ADAPTER: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/adapter.rs"));
const BOOTSTRAP: &str = include_str!("../../python/bootstrap.py");
const GREETING: &str = "tombolo python ";
const PYTHONS: RangeInclusive<(u32, u32)> = (3, 11)..=(3, 13);
const GET_PYTHON: &str = "install Python 3.11, 3.12 or 3.13, and name it with --python";
const GET_ARCHIPELAGO: &str = "download the source code of Archipelago 0.6.7, run `python ModuleUpdate.py` in it, and \
                               name that folder with --archipelago";

/// Where Archipelago is, and how to run it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Launch {
    /// The folder of Archipelago's source.
    pub folder: PathBuf,
    /// The interpreter that has its requirements. By default, that of a `.venv` or `venv` in the folder, or the system's.
    pub python: PathBuf,
    /// How long one stage of one world may take.
    pub patience: Option<Duration>,
    /// Where to keep what is known of the games between runs.
    pub cache: Option<PathBuf>,
    /// Whether one process may serve many generations. That saves its imports, but a world that keeps something in its
    /// class or module then sees what earlier ones left there.
    pub reuses_processes: bool,
}

impl Launch {
    /// The defaults for this folder.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        let folder = folder.into();
        let (own, system) = if cfg!(windows) { ("Scripts/python.exe", "python") } else { ("bin/python", "python3") };
        let python = [".venv", "venv"].map(|name| folder.join(name).join(own)).into_iter().find(|path| path.exists());
        Self {
            python: python.unwrap_or_else(|| system.into()),
            folder,
            patience: Some(Duration::from_secs(600)),
            cache: dirs::cache_dir().map(|cache| cache.join("tombolo")),
            reuses_processes: false,
        }
    }
}

/// Hands out processes.
pub(crate) struct Interpreter {
    pub launch: Launch,
    idle: Mutex<Vec<Process>>,
}

impl Interpreter {
    /// Looks at the folder, and starts nothing.
    pub fn new(mut launch: Launch) -> Result<Self, Problem> {
        let has = |file| launch.folder.join(file).exists();
        let fault = match () {
            _ if !launch.folder.is_dir() => Some("there is no such folder"),
            _ if has("BaseClasses.py") && has("worlds/AutoWorld.py") => None,
            _ if has("lib/library.zip") => Some("it is a packaged release, which only its own programs can run"),
            _ => Some("it has no BaseClasses.py and worlds/AutoWorld.py"),
        };
        if let Some(fault) = fault {
            return Err(unsuitable(&launch.folder, fault));
        }
        launch.folder = std::path::absolute(&launch.folder).unwrap_or(launch.folder);
        Ok(Self { launch, idle: Mutex::default() })
    }

    /// A process that is idle, with the worlds that it has imported, or else a new one.
    pub fn take(&self) -> Result<Process, PythonError> {
        let idle = self.idle.lock().unwrap_or_else(PoisonError::into_inner).pop();
        idle.map_or_else(|| self.start(), Ok)
    }

    pub fn give_back(&self, mut process: Process) {
        process.warnings.clear();
        self.idle.lock().unwrap_or_else(PoisonError::into_inner).extend(process.soundness().is_ok().then_some(process));
    }

    /// Runs something that leaves the process fit for a generation.
    pub fn borrow<T>(&self, work: impl FnOnce(&mut Process) -> Result<T, PythonError>) -> Result<T, PythonError> {
        let mut process = self.take()?;
        let result = work(&mut process);
        self.give_back(process);
        result
    }

    pub fn start(&self) -> Result<Process, PythonError> {
        let Launch { folder, python, .. } = &self.launch;
        let bad_python = |fault: &str| {
            let message = format!("{} cannot be used as Python: {fault}", python.display());
            PythonError::Setup(Problem::error(message).with_help(GET_PYTHON))
        };
        let mut process = self.spawn().map_err(|error| bad_python(&error.to_string()))?;
        match process.version() {
            Ok(version) if PYTHONS.contains(&version) => {}
            Ok((major, minor)) => return Err(bad_python(&format!("it is version {major}.{minor}"))),
            Err(PythonError::Died { status, printed, .. }) => {
                return Err(bad_python(format!("it ended with {status}\n{printed}").trim_end()));
            }
            Err(error) => return Err(error),
        }
        process.send(&BTreeMap::from_iter(ADAPTER.iter().copied()))?;
        match process.ask("open", json!({ "folder": folder.to_string_lossy() })) {
            Ok(()) => Ok(process),
            Err(PythonError::Raised(exception)) if exception.is("ModuleNotFoundError") => {
                let python = python.display();
                let message = format!("{python} lacks Archipelago's requirements: {}", exception.message);
                let help = format!("run `{python} ModuleUpdate.py` in {}, or name another --python", folder.display());
                Err(Problem::error(message).with_help(help).into())
            }
            Err(error @ PythonError::Raised(_)) => Err(unsuitable(folder, Problem::from(error).message()).into()),
            Err(error) => Err(error),
        }
    }

    fn spawn(&self) -> std::io::Result<Process> {
        let mut command = Command::new(&self.launch.python);
        // Archipelago's releases run without assertions too. A fixed hash seed fixes the order of sets of names.
        command.args(["-O", "-u", "-c", BOOTSTRAP]);
        command.envs([("PYTHONHASHSEED", "0"), ("PYTHONSAFEPATH", "1"), ("PYTHONIOENCODING", "utf-8:replace")]);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let pipes = child.stdin.take().zip(child.stdout.take()).zip(child.stderr.take());
        let ((requests, replies), printed) = pipes.ok_or(std::io::ErrorKind::BrokenPipe)?;
        Ok(Process {
            requests,
            replies: BufReader::with_capacity(1 << 16, replies),
            watch: Watch::new(child, printed),
            patience: self.launch.patience,
            warnings: Vec::new(),
            activity: None,
            loss: None,
        })
    }
}

impl Process {
    /// Passes over whatever a launcher prints first.
    fn version(&mut self) -> Result<(u32, u32), PythonError> {
        let parse = |line: &str| {
            let (major, minor) = line.trim_end().strip_prefix(GREETING)?.split_once('.')?;
            major.parse().ok().zip(minor.parse().ok())
        };
        for _ in 0..1000 {
            if let Some(version) = parse(&String::from_utf8_lossy(&self.line()?)) {
                return Ok(version);
            }
        }
        Err(PythonError::Garbled("it prints something else".into()))
    }
}

fn unsuitable(folder: &Path, fault: &str) -> Problem {
    Problem::error(format!("{} cannot be used as Archipelago: {fault}", folder.display())).with_help(GET_ARCHIPELAGO)
}
