//! The web process's side: starts a worker, and ends it when its time is up.

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::process::Stdio;
use std::time::Duration;

use tokio::io::{AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::process::{Child, ChildStdin, ChildStdout, Command};
use tombolo_protocol::printable;
use tombolo_store::database::PlayerFile;

use super::child::OUT_OF_MEMORY;
use super::{Outcome, Reply, Request, Step, Task};

const MAX_LINE: u64 = 64 << 20;
const MIN_TO_INSPECT: u64 = 256 << 20;
const KEPT_OF_LOG: usize = 8 << 10;

/// How to start a worker.
pub(crate) struct Workers {
    pub(crate) program: PathBuf,
    pub(crate) arguments: Vec<OsString>,
    /// In bytes.
    pub(crate) memory: u64,
}

/// Why a worker gave no answer.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Lost {
    #[error("it took longer than this site's limit of {} s", .0.as_secs_f32())]
    Time(Duration),
    #[error("it needed more than the {} MiB of memory that this site allows", .0 >> 20)]
    Memory(u64),
    #[error("its process failed, which the server's log explains")]
    Crash,
}

impl Lost {
    pub(crate) fn is_over_a_limit(&self) -> bool {
        !matches!(self, Lost::Crash)
    }
}

impl Workers {
    /// Runs one task in a process of its own, which is killed if this is dropped.
    pub(crate) async fn run(
        &self,
        task: Task,
        files: &[PlayerFile],
        time: Duration,
        progress: impl Fn(Step),
    ) -> Result<Outcome, Lost> {
        let crash = |cause: &str| {
            tracing::error!("a worker failed: {}", printable(cause.trim_end()));
            Lost::Crash
        };
        let mut process = self.start().map_err(|error| crash(&format!("{}: {error}", self.program.display())))?;
        let pipes = process.0.stdin.take().zip(process.0.stdout.take()).zip(process.0.stderr.take());
        let ((mut input, output), log) = pipes.ok_or_else(|| crash("it has no pipes"))?;
        let log = tokio::spawn(last_of(log));

        let sizes = files.iter().map(|file| (file.name.clone(), file.body.len())).collect();
        let memory = match task {
            // What passes is read again by the web process, so it gets less.
            Task::Inspect { max_unzipped } => self.memory.min(max_unzipped.saturating_mul(2).max(MIN_TO_INSPECT)),
            _ => self.memory,
        };
        let request = Request { task, files: sizes, memory };
        let talk = async {
            send(&mut input, &request, files).await?;
            listen(output, progress).await
        };
        let error = match tokio::time::timeout(time, talk).await.map_err(|_| Lost::Time(time))? {
            Ok(outcome) => return Ok(outcome),
            Err(error) => error,
        };
        drop(process);
        let log = tokio::time::timeout(Duration::from_secs(2), log).await.ok().and_then(Result::ok).unwrap_or_default();
        Err(if log.contains(OUT_OF_MEMORY) { Lost::Memory(memory) } else { crash(&format!("{error}\n{log}")) })
    }

    fn start(&self) -> io::Result<Process> {
        let mut command = Command::new(&self.program);
        command.args(&self.arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // In a group of its own it misses the operator's Ctrl+C, and its Python can be ended with it.
        #[cfg(unix)]
        command.process_group(0);
        #[cfg(windows)]
        {
            const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
            command.creation_flags(CREATE_NEW_PROCESS_GROUP);
        }
        command.kill_on_drop(true).spawn().map(Process)
    }
}

struct Process(Child);

#[cfg(unix)]
impl Drop for Process {
    fn drop(&mut self) {
        // Nothing has waited for the process, so its id is still its own.
        if let Some(id) = self.0.id().and_then(|id| rustix::process::Pid::from_raw(id.try_into().ok()?)) {
            _ = rustix::process::kill_process_group(id, rustix::process::Signal::KILL);
        }
    }
}

async fn send(input: &mut ChildStdin, request: &Request, files: &[PlayerFile]) -> io::Result<()> {
    input.write_all((serde_json::to_string(request)? + "\n").as_bytes()).await?;
    for file in files {
        input.write_all(&file.body).await?;
    }
    input.flush().await
}

async fn listen(output: ChildStdout, progress: impl Fn(Step)) -> io::Result<Outcome> {
    let mut output = BufReader::new(output);
    loop {
        let mut line = Vec::new();
        if (&mut output).take(MAX_LINE).read_until(b'\n', &mut line).await? == 0 {
            return Err(io::Error::other("it ended without an answer"));
        }
        match serde_json::from_slice(&line) {
            Ok(Reply::Progress(step)) => progress(step),
            Ok(Reply::Done { reports, zip }) => {
                let mut zip = vec![0; zip];
                output.read_exact(&mut zip).await?;
                return Ok(Outcome { reports, zip });
            }
            // Something else in the process has printed.
            Err(_) => {}
        }
    }
}

async fn last_of(mut log: impl AsyncRead + Unpin) -> String {
    let mut kept = Vec::new();
    while log.read_buf(&mut kept).await.is_ok_and(|read| read > 0) {
        kept.drain(..kept.len().saturating_sub(KEPT_OF_LOG));
    }
    String::from_utf8_lossy(&kept).into_owned()
}
