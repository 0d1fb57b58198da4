//! Why a server could not start or stop.

use std::io;
use std::path::PathBuf;

use tombolo_store::StoreError;

/// A failure of the server as a whole. What goes wrong with one connection ends only that connection.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ServerError {
    /// The port could not be opened.
    #[error("cannot listen on {address}: {cause}")]
    Listen {
        /// The host and port.
        address: String,
        /// What the system said.
        cause: io::Error,
    },
    /// A certificate or key could not be loaded.
    #[error("cannot use {} for TLS: {cause}", path.display())]
    Certificate {
        /// The PEM file.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// The room was stopped while its save could not be written. No client was told of the unstored changes.
    #[error(transparent)]
    Store(#[from] StoreError),
    /// The system refused threads, timers or signals.
    #[error("cannot start the server: {0}")]
    Runtime(io::Error),
}
