//! Worker processes, and the channel to them.
//!
//! A request is a line of JSON on the worker's standard input. Its standard output and error share one pipe, on which
//! a reply is a line that starts with [`MARK`]. Everything else there is the run's log, so a game may print freely.

mod handle;
mod serve;

use serde::{Deserialize, Serialize};

pub(crate) use self::handle::Worker;
pub use self::serve::work;
use crate::Fault;
use crate::plan::Host;

const MARK: &str = "\u{1}fuzz ";

#[derive(Serialize, Deserialize)]
struct Request {
    seed: u32,
    host: Host,
    /// Names and texts.
    files: Vec<(String, String)>,
}

#[derive(Serialize, Deserialize)]
enum Reply {
    Ready,
    /// Sent at intervals, with what the run is doing.
    Pulse(String),
    Done {
        fault: Option<Fault>,
        warnings: Vec<String>,
        measures: Vec<(String, f64)>,
    },
}
