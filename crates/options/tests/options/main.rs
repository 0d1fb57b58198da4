//! Player files through the public API, against a small game that has every kind of option.

mod by_game;
mod checking;
mod encodings;
mod folders;
mod kinds;
mod names;
mod placement;
mod randomness;
mod templates;
mod triggers;
mod yaml;

use std::sync::Arc;

use serde_json::Value as Json;
use tombolo_options::yaml::{Node, Source};
use tombolo_options::{
    Bosses, Choices, GameSchema, Keys, Kind, OptionDef, Options, Plando, Player, PlayerFiles, Preset, Problem,
    Problems, Settings, Version, Visibility,
};

fn harbour() -> Arc<GameSchema> {
    let mut bosses = Bosses::default();
    bosses.modes = Choices::new(["none", "shuffled"]);
    bosses.bosses = vec!["Crab".into(), "Eel".into()];
    bosses.locations = vec!["Cave".into(), "Pool".into()];
    bosses.forbidden = vec![("Cave".into(), "Eel".into())];
    let mut game = GameSchema::new("Harbour")
        .with_options([
            OptionDef::toggle("storms"),
            OptionDef::default_on_toggle("fog").doc("Hides the shore.\nTwo lines."),
            OptionDef::choice("tide", ["off", "low", "high", "spring"]).alias("king", "spring").default("low"),
            OptionDef::range("steps", 1, 99).named("tall", 80).named("endless", -1).default(20).group("Tower"),
            OptionDef::range("depth", -5, 5).default(0),
            OptionDef::text_choice("flag", ["red", "blue"]),
            OptionDef::free_text("motto").default("Ahoy: #1"),
            OptionDef::set("boats", Keys::listed(["Skiff", "Ketch", "Yawl"])).default_list(["Skiff"]),
            OptionDef::list("route", Keys::Any),
            OptionDef::dict("colours", Keys::listed(["hull", "sail"])),
            OptionDef::counter("cargo", Keys::Any, Some(0), Some(5)).default(Node::map([("salt", 2)])),
            OptionDef::new("bosses", Kind::PlandoBosses(bosses)),
            OptionDef::plando_connections(Keys::listed(["Door", "Hatch"]), Keys::listed(["Deck", "Hold"])),
            OptionDef::plando_texts(Keys::listed(["sign"])),
            OptionDef::new("oars", Kind::Removed),
            OptionDef::toggle("secret").visibility(Visibility::empty()),
        ])
        .with_items(["Lamp", "Rope", "Boat", "Café Voucher"])
        .with_locations(["Beach", "Reef 1", "Reef 2"]);
    game.version = Version(1, 2, 0);
    game.items.add_group("Tools", ["Lamp", "Rope"]);
    game.locations.add_group("Reef", ["Reef 1", "Reef 2"]);
    game.presets.push(Preset::new("Rough", [("storms", true.into()), ("tide", 3.into()), ("secret", true.into())]));
    Arc::new(game)
}

fn games() -> Vec<Arc<GameSchema>> {
    vec![harbour(), Arc::new(GameSchema::new("Meadow").with_items(["Seed"]))]
}

fn settings() -> Settings {
    let mut settings = Settings::default();
    settings.plando = Plando::all();
    settings
}

fn files(text: &str) -> PlayerFiles {
    let mut files = PlayerFiles::default();
    files.add(&Source::new("ada.yaml", text));
    files
}

/// A file whose section for Harbour starts on line 4.
fn file(section: &str) -> String {
    format!("name: Ada\ngame: Harbour\nHarbour:\n  {}\n", section.replace('\n', "\n  "))
}

fn players(text: &str) -> Vec<Player> {
    files(text).roll(&games(), &settings()).unwrap_or_else(|problems| panic!("{}", report(&problems))).players
}

fn options(section: &str) -> Options {
    players(&file(section)).remove(0).options
}

/// The value of the one option that `line` sets.
fn value(line: &str) -> Json {
    options(line).get(line.split(':').next().unwrap()).unwrap().to_json()
}

/// The same section rolled for many slots.
fn many(section: &str, count: usize) -> Vec<Options> {
    let mut files = PlayerFiles::default();
    files.set_weights(&Source::new("weights.yaml", &file(section).replace("Ada", "Ada{number}")));
    let mut settings = settings();
    settings.multi = count;
    files.roll(&games(), &settings).unwrap().players.into_iter().map(|player| player.options).collect()
}

fn report(problems: &Problems) -> String {
    let line = |problem: &Problem| {
        let severity = if problem.is_error() { "error" } else { "warning" };
        format!("{severity} {problem} | {}\n", problem.advice().unwrap_or_default())
    };
    problems.iter().map(line).collect()
}

fn check(text: &str) -> String {
    report(&files(text).check(&games(), &settings()))
}

#[track_caller]
fn assert_mentions(text: &str, words: &[&str]) {
    assert!(words.iter().all(|word| text.contains(word)), "expected {words:?} in:\n{text}");
}

/// Both rolling and checking refuse the file, in these words.
#[track_caller]
fn assert_refused(text: &str, words: &[&str]) {
    assert_mentions(&report(&files(text).roll(&games(), &settings()).expect_err(text)), words);
    assert_mentions(&check(text), words);
}
