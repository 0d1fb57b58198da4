use super::*;

fn named(names: &[&str]) -> String {
    names.iter().map(|name| format!("name: {name}\ngame: Meadow\nMeadow:\n---\n")).collect()
}

#[test]
fn placeholders_are_filled_and_names_cut() {
    let written =
        ["K{NUMBER}", "k{NUMBER}", "P{player:03}", "Q%number%.%%", "a{{b}}{c}", "007", "No", "Fifteen Letters X", ""];
    let names = Vec::from_iter(players(&named(&written)).into_iter().map(|player| player.name));
    assert_eq!(names, ["K", "k2", "P003", "Q1.%", "a{b}{c}", "007", "No", "Fifteen Letters", "ada"]);
}

#[test]
fn unusable_names_are_refused() {
    assert_refused(&named(&["{player}"]), &["put it in quotes"]);
    assert_refused(&named(&["'  '"]), &["blank"]);
    assert_refused(&named(&["Archipelago"]), &["belongs to the server"]);
    assert_refused(&named(&["\"a\\e[31m\""]), &["control character"]);
    assert_refused(&named(&["Ada", "ADA"]), &["ada.yaml:5", "already used at ada.yaml:1"]);
    assert_refused(&named(&["Sixteen Letters A", "Sixteen Letters B"]), &["will be cut", "already used"]);
}

#[test]
fn a_clash_that_depends_on_the_roll_is_a_warning() {
    assert_mentions(&check(&named(&["Ada", "[Ada, Bo]"])), &["warning ada.yaml:5: in some rolls"]);
}
