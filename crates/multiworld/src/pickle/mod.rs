//! Python's pickle format, as data only: nothing that a file names is ever looked up or called.

mod read;
mod value;
mod view;
mod write;

pub(crate) use read::Pickle;
pub(crate) use view::View;
pub(crate) use write::Writer;

/// The names that a file may mention. Archipelago's own reader allows the same ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Set,
    Counter,
    SlotType,
    HintStatus,
    ClientStatus,
    NetworkItem,
    NetworkSlot,
    Hint,
    /// An instance of a game's option, which older generators left in slot data.
    Option,
}

impl Class {
    fn find(module: &str, name: &str) -> Option<Self> {
        Some(match (module, name) {
            ("builtins" | "__builtin__", "set" | "frozenset") => Self::Set,
            ("collections", "Counter") => Self::Counter,
            ("NetUtils", "SlotType") => Self::SlotType,
            ("NetUtils", "HintStatus") => Self::HintStatus,
            ("NetUtils", "ClientStatus") => Self::ClientStatus,
            ("NetUtils", "NetworkItem") => Self::NetworkItem,
            ("NetUtils", "NetworkSlot") => Self::NetworkSlot,
            ("NetUtils", "Hint") => Self::Hint,
            ("worlds.generic", "PlandoItem") => Self::Option,
            _ if module.ends_with("Options") || module.ends_with("options") => Self::Option,
            _ => return None,
        })
    }

    /// The name and fields of the named tuples, which JSON shows as objects.
    fn fields(self) -> Option<(&'static str, &'static [&'static str])> {
        const HINT: &[&str] =
            &["receiving_player", "finding_player", "location", "item", "found", "entrance", "item_flags", "status"];
        match self {
            Self::NetworkItem => Some(("NetworkItem", &["item", "location", "player", "flags"])),
            Self::NetworkSlot => Some(("NetworkSlot", &["name", "game", "type", "group_members"])),
            Self::Hint => Some(("Hint", HINT)),
            _ => None,
        }
    }
}

/// The opcodes of the binary protocols, 2 to 5, that plain data needs.
mod op {
    pub const MARK: u8 = b'(';
    pub const STOP: u8 = b'.';
    pub const POP: u8 = b'0';
    pub const POP_MARK: u8 = b'1';
    pub const FLOAT: u8 = b'G';
    pub const INT4: u8 = b'J';
    pub const INT1: u8 = b'K';
    pub const INT2: u8 = b'M';
    pub const NONE: u8 = b'N';
    pub const REDUCE: u8 = b'R';
    pub const TEXT4: u8 = b'X';
    pub const BYTES4: u8 = b'B';
    pub const BYTES1: u8 = b'C';
    pub const APPEND: u8 = b'a';
    pub const BUILD: u8 = b'b';
    pub const GLOBAL: u8 = b'c';
    pub const APPENDS: u8 = b'e';
    pub const GET1: u8 = b'h';
    pub const GET4: u8 = b'j';
    pub const PUT1: u8 = b'q';
    pub const PUT4: u8 = b'r';
    pub const SET_ITEM: u8 = b's';
    pub const TUPLE: u8 = b't';
    pub const SET_ITEMS: u8 = b'u';
    pub const EMPTY_TUPLE: u8 = b')';
    pub const EMPTY_LIST: u8 = b']';
    pub const EMPTY_DICT: u8 = b'}';
    pub const PROTOCOL: u8 = 0x80;
    pub const NEW_OBJECT: u8 = 0x81;
    pub const TUPLE1: u8 = 0x85;
    pub const TUPLE3: u8 = 0x87;
    pub const TRUE: u8 = 0x88;
    pub const FALSE: u8 = 0x89;
    pub const LONG1: u8 = 0x8a;
    pub const LONG4: u8 = 0x8b;
    pub const TEXT1: u8 = 0x8c;
    pub const EMPTY_SET: u8 = 0x8f;
    pub const ADD_ITEMS: u8 = 0x90;
    pub const FROZEN_SET: u8 = 0x91;
    pub const STACK_GLOBAL: u8 = 0x93;
    pub const MEMOIZE: u8 = 0x94;
    pub const FRAME: u8 = 0x95;
}
