//! The console's memory, and the ways to reach it.

mod gdb;
#[cfg(target_os = "linux")]
mod shared;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use crate::{Address, Error};

const MEM1_SIZE: usize = 24 << 20;
const MEM2_SIZE: usize = 64 << 20;

/// A running game's memory, by the addresses that its code uses. The game runs on between calls.
pub trait Memory {
    /// Fills the buffer.
    fn read(&mut self, address: Address, buffer: &mut [u8]) -> Result<(), Error>;

    /// Writes data.
    fn write(&mut self, address: Address, bytes: &[u8]) -> Result<(), Error>;

    /// Writes instructions so that they are what runs from now on, or gives [`Error::StaleCode`] and writes nothing.
    fn write_code(&mut self, address: Address, bytes: &[u8]) -> Result<(), Error>;

    /// Reads a big-endian word.
    fn read_u32(&mut self, address: Address) -> Result<u32, Error> {
        let mut word = [0; 4];
        self.read(address, &mut word)?;
        Ok(u32::from_be_bytes(word))
    }

    /// Writes a big-endian word.
    fn write_u32(&mut self, address: Address, word: u32) -> Result<(), Error> {
        self.write(address, &word.to_be_bytes())
    }
}

/// An offset in the memory of both consoles, or in the second memory of a Wii.
pub(crate) enum Bank {
    Mem1(usize),
    #[cfg_attr(not(target_os = "linux"), allow(dead_code))]
    Mem2(usize),
}

/// Where a range lies, by its cached or its uncached address.
pub(crate) fn locate(address: Address, length: usize) -> Result<Bank, Error> {
    let offset = address.0 as usize & 0x0fff_ffff;
    match address.0 >> 28 {
        0x8 | 0xc if offset.saturating_add(length) <= MEM1_SIZE => Ok(Bank::Mem1(offset)),
        0x9 | 0xd if offset.saturating_add(length) <= MEM2_SIZE => Ok(Bank::Mem2(offset)),
        _ => Err(Error::OutsideMemory { address, length }),
    }
}

/// Which Dolphin to use, and how. By default it is the only one that is running a game, through its shared memory.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Emulator {
    /// Only the process with this id.
    pub process: Option<u32>,
    /// Only a Dolphin that was started with `-u` and this folder.
    pub user_folder: Option<PathBuf>,
    /// The GDB stub: `HOST:PORT`, or the path of a Unix socket. With `process` or `user_folder`, only code goes this way.
    pub gdb: Option<String>,
    /// Write code to shared memory, although Dolphin goes on running the old code until the game flushes its cache.
    pub allow_stale_code: bool,
}

impl Emulator {
    /// Opens the memory. A game that is waiting for its GDB stub to be called starts now.
    pub fn attach(&self) -> Result<Box<dyn Memory>, Error> {
        let Some(address) = &self.gdb else { return self.shared_memory() };
        if self.process.is_none() && self.user_folder.is_none() {
            return Ok(Box::new(gdb::Stub::connect(address)?));
        }
        // The stub is last, because it takes only one connection.
        let data = self.shared_memory()?;
        Ok(Box::new(Both { data, code: gdb::Stub::connect(address)? }))
    }

    #[cfg(target_os = "linux")]
    fn shared_memory(&self) -> Result<Box<dyn Memory>, Error> {
        Ok(Box::new(shared::SharedMemory::find(self)?))
    }

    #[cfg(not(target_os = "linux"))]
    fn shared_memory(&self) -> Result<Box<dyn Memory>, Error> {
        Err(Error::NoSharedMemory)
    }
}

/// Keeps data away from the stub, where each write makes Dolphin translate the whole game again.
struct Both {
    data: Box<dyn Memory>,
    code: gdb::Stub,
}

impl Memory for Both {
    fn read(&mut self, address: Address, buffer: &mut [u8]) -> Result<(), Error> {
        self.data.read(address, buffer)
    }

    fn write(&mut self, address: Address, bytes: &[u8]) -> Result<(), Error> {
        self.data.write(address, bytes)
    }

    fn write_code(&mut self, address: Address, bytes: &[u8]) -> Result<(), Error> {
        self.code.write_code(address, bytes)
    }
}

/// A GameCube's memory with nothing running in it, for testing mods. Clones share it.
#[derive(Clone)]
pub struct Ram(Arc<Mutex<Vec<u8>>>);

impl Ram {
    /// Zeros, but for the header of a disc with this id, such as `GT0E00`.
    pub fn with_game(id: &str) -> Self {
        let mut bytes = vec![0; MEM1_SIZE];
        bytes.iter_mut().zip(id.bytes().take(6)).for_each(|(byte, letter)| *byte = letter);
        bytes[0x1c..0x20].copy_from_slice(&crate::addresses::GAMECUBE_MAGIC);
        Self(Arc::new(Mutex::new(bytes)))
    }

    fn with(&self, address: Address, length: usize, act: impl FnOnce(&mut [u8])) -> Result<(), Error> {
        let Bank::Mem1(offset) = locate(address, length)? else { return Err(Error::OutsideMemory { address, length }) };
        act(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner)[offset..offset + length]);
        Ok(())
    }
}

impl Memory for Ram {
    fn read(&mut self, address: Address, buffer: &mut [u8]) -> Result<(), Error> {
        self.with(address, buffer.len(), |bytes| buffer.copy_from_slice(bytes))
    }

    fn write(&mut self, address: Address, bytes: &[u8]) -> Result<(), Error> {
        self.with(address, bytes.len(), |old| old.copy_from_slice(bytes))
    }

    fn write_code(&mut self, address: Address, bytes: &[u8]) -> Result<(), Error> {
        self.write(address, bytes)
    }
}
