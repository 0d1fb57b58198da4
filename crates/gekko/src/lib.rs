//! GameCube and Wii discs and executables.
//!
//! ```
//! use tombolo_gekko::{Address, Dol, SectionKind, ppc};
//!
//! let start = Address(0x8000_3100);
//! let mut dol = Dol::new(start);
//! dol.add_section(SectionKind::Text, start, &ppc::BLR.to_be_bytes())?;
//! dol.write_u32(start, ppc::branch(start, Address(0x8000_3110))?)?;
//! assert_eq!(Dol::parse(&dol.to_bytes())?.read_u32(start)?, 0x4800_0010);
//! # Ok::<(), tombolo_gekko::Error>(())
//! ```
//!
//! A disc is never changed. [`Disc::write`] writes [`Changes`] somewhere else, as an image or as a patch:
//!
//! ```no_run
//! use tombolo_gekko::{Changes, Disc};
//!
//! let mut disc = Disc::open("game.iso")?;
//! let mut changes = Changes::default();
//! changes.set_file("data/tide.txt", b"9".to_vec())?;
//! disc.write(&changes, "high-tide.bps")?;
//! # Ok::<(), tombolo_gekko::Error>(())
//! ```

mod address;
mod disc;
mod dol;
mod error;
mod output;
pub mod ppc;

pub use address::Address;
pub use disc::{Changes, Disc, DiscFile};
pub use dol::{Dol, Section, SectionKind};
pub use error::Error;

/// The big-endian word at an offset, if the bytes reach that far.
fn word_at(bytes: &[u8], offset: usize) -> Option<u32> {
    bytes.get(offset..)?.first_chunk().map(|word| u32::from_be_bytes(*word))
}

/// Sets a word of a header whose length the caller has made sure of.
fn set_word(bytes: &mut [u8], offset: usize, word: u32) {
    bytes[offset..offset + 4].copy_from_slice(&word.to_be_bytes());
}
