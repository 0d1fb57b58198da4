//! What a mod is given to work with.

use std::ops::Range;

use super::State;
use crate::addresses::Book;
use crate::fields::View;
use crate::memory::locate;
use crate::{Address, Error, GameId, Memory, Place};

/// Code changes that are switched together.
pub(super) struct Group {
    pub name: String,
    pub is_on: bool,
    pub words: Vec<(Address, u32)>,
}

/// A mod's groups, in the order in which they were first named.
#[derive(Default)]
pub(super) struct Groups(pub Vec<Group>);

impl Groups {
    pub fn switch(&mut self, name: &str, is_on: bool) -> Result<(), Error> {
        let group = self.0.iter_mut().find(|group| group.name == name);
        group.ok_or_else(|| Error::Unknown { kind: "code group", name: name.into() })?.is_on = is_on;
        Ok(())
    }
}

pub(super) struct Variable {
    name: String,
    pub address: Address,
    /// What the memory held before.
    pub original: Vec<u8>,
}

/// What all the mods of a session share.
pub(super) struct Shared {
    pub memory: Box<dyn Memory>,
    pub book: Book,
    pub variables: Vec<Variable>,
    pub free_space: Range<Address>,
}

impl Shared {
    pub fn set_variable(&mut self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        let fits = |variable: &&Variable| variable.name == name && variable.original.len() >= bytes.len();
        let unknown = || Error::Unknown { kind: "variable of that size called", name: name.into() };
        self.memory.write(self.variables.iter().find(fits).ok_or_else(unknown)?.address, bytes)
    }
}

/// The running game, as one mod sees it.
pub struct Game<'a> {
    pub(super) shared: &'a mut Shared,
    pub(super) groups: &'a mut Groups,
    pub(super) state: State,
}

impl Game<'_> {
    /// Which release it is.
    pub fn id(&self) -> &GameId {
        &self.shared.book.game
    }

    /// The mod's own state.
    pub fn state(&self) -> State {
        self.state
    }

    /// The memory. What is written this way is not put back.
    pub fn memory(&mut self) -> &mut dyn Memory {
        &mut *self.shared.memory
    }

    /// Where a [`Place`] is now, such as `player + 1c` or a variable; nowhere while a pointer on the way is null.
    pub fn address(&mut self, place: &str) -> Result<Option<Address>, Error> {
        self.find(&place.parse()?)
    }

    pub(super) fn find(&mut self, place: &Place) -> Result<Option<Address>, Error> {
        self.shared.book.find(place, &mut *self.shared.memory)
    }

    pub(super) fn view(&mut self) -> View<'_> {
        View { memory: &mut *self.shared.memory, book: &self.shared.book }
    }

    /// Replaces the instructions from an address on, whenever the mod is enabled and the group is on. A new group is on.
    pub fn add_code(&mut self, group: &str, address: Address, instructions: &[u32]) -> Result<(), Error> {
        if !address.0.is_multiple_of(4) {
            return Err(Error::Misaligned(address));
        }
        locate(address, size_of_val(instructions))?;
        let words = (address.0..).step_by(4).map(Address).zip(instructions.iter().copied());
        match self.groups.0.iter_mut().find(|known| known.name == group) {
            Some(group) => group.words.extend(words),
            None => self.groups.0.push(Group { name: group.into(), is_on: true, words: words.collect() }),
        }
        Ok(())
    }

    /// Turns a group of this mod's code changes on or off, from the end of this frame.
    pub fn set_group(&mut self, group: &str, is_on: bool) -> Result<(), Error> {
        self.groups.switch(group, is_on)
    }

    /// Sets zeroed memory aside under a name, which all mods share. Asking again gives the same address.
    ///
    /// [`ppc::lis_ori`](crate::ppc::lis_ori) makes the instructions that load it.
    pub fn add_variable(&mut self, name: &str, size: u32) -> Result<Address, Error> {
        let refuse = |reason| Error::BadVariable { name: name.into(), reason };
        let shared = &mut *self.shared;
        if let Some(known) = shared.variables.iter().find(|variable| variable.name == name) {
            let is_same = known.original.len() == size as usize;
            return if is_same { Ok(known.address) } else { Err(refuse("it exists with another size")) };
        }
        if shared.book.places.contains_key(name) {
            return Err(refuse("an address has that name"));
        }
        let address = shared.free_space.start.0.checked_next_multiple_of(4).map(Address);
        let end = address.and_then(|address| address.checked_add(size)).filter(|&end| end <= shared.free_space.end);
        let (address, end) = address.zip(end).ok_or_else(|| refuse("the space for variables is full"))?;

        let mut original = vec![0; size as usize];
        shared.memory.read(address, &mut original)?;
        shared.variables.push(Variable { name: name.into(), address, original });
        shared.book.places.insert(name.into(), address.into());
        shared.free_space.start = end;
        shared.memory.write(address, &vec![0; size as usize])?;
        Ok(address)
    }

    /// Writes to the start of a variable.
    pub fn set_variable(&mut self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        self.shared.set_variable(name, bytes)
    }
}
