use tombolo_fuzz::{Campaign, FuzzError};
use tombolo_options::Options;

use crate::{Trial, catalog};

fn drawn(meta: &str) -> Vec<Options> {
    let mut trial = Trial::new(6, meta);
    trial.plan.slots = 12..=12;
    trial.drawn().concat()
}

fn has(slot: &Options, boat: &str) -> bool {
    slot.set("boats").contains(boat)
}

fn boats(slot: &Options) -> i64 {
    slot.set("boats").len() as i64
}

fn number(slot: &Options, name: &str) -> i64 {
    slot.number(name).unwrap()
}

#[test]
fn values_are_fixed_and_those_for_all_games_come_first() {
    let slots =
        drawn("{null: {progression_balancing: 0, crew: 2}, Reef: {crew: 3, boats: [], tide: {low: 1, high: 1}}}");
    assert!(
        slots.iter().all(|slot| slot.progression_balancing() == 0 && number(slot, "crew") == 2 && boats(slot) == 0)
    );
    assert!(slots.iter().all(|slot| slot.text("tide") != Some("spring")));
}

#[test]
fn triggers_fire_for_either_spelling_of_a_toggle_with_or_without_a_category() {
    let slots = drawn(
        "
triggers:
  - {option_category: Reef, option_name: fog, option_result: 'true', options: {Reef: {crew: 9}}}
  - {option_category: Another Game, option_name: fog, option_result: 'true', options: {Another Game: {crew: 1}}}
Reef:
  triggers:
    - {option_name: fog, option_result: false, options: {Reef: {crew: 4}}}
",
    );
    assert!(slots.iter().all(|slot| number(slot, "crew") == if slot.is_on("fog") { 9 } else { 4 }));
}

#[test]
fn every_kind_of_constraint_holds_where_it_would_not_by_chance() {
    type Holds = fn(&Options) -> bool;
    let cases: [(&str, Holds); 10] = [
        ("option: boats, if_selected: Skiff, must_include: Ketch, must_exclude: [Yawl]", |slot| {
            !has(slot, "Skiff") || (has(slot, "Ketch") && !has(slot, "Yawl"))
        }),
        ("option: fog, if_value: true, then: {crew: 5}", |slot| !slot.is_on("fog") || number(slot, "crew") == 5),
        ("option: tide, if_value: king, then_exclude: {boats: Punt}, then_include: {boats: [Yawl]}", |slot| {
            slot.text("tide") != Some("spring") || (has(slot, "Yawl") && !has(slot, "Punt"))
        }),
        ("option: boats, if_any_selected: [Skiff, Punt], requires_any: [Ketch, Yawl]", |slot| {
            boats(slot) == 0 || has(slot, "Ketch") || has(slot, "Yawl")
        }),
        ("option: boats, mutually_exclusive: [Skiff, Ketch]", |slot| !has(slot, "Skiff") || !has(slot, "Ketch")),
        ("option: depth, max_count_of: boats", |slot| number(slot, "depth") <= boats(slot)),
        ("option: crew, max_remaining_from: boats, max_capacity: 6", |slot| number(slot, "crew") + boats(slot) <= 6),
        ("sum_cap: [crew, depth], max_capacity: 20", |slot| number(slot, "crew") + number(slot, "depth") <= 20),
        ("option: boats, ensure_any: [Yawl, Punt]", |slot| has(slot, "Yawl") || has(slot, "Punt")),
        ("option: cargo, ensure_any: Tar", |slot| slot.counter("cargo").iter().any(|(name, _)| name == "Tar")),
    ];
    let free = drawn("");
    for (constraint, holds) in cases {
        assert!(!free.iter().all(holds), "{constraint}");
        assert!(drawn(&format!("Reef: {{fuzz_constraints: [{{{constraint}}}]}}")).iter().all(holds), "{constraint}");
    }
}

#[test]
fn constraints_that_depend_on_each_other_settle() {
    let slots = drawn(
        "
Reef:
  fuzz_constraints:
    - {option: crew, max_count_of: boats}
    - {option: boats, if_selected: Ketch, must_include: Punt}
    - {option: boats, mutually_exclusive: [Skiff, Yawl]}
    - {option: boats, if_any_selected: [Skiff], requires_any: [Yawl, Ketch]}
    - {option: boats, ensure_any: [Skiff, Yawl]}
",
    );
    for slot in &slots {
        assert!(has(slot, "Skiff") != has(slot, "Yawl") && number(slot, "crew") <= boats(slot), "{slot:?}");
        assert!(!has(slot, "Skiff") || (has(slot, "Ketch") && has(slot, "Punt")), "{slot:?}");
    }
}

#[test]
fn mistakes_are_reported_with_their_line_before_any_run() {
    for (meta, expected) in [
        ("crew: 99", "99"),
        ("fuzz_constraints: [{option: boats, ensure: [Punt]}]", "no known kind"),
        ("fuzz_constraints: [{option: boats, ensure_any: []}]", "at least one"),
        ("fuzz_constraints: [{option: tide, max_count_of: boats}]", "needs a range"),
        ("fuzz_constraints: [{sum_cap: [crew]}]", "`max_capacity` is missing"),
        ("triggers: [{option_name: fog}]", "`option_result` is missing"),
    ] {
        let Err(FuzzError::Files(problems)) = Trial::new(1, &format!("Reef:\n  {meta}")).try_run() else {
            panic!("{meta}")
        };
        assert!(problems[0].message().contains(expected) && problems[0].span().line() == 2, "{problems:?}");
    }
}

#[test]
fn misspelt_names_are_warned_of() {
    let trial = Trial::new(1, "{Reeff: {crew: 2}, Reef: {crow: 2}, Another Game: {}}");
    let campaign = Campaign::new(trial.plan.clone(), &catalog()).unwrap();
    let advice: Vec<_> = campaign.warnings().iter().map(|warning| warning.advice().unwrap()).collect();
    assert_eq!(advice, ["did you mean `Reef`?", "did you mean `crew`?"]);
}
