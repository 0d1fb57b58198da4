//! What a host reads when there is no way.

use tombolo_fill::{Fill, FillError, PanicMethod};
use tombolo_logic::{Locality, Rule, Weight, WorldIdx, Worlds};

use crate::sketch::{fill, fill_with, item, key, worlds};

fn impossible(mut worlds: Worlds) -> String {
    match fill(&mut worlds, 1) {
        Err(FillError::Impossible(text)) => text,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_goal_that_needs_more_than_exists_names_the_item() {
    let text = impossible(worlds(1, &[Rule::Always, Rule::Always], Rule::count("K0", 3), &["K0", "K0"], |_| {}));
    assert_eq!(text, "P0 cannot finish, even with every item\n  the goal needs K0 x3, and the multiworld has only 2");
}

#[test]
fn a_key_that_is_fixed_behind_itself_is_traced() {
    let text = impossible(worlds(1, &[Rule::Always, key(0)], key(0), &[], |world| {
        world.sites[1].lock(item(0, "K0"));
        world.pool.pop();
    }));
    assert!(
        text.contains("the goal needs K0, and one is fixed at \"L1\"") && text.contains("\"L1\" needs K0"),
        "{text}"
    );
}

#[test]
fn a_closed_location_suggests_minimal_accessibility() {
    let text = impossible(worlds(1, &[Rule::Always, Rule::has("Cake")], Rule::Always, &["Cake"], |_| {}));
    assert!(
        text.contains("\"Cake\" is not classified as progression") && text.contains("accessibility: minimal"),
        "{text}"
    );
}

#[test]
fn conflicting_options_are_named() {
    let open = [Rule::Always, Rule::Always];
    let excluded = impossible(worlds(2, &open, key(0), &["K0"], |world| {
        world.sites.iter_mut().for_each(|site| site.weight = Weight::Excluded)
    }));
    assert!(excluded.contains("`exclude_locations` of slots \"P0\", \"P1\""), "{excluded}");
    let non_local = impossible(worlds(1, &open, key(0), &["K0"], |world| world.locality.fill(Locality::NonLocal)));
    assert!(non_local.contains("P0 has 2 non-local items"), "{non_local}");
    let short = impossible(worlds(1, &open, key(0), &["K0"], |world| world.pool.truncate(1)));
    assert!(short.contains("the pool is too small for slot \"P0\""), "{short}");
}

#[test]
fn many_failing_slots_take_few_lines() {
    let text = impossible(worlds(500, &[Rule::Always], key(0), &[], |_| {}));
    assert!(text.lines().count() <= 11 && text.ends_with("495 more slots have such problems"), "{text}");
}

#[test]
fn a_dead_end_names_the_item_and_what_is_in_its_way() {
    for panic_method in [PanicMethod::Swap, PanicMethod::Raise] {
        let mut worlds =
            worlds(1, &[Rule::Always, key(0)], key(0), &["K0"], |world| world.sites[0].weight = Weight::Excluded);
        let mut fill = Fill::default();
        fill.panic_method = panic_method;
        let text = fill_with(fill, &mut worlds, 1).unwrap_err().to_string();
        assert!(text.starts_with("P0's \"K0\" has nowhere to go") && text.contains("1 is excluded"), "{text}");
    }
}

#[test]
fn an_excluded_location_that_no_filler_can_reach_is_named() {
    let mut worlds =
        worlds(2, &[Rule::Always, Rule::Always], Rule::Always, &["Cake"], |world| world.locality[0] = Locality::Local);
    worlds[WorldIdx::new(0)].sites.iter_mut().for_each(|site| site.weight = Weight::Excluded);
    let text = fill(&mut worlds, 1).unwrap_err().to_string();
    assert!(text.starts_with("no filler or trap is left that may lie at P0's excluded location"), "{text}");
}
