//! The numbers that name things on the wire and in files.

use std::fmt;

use serde::{Deserialize, Serialize};

macro_rules! id {
    ($(#[$doc:meta])* $name:ident($number:ty)) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[serde(transparent)]
        pub struct $name(pub $number);

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

id! {
    /// A player or an item-link group. Players count from 1; 0 is the server.
    SlotId(u32)
}
id! {
    /// An item, unique within its game.
    ItemId(i64)
}
id! {
    /// A location, unique within its game.
    LocationId(i64)
}

bitflags::bitflags! {
    /// What clients are told about an item's worth. No flag means filler.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct ItemFlags: u8 {
        /// Logic may require the item.
        const PROGRESSION = 1;
        /// Especially welcome.
        const USEFUL = 2;
        /// Harms its receiver.
        const TRAP = 4;
    }
}
