//! A child process that runs the adapter, and the channel to it.
//!
//! A request is one line of JSON. Each line that comes back is a character that says what it is, and then JSON.

mod launch;
mod watch;

use std::io::{BufRead, BufReader, Write};
use std::process::{ChildStdin, ChildStdout};
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub use self::launch::Launch;
pub(crate) use self::launch::{ADAPTER, Interpreter};
use self::watch::Watch;
use crate::{Activity, PythonError};

/// The process is ended when this is dropped, and ends itself if this program dies.
pub(crate) struct Process {
    requests: ChildStdin,
    replies: BufReader<ChildStdout>,
    watch: Watch,
    /// How long it may stay silent.
    pub patience: Option<Duration>,
    /// What worlds have logged.
    pub warnings: Vec<String>,
    activity: Option<Activity>,
    /// Once it is lost, every request fails in the same way.
    loss: Option<PythonError>,
}

impl Process {
    /// Calls the adapter's method of this name. `arguments` is an object.
    pub fn ask<T: DeserializeOwned>(&mut self, request: &str, arguments: impl Serialize) -> Result<T, PythonError> {
        self.send(&(request, arguments))?;
        let answer = self.answer();
        self.watch.allow(None);
        answer
    }

    pub fn soundness(&self) -> Result<(), PythonError> {
        self.loss.clone().map_or(Ok(()), Err)
    }

    fn answer<T: DeserializeOwned>(&mut self) -> Result<T, PythonError> {
        loop {
            match self.line()?.split_first() {
                Some((b'=', result)) => return parse(result),
                Some((b'!', exception)) => return Err(PythonError::Raised(parse(exception)?)),
                Some((b'@', activity)) => self.activity = parse(activity)?,
                Some((b'?', warning)) => self.warnings.push(parse(warning)?),
                _ => return Err(self.loss.insert(PythonError::Garbled("it is not a reply".into())).clone()),
            }
        }
    }

    fn send(&mut self, message: &impl Serialize) -> Result<(), PythonError> {
        self.soundness()?;
        let mut line = serde_json::to_vec(message).map_err(|error| PythonError::Garbled(error.to_string()))?;
        line.push(b'\n');
        self.watch.allow(self.patience);
        self.requests.write_all(&line).map_err(|_| self.lose())
    }

    fn line(&mut self) -> Result<Vec<u8>, PythonError> {
        self.watch.allow(self.patience);
        let mut line = Vec::new();
        match self.replies.read_until(b'\n', &mut line) {
            Ok(_) if line.ends_with(b"\n") => Ok(line),
            _ => Err(self.lose()),
        }
    }

    fn lose(&mut self) -> PythonError {
        let activity = self.activity.take();
        let error = match self.patience.filter(|_| self.watch.has_run_out()) {
            Some(patience) => PythonError::Hung { activity, patience },
            None => {
                let (status, printed) = self.watch.last_words();
                PythonError::Died { activity, status, printed }
            }
        };
        self.loss.insert(error).clone()
    }
}

fn parse<T: DeserializeOwned>(json: &[u8]) -> Result<T, PythonError> {
    serde_json::from_slice(json).map_err(|error| PythonError::Garbled(error.to_string()))
}
