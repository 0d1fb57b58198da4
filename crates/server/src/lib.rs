//! Carries a room's packets over WebSocket, and lets none leave before its changes are stored.
//!
//! A [`Driver`] runs one room and a [`RoomHandle`] reaches it from anywhere, so one process can hold many rooms.
//! A [`Listener`] feeds a room from a port. [`run`] joins these into a server for one room.
//! A host of many rooms decides for itself who gets a request, with a [`front::Door`].
//!
//! ```
//! use tombolo_multiworld::Multiworld;
//! use tombolo_room::{Options, Room};
//! use tombolo_server::{Driver, Listener, Settings};
//!
//! let room = Room::new(Multiworld::new("12345"), Options::default())?;
//! let listener = Listener::bind(Some("127.0.0.1"), 0)?;
//! let url = format!("ws://{}", listener.addresses()[0]);
//! let driver = Driver::new(room, Settings::default());
//! let handle = driver.handle();
//! let server = std::thread::spawn(move || tombolo_server::run(driver, listener));
//!
//! let (mut client, _) = tungstenite::connect(url)?;
//! assert!(client.read()?.to_text()?.contains("RoomInfo"));
//! # drop(client);
//! handle.stop();
//! server.join().unwrap()?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod connection;
mod driver;
mod error;
mod fan_out;
pub mod front;
mod handle;
mod link;
mod listener;
mod lobby;
mod log;
mod metrics;
mod network_log;
mod pages;
mod process;
mod settings;
mod tls;
mod websocket;

pub use driver::Driver;
pub use error::ServerError;
pub use handle::RoomHandle;
pub use listener::Listener;
pub use pages::{Body, Pages, Visitor};
pub use process::{raise_file_limit, run, stop_request};
pub use settings::Settings;
pub use tls::Certificate;
pub use tombolo_store::database::LogLine;
