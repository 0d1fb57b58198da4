//! A worker's own side: generates what it is sent.

use std::io::{self, BufRead, Write};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tombolo_games::Catalog;
use tombolo_generate::{Progress, Stage};
use tombolo_logic::Worlds;
use tombolo_options::PlayerFiles;
use tombolo_options::yaml::Source;

use super::{MARK, Reply, Request};
use crate::hooks::Run;
use crate::{Fault, FaultKind, Hook};

const PULSE: Duration = Duration::from_millis(200);

/// Nothing while the player files are read.
static STAGE: Mutex<Option<Stage>> = Mutex::new(None);
static PANIC: Mutex<Option<Fault>> = Mutex::new(None);

/// Makes this process a worker, until its campaign ends. It takes over standard input and output.
pub fn work(catalog: &Catalog, hooks: &[&dyn Hook]) -> io::Result<()> {
    // The other workers have the other cores. A program that has set up its own pool keeps it.
    _ = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global();
    note_panics();
    send(&Reply::Ready)?;
    std::thread::Builder::new().spawn(pulse)?;
    for line in io::stdin().lock().lines() {
        let request: Request = serde_json::from_str(&line?)?;
        (*lock(&STAGE), *lock(&PANIC)) = (None, None);
        let reply = panic::catch_unwind(AssertUnwindSafe(|| answer(&request, catalog, hooks))).unwrap_or_else(|_| {
            let fault = lock(&PANIC).take().unwrap_or_else(|| Fault::new(FaultKind::Panic, "panicked", "panicked"));
            Reply::Done { fault: Some(fault), warnings: Vec::new(), measures: Vec::new() }
        });
        send(&reply)?;
    }
    Ok(())
}

fn answer(request: &Request, catalog: &Catalog, hooks: &[&dyn Hook]) -> Reply {
    let settings = request.host.settings(request.seed);
    let mut files = PlayerFiles::default();
    request.files.iter().for_each(|(name, text)| files.add(&Source::new(name, text)));
    let rolled = match files.roll(catalog, &settings.rolling) {
        Ok(rolled) => rolled,
        Err(problems) => {
            let fault = Some(Fault::of_rolling(&problems));
            return Reply::Done { fault, warnings: Vec::new(), measures: Vec::new() };
        }
    };
    let mut warnings: Vec<_> = rolled.warnings.iter().map(ToString::to_string).collect();
    let mut run = Run::new(rolled.players, settings, catalog, request.host.skip_output);
    hooks.iter().for_each(|hook| hook.before_generate(&mut run));

    let follower = Follower { run: &run, hooks, objection: Mutex::new(None) };
    let result = run.generate_with(&follower);
    follower.ask(|hook| hook.after_generate(&run, result.as_ref()));
    let objection = lock(&follower.objection).take();
    let fault = objection.or_else(|| result.as_ref().err().map(|error| Fault::of_generating(error, &run.players)));
    warnings.extend(result.into_iter().flat_map(|made| made.generated.warnings));
    Reply::Done { fault, warnings, measures: run.into_measures() }
}

/// Passes a generation's progress on to the hooks, and keeps their first objection.
struct Follower<'a> {
    run: &'a Run<'a>,
    hooks: &'a [&'a dyn Hook],
    objection: Mutex<Option<Fault>>,
}

impl Follower<'_> {
    fn ask(&self, question: impl Fn(&dyn Hook) -> Result<(), String>) {
        for &hook in self.hooks {
            if let Err(objection) = question(hook) {
                lock(&self.objection).get_or_insert_with(|| Fault::of_hook(hook.name(), &objection, &self.run.players));
            }
        }
    }
}

impl Progress for Follower<'_> {
    fn enter(&self, stage: Stage) {
        *lock(&STAGE) = Some(stage);
        self.hooks.iter().for_each(|hook| hook.enter(self.run, stage));
    }

    fn before_fill(&self, worlds: &Worlds) {
        self.ask(|hook| hook.before_fill(self.run, worlds));
    }
}

fn note_panics() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let cause = panic.location().map_or("panicked".into(), |place| format!("panicked at {place}"));
        let message = format!("{cause}: {}", panic.payload_as_str().unwrap_or_default());
        *lock(&PANIC) = Some(Fault::new(FaultKind::Panic, cause, message));
        usual(panic);
    }));
}

/// Also ends a worker that hangs when its campaign has been killed, since nobody reads the pipe then.
fn pulse() {
    loop {
        std::thread::sleep(PULSE);
        let doing = lock(&STAGE).map_or("Reading the player files".into(), |stage| stage.to_string());
        if send(&Reply::Pulse(doing)).is_err() {
            // A group that this process leads holds only what it has started.
            #[cfg(unix)]
            if rustix::process::getpgrp() == rustix::process::getpid() {
                _ = rustix::process::kill_current_process_group(rustix::process::Signal::KILL);
            }
            std::process::exit(1);
        }
    }
}

fn send(reply: &Reply) -> io::Result<()> {
    // The first line end closes whatever a game has left open.
    let line = format!("\n{MARK}{}\n", serde_json::to_string(reply)?);
    // Holding standard error keeps other threads from printing into the middle of a long reply.
    let (mut channel, _log) = (io::stdout().lock(), io::stderr().lock());
    channel.write_all(line.as_bytes())?;
    channel.flush()
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
