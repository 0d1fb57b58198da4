//! Sets of random options, written out so that both generators get the same.

use std::path::PathBuf;

use anyhow::Result;
use serde_json::{Map, Value, json};

use super::runs::Bench;

/// With these, a world asks a website for its map or its settings.
const ONLINE: &[(&str, &[&str])] = &[
    (
        "Final Fantasy Mystic Quest",
        &[
            "map_shuffle",
            "crest_shuffle",
            "shuffle_battlefield_rewards",
            "companions_locations",
            "kaelis_mom_fight_minotaur",
        ],
    ),
    ("Super Metroid", &["preset"]),
];

/// The options for which a weighted template offers `random`.
pub fn options(game: &str, template: &str) -> Vec<String> {
    let is_online = |option: &str| ONLINE.iter().any(|(name, options)| *name == game && options.contains(&option));
    let (mut options, mut current) = (Vec::new(), "");
    for line in template.lines() {
        if line.starts_with("    random: ") && !is_online(current) {
            options.push(current.to_owned());
        } else if let Some(name) = line.strip_prefix("  ").and_then(|line| line.strip_suffix(':')) {
            current = name.trim_matches(['\'', '"']);
        }
    }
    options
}

/// A folder with one player file, unless the game refuses what was drawn.
pub fn draw(bench: &Bench, game: &str, options: &[String], seed: u32) -> Result<Option<PathBuf>> {
    let write = |value: &dyn Fn(&str) -> Value| {
        let section: Map<_, _> = options.iter().map(|option| (option.clone(), value(option))).collect();
        bench.players(&format!("{game} {seed}"), &[json!({ "name": "Player", "game": game, game: section })])
    };
    let folder = write(&|_| "random".into())?;
    let Ok(rolled) =
        bench.output(&["check", &folder.to_string_lossy(), "--roll", "--json", "--seed", &seed.to_string()])
    else {
        return Ok(None);
    };
    let rolled: Value = serde_json::from_str(&rolled)?;
    write(&|option| rolled[0]["options"][option].clone()).map(Some)
}
