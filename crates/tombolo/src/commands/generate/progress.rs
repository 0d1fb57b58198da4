//! Shows how far generation has come.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use tombolo_generate::{Progress, Stage};

use crate::terminal::printable;

/// A bar on a terminal, which is gone again when this is dropped, and each stage's time in the debug log.
pub struct Bar {
    bar: ProgressBar,
    current: Mutex<Option<(Stage, Instant)>>,
}

impl Bar {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{spinner} [{bar:25}] {elapsed:>4} {msg}");
        let bar = ProgressBar::new(Stage::LAST as u64 + 1);
        bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "));
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(100));
        }
        Self { bar, current: Mutex::new(None) }
    }

    fn switch_to(&self, next: Option<Stage>) {
        let mut current = self.current.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((stage, began)) = std::mem::replace(&mut *current, next.map(|stage| (stage, Instant::now()))) {
            self.bar.suspend(|| tracing::debug!("{stage}: {:.2?}", began.elapsed()));
        }
    }
}

impl Progress for Bar {
    fn enter(&self, stage: Stage) {
        self.switch_to(Some(stage));
        self.bar.set_position(stage as u64);
        self.bar.set_message(stage.to_string());
    }

    fn fall_back(&self, reason: &str) {
        let reason = reason.lines().map(printable).collect::<Vec<_>>().join("\n");
        self.bar.suspend(|| tracing::warn!("Starting again with Archipelago's fill, which --strict forbids: {reason}"));
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.switch_to(None);
        self.bar.finish_and_clear();
    }
}
