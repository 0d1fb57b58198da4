//! The web host: its pages, its API, and the workers that check and generate.
//!
//! One program plays two parts. As a node it serves a [`Site`]. That starts the program again for each upload and each
//! generation, and then it calls [`work`].
//!
//! ```no_run
//! use tombolo_games::Catalog;
//! use tombolo_hosting::Rooms;
//! use tombolo_server::{Listener, stop_request};
//! use tombolo_store::database::Database;
//! use tombolo_web::{Config, Library, Site};
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! if std::env::args().any(|argument| argument == "--worker") {
//!     return Ok(tombolo_web::work(|| Ok(Catalog::bundled()))?);
//! }
//! let config = Config::new(std::env::current_exe()?, ["--worker"]);
//! let games = Library::load(&Catalog::bundled());
//! tokio::runtime::Runtime::new()?.block_on(async {
//!     let database = Database::sqlite("data".as_ref()).await?;
//!     let rooms = Rooms::start(database.clone(), Default::default()).await?;
//!     let listener = Listener::bind(Some("localhost"), 8080)?;
//!     Ok(Site::new(database, rooms, games, config).serve(listener, stop_request()?).await?)
//! })
//! # }
//! ```

mod config;
mod room;
mod shell;
mod site;
mod worker;

pub use config::Config;
pub use room::{RoomPages, RoomPagesError};
pub use site::{Library, Site};
pub use worker::work;
