//! The client that a game mod builds on. It works with Tombolo's server and with Archipelago's.
//!
//! A [`Client`] keeps its connection on a thread of its own, and reconnects when it breaks. No method waits for the
//! network unless its name says so. A game calls [`Client::poll`] once a frame; an async program awaits
//! [`Client::next_event`] and each [`Reply`], on any executor.
//!
//! ```
//! use tombolo_client::protocol::LocationId;
//! use tombolo_client::{Client, Config, Event};
//! # use tombolo_client::protocol::{ItemFlags, ItemId, SlotId};
//! # let mut slot = tombolo_multiworld::Slot::player("Ada", "Archipelago");
//! # let nothing = tombolo_multiworld::Placement::new(LocationId(1), ItemId(-1), SlotId(1), ItemFlags::empty());
//! # slot.locations = [nothing].into_iter().collect();
//! # let mut multiworld = tombolo_multiworld::Multiworld::new("1");
//! # multiworld.add_slot(slot);
//! # let driver = tombolo_server::Driver::new(tombolo_room::Room::new(multiworld, Default::default())?, Default::default());
//! # let listener = tombolo_server::Listener::bind(Some("127.0.0.1"), 0)?;
//! # let (address, game) = (listener.addresses()[0].to_string(), "Archipelago");
//! # std::thread::spawn(move || tombolo_server::run(driver, listener));
//!
//! let mut items_given = 0; // The game keeps this in its save file.
//! let mut config = Config::new(address.parse()?, "Ada");
//! (config.game, config.items_given) = (Some(game.into()), items_given);
//! # config.cache = None;
//! let client = Client::start(config)?;
//!
//! client.check([LocationId(1)]);
//! while items_given == 0 {
//!     // One frame of the game.
//!     while let Some(event) = client.poll() {
//!         match event {
//!             Event::Item { index, item } => {
//!                 println!("{} from {}", item.name, item.finder_name);
//!                 items_given = index + 1;
//!             }
//!             Event::Message(message) => println!("{message}"),
//!             Event::Stopped(error) => return Err(error.into()),
//!             _ => {}
//!         }
//!     }
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod address;
mod cache;
mod client;
mod config;
mod driver;
mod error;
mod event;
#[cfg(feature = "clap")]
mod flags;
mod link;
mod message;
mod names;
mod reply;
mod room;
mod session;
mod shared;
mod socket;
mod storage;

pub use address::{Address, AddressError, Invitation};
pub use client::{Client, Scouting};
pub use config::Config;
pub use error::Error;
pub use event::Event;
#[cfg(feature = "clap")]
pub use flags::Flags;
pub use message::{Meaning, Message, Part};
pub use names::Names;
pub use num_bigint::BigUint;
pub use reply::Reply;
pub use room::{Item, Player, Room};
pub use shared::{Death, Energy, Gift, GiftBox, GiftTrait, Gifts, Trade, WonderTrade};
pub use storage::{Change, Edit, Key, Storage};
pub use tombolo_protocol as protocol;
