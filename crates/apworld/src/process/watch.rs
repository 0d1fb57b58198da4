//! Looks after a child: takes in what it prints, and ends it when it is silent for too long.

use std::collections::VecDeque;
use std::io::Read;
use std::process::{Child, ChildStderr};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread;
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(50);
/// How many of the last bytes printed are kept for an error.
const KEPT: usize = 2000;

pub(super) struct Watch(Arc<Mutex<Watched>>);

struct Watched {
    child: Child,
    deadline: Option<Instant>,
    has_run_out: bool,
    printed: VecDeque<u8>,
    is_printing: bool,
}

impl Watch {
    pub fn new(child: Child, printed: ChildStderr) -> Self {
        let watched =
            Watched { child, deadline: None, has_run_out: false, printed: VecDeque::new(), is_printing: true };
        let watched = Arc::new(Mutex::new(watched));
        let (listener, timer) = (Arc::downgrade(&watched), Arc::downgrade(&watched));
        let log = tracing::dispatcher::get_default(Clone::clone);
        thread::spawn(move || tracing::dispatcher::with_default(&log, || listen(printed, &listener)));
        thread::spawn(move || keep_time(&timer));
        Self(watched)
    }

    /// Ends the child after this long, unless this is called again.
    pub fn allow(&self, time: Option<Duration>) {
        lock(&self.0).deadline = time.and_then(|time| Instant::now().checked_add(time));
    }

    pub fn has_run_out(&self) -> bool {
        lock(&self.0).has_run_out
    }

    /// How a child that has closed its channel ended, and the last that it printed.
    pub fn last_words(&self) -> (String, String) {
        for _ in 0..20 {
            if lock(&self.0).is_printing {
                thread::sleep(TICK);
            }
        }
        let mut watched = lock(&self.0);
        let printed = String::from_utf8_lossy(watched.printed.make_contiguous())
            .replace(|c: char| c.is_control() && c != '\n', " ");
        (watched.end(), printed.trim().to_owned())
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        lock(&self.0).end();
    }
}

impl Watched {
    fn end(&mut self) -> String {
        _ = self.child.kill();
        self.child.wait().map_or_else(|error| error.to_string(), |status| status.to_string())
    }
}

/// The child writes zero bytes here, and exits when it cannot. So it also ends if only a launcher of it was killed.
fn listen(mut printed: ChildStderr, watched: &Weak<Mutex<Watched>>) {
    let mut buffer = [0; 8192];
    loop {
        let length = printed.read(&mut buffer).unwrap_or(0);
        let text: Vec<u8> = buffer[..length].iter().copied().filter(|&byte| byte != 0).collect();
        for line in String::from_utf8_lossy(&text).lines().filter(|line| !line.is_empty()) {
            tracing::debug!("Python: {}", line.replace(char::is_control, " "));
        }
        let Some(watched) = watched.upgrade() else { return };
        let mut watched = lock(&watched);
        watched.printed.extend(text);
        let surplus = watched.printed.len().saturating_sub(KEPT);
        watched.printed.drain(..surplus);
        if length == 0 || watched.has_run_out {
            watched.is_printing = false;
            return;
        }
    }
}

fn keep_time(watched: &Weak<Mutex<Watched>>) {
    loop {
        thread::sleep(TICK);
        let Some(watched) = watched.upgrade() else { return };
        let mut watched = lock(&watched);
        if watched.deadline.is_some_and(|deadline| deadline < Instant::now()) {
            watched.has_run_out = true;
            watched.end();
            return;
        }
    }
}

fn lock(watched: &Mutex<Watched>) -> MutexGuard<'_, Watched> {
    watched.lock().unwrap_or_else(PoisonError::into_inner)
}
