use crate::{SMALLEST, load};

/// Each problem as `line: message (advice)`.
fn problems(text: &str) -> Vec<String> {
    let error = load(text).err().expect("the game is refused");
    let show = |problem: &tombolo_options::Problem| {
        format!("{}: {} ({})", problem.span().line(), problem.message(), problem.advice().unwrap_or_default())
    };
    error.problems().iter().map(show).collect()
}

#[track_caller]
fn is_refused(text: &str, expected: &str) {
    let problems = problems(text);
    assert!(problems.len() == 1 && problems[0].contains(expected), "{problems:#?}");
}

#[test]
fn all_mistakes_are_reported_at_once_with_lines_and_suggestions() {
    let text = "\
goal: >
  Lantern and
  Lantren and Rpoe
filler: [Coin]
items:
  Lantern: {class: progression, cuont: 2}
  Rope: progresion
  Coin:
regions:
  Start:
    exits: {Cvae: $fgo}
  Cave:
options: {fog: toggle}
";
    let unknown = "is not an item, event, rule, counter or number";
    assert_eq!(
        problems(text),
        [
            format!("5: `Lantren` {unknown} (did you mean `Lantern`?)"),
            format!("5: `Rpoe` {unknown} (did you mean `Rope`?)"),
            "8: unknown key `cuont` (did you mean `count`?)".into(),
            "9: `progresion` is not a class of items (did you mean `progression`?)".into(),
            "13: there is no region `Cvae` (did you mean `Cave`?)".into(),
            "13: there is no option `fgo` (did you mean `fog`?)".into(),
        ]
    );
}

#[test]
fn slips_in_rules_are_explained() {
    let game = "filler: [Key]\nitems: {Key: {class: progression, groups: Keys}}\nregions: [Start]\n\
                options: {tide: {kind: choice, choices: [low, high]}}\n";
    for (rule, expected) in [
        ("not Key", "never close a way"),
        ("Key < 2", "only be compared with `>=` or `>`"),
        ("Key && Key", "write `and`, `or` and `not`"),
        ("Key AND Key", "lower case"),
        ("Keys", "`any(Keys)`"),
        ("Start", "`region(Start)`"),
        ("tide", "`$tide`"),
        ("$tide == hihg", "did you mean `high`?"),
        ("(Key or Key", "expected `)`"),
        ("if $tide then Key", "expected `else`"),
        ("Key * Key", "multiplied by a number"),
        ("cuont(Keys) >= 1", "did you mean `count`?"),
        ("3", "a number is not a rule"),
        ("[Key, Key]", "join the parts"),
        ("", "expected an expression"),
        (&"(".repeat(100_000), "nested too deeply"),
    ] {
        is_refused(&format!("{game}goal: {rule}\n"), expected);
    }
}

#[test]
fn faults_of_structure_are_named() {
    for (extra, expected) in [
        ("gaol: always", "did you mean `goal`?"),
        ("rules: {Coin: always}", "`Coin` is already defined at"),
        ("numbers: {A: B, B: A}", "`B` is not defined yet"),
        ("include: [itmes.yaml]", "no file or folder of YAML called `itmes.yaml`"),
        ("include: [../game.yaml]", "no file or folder"),
        ("origin: Strat", "did you mean `Start`?"),
        ("options: {accessibility: toggle}", "already has a meaning"),
        ("options: {a: {kind: range, max: 3, default: 4}}", "4"),
        ("options: {a: {kind: rnage}}", "did you mean `range`?"),
        ("options: {a: {kind: toggle, max: 3}}", "unknown key `max`"),
        ("options: {a: {kind: choice, choices: {x: 1, y: 1}}}", "`aliases`"),
        ("presets: {Easy: {acessibility: full}}", "did you mean `accessibility`?"),
        ("slot_data: {a: '=boses()'}", "did you mean `bosses()`?"),
        ("bosses: {Jack-o'-lantern: {arena: Pit}}", "cannot hold `-`"),
    ] {
        is_refused(&format!("{SMALLEST}{extra}\n"), expected);
    }
}

#[test]
fn ids_must_differ() {
    let game = "goal: always\nfiller: [A]\nregions: [Start]\nitems:\n  A: {id: 5}\n  B: {id: 4}\n  C:\n";
    is_refused(game, "9: `C` has the id 5, and so has `A`");
}

#[test]
fn an_empty_game_is_told_what_it_lacks() {
    let problems = problems("").concat();
    assert!(["goal", "filler", "regions"].iter().all(|key| problems.contains(&format!("`{key}` is missing"))));
}
