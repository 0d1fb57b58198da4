//! What can go wrong with Python.

use std::fmt;
use std::time::Duration;

use serde::Deserialize;
use tombolo_options::Problem;

/// Why Python did not do what it was asked.
#[derive(Clone, Debug, thiserror::Error, miette::Diagnostic)]
#[non_exhaustive]
pub enum PythonError {
    /// The folder or the interpreter cannot be used.
    #[error(transparent)]
    #[diagnostic(transparent)]
    Setup(#[from] Problem),
    /// A world, or Archipelago itself, raised an exception.
    #[error("{}\n{}", during(&.0.activity, "failed"), .0.traceback)]
    Raised(Box<Exception>),
    /// The process ended.
    #[error("{}: the process ended with {status}{}{printed}", during(.activity, "crashed"), if .printed.is_empty() { "" } else { ", after printing:\n" })]
    Died {
        /// Whose code was running.
        activity: Option<Activity>,
        /// How it ended.
        status: String,
        /// The last of what it printed.
        printed: String,
    },
    /// The process did not answer, and was ended.
    #[error("{}: there was no answer for {} s", during(.activity, "hung"), .patience.as_secs_f32())]
    #[diagnostic(help("if it is only slow, raise --python_timeout"))]
    Hung {
        /// Whose code was running.
        activity: Option<Activity>,
        /// How long it was given.
        patience: Duration,
    },
    /// The process said something that makes no sense.
    #[error("Python's answer cannot be understood: {0}")]
    Garbled(String),
    /// A world's rules cannot be compiled, or Archipelago refuses what was placed by them. Its own fill might work.
    #[error("{0}")]
    Undrivable(String),
}

/// A stage of one slot's world.
#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct Activity {
    /// The slot's name.
    pub slot: String,
    /// Its game.
    pub game: String,
    /// The method of its world.
    pub stage: String,
}

/// A Python exception.
#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct Exception {
    /// Whose code raised it, unless that was Archipelago's own.
    pub activity: Option<Activity>,
    /// What it says.
    pub message: String,
    /// Where it was raised, and then what it says.
    pub traceback: String,
    classes: Vec<String>,
}

impl Exception {
    /// Whether a world refuses its player's options.
    pub fn is_option_error(&self) -> bool {
        self.is("OptionError")
    }

    /// Whether a random placement ran into a dead end, so that another might work.
    pub fn is_bad_luck(&self) -> bool {
        self.is("FillError") || self.is("EntranceRandomizationError")
    }

    pub(crate) fn is(&self, class: &str) -> bool {
        self.classes.iter().any(|known| known == class)
    }
}

impl From<PythonError> for Problem {
    fn from(error: PythonError) -> Self {
        match error {
            PythonError::Setup(problem) => problem,
            PythonError::Raised(exception) if exception.is("UnsuitableError") => Problem::error(exception.message),
            PythonError::Raised(exception) if exception.is("ModuleNotFoundError") => Problem::error(exception.message)
                .with_help("install the world's requirements: run `python ModuleUpdate.py` in Archipelago's folder"),
            PythonError::Raised(exception) => Problem::error(exception.traceback),
            other => Problem::error(other.to_string()),
        }
    }
}

fn during(activity: &Option<Activity>, verb: &str) -> impl fmt::Display {
    fmt::from_fn(move |f| match activity {
        Some(Activity { slot, game, stage }) => write!(f, "{slot} ({game}) {verb} in {stage}"),
        None => write!(f, "Archipelago {verb}"),
    })
}
