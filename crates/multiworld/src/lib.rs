//! Reads and writes Archipelago's multiworld and save files.
//!
//! Both are pickles. They are read as inert data, so a file can never run anything.
//!
//! ```
//! use tombolo_multiworld::{Multiworld, Placement, Slot};
//! use tombolo_protocol::{ItemFlags, ItemId, LocationId, SlotId};
//!
//! let mut slot = Slot::player("Ada", "Lantern Hunt");
//! slot.locations = [Placement::new(LocationId(7), ItemId(1), SlotId(1), ItemFlags::PROGRESSION)].into_iter().collect();
//! let mut multiworld = Multiworld::new("12345");
//! let ada = multiworld.add_slot(slot);
//!
//! let read = Multiworld::from_bytes(&multiworld.to_bytes())?;
//! assert_eq!(read.placement(ada, LocationId(7)).map(|placement| placement.item), Some(ItemId(1)));
//! # Ok::<(), tombolo_multiworld::FormatError>(())
//! ```

mod archive;
mod error;
mod multiworld;
mod pickle;
mod records;
mod save;
mod zlib;

pub use archive::{Archive, write_atomically};
pub use error::{FileError, FormatError};
pub use multiworld::{Locations, Multiworld, Placement, Slot};
pub use save::{Save, SavedSlot};
pub use zlib::Packing;
