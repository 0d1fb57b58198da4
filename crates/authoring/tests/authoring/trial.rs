use std::sync::Arc;

use tombolo_authoring::Trial;
use tombolo_games::{Context, Draft, Game, GameError, GameInfo};
use tombolo_logic::{Classification, Graph, ItemIdx, Rule};
use tombolo_options::{GameSchema, OptionDef};
use tombolo_protocol::{GamePackage, ItemId, LocationId};

/// A vault behind two keys or a bomb. Its option plants one mistake.
struct Vault(GameInfo);

fn trial(mistake: &str) -> Trial {
    let package = GamePackage {
        item_name_to_id: ["Dust", "Key", "Bomb"].map(String::from).into_iter().zip((1..).map(ItemId)).collect(),
        location_name_to_id: ["A", "B", "Safe", "Gold"]
            .map(String::from)
            .into_iter()
            .zip([1, 2, 3, 3].map(LocationId))
            .collect(),
        ..GamePackage::default()
    };
    let schema =
        GameSchema::new("Vault").with_options([OptionDef::choice("mistake", ["none", "shut", "sealed", "short"])]);
    Trial::new(Arc::new(Vault(GameInfo::new(schema, package)))).option("mistake", mistake)
}

impl Game for Vault {
    fn info(&self) -> &GameInfo {
        &self.0
    }

    fn classify(&self, _: &mut Context, item: ItemIdx) -> Classification {
        if item.get() == 0 { Classification::FILLER } else { Classification::PROGRESSION }
    }

    fn filler(&self, _: &mut Context) -> ItemIdx {
        ItemIdx::new(0)
    }

    fn create_regions(&self, world: &mut Draft) -> Result<(), GameError> {
        let has = |mistake| world.options.text("mistake") == Some(mistake);
        let outside = if has("shut") { Rule::has("Key") } else { Rule::Always };
        let inside = if has("sealed") { Rule::count("Key", 3) } else { Rule::count("Key", 2) | Rule::has("Bomb") };
        for (name, rule) in [("A", &outside), ("B", &outside), ("Safe", &inside), ("Gold", &inside)] {
            world.add_location(name, Graph::ORIGIN, rule.clone())?;
        }
        Ok(())
    }

    fn create_items(&self, world: &mut Draft) -> Result<(), GameError> {
        world.add_items("Key", 2)?;
        world.add_items("Bomb", 1)?;
        world.add_items("Dust", usize::from(world.options.text("mistake") != Some("short")))
    }

    fn set_rules(&self, _: &mut Draft) -> Result<(), GameError> {
        Ok(())
    }
}

#[track_caller]
fn fails(mistake: &str, check: impl FnOnce(Trial), expected: &str) {
    let panic = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| check(trial(mistake)))).unwrap_err();
    let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied()).unwrap();
    assert!(message.contains(expected), "{message}");
}

#[test]
fn a_sound_game_passes() {
    let trial = trial("none").seed(5);
    trial.assert_sound();
    trial.assert_only_these_need(&["Safe", "Gold"], &[&["Key", "Key"], &["Bomb"]]);
    assert!(trial.reaches("Safe", &["Bomb"]) && !trial.reaches("Safe", &["Key"]));
}

#[test]
fn needs_must_be_exact() {
    fails("none", |trial| trial.assert_needs(&["Safe"], &[&["Bomb"]]), "can be reached with none of");
    fails("none", |trial| trial.assert_needs(&["Safe"], &[&["Key"], &["Bomb"]]), "cannot be reached with [\"Key\"]");
    fails("none", |trial| trial.assert_needs(&["Safe"], &[&["Key", "Bomb"]]), "one \"Key\" less");
    fails(
        "none",
        |trial| trial.assert_only_these_need(&["Safe"], &[&["Key", "Key"], &["Bomb"]]),
        "shut too: {\"Gold\"}",
    );
    fails("none", |trial| trial.assert_needs(&["Safe"], &[&["Bombs"]]), "did you mean `Bomb`?");
}

#[test]
fn each_assertion_catches_its_mistake() {
    fails("sealed", |trial| trial.assert_all_reachable(), "needs `Key x3`, and the world has only 2");
    fails("shut", |trial| trial.assert_something_reachable(), "no location can be reached without items");
    fails("short", |trial| trial.assert_fills(), "3 items for 4 empty locations");
    fails("shut", |trial| trial.assert_fills(), "Player1");
    fails("none", |trial| trial.assert_lints_clean(), "`Gold` has the id 3, and so has `Safe`");
    fails("none", |trial| trial.assert_lints_clean(), "4 empty locations, with `mistake: short`");
}
