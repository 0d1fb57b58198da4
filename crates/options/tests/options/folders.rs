use super::*;

fn roll_folder(entries: &[(&str, &str)], multi: usize, same_options: bool) -> Result<Vec<Player>, String> {
    let folder = tempfile::tempdir().unwrap();
    entries.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let mut settings = settings();
    (settings.multi, settings.same_options) = (multi, same_options);
    let rolled = PlayerFiles::read_folder(folder.path()).roll(&games(), &settings);
    rolled.map(|rolled| rolled.players).map_err(|problems| report(&problems))
}

const MEADOW: &str = "game: Meadow\nMeadow: {}";

#[test]
fn slots_follow_file_names_in_any_case_and_then_the_weights_file() {
    let entries = [
        ("b.YAML", MEADOW),
        ("C.json", r#"{"game": "Meadow", "Meadow": {}}"#),
        ("a10.yml", MEADOW),
        ("a2.txt", MEADOW),
        (".hidden", "["),
        ("Desktop.INI", "["),
        ("weights.yaml", "game: Harbour\nHarbour:\n---\nname: W{number}\ngame: Meadow\nMeadow:"),
    ];
    let names = Vec::from_iter(roll_folder(&entries, 7, false).unwrap().into_iter().map(|player| player.name));
    assert_eq!(names, ["a10", "a2", "b", "C", "Player5", "W1", "Player7"]);
}

#[test]
fn same_options_rolls_the_weights_file_once() {
    let entries = [("weights.yaml", "game: Harbour\nHarbour: {steps: random}")];
    for same_options in [true, false] {
        let players = roll_folder(&entries, 9, same_options).unwrap();
        assert_eq!(players.iter().all(|player| player.options == players[0].options), same_options);
    }
}

#[test]
fn the_meta_file_is_rolled_once_and_overrides_everyone() {
    let meta = "meta_description: x\nnull: {accessibility: minimal}\nHarbour:\n  steps: [1, 2, 3, 4, 5, 6]\n  \
                tide: {null: 1}\n  triggers:"
        .to_owned()
        + &super::triggers::trigger("tide", "high", "storms: true").replace('\n', "\n  ");
    let entries = [
        ("meta.yaml", &*meta),
        ("a.yaml", MEADOW),
        ("weights.yaml", "game: Harbour\nHarbour: {steps: 50, tide: high}"),
    ];
    let players = roll_folder(&entries, 9, false).unwrap();
    assert!(players.iter().all(|player| player.options.text("accessibility") == Some("minimal")));
    assert!(players[1..].iter().all(|player| player.options == players[1].options));
    let options = &players[1].options;
    assert!(options.number("steps") < Some(7) && options.text("tide") == Some("high") && options.is_on("storms"));
}

#[test]
fn impossible_requests_are_explained() {
    let with_meta = |meta, same| roll_folder(&[("a.yaml", MEADOW), ("meta.yaml", meta)], 0, same).unwrap_err();
    assert_mentions(&with_meta("Harbour: {}", false), &["meta_description"]);
    assert_mentions(&with_meta("meta_description: x\nHarbour: {tid: low}", false), &["meta.yaml:2", "`tide`"]);
    assert_mentions(&with_meta("meta_description: x", true), &["--sameoptions"]);
    assert_mentions(&roll_folder(&[], 0, false).unwrap_err(), &["no players"]);
    assert_mentions(&roll_folder(&[("a.yaml", MEADOW)], 2, false).unwrap_err(), &["weights.yaml"]);
    assert_mentions(
        &roll_folder(&[("a.yaml", "["), ("b.yaml", "game: X")], 0, false).unwrap_err(),
        &["a.yaml", "b.yaml"],
    );
}

#[test]
fn the_csv_table_is_ordered_by_game_and_runs_no_formula() {
    let text = format!("name: '=1+1'\n{MEADOW}\n---\n{}", file("motto: '@x, \"y\"'\ndepth: -3"));
    let table = tombolo_options::csv(&players(&text));
    let rows = Vec::from_iter(table.lines());
    assert!(rows[0].starts_with("\"ID\",Game,Name,Progression Balancing,") && !rows[0].contains("Secret"));
    assert_mentions(rows[1], &["2,Harbour,Ada,50,Full,", ",-3,", ",\"'@x, \"\"y\"\"\","]);
    assert!(rows[2].starts_with("1,Meadow,\"'=1+1\","));
    assert_eq!(rows[2].split(',').count(), rows[0].split(',').count());
}
