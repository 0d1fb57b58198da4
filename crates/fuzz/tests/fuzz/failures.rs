use std::fs;
use std::time::Duration;

use tombolo_fuzz::{Example, FaultKind, FuzzError, Outcome, Report, Shrinking};
use tombolo_options::yaml::Source;

use crate::Trial;

fn flawed(runs: u64, flaw: &str) -> Trial {
    Trial::new(runs, &format!("Reef: {{flaw: {flaw}}}"))
}

fn only_example(report: &Report) -> &Example {
    assert_eq!(report.groups.len(), 1, "{report}");
    report.groups[0].example.as_ref().unwrap()
}

fn option_names(slot: &str) -> Vec<String> {
    let root = Source::new("slot", slot).document().unwrap();
    root.get("Reef").unwrap().as_map().unwrap_or_default().iter().map(|(key, _)| key.to_string()).collect()
}

#[test]
fn every_way_to_fail_ends_only_its_run_and_shrinks_to_the_options_at_fault() {
    for (flaw, kind, cause) in [
        ("errs", FaultKind::Game, "Reef, generate_early: aground at N fathoms"),
        ("panics", FaultKind::Panic, "reef.rs:"),
        ("aborts", FaultKind::Crash, "the process ended with"),
        ("overflows", FaultKind::Crash, "the process ended with"),
    ] {
        let report = flawed(20, flaw).run();
        let (example, group) = (only_example(&report), &report.groups[0]);
        assert_eq!((group.outcome, group.kind), (Outcome::Failure, kind));
        assert!(group.cause.contains(cause), "{report}");
        assert!(report.stats.success > 0 && report.stats.success + report.stats.failure == 20, "{report}");
        assert_eq!(example.shrinking, Shrinking::Complete);
        assert_eq!(option_names(&example.slots[0]), ["fog", "depth", "flaw"]);
    }
}

#[test]
fn a_refusal_is_ignored_though_a_failure_has_the_same_words() {
    let mut trial = flawed(20, "refuses");
    let report = trial.run();
    assert!(report.stats.ignored > 0 && !report.has_failures() && report.errors.is_empty(), "{report}");
    assert!(!trial.plan.output.join("ignored").exists());

    trial.plan.dump_ignored = true;
    assert_eq!(trial.run().stats, report.stats);
    assert_eq!(fs::read_dir(trial.plan.output.join("ignored/reef")).unwrap().count() as u64, report.stats.ignored);
}

#[test]
fn worlds_that_cannot_be_filled_are_a_failure() {
    let report = flawed(30, "locked").run();
    assert_eq!((report.groups[0].outcome, report.groups[0].kind), (Outcome::Failure, FaultKind::Impossible));
    assert_eq!(report.groups[0].cause, "Reef cannot reach location …, even with every item: … needs Pearl");
}

#[test]
fn a_hung_run_times_out_and_its_process_is_gone() {
    let mut trial = Trial::new(3, "Reef: {flaw: hangs, fog: true, depth: 60}");
    (trial.plan.timeout, trial.plan.shrink_time) = (Some(Duration::from_secs(1)), None);
    let report = trial.run();
    assert_eq!((report.stats.timeout, report.has_failures()), (3, true));
    assert!(trial.plan.output.join("timeout/reef/2/players/1.yaml").exists());

    let paths = fs::read_dir(&trial.folder).unwrap().map(|entry| entry.unwrap().path());
    let locks: Vec<_> = paths.filter(|path| path.file_name().unwrap().to_string_lossy().starts_with("hung")).collect();
    assert!(!locks.is_empty());
    locks.iter().for_each(|path| fs::File::open(path).unwrap().try_lock().unwrap());
}

#[test]
fn slots_that_do_not_matter_are_shrunk_away() {
    let mut trial = flawed(6, "company");
    trial.plan.slots = 6..=6;
    let report = trial.run();
    let slots = &only_example(&report).slots;
    assert_eq!((slots.len(), slots[0].as_str()), (2, "Reef: defaults"), "{report}");
}

#[test]
fn a_failure_that_depends_on_the_seed_shrinks_too() {
    let mut trial = flawed(20, "unlucky");
    trial.plan.slots = 4..=4;
    let report = trial.run();
    let [slot] = &only_example(&report).slots[..] else { panic!("{report}") };
    assert_eq!(option_names(slot), ["fog", "depth", "flaw"]);
}

#[test]
fn a_failure_that_needs_earlier_runs_is_marked() {
    let report = Trial::new(6, "Reef: {flaw: stale, fog: true, depth: 60}").run();
    assert_eq!(only_example(&report).shrinking, Shrinking::NotRepeated);
}

#[test]
fn the_log_has_the_command_what_was_printed_and_the_error() {
    let trial = flawed(20, "panics");
    for run in trial.run().errors["reef"].values().flatten() {
        let read = |name: &str| fs::read_to_string(trial.plan.output.join(format!("error/reef/{run}/{name}"))).unwrap();
        let (log, seed) = (read(&format!("{run}.log")), read("seed.txt"));
        assert!(log.starts_with("tombolo generate") && log.contains(&format!("--seed {seed}")), "{log}");
        assert!(log.contains("sounding the reef") && log.contains("lost at"), "{log}");
    }
}

#[test]
fn only_an_earlier_campaigns_findings_are_replaced() {
    let mut trial = flawed(20, "errs");
    let output = trial.plan.output.clone();
    fs::create_dir_all(output.join("error")).unwrap();
    assert!(matches!(trial.try_run(), Err(FuzzError::Plan(_))));

    fs::remove_dir(output.join("error")).unwrap();
    fs::write(output.join("notes.txt"), "mine").unwrap();
    assert!(trial.run().has_failures());
    trial.plan.meta = None;
    assert!(!trial.run().has_failures());
    assert!(!output.join("error").exists() && output.join("notes.txt").exists());
}
