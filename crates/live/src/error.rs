use std::io;

use crate::{Address, GameId};

/// Why a mod or the bridge cannot go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say what each case and field is")]
pub enum Error {
    #[error("no Dolphin is running a game")]
    NoEmulator,
    #[error("several Dolphins are running games, as the processes {0:?}; choose one with --pid or --dolphin-user")]
    SeveralEmulators(Vec<u32>),
    #[error("Dolphin's memory can be opened only on Linux; use its GDB stub, with --gdb")]
    NoSharedMemory,
    #[error("cannot open the memory of process {process}: {reason}")]
    Forbidden { process: u32, reason: io::Error },
    #[error("no GDB stub is waiting at {address}: {reason}. Dolphin's takes one connection, when a game starts")]
    NoStub { address: String, reason: io::Error },
    #[error("the GDB stub's answer makes no sense: {0:?}")]
    BadAnswer(String),
    #[error("Dolphin has closed, or has stopped the game")]
    Gone,
    #[error("Dolphin has not loaded a game")]
    NoGame,

    #[error("{address} is not in the console's memory, or not with {length} bytes")]
    OutsideMemory { address: Address, length: usize },
    #[error("{0:?} is not a place; write one such as `80100000`, `player + 1c` or `[[manager + 84c] + 8]`")]
    BadPlace(String),
    #[error("there are no addresses for {0}")]
    UnknownGame(GameId),
    #[error("there is no address {name:?} for {game}")]
    UnknownAddress { name: String, game: GameId },
    #[error("the address {0:?} is defined by way of itself")]
    CircularAddress(String),
    #[error("a pointer on the way to {0:?} leads nowhere at present")]
    Unreachable(String),

    #[error("code cannot be at {0}, which is not a multiple of 4")]
    Misaligned(Address),
    #[error(
        "Dolphin would go on running its own translation of the code at {0}. Change code through its GDB stub, with \
         --gdb; or pass --allow-stale-code if the game flushes its instruction cache"
    )]
    StaleCode(Address),
    #[error("cannot make the variable {name:?}: {reason}")]
    BadVariable { name: String, reason: &'static str },
    #[error("there is no {kind} {name:?}")]
    Unknown { kind: &'static str, name: String },
    #[error("{0}")]
    BadCommand(&'static str),
    #[error(transparent)]
    Instruction(#[from] tombolo_gekko::Error),
    /// A failure of a mod's own.
    #[error(transparent)]
    Mod(Box<dyn std::error::Error + Send + Sync>),

    #[error(transparent)]
    Room(#[from] tombolo_client::Error),
    /// The map names something that the room's game does not have.
    #[error("{0}{advice}", advice = .0.advice().map(|advice| format!(" ({advice})")).unwrap_or_default())]
    Map(crate::Problem),
    #[error("the map does not say how to give {0:?}; add it and start again, and it will be given then")]
    UnmappedItem(String),
    #[error("the map's `received` or `mailbox` is too small to count {0} items")]
    TooManyItems(usize),
}

impl Error {
    /// Whether it means only that no game is running, so that waiting may help.
    pub fn is_absence(&self) -> bool {
        matches!(self, Self::NoEmulator | Self::NoStub { .. } | Self::Gone | Self::NoGame)
    }
}
