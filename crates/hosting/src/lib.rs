//! Hosts many rooms in one process, and in many processes on one database.
//!
//! A room sleeps in the database until a client or a page asks for it. The node that is asked then takes it and loads
//! it, or passes the request on to the node that has.
//!
//! ```
//! use tombolo_hosting::{Config, Place, Rooms};
//! use tombolo_multiworld::{Multiworld, Slot};
//! use tombolo_store::database::{Database, NewSeed, OwnerId};
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let folder = tempfile::tempdir()?;
//! let database = Database::sqlite(folder.path()).await?;
//! let (owner, mut multiworld) = (OwnerId::random(), Multiworld::new("12345"));
//! multiworld.add_slot(Slot::player("Ada", "Archipelago"));
//! let seed = database.add_seed(NewSeed::new(owner, multiworld.to_bytes(), &multiworld)).await?;
//!
//! let mut config = Config::default();
//! config.host = Some("127.0.0.1".into());
//! let rooms = Rooms::start(database, config).await?;
//! let room = rooms.create(seed, owner, &[("hint_cost".into(), 5.into())]).await?;
//!
//! let Place::Here(live) = rooms.find(room.id).await? else { unreachable!("there is no other node") };
//! assert_eq!(live.look(|room| room.options().hint_cost).await, Some(5));
//! # Ok(())
//! # }
//! ```

mod config;
mod error;
mod life;
mod place;
mod ports;
mod pulse;
mod rooms;
mod routes;

pub use config::{Config, Flags};
pub use error::HostingError;
pub use place::{LiveRoom, OtherNode, Place};
pub use rooms::Rooms;
pub use routes::socket_path;
