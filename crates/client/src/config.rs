//! What a game says about itself and its connection.

use std::path::PathBuf;
use std::time::Duration;

use tombolo_protocol::{ItemsHandling, Version};

use crate::Address;

/// How to connect and log in.
#[derive(Clone)]
#[non_exhaustive]
pub struct Config {
    /// Where the room is.
    pub address: Address,
    /// The slot's name.
    pub name: String,
    /// The room's password, or the slot's.
    pub password: Option<String>,
    /// The slot's game. With `None` the client asks the server, and plays whatever the slot is.
    pub game: Option<String>,
    /// How many items the game's save file already has. The first [`Event::Item`](crate::Event::Item) has this index.
    pub items_given: usize,
    /// The multiworld that the save file belongs to. The client logs in to no other. With `None`, it keeps to the
    /// first that it logs in to.
    pub seed_name: Option<String>,
    /// Which items the server is to send; all by default. Indices count only these.
    pub items_handling: ItemsHandling,
    /// The client's features, such as `DeathLink` or `Tracker`.
    pub tags: Vec<String>,
    /// The Archipelago version to announce.
    pub version: Version,
    /// Whether to ask for the slot data.
    pub slot_data: bool,
    /// The folder that keeps games' names between runs; by default, one in the user's cache folder.
    pub cache: Option<PathBuf>,
    /// Certificates in PEM form to trust beside the public authorities.
    pub trusted_certificates: Vec<u8>,
    /// The first wait before reconnecting. It doubles after each failure, and is shortened by up to half at random.
    pub first_retry: Duration,
    /// The longest wait before reconnecting.
    pub longest_retry: Duration,
    /// How long the server may stay silent while it owes an answer, before the connection counts as broken.
    pub patience: Duration,
}

impl Config {
    /// The defaults, for this slot of this room.
    pub fn new(address: Address, name: impl Into<String>) -> Self {
        Self {
            address,
            name: name.into(),
            password: None,
            game: None,
            items_given: 0,
            seed_name: None,
            items_handling: ItemsHandling::all(),
            tags: Vec::new(),
            version: Version::CURRENT,
            slot_data: true,
            cache: dirs::cache_dir().map(|folder| folder.join("tombolo").join("datapackage")),
            trusted_certificates: Vec::new(),
            first_retry: Duration::from_secs(1),
            longest_retry: Duration::from_secs(30),
            patience: Duration::from_secs(60),
        }
    }
}
