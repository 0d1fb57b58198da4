use std::collections::BTreeSet;
use std::fs;

use tombolo_fuzz::Vary;
use tombolo_options::Options;

use crate::Trial;

fn games(run: &[Options]) -> Vec<&str> {
    run.iter().map(|slot| slot.schema().name.as_str()).collect()
}

#[test]
fn every_kind_of_option_is_drawn_and_reads_back() {
    let slots = Trial::new(80, "").drawn().concat();
    let seen = |name| slots.iter().map(|slot| slot.get(name).unwrap().to_string()).collect::<BTreeSet<_>>();
    assert_eq!(["fog", "tide", "accessibility"].map(|name| seen(name).len()), [2, 3, 2]);
    assert!(["0", "100", "999"].iter().all(|depth| seen("depth").contains(*depth)));
    assert!(["boats", "cargo", "motto"].iter().all(|name| seen(name).len() > 10));
    assert!(["flaw", "local_items", "item_links", "start_inventory"].iter().all(|name| seen(name).len() == 1));
}

#[test]
fn placement_options_are_drawn_when_asked_for() {
    let mut trial = Trial::new(20, "");
    trial.plan.vary = Vary::all() - Vary::HINTS;
    let slots = trial.drawn().concat();
    let is_drawn = |name| slots.iter().any(|slot| slot.is_on(name));
    let names =
        "local_items non_local_items priority_locations exclude_locations start_inventory item_links plando_items";
    assert!(names.split(' ').all(is_drawn) && !is_drawn("start_hints"));
}

#[test]
fn the_runs_depend_on_the_seed_and_not_on_the_jobs() {
    let mut trial = Trial::new(10, "");
    let first = trial.drawn();
    trial.plan.jobs = 1.try_into().unwrap();
    assert_eq!(trial.drawn(), first);
    trial.plan.seed += 1;
    assert_ne!(trial.drawn(), first);
}

#[test]
fn each_named_game_has_its_slots_unless_they_are_mixed() {
    let mut trial = Trial::new(12, "");
    (trial.plan.games, trial.plan.slots) = (vec!["reef".into(), "checksfinder".into()], 2..=2);
    assert!(trial.drawn().iter().all(|run| games(run) == ["Reef", "Reef", "ChecksFinder", "ChecksFinder"]));
    (trial.plan.mix, trial.plan.slots) = (true, 1..=3);
    assert_eq!(trial.drawn().iter().map(Vec::len).collect::<BTreeSet<_>>(), [1, 2, 3].into());
}

#[test]
fn static_files_join_every_run_and_samples_are_picked() {
    let mut trial = Trial::new(8, "");
    let folder = trial.folder.path().join("given");
    fs::create_dir(&folder).unwrap();
    fs::write(folder.join("a.yaml"), "{name: Ada, game: ChecksFinder, ChecksFinder: {}}").unwrap();
    trial.plan.static_worlds = Some(folder.clone());
    assert!(trial.drawn().iter().all(|run| games(run) == ["Reef", "ChecksFinder"]));

    fs::write(folder.join("b.yaml"), "{name: Ada, game: Reef, Reef: {crew: 7}}").unwrap();
    assert!(trial.try_run().is_err(), "the two have one name");
    (trial.plan.static_worlds, trial.plan.sample_from, trial.plan.slots) = (None, Some(folder), 2..=2);
    assert!(trial.drawn().iter().all(|run| run.len() == 2 && run.iter().any(|slot| slot.number("crew") == Some(7))));
}
