//! Writing a container.

use std::io::Write;
use std::path::Path;

use md5::{Digest, Md5};
use serde::Serialize;
use tombolo_multiworld::Archive;
use tombolo_protocol::SlotId;

use super::manifest::{APPLY_BSDIFF4, APPLY_TOKENS, CALC_SNES_CRC, VERSION};
use super::{DELTA, MANIFEST, Tokens};
use crate::files::Output;
use crate::{Result, bsdiff};

/// One player's patch, as Archipelago's launcher and clients open it. Its steps run in the order in which they are
/// added.
///
/// ```
/// use tombolo_patch::{Container, Patch, Tokens};
/// use tombolo_protocol::SlotId;
///
/// let mut tokens = Tokens::new();
/// tokens.write(7, b"Lamp");
/// let container = Container::new("Lighthouse", "aplight").player(SlotId(1), "Ada").tokens("items.bin", &tokens);
///
/// assert_eq!(Patch::parse(container.to_bytes()?)?.apply(b"Chest: Coin")?, b"Chest: Lamp");
/// # Ok::<(), tombolo_patch::PatchError>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[must_use]
pub struct Container {
    game: Option<String>,
    player: Option<u32>,
    player_name: String,
    server: String,
    patch_file_ending: String,
    result_file_ending: String,
    base_checksum: Option<String>,
    procedure: Vec<(String, Vec<String>)>,
    #[serde(skip)]
    files: Vec<(String, Vec<u8>)>,
}

#[derive(Serialize)]
struct Versioned<'a> {
    version: u64,
    compatible_version: u64,
    #[serde(flatten)]
    container: &'a Container,
}

impl Container {
    /// A container without steps. Archipelago picks the world that opens it by `extension`, which has no dot.
    pub fn new(game: &str, extension: &str) -> Self {
        Self { game: Some(game.into()), patch_file_ending: format!(".{extension}"), ..Self::unnamed() }
    }

    pub(crate) fn unnamed() -> Self {
        Self {
            game: None,
            player: None,
            player_name: String::new(),
            server: String::new(),
            patch_file_ending: ".apbp".into(),
            result_file_ending: ".sfc".into(),
            base_checksum: None,
            procedure: Vec::new(),
            files: Vec::new(),
        }
    }

    /// Says whose it is.
    pub fn player(self, slot: SlotId, name: &str) -> Self {
        Self { player: Some(slot.0), player_name: name.into(), ..self }
    }

    /// The extension of the patched file, without a dot. The default is `sfc`.
    pub fn result_extension(self, extension: &str) -> Self {
        Self { result_file_ending: format!(".{extension}"), ..self }
    }

    /// The MD5 of the base, without a copier header, in hexadecimal. Any other base is refused.
    pub fn base_md5(self, md5: &str) -> Self {
        Self { base_checksum: Some(md5.into()), ..self }
    }

    /// Adds `delta.bsdiff4`, the step from `old` to `new`, and makes `old` the base. It is the first step.
    pub fn delta(self, old: &[u8], new: &[u8]) -> Result<Self> {
        let mut delta = Vec::new();
        bsdiff::create(old, new, &mut delta)?;
        let md5 = u128::from_be_bytes(Md5::digest(old).into());
        Ok(self.base_md5(&format!("{md5:032x}")).bsdiff4(DELTA, delta))
    }

    /// Adds a step that applies a bsdiff4 patch, such as the changes that all seeds share.
    pub fn bsdiff4(self, name: &str, patch: impl Into<Vec<u8>>) -> Self {
        self.file(name, patch).step(APPLY_BSDIFF4, &[name])
    }

    /// Adds a step that makes these edits.
    pub fn tokens(self, name: &str, tokens: &Tokens) -> Self {
        self.file(name, tokens.to_bytes()).step(APPLY_TOKENS, &[name])
    }

    /// Adds a step that corrects the checksum in a SNES LoROM header.
    pub fn snes_crc(self) -> Self {
        self.step(CALC_SNES_CRC, &[])
    }

    /// Adds a step by its name. Only Archipelago can apply one that a Python world defines.
    pub fn step(mut self, name: &str, arguments: &[&str]) -> Self {
        self.procedure.push((name.into(), arguments.iter().map(|&argument| argument.into()).collect()));
        self
    }

    /// Adds a file, for a step or for the game's client.
    pub fn file(mut self, name: &str, content: impl Into<Vec<u8>>) -> Self {
        self.files.push((name.into(), content.into()));
        self
    }

    /// The zip, whose bytes depend on nothing else. Fails if two files have one name.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        // Version 5 knows no procedures, and always applies the delta.
        let only_delta = matches!(&self.procedure[..], [(step, files)] if step == APPLY_BSDIFF4 && files == &[DELTA]);
        let manifest =
            Versioned { version: VERSION, compatible_version: if only_delta { 5 } else { 6 }, container: self };
        let mut archive = Archive::new();
        archive.add(MANIFEST, &serde_json::to_vec(&manifest).map_err(std::io::Error::from)?)?;
        self.files.iter().try_for_each(|(name, content)| archive.add(name, content))?;
        Ok(archive.finish()?)
    }

    /// Writes the zip, whole or not at all, and returns its size.
    pub fn save(&self, path: &Path) -> Result<u64> {
        let mut output = Output::create(path)?;
        output.file().write_all(&self.to_bytes()?)?;
        output.commit()
    }
}
