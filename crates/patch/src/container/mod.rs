//! Archipelago's patch containers: a zip with `archipelago.json`, whose procedure says what to do with the other files.

mod build;
mod manifest;
mod tokens;

use std::io::{Cursor, Read};

pub use build::Container;
use manifest::{Manifest, Step};
use md5::{Digest, Md5};
pub use tokens::Tokens;
use tombolo_protocol::printable;
use zip::ZipArchive;
use zip::result::ZipError;

use crate::error::damaged;
use crate::source::{CHUNK, Source};
use crate::target::Target;
use crate::{Fingerprint, Format, Info, PatchError, Result, bsdiff};

const MANIFEST: &str = "archipelago.json";
const DELTA: &str = "delta.bsdiff4";
const LARGEST_MANIFEST: u64 = 4 << 20;

struct Opened<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    manifest: Manifest,
}

impl<'a> Opened<'a> {
    fn new(patch: &'a [u8]) -> Result<Self> {
        let zip = ZipArchive::new(Cursor::new(patch));
        let mut zip = zip.map_err(|cause| damaged(format!("its zip cannot be read ({cause})")))?;
        // Some worlds keep theirs in a folder.
        let name = names(&zip).filter(|name| name.ends_with(MANIFEST)).min_by_key(String::len);
        let manifest = Manifest::parse(&unpack(&mut zip, &name.ok_or(PatchError::NotAPatch)?, LARGEST_MANIFEST)?)?;
        Ok(Self { zip, manifest })
    }

    fn steps(&self) -> Result<Vec<Step>> {
        self.manifest.steps(self.zip.index_for_name(DELTA).is_some())
    }
}

fn names(zip: &ZipArchive<Cursor<&[u8]>>) -> impl Iterator<Item = String> {
    zip.file_names().filter_map(|name| Some(name.ok()?.into_owned()))
}

fn unpack(zip: &mut ZipArchive<Cursor<&[u8]>>, name: &str, limit: u64) -> Result<Vec<u8>> {
    let failure = |cause: &dyn std::fmt::Display| damaged(printable(&format!("{name} cannot be unpacked ({cause})")));
    let file = zip.by_name(name).map_err(|cause| match cause {
        ZipError::FileNotFound => damaged(format!("its procedure needs {}, which it lacks", printable(name))),
        cause => failure(&cause),
    })?;
    let mut content = Vec::new();
    file.take(limit.saturating_add(1)).read_to_end(&mut content).map_err(|cause| failure(&cause))?;
    if content.len() as u64 > limit { Err(PatchError::OverLimit { limit }) } else { Ok(content) }
}

pub fn info(patch: &[u8]) -> Result<Info> {
    let opened = Opened::new(patch)?;
    let mut info = Info::new(Format::Container);
    opened.manifest.describe(&mut info);
    info.detail("Files", names(&opened.zip).collect::<Vec<_>>().join(", "));
    if let Err(refusal) = opened.steps() {
        info.detail("Cannot apply", refusal);
    }
    Ok(info)
}

/// A patch that no base would help with is refused before its base is looked at.
pub fn ensure_known_steps(patch: &[u8]) -> Result<()> {
    Opened::new(patch)?.steps().map(drop)
}

pub fn md5(file: &mut Source) -> Result<Fingerprint> {
    let mut md5 = Md5::new();
    file.scan(CHUNK, |bytes| {
        md5.update(bytes);
        Ok(())
    })?;
    Ok(Fingerprint::Md5(md5.finalize().into()))
}

pub fn apply(patch: &[u8], base: &mut Source, target: &mut Target, limit: u64) -> Result<()> {
    let mut opened = Opened::new(patch)?;
    let mut rom = base.head(u64::MAX)?;
    for step in opened.steps()? {
        match step {
            Step::Bsdiff4(file) => {
                let (delta, mut patched) = (unpack(&mut opened.zip, &file, limit)?, Cursor::default());
                let mut next = Target::new(&mut patched, limit)?;
                bsdiff::apply(&delta, &mut Source::new(Cursor::new(&rom))?, &mut next)?;
                next.finish()?;
                rom = patched.into_inner();
            }
            Step::Tokens(file) => tokens::apply(&unpack(&mut opened.zip, &file, limit)?, &mut rom, limit)?,
            Step::SnesCrc => write_snes_checksum(&mut rom)?,
        }
    }
    target.push(&rom)
}

/// The sum of all bytes, where a LoROM keeps it. As in Archipelago, a size that is no power of two is not mirrored.
fn write_snes_checksum(rom: &mut [u8]) -> Result<()> {
    const FIELD: std::ops::Range<usize> = 0x7fdc..0x7fe0;
    const BANK: usize = 0x8000;
    if rom.len() < BANK {
        return Err(PatchError::BaseTooShort { needed: BANK as u64, size: rom.len() as u64 });
    }
    // Any sum and its complement add as much as these.
    rom[FIELD].copy_from_slice(&[0xff, 0xff, 0, 0]);
    let sum = rom.iter().fold(0_u16, |sum, &byte| sum.wrapping_add(byte.into()));
    rom[FIELD].copy_from_slice([!sum, sum].map(u16::to_le_bytes).as_flattened());
    Ok(())
}
