//! Why no multiworld was made.

use std::error::Error;

use tombolo_apworld::PythonError;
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
        stage: String,
        /// What it said.
        #[source]
        #[diagnostic_source]
        cause: GameError,
    },
    /// Python could not be run or was lost, Archipelago's own code failed, or a world's rules cannot be used.
    #[error(transparent)]
    #[diagnostic(transparent)]
    Python(PythonError),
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
        Self::Game { slot: slot.name.clone(), game: slot.game().info().name().to_owned(), stage: stage.into(), cause }
    }

    pub(crate) fn is_bad_luck(&self) -> bool {
        match self {
            Self::Fill(FillError::Stuck(_)) | Self::Game { cause: GameError::Unlucky(_), .. } => true,
            Self::Plando { by_chance, .. } => *by_chance,
            Self::Python(PythonError::Raised(exception)) => exception.is_bad_luck(),
            _ => false,
        }
    }

    /// Whether the fault may lie in how Python's rules were compiled.
    pub(crate) fn is_worth_a_fallback(&self) -> bool {
        match self {
            Self::Python(PythonError::Undrivable(_)) | Self::Fill(_) => true,
            Self::GaveUp { attempts, last } => *attempts > 1 && last.is_worth_a_fallback(),
            _ => false,
        }
    }

    pub(crate) fn with_causes(&self) -> String {
        let causes = std::iter::successors(Some(self as &dyn Error), |&error| error.source());
        causes.map(ToString::to_string).collect::<Vec<_>>().join(": ")
    }
}

/// A Python world fails as any other game does.
impl From<PythonError> for GenerateError {
    fn from(error: PythonError) -> Self {
        let PythonError::Raised(exception) = &error else { return Self::Python(error) };
        let Some(activity) = exception.activity.clone() else { return Self::Python(error) };
        let cause = match () {
            _ if exception.is_option_error() => GameError::Options,
            _ if exception.is_bad_luck() => GameError::Unlucky,
            _ => GameError::Other,
        };
        let cause = cause(exception.traceback.clone());
        Self::Game { slot: activity.slot.into(), game: activity.game, stage: activity.stage, cause }
    }
}
