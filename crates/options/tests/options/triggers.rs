use serde_json::json;

use super::*;

pub fn trigger(name: &str, result: &str, changes: &str) -> String {
    format!(
        "\n- {{option_category: Harbour, option_name: {name}, option_result: {result}, options: {{Harbour: {{{changes}}}}}}}"
    )
}

#[test]
fn triggers_chain_through_made_up_options_and_values() {
    let text = "mood: {grim: 1}\ntriggers:".to_owned()
        + &trigger("mood", "grim", "tide: wild")
        + &trigger("tide", "wild", "tide: spring, steps: 3");
    assert_eq!((options(&text).text("tide"), options(&text).number("steps")), (Some("spring"), Some(3)));
    assert_eq!(check(&file(&text)), "");
}

#[test]
fn the_value_that_a_trigger_saw_is_kept_and_slots_do_not_share_changes() {
    let text = "tide: [low, high]\nroute: [a]\ntriggers:".to_owned() + &trigger("tide", "high", "+route: [b]");
    let rolls = many(&text, 50);
    for options in &rolls {
        let expected = if options.text("tide") == Some("high") { json!(["a", "b"]) } else { json!(["a"]) };
        assert_eq!(options.to_json()["route"], expected);
    }
    assert!(rolls.iter().any(|options| *options != rolls[0]));
}

#[test]
fn plus_and_minus_combine_lists_sets_counts_and_weights() {
    let text = "fog: true\nroute: [a, b, a]\nboats: !!set {Skiff}\ncargo: {tea: 1}\ntide: {low: 1}\n\
                start_inventory: {Lamp: 2, Rope: 1}\ntriggers:"
        .to_owned()
        + &trigger("fog", "1", "-route: [a], +boats: [Yawl], +cargo: {tea: 2, rum: 1}, -start_inventory: {Rope: 1}")
        + &trigger("fog", "true", "+tide: {low: -1, high: 1}, +start_hints: [Boat]");
    let all = options(&text).to_json();
    let found = ["route", "boats", "cargo", "start_inventory", "tide", "start_hints"].map(|name| &all[name]);
    assert_eq!(
        json!(found),
        json!([["b", "a"], ["Skiff", "Yawl"], {"tea": 3, "rum": 1}, {"Lamp": 2}, "high", ["Boat"]])
    );
}

#[test]
fn a_percentage_fires_that_often() {
    let text = "fog: true\ntriggers:".to_owned() + &trigger("fog", "true, percentage: 25", "storms: true");
    let fired = many(&text, 2000).iter().filter(|options| options.is_on("storms")).count();
    assert!((430..570).contains(&fired), "{fired}");
}

#[test]
fn linked_options_run_before_root_triggers_which_can_change_game_and_name() {
    let text = "game: Harbour\nHarbour: {}\nMeadow: {}\n\
                linked_options: [{name: l, percentage: 100, options: {null: {game: Meadow}}}]\n\
                triggers: [{option_name: game, option_result: Meadow, options: {'': {name: Bee}}}]";
    let player = players(text).remove(0);
    assert_eq!((player.game(), &*player.name), ("Meadow", "Bee"));
}

#[test]
fn broken_triggers_are_refused() {
    let with = |changes| file(&("fog: true\nroute: [a]\ntriggers:".to_owned() + &trigger("fog", "true", changes)));
    assert_refused(&with("-route: [b]"), &["`b` is not in the list"]);
    assert_refused(&with("+fog: [b]"), &["cannot be combined"]);
    assert_refused(&with("+route: [b], route: []"), &["both set"]);
    assert_refused(&with("fog: no").replace("{Harbour:", "{Harbor:"), &["no section `Harbor`", "`Harbour`"]);
    assert_refused(&file("triggers: [{options: {}}]"), &["`option_name` is missing"]);
    assert_refused(&file("+route: [a]"), &["`+route`", "trigger"]);
}
