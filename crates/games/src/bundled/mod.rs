//! The games that are part of the program.

mod checksfinder;
mod saltmarsh_light;
mod spectator;

use std::sync::Arc;

use tombolo_options::Problems;
use tombolo_protocol::GamePackage;

use crate::Game;

type Load = fn() -> Result<Arc<dyn Game>, Problems>;

pub(crate) const GAMES: &[(&str, Load)] = &[
    (GamePackage::ARCHIPELAGO, || Ok(Arc::new(spectator::Spectator::new()))),
    (checksfinder::NAME, || Ok(Arc::new(checksfinder::ChecksFinder::new()))),
    (saltmarsh_light::NAME, saltmarsh_light::load),
];

/// The paths and texts of a bundled game's documents.
pub(crate) fn documents(game: &str) -> &'static [(&'static str, &'static str)] {
    match game {
        checksfinder::NAME => &[("README.md", include_str!("../../games/checksfinder/README.md"))],
        saltmarsh_light::NAME => &[("README.md", include_str!("../../games/saltmarsh_light/README.md"))],
        _ => &[],
    }
}
