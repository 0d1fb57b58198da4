//! Keeps a room's progress in a SQLite file beside its multiworld. A web host keeps everything in a [`database`].
//!
//! ```
//! use std::time::SystemTime;
//! use tombolo_multiworld::{Multiworld, Slot};
//! use tombolo_room::Options;
//! use tombolo_store::{SaveFiles, Store};
//!
//! # let folder = tempfile::tempdir()?;
//! let mut multiworld = Multiworld::new("12345");
//! multiworld.add_slot(Slot::player("Ada", "Archipelago"));
//! let files = SaveFiles::beside(&folder.path().join("AP_12345.zip"));
//!
//! let mut opened = files.open(multiworld.clone(), Options::default())?;
//! opened.room.console("/alias Ada Countess", SystemTime::now());
//! opened.store.commit(&opened.room.take_output().records)?;
//!
//! let (room, _) = files.read(multiworld)?;
//! assert_eq!(room.slots().next().and_then(|slot| slot.alias()), Some("Countess"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod database;
mod error;
mod files;
mod schema;
mod sqlite;

pub use error::{Problem, StoreError};
pub use files::{Opened, Origin, SaveFiles};
pub use sqlite::SqliteStore;
use tombolo_room::Record;

/// Where a room's records go. The calls block, so an asynchronous caller makes them on another thread.
pub trait Store: Send {
    /// Stores all the records or none. When this returns `Ok`, they survive a crash or a power cut.
    /// After an error the same records may be offered again.
    fn commit(&mut self, records: &[Record]) -> Result<(), StoreError>;

    /// Tidies up after the last commit. Nothing is lost if this is never called.
    fn close(self: Box<Self>) -> Result<(), StoreError> {
        Ok(())
    }
}
