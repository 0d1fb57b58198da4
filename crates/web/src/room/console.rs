//! The owner's console. A room's log has neither commands nor their replies, so they are kept here.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use tombolo_server::RoomHandle;

const LINES_KEPT: usize = 200;

#[derive(Clone)]
pub(super) struct Line {
    pub time: SystemTime,
    pub kind: Kind,
    pub text: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Logged,
    Typed,
    Reply,
}

#[derive(Default)]
pub(super) struct Console(Mutex<VecDeque<Line>>);

impl Console {
    /// `None` if the room has stopped.
    pub async fn run(&self, room: &RoomHandle, line: &str) -> Option<()> {
        self.keep(Kind::Typed, line.into());
        room.command(line).await?.into_iter().for_each(|reply| self.keep(Kind::Reply, reply));
        Some(())
    }

    /// The latest commands and replies among the latest lines of the log, oldest first.
    pub fn lines(&self, room: &RoomHandle) -> Vec<Line> {
        let log = room.log(0).into_iter().map(|line| Line { time: line.time, kind: Kind::Logged, text: line.text });
        let mut lines = Vec::from_iter(log.chain(self.kept().iter().cloned()));
        lines.sort_by_key(|line| line.time);
        lines.split_off(lines.len().saturating_sub(LINES_KEPT))
    }

    fn keep(&self, kind: Kind, text: String) {
        let mut kept = self.kept();
        if kept.len() == LINES_KEPT {
            kept.pop_front();
        }
        kept.push_back(Line { time: SystemTime::now(), kind, text });
    }

    fn kept(&self) -> MutexGuard<'_, VecDeque<Line>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
