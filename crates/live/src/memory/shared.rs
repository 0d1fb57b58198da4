//! On Linux, Dolphin keeps the console's memory in a deleted file, which `/proc` still opens.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::ErrorKind;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};

use super::{Bank, Emulator, MEM2_SIZE, Memory, locate};
use crate::{Address, Error};

const MEM2_OFFSET: u64 = 0x204_0000;

pub struct SharedMemory {
    file: File,
    /// In `/proc`. Our own handle keeps the file alive, so only this tells whether Dolphin still uses it.
    link: PathBuf,
    inode: u64,
    is_wii: bool,
    allow_stale_code: bool,
}

/// The folder after `-u` or `--user` on a process's command line.
fn user_folder(process: &Path) -> Option<PathBuf> {
    let line = fs::read(process.join("cmdline")).ok()?;
    let mut words = line.split(|&byte| byte == 0);
    let folder = loop {
        match words.next()? {
            b"-u" | b"--user" => break words.next()?,
            word if word.starts_with(b"--user=") => break &word["--user=".len()..],
            _ => {}
        }
    };
    process.join("cwd").join(OsStr::from_bytes(folder)).canonicalize().ok()
}

/// The process's open file that is the console's memory, if it is running a game.
fn memory_link(id: u32) -> Result<Option<PathBuf>, Error> {
    let is_memory = |target: PathBuf| target.as_os_str().as_bytes().starts_with(b"/dev/shm/dolphin-emu.");
    match fs::read_dir(format!("/proc/{id}/fd")) {
        Ok(files) => Ok(files.flatten().map(|file| file.path()).find(|link| fs::read_link(link).is_ok_and(is_memory))),
        // The files of a process that is ending belong to root.
        Err(reason) if reason.kind() == ErrorKind::PermissionDenied && is_alive(id) => {
            Err(Error::Forbidden { process: id, reason })
        }
        Err(_) => Ok(None),
    }
}

fn is_alive(id: u32) -> bool {
    fs::read(format!("/proc/{id}/cmdline")).is_ok_and(|line| !line.is_empty())
}

impl SharedMemory {
    pub fn find(wanted: &Emulator) -> Result<Self, Error> {
        let folder = |id: u32| PathBuf::from(format!("/proc/{id}"));
        let mut ids: Vec<u32> = match wanted.process {
            Some(id) => vec![id],
            None => {
                let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
                let ids = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
                ids.filter(|&id| fs::read(folder(id).join("comm")).is_ok_and(|name| name.starts_with(b"dolphin-emu")))
                    .collect()
            }
        };
        if let Some(user) = &wanted.user_folder {
            let user = user.canonicalize().map_err(|_| Error::NoEmulator)?;
            ids.retain(|&id| user_folder(&folder(id)).as_ref() == Some(&user));
        }
        ids.sort_unstable();

        let (mut found, mut failure) = (Vec::new(), Error::NoEmulator);
        for id in ids {
            match memory_link(id) {
                Ok(link) => found.extend(link.map(|link| (id, link))),
                Err(error) => failure = error,
            }
        }
        if found.len() > 1 {
            return Err(Error::SeveralEmulators(found.iter().map(|(id, _)| *id).collect()));
        }
        let (process, link) = found.pop().ok_or(failure)?;
        let file = File::options().read(true).write(true).open(&link).map_err(|reason| match reason.kind() {
            ErrorKind::PermissionDenied if is_alive(process) => Error::Forbidden { process, reason },
            _ => Error::Gone,
        })?;
        let metadata = file.metadata().map_err(|_| Error::Gone)?;
        if metadata.len() < MEM2_OFFSET {
            return Err(Error::NoGame);
        }
        // For a GameCube, something smaller lies where MEM2 would.
        let is_wii = metadata.len() >= MEM2_OFFSET + MEM2_SIZE as u64;
        Ok(Self { file, link, inode: metadata.ino(), is_wii, allow_stale_code: wanted.allow_stale_code })
    }

    fn offset(&self, address: Address, length: usize) -> Result<u64, Error> {
        if !fs::metadata(&self.link).is_ok_and(|now| now.ino() == self.inode) {
            return Err(Error::Gone);
        }
        match locate(address, length)? {
            Bank::Mem1(offset) => Ok(offset as u64),
            Bank::Mem2(offset) if self.is_wii => Ok(MEM2_OFFSET + offset as u64),
            Bank::Mem2(_) => Err(Error::OutsideMemory { address, length }),
        }
    }
}

impl Memory for SharedMemory {
    fn read(&mut self, address: Address, buffer: &mut [u8]) -> Result<(), Error> {
        self.file.read_exact_at(buffer, self.offset(address, buffer.len())?).map_err(|_| Error::Gone)
    }

    fn write(&mut self, address: Address, bytes: &[u8]) -> Result<(), Error> {
        self.file.write_all_at(bytes, self.offset(address, bytes.len())?).map_err(|_| Error::Gone)
    }

    fn write_code(&mut self, address: Address, bytes: &[u8]) -> Result<(), Error> {
        if self.allow_stale_code { self.write(address, bytes) } else { Err(Error::StaleCode(address)) }
    }
}
