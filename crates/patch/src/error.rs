//! What can go wrong.

use std::io;
use std::path::PathBuf;

use crate::{Fingerprint, Format};

/// Why a patch could not be read, made or applied. Text from a patch is safe to show in a terminal.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum PatchError {
    #[error("this is not an IPS, UPS, BPS, VCDIFF, bsdiff or Archipelago patch")]
    NotAPatch,
    #[error("{} does not end in .ips, .ups, .bps, .xdelta, .vcdiff, .bsdiff4 or .apbp", .0.display())]
    UnknownExtension(PathBuf),
    #[error("the patch is damaged: {0}")]
    Damaged(String),
    #[error("the patch uses {0}")]
    Unsupported(String),
    #[error(
        "this is not the file that the patch was made for: it needs {}, and this one has {actual}{}",
        either(expected),
        header_hint(expected, actual)
    )]
    WrongBase { expected: Vec<Fingerprint>, actual: Fingerprint },
    #[error("this file is already patched: it has {actual}, and the patch needs {expected}")]
    AlreadyPatched { expected: Fingerprint, actual: Fingerprint },
    #[error(
        "this is not the file that the patch was made for, or the patch is damaged: the result from byte {offset} \
         should have Adler-32 {expected:08x}, and has {actual:08x}"
    )]
    WrongWindow { offset: u64, expected: u32, actual: u32 },
    #[error("this is not the file that the patch was made for: it needs {needed} bytes or more, and this has {size}")]
    BaseTooShort { needed: u64, size: u64 },
    #[error("the step `{step}` is known only to the world of {game}; open the patch with Archipelago's launcher")]
    WorldStep { step: String, game: String },
    #[error("the patch asks for more than the limit of {limit} bytes")]
    OverLimit { limit: u64 },
    #[error("{format} cannot {what}; use VCDIFF (.xdelta) or BPS")]
    Inexpressible { format: Format, what: &'static str },
    #[error("the file has no copier header: its size, {0} bytes, is not 512 over a multiple of 1024")]
    NoCopierHeader(u64),
    #[error("{} is an input, and inputs are never changed; choose another output", .0.display())]
    OutputIsInput(PathBuf),
    #[error(transparent)]
    Io(#[from] io::Error),
}

pub(crate) fn damaged(reason: impl Into<String>) -> PatchError {
    PatchError::Damaged(reason.into())
}

fn either(files: &[Fingerprint]) -> String {
    files.iter().map(Fingerprint::to_string).collect::<Vec<_>>().join(" or ")
}

fn header_hint(expected: &[Fingerprint], actual: &Fingerprint) -> &'static str {
    match (expected, actual) {
        ([Fingerprint::Crc32 { size: needed, .. }], Fingerprint::Crc32 { size, .. })
            if crate::source::has_copier_header(*needed) && needed.checked_sub(*size) == Some(512) =>
        {
            ". The patch seems to be for a copy with a 512-byte copier header"
        }
        _ => "",
    }
}
