//! What can go wrong in a fill.

use std::fmt;

use tombolo_logic::Name;

/// Why items could not be placed. Each holds a few lines for the host.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FillError {
    /// These worlds cannot be filled, however the items are shuffled.
    #[error("{0}")]
    Impossible(String),
    /// This attempt ran into a dead end. Another might not.
    #[error("{0}")]
    Stuck(String),
    /// The finished placement breaks a promise.
    #[error("the final check refused the placement: {0}")]
    Unsound(String),
}

/// A wish that could not be met, in a multiworld that can still be played.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Warning {
    /// An early item lies in a later sphere.
    NotEarly { slot: Name, item: Name },
    /// Priority locations hold no progression.
    NoPriorityItem { slot: Name, locations: Vec<Name> },
    /// An item found no place and is held from the start instead.
    MovedToStart { slot: Name, item: Name },
    /// There are more items than locations, and these were left out.
    LeftOut { slot: Name, items: Vec<Name> },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotEarly { slot, item } => {
                write!(f, "{slot}: {item:?} is not early, because no location that is open at the start could take it")
            }
            Self::NoPriorityItem { slot, locations } => {
                write!(
                    f,
                    "{slot}: no progression item was left that could lie at priority {}",
                    listed("location", locations)
                )
            }
            Self::MovedToStart { slot, item } => {
                write!(f, "{slot}: {item:?} found no place, and is held from the start")
            }
            Self::LeftOut { slot, items } => {
                write!(f, "{slot}: there are more items than locations, so the fill left out {}", listed("item", items))
            }
        }
    }
}

/// `locations "A", "B", "C" and 4 more`.
pub(crate) fn listed(noun: &str, names: &[Name]) -> String {
    const SHOWN: usize = 3;
    let shown: Vec<_> = names.iter().take(SHOWN).map(|name| format!("{name:?}")).collect();
    let more = if names.len() > SHOWN { format!(" and {} more", names.len() - SHOWN) } else { String::new() };
    format!("{noun}{} {}{more}", if names.len() == 1 { "" } else { "s" }, shown.join(", "))
}

/// `1 location`, `2 locations`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
