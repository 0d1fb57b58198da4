use std::sync::Arc;

use tombolo_options::yaml::{Node, Source};
use tombolo_options::{
    Chosen, GameSchema, OptionDef, OptionReader, OptionValue, PlayerFiles, Problem, Settings, Verdict,
};

/// Takes `dozen`, which no range does, and refuses 13.
#[derive(Debug)]
struct Superstitious;

impl OptionReader for Superstitious {
    fn read(&self, chosen: &Chosen) -> Result<Vec<Verdict>, Problem> {
        let value = |node: &Option<Node>| match node.as_ref().map(Node::to_string).as_deref() {
            None | Some("dozen") => Ok(OptionValue::Number(12)),
            Some(other) => Err(format!("{other} is unlucky")),
        };
        Ok(chosen.values.iter().map(|(_, node)| Verdict { value: value(node), warnings: Vec::new() }).collect())
    }
}

fn setup(eggs: &str) -> (PlayerFiles, Vec<Arc<GameSchema>>) {
    let mut game = GameSchema::new("Farm").without_options().with_options([OptionDef::range("eggs", 1, 20)]);
    game.reader = Some(Arc::new(Superstitious));
    let mut files = PlayerFiles::default();
    files.add(&Source::new("ada.yaml", &format!("{{name: Ada, game: Farm, Farm: {{eggs: {eggs}}}}}")));
    (files, vec![Arc::new(game)])
}

#[test]
fn weights_are_rolled_and_the_game_reads_the_result() {
    let (files, games) = setup("{dozen: 1, 13: 0}");
    let options = &files.roll(&games, &Settings::default()).unwrap().players[0].options;
    assert_eq!(options.number("eggs"), Some(12));
    assert_eq!(options.chosen().unwrap().values, [("eggs".to_owned(), Some("dozen".into()))]);
}

#[test]
fn a_check_asks_about_every_weighted_value_and_explains_what_it_can() {
    let (files, games) = setup("{dozen: 99, 13: 1, 21: 1}");
    let problems = files.check(&games, &Settings::default());
    let messages: Vec<_> = problems.iter().map(Problem::message).collect();
    assert_eq!(messages, ["eggs: 13 is unlucky", "eggs: 21 is above the highest value, 20"]);
}
