//! Creates and applies patches: IPS, UPS, BPS, VCDIFF, bsdiff and Archipelago's containers.
//!
//! ```
//! use std::io::Cursor;
//! use tombolo_patch::{Format, Patch, create};
//!
//! let (old, new) = (b"The princess is in another castle.", b"The hookshot is in another castle.");
//! let mut bytes = Vec::new();
//! create(Format::Bps, Cursor::new(old), Cursor::new(new), &mut bytes)?;
//!
//! let patch = Patch::parse(bytes)?;
//! assert_eq!(patch.apply(old)?, new);
//! assert!(patch.apply(b"Some other game").is_err());
//! # Ok::<(), tombolo_patch::PatchError>(())
//! ```
//!
//! [`create_file`] and [`Patch::apply_file`] work on files that do not fit in memory. A game builds its players'
//! patches with [`Container`].

mod beat;
mod bps;
mod bsdiff;
mod container;
mod error;
mod files;
mod format;
mod info;
mod ips;
mod matcher;
mod patch;
mod reader;
mod source;
mod target;
mod ups;
mod vcdiff;

use std::io::{Read, Seek, Write};
use std::path::Path;

pub use container::{Container, Tokens};
pub use error::PatchError;
pub use files::{ensure_distinct, open_input};
pub use format::Format;
pub use info::{Fingerprint, Info};
pub use patch::{Note, Patch};

use source::Source;

type Result<T, E = PatchError> = std::result::Result<T, E>;

/// Writes the patch that turns `old` into `new`. The same files always give the same bytes.
///
/// VCDIFF and BPS find data that has moved, and need little memory whatever the size of the files.
pub fn create(format: Format, old: impl Read + Seek, new: impl Read + Seek, mut patch: impl Write) -> Result<()> {
    write_patch(format, &mut Source::new(old)?, &mut Source::new(new)?, &mut patch)
}

/// Like [`create`], into a file that appears whole or not at all. Returns the patch's size.
pub fn create_file(format: Format, old: impl Read + Seek, new: impl Read + Seek, patch: &Path) -> Result<u64> {
    let mut output = files::Output::create(patch)?;
    create(format, old, new, std::io::BufWriter::new(output.file()))?;
    output.commit()
}

fn write_patch<'a>(format: Format, old: &mut Source<'a>, new: &mut Source<'a>, patch: &mut dyn Write) -> Result<()> {
    match format {
        Format::Ips => ips::create(old, new, patch)?,
        Format::Ups => ups::create(old, new, patch)?,
        Format::Bps => bps::create(old, new, patch)?,
        Format::Vcdiff => vcdiff::create(old, new, patch)?,
        Format::Bsdiff => bsdiff::create(&bsdiff::load(old)?, &bsdiff::load(new)?, patch)?,
        Format::Container => {
            let container = Container::unnamed().delta(&bsdiff::load(old)?, &bsdiff::load(new)?)?;
            patch.write_all(&container.to_bytes()?)?;
        }
    }
    Ok(patch.flush()?)
}
