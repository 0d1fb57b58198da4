//! What the operator decides.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

/// The settings of a [`Site`](crate::Site).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Config {
    /// A program that calls [`work`](crate::work) with the site's own games.
    pub worker: PathBuf,
    /// The arguments that make it do so.
    pub worker_arguments: Vec<OsString>,
    /// How many generations this node runs at once. With none, it leaves them to other nodes.
    pub generators: usize,
    /// How long one generation may take.
    pub generation_time: Duration,
    /// How long the check of an upload may take.
    pub check_time: Duration,
    /// The memory of one worker, in bytes.
    pub worker_memory: u64,
    /// The most slots of a multiworld that is generated here.
    pub max_slots: usize,
    /// The size of an upload, and of the player files in it once unzipped, in bytes.
    pub max_upload: usize,
    /// The size of a multiworld's zip once unzipped, in bytes.
    pub max_unzipped: u64,
    /// The requests that one address may send in a minute, where a change counts as ten. 0 is no limit.
    pub requests_per_minute: u32,
    /// The host at which players reach rooms' ports, if it is not the one in their address bar.
    pub public_host: Option<String>,
}

impl Config {
    /// The defaults, with this command for a worker.
    pub fn new(worker: impl Into<PathBuf>, arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Config {
        Config {
            worker: worker.into(),
            worker_arguments: arguments.into_iter().map(Into::into).collect(),
            generators: 1,
            generation_time: Duration::from_secs(600),
            check_time: Duration::from_secs(30),
            worker_memory: 4096 << 20,
            max_slots: 1000,
            max_upload: 64 << 20,
            max_unzipped: 512 << 20,
            requests_per_minute: crate::shell::REQUESTS_PER_MINUTE,
            public_host: None,
        }
    }
}
