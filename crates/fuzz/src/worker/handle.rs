//! The campaign's side of a worker: starts it, waits for it, and replaces it when it is lost.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, PipeReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};

use super::{MARK, Reply, Request};
use crate::case::Case;
use crate::fault::masked;
use crate::plan::Host;
use crate::{Fault, FaultKind, FuzzError, Plan};

const STARTUP: Duration = Duration::from_secs(300);
const TICK: Duration = Duration::from_millis(100);
/// How many of the last bytes that a run prints are kept.
const LOG_SIZE: usize = 1 << 18;
const LONGEST_LINE: u64 = 1 << 26;

/// What came of one run.
pub(crate) struct Finding {
    pub fault: Option<Fault>,
    pub log: String,
    pub measures: Vec<(String, f64)>,
}

/// Runs cases one after the other, in a process that lives until it fails.
pub(crate) struct Worker<'a> {
    command: &'a (dyn Fn() -> Command + Sync),
    stop: &'a AtomicBool,
    host: Host,
    timeout: Option<Duration>,
    process: Option<Process>,
}

impl<'a> Worker<'a> {
    pub fn new(command: &'a (dyn Fn() -> Command + Sync), plan: &Plan, stop: &'a AtomicBool) -> Self {
        Self { command, stop, host: plan.host(), timeout: plan.timeout, process: None }
    }

    /// Has the next case run in a new process.
    pub fn renew(&mut self) {
        self.process = None;
    }

    /// Nothing if the campaign was stopped meanwhile.
    pub fn run(&mut self, case: &Case) -> Result<Option<Finding>, FuzzError> {
        let Some(mut process) = self.process.take().map_or_else(|| self.start(), |process| Ok(Some(process)))? else {
            return Ok(None);
        };
        process.send(&Request { seed: case.seed, host: self.host, files: case.texts() });
        let ending = process.wait(self.timeout, self.stop);
        let mut log = process.take_log();
        let (fault, measures) = match ending {
            Ending::Stopped => return Ok(None),
            Ending::Replied(Reply::Done { fault, warnings, measures }) => {
                log.extend(warnings.iter().flat_map(|warning| ["warning: ", warning, "\n"]));
                // A panic may have left anything half done.
                self.process = Some(process).filter(|_| fault.as_ref().is_none_or(|it| it.kind != FaultKind::Panic));
                (fault, measures)
            }
            Ending::Late => {
                let limit = self.timeout.unwrap_or_default().as_secs_f64();
                let doing = process.doing.as_ref().map(|doing| format!(", at this stage: {doing}")).unwrap_or_default();
                let cause = format!("{} did not end in time", case.subject);
                (Some(Fault::new(FaultKind::Timeout, cause, format!("ended after {limit} s{doing}"))), Vec::new())
            }
            Ending::Gone | Ending::Replied(_) => (Some(crash(&process.end(), &log)), Vec::new()),
        };
        Ok(Some(Finding { fault, log, measures }))
    }

    fn start(&self) -> Result<Option<Process>, FuzzError> {
        let mut process = Process::spawn((self.command)()).map_err(|error| FuzzError::Worker(error.to_string()))?;
        let ending = process.wait(Some(STARTUP), self.stop);
        let log = process.take_log();
        match ending {
            Ending::Replied(Reply::Ready) => Ok(Some(process)),
            Ending::Stopped => Ok(None),
            _ => Err(FuzzError::Worker(format!("it ended with {}\n{log}", process.end()).trim_end().into())),
        }
    }
}

fn crash(status: &str, log: &str) -> Fault {
    let is_from_runtime = |line: &&str| line.starts_with("memory allocation") || line.contains("stack overflow");
    let last_words = log.lines().rfind(is_from_runtime).map(|line| format!(": {}", masked(line)));
    let cause = format!("the process ended with {status}{}", last_words.unwrap_or_default());
    Fault::new(FaultKind::Crash, &cause, &cause)
}

enum Heard {
    Reply(Reply),
    Printed(Vec<u8>),
}

enum Ending {
    Replied(Reply),
    Late,
    Gone,
    Stopped,
}

/// It is ended when this is dropped.
struct Process {
    child: Child,
    status: Option<String>,
    requests: ChildStdin,
    heard: Receiver<Heard>,
    log: VecDeque<u8>,
    doing: Option<String>,
}

impl Process {
    fn spawn(mut command: Command) -> io::Result<Self> {
        let (reader, writer) = io::pipe()?;
        command.stdin(Stdio::piped()).stdout(writer.try_clone()?).stderr(writer);
        // In a group of its own, it does not take the user's Ctrl+C for a crash.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        #[cfg(windows)]
        {
            const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
            std::os::windows::process::CommandExt::creation_flags(&mut command, CREATE_NEW_PROCESS_GROUP);
        }
        let (sender, heard) = mpsc::sync_channel(64);
        std::thread::Builder::new().spawn(move || listen(reader, &sender))?;
        let mut child = command.spawn()?;
        let requests = child.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?;
        Ok(Self { child, status: None, requests, heard, log: VecDeque::new(), doing: None })
    }

    /// If this fails the process is gone, which waiting finds out.
    fn send(&mut self, request: &Request) {
        self.doing = None;
        if let Ok(line) = serde_json::to_string(request) {
            _ = self.requests.write_all((line + "\n").as_bytes());
        }
    }

    fn wait(&mut self, limit: Option<Duration>, stop: &AtomicBool) -> Ending {
        let began = Instant::now();
        loop {
            let left = limit.map_or(TICK, |limit| limit.saturating_sub(began.elapsed()));
            match self.heard.recv_timeout(left.min(TICK)) {
                Ok(Heard::Reply(Reply::Pulse(doing))) => self.doing = Some(doing),
                Ok(Heard::Reply(reply)) => return Ending::Replied(reply),
                Ok(Heard::Printed(line)) => {
                    self.log.extend(line);
                    self.log.drain(..self.log.len().saturating_sub(LOG_SIZE));
                }
                Err(RecvTimeoutError::Disconnected) => return Ending::Gone,
                Err(RecvTimeoutError::Timeout) => {}
            }
            if stop.load(Ordering::Relaxed) {
                return Ending::Stopped;
            }
            if left.is_zero() {
                return Ending::Late;
            }
        }
    }

    fn take_log(&mut self) -> String {
        String::from_utf8_lossy(&Vec::from(std::mem::take(&mut self.log))).into_owned()
    }

    /// Ends it and what it has started, and says how it ended.
    fn end(&mut self) -> String {
        // Only once: after the wait, its id may be another's.
        let status = self.status.get_or_insert_with(|| {
            #[cfg(unix)]
            let _ = rustix::process::kill_process_group(
                rustix::process::Pid::from_child(&self.child),
                rustix::process::Signal::KILL,
            );
            _ = self.child.kill();
            self.child.wait().map_or_else(|error| error.to_string(), |status| status.to_string())
        });
        status.clone()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.end();
    }
}

fn listen(pipe: PipeReader, sender: &SyncSender<Heard>) {
    let mut pipe = BufReader::new(pipe);
    loop {
        let mut line = Vec::new();
        if !matches!(pipe.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line), Ok(1..)) {
            return;
        }
        let heard = match line.strip_prefix(MARK.as_bytes()).and_then(|json| serde_json::from_slice(json).ok()) {
            Some(reply) => Heard::Reply(reply),
            None if line == b"\n" => continue,
            None => Heard::Printed(line),
        };
        if sender.send(heard).is_err() {
            return;
        }
    }
}
