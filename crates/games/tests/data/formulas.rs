use crate::{build, holding, load, slot_data};

const GAME: &str = r#"
filler: [Coin]
options:
  fog: toggle
  tide: {kind: choice, choices: [low, high, spring], aliases: {king: spring}}
  steps: {kind: range, max: 9, default: 2, names: {tall: 8}}
  boats: {kind: set, keys: [Skiff, Old Ketch]}
  odds: {kind: counter, default: {Gull: 3}}
  coat: {kind: text_choice, choices: [red]}
items:
  Key: {class: progression, groups: Tools}
  Keeper's Saw: {class: progression, groups: Tools}
  Book of Tides: progression
  Salt and Pepper (fine): progression
  Coin: progression
numbers: {Twice: 2 * $steps}
counters: {Wealth: Coin + 5 * Key, Riches: 1 + 2 * Wealth}
rules: {Can Cut: Keeper's Saw or Can Hack, Can Hack: Book of Tides or Can Cut}
regions:
  Start:
    exits: {Cave: Key, Isle: always}
    locations: [One, Two, Three, Four, Five]
  Cave: {locations: {Cave - Chest (left): Coin}}
  Isle: {if: $fog}
"#;

fn holds(rule: &str, options: &str, items: &[&str]) -> bool {
    let game = load(&format!("{GAME}goal: >\n  {rule}\n")).unwrap_or_else(|error| panic!("{rule}: {error:?}"));
    holding(&build(&game, options, 1).unwrap().world, items).is_finished()
}

/// The rule holds with these items, and not without the last of them.
#[track_caller]
fn needs(rule: &str, options: &str, items: &[&str]) {
    assert!(holds(rule, options, items), "{rule} with {items:?}");
    assert!(!holds(rule, options, &items[..items.len() - 1]), "{rule} with less than {items:?}");
}

fn value(expression: &str, options: &str) -> String {
    let game = load(&format!("{GAME}goal: always\nslot_data:\n  it: '={expression}'")).unwrap();
    slot_data(build(&game, options, 1).unwrap()).get("it").unwrap().to_string()
}

#[test]
fn names_may_hold_spaces_signs_and_keywords() {
    needs("Keeper's Saw and Book of Tides", "", &["Keeper's Saw", "Book of Tides"]);
    needs("has(Salt and Pepper (fine))", "", &["Salt and Pepper (fine)"]);
    needs(r#"Key and "Salt and Pepper (fine)""#, "", &["Key", "Salt and Pepper (fine)"]);
}

#[test]
fn and_binds_tighter_than_or() {
    needs("Key and Coin or Book of Tides", "", &["Book of Tides"]);
    needs("Key and (Coin or Book of Tides)", "", &["Book of Tides", "Key"]);
    needs("2 of (Key, Coin >= 2, Book of Tides)", "", &["Key", "Coin", "Coin"]);
}

#[test]
fn groups_are_counted_in_total_or_by_kind() {
    needs("count(Tools) >= 2", "", &["Key", "Key"]);
    needs("distinct(Tools) > 1", "", &["Key", "Key", "Keeper's Saw"]);
    needs("all(Tools)", "", &["Key", "Keeper's Saw"]);
    needs("any(Tools)", "", &["Keeper's Saw"]);
}

#[test]
fn counters_weigh_cap_and_build_on_each_other() {
    needs("Wealth >= 6", "", &["Key", "Coin"]);
    needs("Riches >= 5", "", &["Coin", "Coin"]);
    needs("min(Coin, 1) + Key - 1 >= 1", "", &["Coin", "Coin", "Key"]);
    needs("$steps * Coin >= 6", "steps: 3", &["Coin", "Coin"]);
}

#[test]
fn named_rules_may_refer_to_each_other_but_never_open_themselves() {
    needs("Can Cut", "", &["Book of Tides"]);
}

#[test]
fn places_can_be_asked_for_and_absent_ones_are_out_of_reach() {
    needs("region(Cave) and entrance(Start -> Cave)", "", &["Key"]);
    needs("location(Cave - Chest (left))", "", &["Key", "Coin"]);
    assert!(holds("region(Isle)", "fog: true", &[]));
    assert!(!holds("region(Isle) or entrance(Start -> Isle)", "fog: false", &[]));
}

#[test]
fn options_choose_between_rules() {
    let rule = "if $tide >= high and not $fog then Key else Coin >= $steps";
    needs(rule, "tide: king", &["Key"]);
    needs(rule, "tide: low", &["Coin", "Coin"]);
    needs("Key and Old Ketch in $boats", "boats: [Old Ketch]", &["Key"]);
    needs("$steps of (Key, Coin, $fog)", "fog: true", &["Key"]);
}

#[test]
fn numbers_and_flags_come_from_options() {
    for (expression, options, expected) in [
        ("1 + Twice * 3 - 10-$steps", "", "1"),
        ("max(7 / 2, -4, 1 / 0)", "", "3"),
        ("$steps == tall", "steps: 8", "true"),
        ("$odds(Gull) + $odds(Crab) + size($boats)", "boats: [Skiff]", "4"),
        ("$coat == Sea Green and $coat != red", "coat: sea green", "true"),
        ("$tide", "tide: spring", "2"),
        ("name($tide)", "tide: spring", r#""spring""#),
        ("9223372036854775807 * 2", "", "9223372036854775807"),
    ] {
        assert_eq!(value(expression, options), expected, "{expression}");
    }
}

#[test]
fn no_string_of_pieces_causes_a_panic() {
    use rand::seq::IndexedRandom;
    use rand::{RngExt, SeedableRng};
    let pieces = "Key|Wealth|Can Cut|Twice|$fog|$tide|$odds|$|é|2|0|(|)|,|\"|and|or|not|if|then|else|of|in|>=|==|!|+|-|*|/|\
                  min(|count(|has(|Tools|region(|size(|boss(";
    let (pieces, random) = (pieces.split('|').collect::<Vec<_>>(), &mut tombolo_games::Random::seed_from_u64(1));
    let mut sound = 0;
    for _ in 0..400 {
        let words: Vec<_> = (0..random.random_range(1..6)).map(|_| *pieces.choose(random).unwrap()).collect();
        if let Ok(game) = load(&format!("{GAME}goal: '{}'\n", words.join([" ", ""].choose(random).unwrap()))) {
            build(&game, "", 1).unwrap();
            sound += 1;
        }
    }
    assert!(sound > 3);
}
