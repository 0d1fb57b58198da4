use crate::harness::failure;

#[test]
fn a_games_error_names_the_slot_and_the_stage() {
    assert_eq!(failure(&["", "broken: on"]), "P2 (Tower) failed in generate_early: `broken` cannot be on");
}

#[test]
fn a_dead_end_is_tried_a_few_times_and_then_explained() {
    let text = failure(&["exclude_locations: [Chest 0, Chest 1, Chest 2, Chest 3]"]);
    assert!(text.starts_with("no placement was found in 8 attempts: P1's \"Key\" has nowhere to go"), "{text}");
    assert!(text.contains("4 are excluded (`exclude_locations`)") && text.lines().count() < 6, "{text}");
}

#[test]
fn a_confined_item_with_no_place_is_explained() {
    let text = failure(&["lamp_upstairs: on, exclude_locations: [Top]"]);
    assert!(text.contains("P1's \"Lamp\" has nowhere to go") && text.contains("4 are excluded"), "{text}");
}
