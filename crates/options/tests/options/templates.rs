use tombolo_options::TemplateStyle;

use super::*;

#[test]
fn templates_roll_to_the_defaults_or_the_preset_without_a_warning() {
    let game = harbour();
    let rough = Options::with_values(&game, [("storms", "on"), ("tide", "spring"), ("secret", "on")]).unwrap();
    for style in [TemplateStyle::Weighted, TemplateStyle::Plain] {
        for (preset, expected) in [(None, &Options::defaults(&game).unwrap()), (Some("rough"), &rough)] {
            let text = game.template(style, preset).unwrap();
            assert_eq!(check(&text), "", "{text}");
            assert_eq!(players(&text)[0].options, *expected, "{text}");
        }
    }
}

#[test]
fn a_template_has_docs_and_groups_but_no_hidden_options() {
    let text = harbour().template(TemplateStyle::Weighted, None).unwrap();
    assert_mentions(
        &text,
        &["  # Two lines.\n  fog:\n    'false': 0\n    'true': 50\n", "= Tower =", "tall: 0 # stands for 80"],
    );
    assert!(!text.contains("secret") && !text.contains("oars"));
}

#[test]
fn awkward_names_and_docs_survive_a_template() {
    let option = OptionDef::choice("on", ["yes", "1", "a: b"]).default(1).doc("x\ry\u{2028}z: [\u{1B}");
    let game = Arc::new(GameSchema::new("Zoë's: Game #2").with_options([option]));
    for style in [TemplateStyle::Weighted, TemplateStyle::Plain] {
        let rolled = files(&game.template(style, None).unwrap()).roll(&vec![game.clone()], &settings()).unwrap();
        assert_eq!(rolled.players[0].options.text("on"), Some("1"));
    }
}
