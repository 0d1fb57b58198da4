use super::triggers::trigger;
use super::*;

#[test]
fn every_problem_of_every_document_is_reported_in_order() {
    let text =
        file("steps: 0\ntide: hgih\nstroms: on\nstart_hints: [Lmap, Rpoe]") + "---\nname: Bo\ngame: Medow\n---\n[";
    let found = check(&text);
    let places = Vec::from_iter(found.lines().map(|line| line.split(": ").next().unwrap().replace(" ada.yaml:", " ")));
    assert_eq!(places, ["error 4", "error 5", "warning 6", "error 7", "error 7", "error 10", "error 12"], "{found}");
    assert_mentions(&found, &["`storms`", "`Lamp`", "`Rope`", "`Meadow`"]);
}

#[test]
fn a_rare_wrong_value_is_found_though_it_does_not_come_up() {
    let text = file("tide: {low: 1000000, hgih: 1, never: 0}");
    assert_eq!(players(&text).len(), 1);
    assert_eq!(check(&text).lines().count(), 1);
    assert_mentions(&check(&text), &["`hgih`"]);
}

#[test]
fn every_game_that_can_come_up_is_checked() {
    let text = "game: {Harbour: 1000, Meadow: 1, Missing: 0}\nHarbour: {}\nMeadow: {local_items: [Sead]}";
    assert_eq!(check(text), "error ada.yaml:3: local_items: `Sead` is not an item of Meadow | did you mean `Seed`?\n");
}

#[test]
fn a_made_up_value_is_an_error_only_if_it_can_survive() {
    let with = |result| file(&("tide: [wild, low]\ntriggers:".to_owned() + &trigger("tide", result, "tide: high")));
    assert_eq!(check(&with("wild")), "");
    assert_mentions(&check(&with("wild, percentage: 99")), &["error", "`wild`"]);
}

#[test]
fn a_mistake_behind_more_combinations_than_can_be_counted_is_found() {
    let options: String = (0..40).map(|n| format!("m{n}: [a, b]\n")).collect();
    let change = |n| if n == 0 { "steps: 0" } else { "steps2: 1" };
    let triggers: String = (0..40).map(|n| trigger(&format!("m{n}"), "b", change(n))).collect();
    let found = check(&file(&format!("{options}triggers:{triggers}")));
    assert_mentions(&found, &["0 is below"]);
    assert!(!found.contains("never fire"));
}

#[test]
fn triggers_that_cannot_fire_get_a_warning() {
    let with =
        |line: &str, name, result| check(&file(&format!("{line}\ntriggers:{}", trigger(name, result, "steps: 1"))));
    assert_mentions(&with("fog: {'true': 1}", "fog", "true"), &["warning ada.yaml:6", "`option_result: 'true'`"]);
    assert_mentions(&with("tide: random", "tide", "high"), &["never fire", "`random`"]);
    assert_mentions(&with("fog: true", "tide", "low"), &["`tide` is not set"]);
    assert_eq!(with("fog: 1.0", "fog", "yes"), "");
}

#[test]
fn misplaced_and_missing_parts_are_explained() {
    assert_mentions(&check(&file("fog: {}")), &["warning", "the default is used"]);
    assert_refused("name: Ada", &["no `game`"]);
    assert_refused("just some notes", &["not a player file"]);
    assert_refused("game: Harbour", &["`Harbour: {}`"]);
    assert_refused("game: Harbour\nharbour: {}", &["ada.yaml:2", "did you mean `Harbour`"]);
    assert_refused(&(file("") + "start_hints: []"), &["`start_hints` stands outside"]);
    assert_refused(&file("").repeat(2), &["ada.yaml:5", "`---`"]);
    assert_mentions(&check(&(file("") + "tide: high")), &["warning", "no effect outside"]);
    assert_mentions(&check(&file("").replace("name", "Name")), &["warning", "did you mean `name`"]);
}

#[test]
fn required_versions_are_enforced() {
    let with = |requires: &str| file("") + "requires: " + requires;
    assert_eq!(check(&with("{version: 0.4.1, game: {Harbour: {min: 1.2.0, max: 1.10.0}, Absent: 9.0.0}}")), "");
    assert_refused(&with("{version: 0.10.0}"), &["0.10.0", "0.6.7"]);
    assert_refused(&with("{game: {Harbour: 1.3.0}}"), &["1.3.0 or later", "1.2.0"]);
    assert_refused(&with("{game: {Harbour: {max: 1.1.9}}}"), &["1.1.9 or earlier"]);
}

#[test]
fn messages_carry_no_terminal_escapes() {
    let found = check(&file("tide: \"\\e[2J\"\n\"\\e]0;x\": 1"));
    assert_eq!((found.lines().count(), found.contains('\u{1B}')), (2, false));
}
