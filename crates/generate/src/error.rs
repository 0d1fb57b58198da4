//! Why no multiworld was made.

use tombolo_fill::FillError;
use tombolo_games::{Context, GameError, LoadError};
use tombolo_logic::Name;

/// Why generation failed.
#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[non_exhaustive]
pub enum GenerateError {
    /// A game could not be loaded.
    #[error(transparent)]
    #[diagnostic(transparent)]
    Load(#[from] LoadError),
    /// A game failed in one of its stages.
    #[error("{slot} ({game}) failed in {stage}")]
    Game {
        /// The slot's name.
        slot: Name,
        /// Its game.
        game: String,
        /// The method of [`Game`](tombolo_games::Game) that failed.
        stage: &'static str,
        /// What it said.
        #[source]
        #[diagnostic_source]
        cause: GameError,
    },
    /// A plando block with `force: true` could not be placed.
    #[error("{slot}: {cause}")]
    Plando {
        /// The slot whose file has the block.
        slot: Name,
        /// What stood in the way.
        cause: String,
        /// Whether another random choice might work.
        by_chance: bool,
    },
    /// The items could not be placed.
    #[error(transparent)]
    Fill(#[from] FillError),
    /// Every attempt ran into a dead end.
    #[error("no placement was found in {attempts} attempt{}", if *attempts == 1 { "" } else { "s" })]
    GaveUp {
        /// How many were made.
        attempts: u32,
        /// How the last one ended.
        #[source]
        last: Box<GenerateError>,
    },
    /// The zip could not be put together.
    #[error("the output could not be packed")]
    Pack(#[from] std::io::Error),
}

impl GenerateError {
    pub(crate) fn game(slot: &Context, stage: &'static str, cause: GameError) -> Self {
        Self::Game { slot: slot.name.clone(), game: slot.game().info().name().to_owned(), stage, cause }
    }

    pub(crate) fn is_bad_luck(&self) -> bool {
        matches!(
            self,
            Self::Fill(FillError::Stuck(_))
                | Self::Game { cause: GameError::Unlucky(_), .. }
                | Self::Plando { by_chance: true, .. }
        )
    }
}
