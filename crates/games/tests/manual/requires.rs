use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::Attic;

#[track_caller]
fn assert_needs(game: Attic, options: Value, enough: &str, too_little: &str) {
    let slot = game.slot(options);
    assert!(slot.reaches("Door", enough), "`{enough}` is not enough");
    assert!(!slot.reaches("Door", too_little), "`{too_little}` is enough");
}

fn door(requires: impl Into<Value>) -> Attic {
    Attic::new().door(requires)
}

fn newest(requires: &str) -> Attic {
    door(requires).settings(json!({"unused_goals_are_locations": false}))
}

#[test]
fn items_and_categories_are_counted() {
    for (requires, enough, too_little) in [
        ("|A|", "A", "B"),
        ("|Gem: 2|", "Gem Gem", "Gem"),
        ("|Gem:half|", "Gem Gem", "Gem"),
        ("|Gem:50%|", "Gem Gem Gem", "Gem Gem"),
        ("|@Keys:2|", "A C", "A Gem"),
        ("|@Keys:ALL|", "A B C", "A B"),
        ("(|A| Or (|B|AND|C|)) and |Gem|", "B C Gem", "B Gem"),
        ("{ItemValue(gold:7)}", "Gem Gem Gem", "Gem Gem"),
        ("{HasAll(A, B)} and {CanReachRegion(Manual)}", "A B", "A"),
    ] {
        assert_needs(door(requires), json!({}), enough, too_little);
    }
}

#[test]
fn a_list_needs_its_plain_entries_or_one_inner_list() {
    let game = door(json!(["A", "Gem:2", {"or": ["B", "C"]}]));
    assert_needs(game.clone(), json!({}), "A Gem Gem", "A Gem B");
    assert_needs(game, json!({}), "B C", "C");
}

#[test]
fn rules_follow_the_slots_options() {
    for (requires, options, enough, too_little) in [
        ("|@Keys:all|", json!({"extra": false}), "A B", "A"),
        ("{OptOne(C)} and |A|", json!({"extra": false}), "A", ""),
        ("{OptAll(|C| and |@Keys:3|)}", json!({"extra": false}), "A B", "A"),
        ("{OptAll(|C| and |Gem:9|)}", json!({}), "C Gem Gem Gem Gem Gem", "Gem Gem Gem Gem Gem"),
        ("{OptionCount(Gem, size)}", json!({"size": 3}), "Gem Gem Gem", "Gem Gem"),
        ("{OptionCountPercent(|@Keys|, size)}", json!({"size": 34}), "A B", "A"),
    ] {
        assert_needs(door(requires), options, enough, too_little);
    }
}

#[test]
fn options_can_be_asked_about() {
    for (requires, holds) in [
        ("{YamlEnabled(extra)}", true),
        ("{YamlDisabled(extra)}", false),
        ("!{YamlEnabled(extra)}", false),
        ("{YamlCompare(size >= large)}", true),
        ("{YamlCompare(size > 4)}", false),
        ("{YamlCompare(size<5)}", true),
        ("{YamlCompare(mood == stormy)}", true),
        ("{YamlCompare(!mood = Calm)}", true),
        ("{YamlCompare(extra != True)}", false),
    ] {
        assert_eq!(door(requires).slot(json!({"size": 4, "mood": "wild"})).reaches("Door", ""), holds, "{requires}");
    }
}

#[test]
fn a_rule_can_ask_for_another_location() {
    let shelf = json!({"name": "Shelf", "requires": "|A|", "category": ["Extra"]});
    let game = Attic::new().locations(json!([{"name": "Door", "requires": "{CanReachLocation(Shelf)} or |B|"}, shelf]));
    assert_needs(game.clone(), json!({}), "A", "");
    assert_needs(game, json!({"extra": false}), "B", "A");
}

#[test]
fn a_name_may_hold_a_colon_or_an_operator() {
    let items = json!([{"name": "Act:II", "progression": true, "count": 2}, {"name": "(or)", "progression": true}]);
    assert_needs(
        door("|Act:II| and |Act:II:2| and |(or)|").data("items", items),
        json!({}),
        "Act:II Act:II (or)",
        "Act:II (or)",
    );
}

#[test]
fn and_beside_or_groups_as_the_games_release_does() {
    assert_needs(door("|A| and |B| or |C|"), json!({}), "C", "A");
    assert_needs(door("|A| or |B| and |C|"), json!({}), "A C", "A");
    assert_needs(newest("|A| and |B| or |C|"), json!({}), "A C", "C");
    assert_needs(newest("{OptAll(|A|)} and |B| or |C|"), json!({}), "C", "A");
}

#[test]
fn only_a_grouping_that_matters_is_warned_of() {
    let warnings = door("|A| and |B| or |C|").warnings();
    assert!(matches!(&warnings[..], [only] if only.contains("locations.json:4") && only.contains("brackets")));
    for requires in ["(|A| and |B|) or |C|", "|A| or |B| or |C|", "|A| and |B| or |A|", "|Gem| and |B| or |Gem:2|"] {
        assert_eq!(door(requires).warnings(), [""; 0], "{requires}");
    }
}

#[test]
fn inner_brackets_count_even_where_the_release_loses_them() {
    let game = newest("((|A| or |B|) and |C|)");
    assert!(game.warnings()[0].contains("inner brackets"));
    assert_needs(game, json!({}), "A C", "A");
    assert_eq!(newest("(|C| and (|A| or |B|))").warnings(), [""; 0]);
}

#[test]
fn mistakes_are_named_with_their_place_and_a_remedy() {
    for (requires, words) in [
        ("|Gemm:2|", ["`Gemm`", "did you mean `Gem`"]),
        ("|Keys|", ["`Keys`", "`|@Keys|`"]),
        ("|@Kyes|", ["`Kyes`", "did you mean `Keys`"]),
        ("|Gem:lots|", ["`lots`", "`half`"]),
        ("|A| and B", ["`B`", "`|Name|`"]),
        ("|A| and |B", ["`|B`", "partner"]),
        ("(|A| or |B|", ["never closed", "add a `)`"]),
        ("|A|) or |B|", ["closes nothing", "|A|)"]),
        ("|A| |B|", ["`and` or `or` is missing", "|A| |B|"]),
        ("|A| and", ["a condition is missing", "|A| and"]),
        ("{YamlEnable(extra)}", ["`YamlEnable`", "did you mean `YamlEnabled`"]),
        ("{YamlEnabled(extr)}", ["`extr`", "did you mean `extra`"]),
        ("{YamlCompare(mood == wilde)}", ["`wilde`", "did you mean `wild`"]),
        ("{ItemValue(gold)}", ["`gold`", "Coins:12"]),
        ("not |A|", ["needs \"not\"", "YamlDisabled"]),
        ("|B| and !(|A| or {YamlEnabled(extra)})", ["needs \"not\"", "YamlDisabled"]),
    ] {
        door(requires).assert_refused(&["locations.json:4", words[0], words[1]]);
    }
}

#[test]
fn a_value_that_an_item_lowers_is_refused() {
    let items = json!([{"name": "Debt", "progression": true, "value": {"gold": -1}}]);
    door("{ItemValue(gold:1)}").data("items", items).assert_refused(&["`gold` is negative"]);
}

#[test]
fn endless_nesting_is_refused() {
    door(format!("{}|A|{}", "(".repeat(50_000), ")".repeat(50_000))).assert_refused(&["too many levels"]);
    door("|A| and |B| or ".repeat(20_000) + "|C|").assert_refused(&["too many levels"]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_text_is_refused_or_becomes_a_rule_that_items_never_close(
        requires in r"(\|A\||\|@Keys:half\|| and | or |[()!|{}é1]|\{OptAll\(|\)\}|\{YamlEnabled\(extra\)\}){1,7}",
    ) {
        let game = door(requires);
        if game.load().is_ok() {
            let slot = game.slot(json!({}));
            prop_assert!(slot.reaches("Door", "") <= slot.reaches("Door", "A B C"));
        }
    }
}
