//! Zip files: `AP_<seed>.zip` and the containers that players open with their clients.

use std::io::{self, Cursor, Read, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, System, ZipArchive, ZipWriter};

use crate::{FileError, FormatError, Packing, zlib};

/// A zip whose bytes depend only on the names and contents added, and on their order.
///
/// ```
/// let mut container = tombolo_multiworld::Archive::new();
/// container.add("archipelago.json", br#"{"game": "ChecksFinder"}"#)?;
/// assert!(container.finish()?.starts_with(b"PK"));
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Archive {
    zip: ZipWriter<Cursor<Vec<u8>>>,
    packing: Packing,
}

impl Archive {
    /// An empty zip.
    pub fn new() -> Self {
        Self::packed(Packing::Compressed)
    }

    /// An empty zip whose files are packed in this way.
    pub fn packed(packing: Packing) -> Self {
        Self { zip: ZipWriter::new(Cursor::default()), packing }
    }

    /// Adds a file, compressed unless it is a multiworld or another zip. Fails if the name is taken.
    pub fn add(&mut self, name: &str, content: &[u8]) -> io::Result<()> {
        let options = SimpleFileOptions::default()
            .last_modified_time(DateTime::default())
            .system(System::Unix)
            .unix_permissions(0o644)
            .large_file(u32::try_from(content.len()).is_err());
        let options = if self.packing == Packing::Stored || is_zip(content) || name.ends_with(".archipelago") {
            options.compression_method(CompressionMethod::Stored)
        } else {
            options.compression_method(CompressionMethod::Deflated).compression_level(Some(2))
        };
        self.zip.start_file(name, options)?;
        self.zip.write_all(content)
    }

    /// The zip's bytes, for [`write_atomically`] or for another archive.
    pub fn finish(self) -> io::Result<Vec<u8>> {
        Ok(self.zip.finish()?.into_inner())
    }
}

impl Default for Archive {
    fn default() -> Self {
        Self::new()
    }
}

/// Replaces the file at `path` in one step, so that a crash leaves the old content or the new and never a part.
pub fn write_atomically(path: &Path, content: &[u8]) -> Result<(), FileError> {
    let write = || {
        let mut file = tombolo_files::draft_for(path)?;
        file.write_all(content)?;
        file.as_file().sync_all()?;
        file.persist(path).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|cause| FileError::Write { path: path.into(), cause })
}

pub(crate) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

/// The first `.archipelago` file in a zip.
pub(crate) fn multiworld_in(zip: &[u8]) -> Result<Vec<u8>, FormatError> {
    let damaged = |cause: &dyn std::fmt::Display| FormatError::Damaged(format!("the zip cannot be unpacked ({cause})"));
    // A zip's table of contents is at its end.
    let mut archive = ZipArchive::new(Cursor::new(zip)).map_err(|_| FormatError::Truncated)?;
    let is_multiworld = |name: &[u8]| name.ends_with(b".archipelago") && !name.starts_with(b"__MACOSX/");
    let index = (0..archive.len())
        .find(|&index| archive.by_index_raw(index).is_ok_and(|file| is_multiworld(file.name_raw())))
        .ok_or(FormatError::NoMultiworldInZip)?;
    let file = archive.by_index(index).map_err(|cause| damaged(&cause))?;
    let (mut content, limit) = (Vec::new(), zlib::unpacked_limit(zip.len()));
    file.take(limit as u64 + 1).read_to_end(&mut content).map_err(|cause| damaged(&cause))?;
    if content.len() > limit { Err(FormatError::TooLarge) } else { Ok(content) }
}
