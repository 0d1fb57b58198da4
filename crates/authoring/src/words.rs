//! Small pieces of messages.

use std::error::Error;
use std::fmt::Display;

/// `1 region`, `2 regions`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few, and how many more there are.
pub(crate) fn listed(names: impl IntoIterator<Item = impl Display>, shown: usize, joint: &str) -> String {
    let mut names = names.into_iter();
    let text = names.by_ref().take(shown).map(|name| name.to_string()).collect::<Vec<_>>().join(joint);
    match names.count() {
        0 => text,
        more => format!("{text} (and {more} more)"),
    }
}

/// An error with its causes.
pub(crate) fn with_causes(error: &dyn Error) -> String {
    let chain = std::iter::successors(Some(error), |&error| error.source());
    chain.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}
