//! The small records and enumerations that packets and files share.

use std::fmt;
use std::str::FromStr;

use crate::json::{Reader, WriteJson};
use crate::packet::{Decode, PacketError};
use crate::{ItemFlags, ItemId, LocationId, SlotId};

/// An Archipelago version.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Version {
    /// The first number.
    pub major: u32,
    /// The second number.
    pub minor: u32,
    /// The third number.
    pub build: u32,
}

impl Version {
    /// The Archipelago release whose protocol and formats this crate speaks.
    pub const CURRENT: Self = Self::new(0, 6, 7);

    /// The version `major.minor.build`.
    pub const fn new(major: u32, minor: u32, build: u32) -> Self {
        Self { major, minor, build }
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}.{}", self.major, self.minor, self.build)
    }
}

impl FromStr for Version {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        match text.split('.').map(str::parse).collect::<Result<Vec<u32>, _>>().as_deref() {
            Ok(&[major, minor, build]) => Ok(Self::new(major, minor, build)),
            _ => Err(UnknownName { text: text.into(), expected: "a version such as 0.6.7" }),
        }
    }
}

/// Text that names no value of the type that it was parsed as.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{text:?} is not {expected}")]
pub struct UnknownName {
    text: String,
    expected: &'static str,
}

/// An item and where it was found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct NetworkItem {
    /// The item, in its receiver's game.
    pub item: ItemId,
    /// The location, in its finder's game; -1 for a cheated item and -2 for a starting item.
    pub location: LocationId,
    /// The finder; in `LocationInfo`, the receiver.
    pub player: SlotId,
    /// The item's worth.
    pub flags: ItemFlags,
}

/// A slot as the player list names it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct NetworkPlayer {
    /// The team, which is always 0.
    pub team: u32,
    /// The slot.
    pub slot: SlotId,
    /// The name to show: `Alias (Name)` if the slot has an alias.
    pub alias: String,
    /// The slot's name.
    pub name: String,
}

bitflags::bitflags! {
    /// Which items a client wants to be sent. The other flags need [`Self::OTHER_WORLDS`].
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct ItemsHandling: u8 {
        /// Items found in other worlds.
        const OTHER_WORLDS = 1;
        /// Items found in the client's own world.
        const OWN_WORLD = 2;
        /// The starting inventory.
        const STARTING_INVENTORY = 4;
    }
}

/// What is fixed about a slot.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct NetworkSlot {
    /// The slot's name.
    pub name: String,
    /// The slot's game.
    pub game: String,
    /// Player, spectator or group; `type` on the wire.
    pub kind: SlotType,
    /// The members, if this is a group.
    pub group_members: Vec<SlotId>,
}

/// The knowledge that a location holds an item.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Hint {
    /// Who gets the item.
    pub receiving_player: SlotId,
    /// In whose world the location is.
    pub finding_player: SlotId,
    /// The location.
    pub location: LocationId,
    /// The item.
    pub item: ItemId,
    /// Whether the location has been checked.
    pub found: bool,
    /// The entrance that leads to the location, or nothing.
    pub entrance: String,
    /// The item's worth.
    pub item_flags: ItemFlags,
    /// How much the receiver wants the item.
    pub status: HintStatus,
}

macro_rules! coded {
    ($(#[$meta:meta])* $name:ident { $($(#[$variant_meta:meta])* $variant:ident = $code:literal,)+ }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_meta])* $variant = $code,)+
        }

        impl $name {
            /// The number that stands for this value on the wire and in files.
            pub const fn code(self) -> u8 {
                self as u8
            }

            /// The value that `code` stands for.
            pub const fn from_code(code: i64) -> Option<Self> {
                match code {
                    $($code => Some(Self::$variant),)+
                    _ => None,
                }
            }
        }

        impl Decode for $name {
            fn decode(reader: &mut Reader<'_>) -> Result<Self, PacketError> {
                let code = i64::decode(reader)?;
                let known = [$($code),+];
                Self::from_code(code).ok_or_else(|| PacketError::new(format!("must be one of {known:?}, not {code}")))
            }
        }

        impl WriteJson for $name {
            fn write_json(&self, out: &mut String) {
                self.code().write_json(out);
            }
        }
    };
}

coded! {
    /// What kind of participant a slot is.
    SlotType {
        /// Has no world, and counts as finished.
        Spectator = 0,
        /// Has a world.
        #[default]
        Player = 1,
        /// An item link, whose items go to all its members. Counts as finished.
        Group = 2,
    }
}

coded! {
    /// How much a hinted item's receiver wants it.
    HintStatus {
        /// The receiver has not said.
        #[default]
        Unspecified = 0,
        /// Not needed.
        NoPriority = 10,
        /// Harmful.
        Avoid = 20,
        /// Needed.
        Priority = 30,
        /// Already found. Only the server sets this.
        Found = 40,
    }
}

coded! {
    /// How far a slot is.
    ClientStatus {
        /// Not connected.
        #[default]
        Unknown = 0,
        /// Connected.
        Connected = 5,
        /// Ready to start.
        Ready = 10,
        /// Playing.
        Playing = 20,
        /// Has reached the goal. This is never taken back.
        Goal = 30,
    }
}

coded! {
    /// When release, collect or remaining may be used.
    Permission {
        /// Never.
        #[default]
        Disabled = 0,
        /// At any time.
        Enabled = 1,
        /// After the goal.
        Goal = 2,
        /// Happens by itself at the goal.
        Auto = 6,
        /// Happens by itself at the goal, and may be used at any time.
        AutoEnabled = 7,
    }
}

impl Permission {
    /// The name in flags, `host.yaml` and saves.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Disabled => "disabled",
            Self::Enabled => "enabled",
            Self::Goal => "goal",
            Self::Auto => "auto",
            Self::AutoEnabled => "auto-enabled",
        }
    }

    /// Whether it happens by itself at the goal.
    pub const fn is_automatic(self) -> bool {
        matches!(self, Self::Auto | Self::AutoEnabled)
    }
}

impl fmt::Display for Permission {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Ignores case, and takes both `auto-enabled` and `auto_enabled`, as Archipelago uses both.
impl FromStr for Permission {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let name = text.to_ascii_lowercase().replace('_', "-");
        [Self::Disabled, Self::Enabled, Self::Goal, Self::Auto, Self::AutoEnabled]
            .into_iter()
            .find(|permission| permission.name() == name)
            .ok_or_else(|| UnknownName { text: text.into(), expected: "disabled, enabled, goal, auto or auto-enabled" })
    }
}
