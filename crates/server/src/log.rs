//! The latest lines of a room's log.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use crate::LogLine;

/// Chat must not be able to make the log large.
const LINE_BYTES: usize = 1000;

#[derive(Default)]
pub(crate) struct Log(Mutex<VecDeque<LogLine>>);

impl Log {
    pub(crate) fn resume(&self, earlier: Vec<LogLine>) {
        *self.lock() = earlier.into();
    }

    pub(crate) fn add(&self, mut text: String) {
        if text.len() > LINE_BYTES {
            text = format!("{}…", &text[..text.floor_char_boundary(LINE_BYTES)]);
        }
        let mut lines = self.lock();
        let number = lines.back().map_or(1, |last| last.number + 1);
        if lines.len() >= LogLine::KEPT {
            lines.pop_front();
        }
        lines.push_back(LogLine::new(number, SystemTime::now(), text));
    }

    pub(crate) fn after(&self, number: u64) -> Vec<LogLine> {
        let lines = self.lock();
        lines.range(lines.partition_point(|line| line.number <= number)..).cloned().collect()
    }

    fn lock(&self) -> MutexGuard<'_, VecDeque<LogLine>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
