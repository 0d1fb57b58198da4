//! Why a session ended badly.

use std::path::PathBuf;

use tombolo_protocol::printable;

/// Why a session ended badly. The text is safe to print, though it may quote a server or a file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ConsoleError {
    /// The client could not log in, or has given up.
    #[error("{}", printable(&.0.to_string()))]
    Client(tombolo_client::Error),
    /// The logic file is of no use.
    #[error("cannot take the logic from {}: {}", path.display(), printable(cause))]
    Logic {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// The bot has no logic to play by.
    #[error("the bot plays by the slot's logic: give --logic with its .tlogic file or the multiworld's zip")]
    NoLogic,
    /// The input has ended, and the server stayed away.
    #[error("the server did not come back, so the last lines may not have reached it")]
    Unconfirmed,
    /// This many lines of the input were not carried out.
    #[error("{0} of the lines failed")]
    FailedLines(usize),
    /// The terminal, the input or the output failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}
