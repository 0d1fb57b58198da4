use tombolo_fuzz::hooks::{Made, Run};
use tombolo_fuzz::{Fault, FaultKind, Hook, Outcome, Report};
use tombolo_generate::GenerateError;

use crate::Trial;

/// Fails every run, so that its files are kept.
pub struct Veto;

impl Hook for Veto {
    fn name(&self) -> &str {
        "veto"
    }

    fn after_generate(&self, _: &Run, _: Result<&Made, &GenerateError>) -> Result<(), String> {
        Err("no".into())
    }
}

pub struct Lenient;

impl Hook for Lenient {
    fn name(&self) -> &str {
        "lenient"
    }

    fn reclassify(&self, fault: &Fault, outcome: Outcome) -> Outcome {
        if fault.kind == FaultKind::Crash { Outcome::Ignored } else { outcome }
    }
}

fn run(flaw: &str, hooks: &'static str) -> Report {
    Trial { hooks, ..Trial::new(4, &format!("Reef: {{flaw: {flaw}, fog: true, depth: 60}}")) }.run()
}

#[test]
fn a_sound_game_passes_every_hook_and_is_timed() {
    let report = run("none", "profile determinism item_location_count");
    assert_eq!(report.stats.success, 4, "{report}");
    assert_eq!(report.measures["Attempts"].total, 4.0);
    assert_eq!(report.measures["Placing items (ms)"].runs, 4);
}

#[test]
fn output_that_differs_the_second_time_is_named() {
    assert!(!run("unsteady", "").has_failures());
    let report = run("unsteady", "determinism");
    assert!(report.groups[0].example.as_ref().unwrap().message.ends_with(".archipelago differs"), "{report}");
}

#[test]
fn a_surplus_item_fails_only_with_the_count() {
    assert!(!run("surplus", "").has_failures());
    let report = run("surplus", "item_location_count");
    assert_eq!(report.groups[0].cause, "item_location_count: Reef has more items than locations");
}

#[test]
fn a_hook_can_reclassify_even_a_crash() {
    assert_eq!(run("aborts", "lenient").stats.ignored, 4);
}
