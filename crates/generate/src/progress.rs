//! Lets a front end follow a generation.

use std::fmt;

use tombolo_logic::Worlds;

/// A step of generation. After bad luck, they start again from [`Stage::Build`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Stage {
    /// The games build their worlds.
    Build,
    /// Items are placed.
    Fill,
    /// Progression is balanced.
    Balance,
    /// The final check.
    Check,
    /// The players' files, the spoiler and the zip are made.
    Output,
}

impl Stage {
    /// The last of them.
    pub const LAST: Self = Self::Output;
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Build => "Building worlds",
            Self::Fill => "Placing items",
            Self::Balance => "Balancing progression",
            Self::Check => "Checking that everyone can finish",
            Self::Output => "Writing the output",
        })
    }
}

/// Hears how far generation has come. `()` ignores it.
pub trait Progress: Sync {
    /// A stage begins.
    fn enter(&self, stage: Stage);

    /// The pools and the empty locations are final, and the main fill is next. Not called when Archipelago fills.
    fn before_fill(&self, _worlds: &Worlds) {}

    /// Generation starts again with Archipelago's fill, which may take much longer.
    fn fall_back(&self, _reason: &str) {}
}

impl Progress for () {
    fn enter(&self, _: Stage) {}
}
