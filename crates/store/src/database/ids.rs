//! Ids that cannot be guessed, written as Archipelago writes its own: 16 bytes in URL-safe Base64.

use std::fmt;
use std::str::FromStr;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use ring::digest::{SHA256, digest};
use ring::rand::{SecureRandom, SystemRandom};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::backend::{Cell, FromCell};

/// Text that is not an id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("an id is 22 letters, digits, hyphens and underscores")]
#[non_exhaustive]
pub struct BadId;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name([u8; 16]);

        impl $name {
            /// A new one, from the system's random source.
            pub fn random() -> Self {
                Self(random())
            }

            /// The same bits as a UUID with hyphens, which parts of Archipelago's API show.
            pub fn uuid(self) -> String {
                uuid(self.0)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(&URL_SAFE_NO_PAD.encode(self.0))
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}({self})", stringify!($name))
            }
        }

        impl FromStr for $name {
            type Err = BadId;

            fn from_str(text: &str) -> Result<Self, BadId> {
                URL_SAFE_NO_PAD.decode(text).ok().and_then(|bytes| bytes.try_into().ok()).map(Self).ok_or(BadId)
            }
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }

        impl From<$name> for Cell<'_> {
            fn from(id: $name) -> Self {
                Self::Text(id.to_string().into())
            }
        }

        impl FromCell for $name {
            fn from_cell(cell: Cell) -> Option<Self> {
                String::from_cell(cell)?.parse().ok()
            }
        }
    )*};
}

ids! {
    /// The secret in a browser's cookie.
    SessionKey,
    /// Whoever has a certain [`SessionKey`].
    OwnerId,
    /// A lobby.
    LobbyId,
    /// A player file in a lobby.
    EntryId,
    /// A generation that was asked for.
    JobId,
    /// A generated or uploaded multiworld.
    SeedId,
    /// A room.
    RoomId,
    /// A room's trackers. It is drawn apart from the [`RoomId`], and says nothing about it.
    TrackerId,
    /// One run of one process.
    NodeId,
}

impl SessionKey {
    /// A hash of the key, so that neither a page nor a copy of the database gives a session away.
    pub fn owner(self) -> OwnerId {
        OwnerId(short_hash(&self.0))
    }
}

/// A job's seed has the job's id, as in Archipelago's API.
impl From<JobId> for SeedId {
    fn from(job: JobId) -> Self {
        Self(job.0)
    }
}

impl From<SeedId> for JobId {
    fn from(seed: SeedId) -> Self {
        Self(seed.0)
    }
}

pub(super) fn random<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    SystemRandom::new().fill(&mut bytes).expect("every supported system has a random source");
    bytes
}

pub(super) fn short_hash(bytes: &[u8]) -> [u8; 16] {
    let hash = digest(&SHA256, bytes);
    std::array::from_fn(|index| hash.as_ref()[index])
}

fn uuid(bytes: [u8; 16]) -> String {
    let hex = format!("{:032x}", u128::from_be_bytes(bytes));
    [&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-")
}
