//! Telling the formats apart.

use std::fmt;
use std::path::Path;

use crate::{PatchError, Result, bps, bsdiff, ips, ups, vcdiff};

/// A kind of patch file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Bytes to overwrite in the first 16 MiB, without a checksum.
    Ips,
    /// The XOR of the two files, with checksums.
    Ups,
    /// Copies and new bytes, with checksums.
    Bps,
    /// RFC 3284 with the additions of xdelta3: copies and new bytes, compressed, with checksums.
    Vcdiff,
    /// bsdiff 4: near matches, compressed, without a checksum.
    Bsdiff,
    /// Archipelago's zip of a manifest and the files that its procedure uses.
    Container,
}

impl Format {
    /// The format that a file's extension asks for.
    pub fn from_path(path: &Path) -> Result<Self> {
        let format = path.extension().and_then(|extension| Self::from_extension(extension.to_str()?));
        format.ok_or_else(|| PatchError::UnknownExtension(path.into()))
    }

    /// The format with this extension, which has no dot.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Some(match extension.to_ascii_lowercase().as_str() {
            "ips" => Self::Ips,
            "ups" => Self::Ups,
            "bps" => Self::Bps,
            "xdelta" | "xdelta3" | "xd3" | "vcdiff" | "vcd" => Self::Vcdiff,
            "bsdiff4" | "bsdiff" | "bdf" => Self::Bsdiff,
            "apbp" => Self::Container,
            _ => return None,
        })
    }

    pub(crate) fn of_content(patch: &[u8]) -> Result<Self> {
        let magics = [
            (ips::MAGIC, Self::Ips),
            (ups::MAGIC, Self::Ups),
            (bps::MAGIC, Self::Bps),
            (vcdiff::MAGIC, Self::Vcdiff),
            (bsdiff::MAGIC, Self::Bsdiff),
            (b"PK\x03\x04", Self::Container),
        ];
        let found = magics.into_iter().find(|(magic, _)| patch.starts_with(magic));
        found.map(|(_, format)| format).ok_or(PatchError::NotAPatch)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(match self {
            Self::Ips => "IPS",
            Self::Ups => "UPS",
            Self::Bps => "BPS",
            Self::Vcdiff => "VCDIFF",
            Self::Bsdiff => "bsdiff4",
            Self::Container => "Archipelago container",
        })
    }
}
