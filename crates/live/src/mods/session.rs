//! Running mods on one game, and leaving it as it was.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::code::Patches;
use super::game::{Game, Groups, Shared};
use super::{Mod, State};
use crate::{Address, Addresses, Error, GameId, Memory};

/// The end of the gap below the system's globals. Games leave it alone, but long lists of Gecko codes reach it.
const VARIABLE_SPACE: Range<Address> = Address(0x8000_2c00)..Address(0x8000_3000);
/// The name of the game's frame counter.
const FRAME: &str = "frame";
const FRAME_TIME: Duration = Duration::from_micros(16_683);

struct Entry {
    name: String,
    code: Box<dyn Mod>,
    state: State,
    is_initialised: bool,
    groups: Groups,
}

/// Mods on a running game. Dropping it, also in a panic, takes their code changes and variables out again.
///
/// A signal ends a process without dropping anything, so a program should catch Ctrl-C and leave its loop.
pub struct Session {
    pub(super) shared: Shared,
    mods: Vec<Entry>,
    patches: Patches,
    last_frame: Option<u32>,
    last_time: Instant,
}

impl Session {
    /// Starts with no mods, on a game that the database has.
    pub fn new(mut memory: Box<dyn Memory>, addresses: &Addresses) -> Result<Self, Error> {
        let book = addresses.select(GameId::read(&mut *memory)?);
        if !book.is_known {
            return Err(Error::UnknownGame(book.game));
        }
        let shared = Shared { memory, book, variables: Vec::new(), free_space: VARIABLE_SPACE };
        Ok(Self { shared, mods: Vec::new(), patches: Patches::default(), last_frame: None, last_time: Instant::now() })
    }

    /// Which release is running.
    pub fn game(&self) -> &GameId {
        &self.shared.book.game
    }

    /// Puts later variables here, and not in 80002c00-80003000.
    pub fn set_variable_space(&mut self, space: Range<Address>) {
        self.shared.free_space = space;
    }

    /// Adds a mod. Mods step in the order of adding, and where two change one instruction, the later one wins.
    pub fn add(&mut self, name: &str, code: impl Mod + 'static, state: State) {
        let (name, code) = (name.into(), Box::new(code));
        self.mods.push(Entry { name, code, state, is_initialised: false, groups: Groups::default() });
    }

    fn position(&self, name: &str) -> Result<usize, Error> {
        let position = self.mods.iter().position(|entry| entry.name == name);
        position.ok_or_else(|| Error::Unknown { kind: "mod", name: name.into() })
    }

    /// Changes a mod's state, and its code with it.
    pub fn set_state(&mut self, name: &str, state: State) -> Result<(), Error> {
        let index = self.position(name)?;
        let entry = &mut self.mods[index];
        let old = std::mem::replace(&mut entry.state, state);
        if entry.is_initialised && old != state {
            entry.code.state_changed(&mut Game { shared: &mut self.shared, groups: &mut entry.groups, state }, old)?;
        }
        self.update_code()
    }

    /// Turns one of an initialised mod's code groups on or off.
    pub fn set_group(&mut self, name: &str, group: &str, is_on: bool) -> Result<(), Error> {
        let index = self.position(name)?;
        self.mods[index].groups.switch(group, is_on)?;
        self.update_code()
    }

    /// Does a frame's work now: `init` where it is due, each `step`, and then the code changes.
    pub fn step(&mut self) -> Result<(), Error> {
        self.check_game()?;
        for entry in self.mods.iter_mut().filter(|entry| entry.state != State::Disabled) {
            let mut game = Game { shared: &mut self.shared, groups: &mut entry.groups, state: entry.state };
            if !entry.is_initialised {
                game.groups.0.clear();
                entry.is_initialised = entry.code.init(&mut game)?;
            }
            if entry.is_initialised {
                entry.code.step(&mut game)?;
            }
        }
        self.update_code()
    }

    /// Waits a moment, and steps if the game has come to another frame. Call it in a loop.
    ///
    /// Frames are told by the word at the address named `frame`, or without one by the clock.
    pub fn poll(&mut self) -> Result<(), Error> {
        let Shared { memory, book, .. } = &mut self.shared;
        let Some(counter) = book.places.get(FRAME) else {
            std::thread::sleep(FRAME_TIME.saturating_sub(self.last_time.elapsed()));
            self.last_time = Instant::now();
            return self.step();
        };
        std::thread::sleep(FRAME_TIME / 8);
        let frame = book.find(counter, &mut **memory)?.map(|address| memory.read_u32(address)).transpose()?;
        if std::mem::replace(&mut self.last_frame, frame) == frame { Ok(()) } else { self.step() }
    }

    /// As dropping it, but tells if the game could not be put back. A game that has ended needs nothing.
    pub fn finish(mut self) -> Result<(), Error> {
        self.revert().or_else(|error| if error.is_absence() { Ok(()) } else { Err(error) })
    }

    /// One disc can start another game in the same memory.
    fn check_game(&mut self) -> Result<(), Error> {
        if GameId::read(&mut *self.shared.memory)? == self.shared.book.game { Ok(()) } else { Err(Error::Gone) }
    }

    fn update_code(&mut self) -> Result<(), Error> {
        let enabled = self.mods.iter().filter(|entry| entry.is_initialised && entry.state == State::Enabled);
        let groups = enabled.flat_map(|entry| &entry.groups.0).filter(|group| group.is_on);
        let wanted: Vec<_> = groups.flat_map(|group| &group.words).copied().collect();
        self.patches.make(&mut *self.shared.memory, &wanted)
    }

    fn revert(&mut self) -> Result<(), Error> {
        self.check_game()?;
        // Code comes first, because it reads the variables.
        self.patches.make(&mut *self.shared.memory, &[])?;
        while let Some(variable) = self.shared.variables.pop() {
            self.shared.memory.write(variable.address, &variable.original)?;
        }
        Ok(())
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        _ = self.revert();
    }
}
