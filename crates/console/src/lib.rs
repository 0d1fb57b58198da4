//! The terminal client and the bot.
//!
//! [`Table::join`] logs in to a slot. A person then plays it on the full [`screen`] or by [`plain`] lines, or a
//! [`Bot`] plays it by its logic.
//!
//! ```no_run
//! use tombolo_client::Config;
//! use tombolo_console::{Table, plain};
//!
//! let table = Table::join(Config::new("localhost:38281".parse()?, "Ada"), None)?;
//! plain(table, "/check Shore chest\n/goal\n".as_bytes(), std::io::stdout())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bot;
mod commands;
mod complete;
mod error;
mod plain;
mod reports;
mod screen;
mod table;
mod text;

pub use bot::Bot;
pub use error::ConsoleError;
pub use plain::plain;
pub use screen::screen;
pub use table::Table;

fn block_on<T>(work: impl Future<Output = Result<T, ConsoleError>>) -> Result<T, ConsoleError> {
    tokio::runtime::Builder::new_current_thread().enable_time().build()?.block_on(work)
}

/// Carries what a blocking source yields to async code. The thread ends with the source, or with its next item once
/// nobody listens.
fn from_thread<T: Send + 'static>(source: impl Iterator<Item = T> + Send + 'static) -> tokio::sync::mpsc::Receiver<T> {
    let (sender, receiver) = tokio::sync::mpsc::channel(256);
    std::thread::spawn(move || source.into_iter().try_for_each(|item| sender.blocking_send(item)).is_ok());
    receiver
}
