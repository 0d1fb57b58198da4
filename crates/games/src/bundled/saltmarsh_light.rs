//! Saltmarsh Light, the example of a data game. Its files are in `games/saltmarsh_light`.

use std::sync::Arc;

use tombolo_options::Problems;

use crate::{Files, Game, data};

pub(super) const NAME: &str = "Saltmarsh Light";

macro_rules! files {
    ($($path:literal),*) => {
        &[$(($path, include_str!(concat!("../../games/saltmarsh_light/", $path)))),*]
    };
}

const FILES: &[(&str, &str)] =
    files!["game.yaml", "options.yaml", "items.yaml", "rules.yaml", "village.yaml", "wilds.yaml", "dungeons.yaml"];

pub(super) fn load() -> Result<Arc<dyn Game>, Problems> {
    data::load(&Files::embedded("saltmarsh_light", FILES)).map(|(game, _)| game)
}
