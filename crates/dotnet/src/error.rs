//! What can go wrong.

use std::io;
use std::path::PathBuf;

/// Why a mod could not be installed or taken out. The game is as it was. Text from an assembly is safe to show.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum DotnetError {
    #[error("cannot {action} {}: {cause}", path.display())]
    File { action: &'static str, path: PathBuf, cause: io::Error },
    #[error(transparent)]
    Write(#[from] tombolo_multiworld::FileError),
    #[error(
        "{} is not a .NET assembly that can be read ({cause}). If it is a launcher, give the .dll of the same name",
        path.display()
    )]
    NotAnAssembly { path: PathBuf, cause: String },
    #[error("{} cannot be changed: {cause}", path.display())]
    Unsupported { path: PathBuf, cause: String },
    #[error("{} has no method {wanted} that is public and static, takes nothing and returns nothing{}", path.display(), choices(found))]
    NoEntry { path: PathBuf, wanted: String, found: Vec<String> },
    #[error("{} has more than one method {wanted}{}", path.display(), choices(found))]
    SeveralEntries { path: PathBuf, wanted: String, found: Vec<String> },
    #[error("the game has mods, but its original, {}, is missing or changed; install the game again", .0.display())]
    OriginalLost(PathBuf),
}

impl DotnetError {
    pub(crate) fn file(action: &'static str, path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::File { action, path: path.into(), cause }
    }
}

fn choices(found: &[String]) -> String {
    const SHOWN: usize = 10;
    match found.len() {
        0 => String::new(),
        1..=SHOWN => format!("; choose among {}", found.join(", ")),
        _ => format!("; choose among {} and more", found[..SHOWN].join(", ")),
    }
}
