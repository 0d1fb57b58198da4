use tombolo_authoring::Lint;

use crate::*;

/// The report without the folder's path.
fn lint(subject: &Subject) -> String {
    let report = Lint::default().run(subject);
    let path = report.findings.iter().find_map(|finding| Some(finding.problem.span().source()?.name().to_owned()));
    let folder = path.map(|path| Path::new(&path).parent().unwrap().join("").display().to_string()).unwrap_or_default();
    report.lines().replace(&folder, "")
}

#[test]
fn the_bundled_games_are_clean() {
    let mut lint = Lint::default();
    lint.samples = Some(20);
    for name in ["Saltmarsh Light", "ChecksFinder"] {
        assert_eq!(lint.run(&open(name)).lines(), "");
    }
}

#[test]
fn regions_that_are_cut_off_are_reported_once_where_the_way_ends() {
    let report = lint(&game(
        "goal: always
items: {Coin: , Key: progression}
regions:
  Yard: {locations: [Well], exits: {Hall: Key >= 2}}
  Hall: {locations: [Rug], exits: [Attic]}
  Attic: {locations: [Trunk], exits: [Hall]}
  Island:",
    ));
    let expected = "\
game.yaml:6: error: the region `Hall` cannot be reached, which cuts off 1 more region and 2 locations
    `Yard -> Hall` needs `Key x2`, and the world has only 1
game.yaml:8: warning: the region `Island` cannot be reached
    no way leads from `Yard` to `Island`
";
    assert_eq!(report, expected);
}

#[test]
fn a_finding_names_the_fewest_options_that_cause_it() {
    let text = "goal: always
options: {hard: toggle, fog: toggle, looks: {kind: choice, choices: [a, b]}}
items: {Coin: , Key: {class: progression, count: if $fog then 1 else 2}}
regions: {Yard: {locations: {Well: , Pond: , Shed: Key >= (if $hard then 2 else 1)}}}";
    let report = Lint::default().run(&game(text));
    assert_eq!(report.option_sets, 8);
    let [finding] = &report.findings[..] else { panic!("{}", report.lines()) };
    assert_eq!(finding.problem.message(), "the location `Shed` cannot be reached, with `hard: true` and `fog: true`");
    assert_eq!(Vec::from_iter(finding.options.values()), [true, true]);

    let guarded = format!("conflicts: [{{if: $hard and $fog, message: Too hard.}}]\n{text}");
    assert_eq!(lint(&game(&guarded)), "");
}

#[test]
fn rules_that_never_hold_are_reported_unless_some_options_let_them() {
    let report = lint(&game(
        "goal: always
options: {easy: toggle}
items: {Coin: , Key: progression, Rope: progression}
rules: {Round: About, About: Round}
regions:
  Yard:
    locations: {Well: , Pond: , Shed: Rope or Key >= 2, Roof: Key or Round}
    exits: {Hall: , Side door: {to: Hall, requires: $easy}, Hatch: {to: Hall, requires: Key >= 3}}
  Hall:",
    ));
    assert!(
        report.contains("game.yaml:8: warning: in the rule of `Shed`, `Key x2` can never hold, whatever"),
        "{report}"
    );
    assert!(report.contains("game.yaml:9: warning: the rule of `Hatch` can never hold"), "{report}");
    assert!(report.contains("game.yaml:5: warning: the rule `Round` can never hold"), "{report}");
    assert!(!report.contains("Side door") && !report.contains("error"), "{report}");
}

#[test]
fn an_item_that_rules_need_must_be_progression_under_every_option() {
    let report = lint(&game(
        "goal: Lamp
options: {dark: toggle}
items: {Coin: , Lamp: {class: {if: $dark, then: progression, else: useful}}}
regions: {Yard: {locations: [Well]}}",
    ));
    let when = "with the default options but not with `dark: true`";
    assert!(report.contains(&format!("game.yaml:2: error: the goal cannot be reached, {when}")), "{report}");
    assert!(
        report.contains(&format!(":4: warning: a rule needs `Lamp`, which is not progression, {when}")),
        "{report}"
    );
}

#[test]
fn pools_that_do_not_fit_are_reported() {
    let places = "goal: always\nregions: {Yard: {locations: {Well: , Pond: , Bin: {excluded: true}}}}";
    let cases = [
        (
            "{class: progression, count: $keys}",
            "4 progression and useful items, but only 3 locations for them, with `keys: 4`",
        ),
        ("{class: progression, count: 3}", "the pool has 0 filler items for 1 excluded location"),
        ("{class: progression, count: 2, within: Well}", "`Key` must fit 2 items into 1 empty location"),
    ];
    for (key, expected) in cases {
        let report = lint(&game(&format!(
            "{places}\nitems: {{Coin: , Key: {key}}}\noptions: {{keys: {{kind: range, max: 4}}}}"
        )));
        assert!(
            report.lines().any(|line| line.starts_with("game.yaml:4: error") && line.contains(expected)),
            "{report}"
        );
    }
}

#[test]
fn filler_that_does_not_fit_is_a_warning() {
    let report = lint(&game("goal: always\nitems: {Coin: {count: 3}}\nregions: {Yard: {locations: [Well]}}"));
    assert_eq!(report, "game.yaml:3: warning: there are more items than locations, so 2 of the filler are left out\n");
}

#[test]
fn a_key_that_is_locked_behind_itself_is_reported() {
    let start = "goal: always\nitems: {Coin: , Key: progression}\nregions: {Yard: {locations: ";
    let fixed = lint(&game(&format!("{start}{{Well: , Safe: {{requires: Key, holds: Key}}}}}}}}")));
    assert!(fixed.contains("it needs `Key`, and `Safe`, which gives it, is out of reach"), "{fixed}");
    let pooled = lint(&game(&format!("{start}{{Safe: Key}}}}}}")));
    assert!(pooled.contains("game.yaml:3: error: the items cannot be placed"), "{pooled}");
}

#[test]
fn findings_in_a_manual_game_have_their_lines() {
    let report = lint(&open(folder(&MANUAL).path()));
    assert!(report.contains("locations.json:2: error: the location `Shed` cannot be reached"), "{report}");
    assert!(report.contains("regions.json:3: error: the region `Tower` cannot be reached"), "{report}");
}

#[test]
fn a_folder_of_region_data_needs_no_game_around_it() {
    let regions = r#"{"A": {"parent_map": "M", "exits": ["B"]},
                      "B": {"parent_map": "M", "locations": ["CHEST"]}}"#;
    let folder = folder(&[("map.json", regions)]);
    assert_eq!(lint(&open(folder.path())), "");
    let from_b = lint(&Subject::open(Catalog::bundled(), folder.path(), Some("B")).unwrap());
    assert!(from_b.starts_with("map.json:1: warning: the region `A` cannot be reached"), "{from_b}");
}
