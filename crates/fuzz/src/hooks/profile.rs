use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use tombolo_generate::{GenerateError, Stage};

use super::{Hook, Made, Run};

/// Measures the milliseconds of each stage, and counts attempts.
#[derive(Debug, Default)]
pub struct Profile(Mutex<Option<(Stage, Instant)>>);

impl Profile {
    fn switch_to(&self, run: &Run, next: Option<Stage>) {
        let mut current = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((stage, began)) = std::mem::replace(&mut *current, next.map(|stage| (stage, Instant::now()))) {
            let time = began.elapsed().as_secs_f64() * 1000.0;
            run.measure(&format!("{stage} (ms)"), time);
            run.measure("All stages (ms)", time);
        }
    }
}

impl Hook for Profile {
    fn name(&self) -> &str {
        "profile"
    }

    fn enter(&self, run: &Run, stage: Stage) {
        self.switch_to(run, Some(stage));
        if stage == Stage::Build {
            run.measure("Attempts", 1.0);
        }
    }

    fn after_generate(&self, run: &Run, _: Result<&Made, &GenerateError>) -> Result<(), String> {
        self.switch_to(run, None);
        Ok(())
    }
}
