//! What a patch says about itself.

use std::fmt;

use crate::Format;

/// How a patch recognises a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fingerprint {
    /// In UPS, BPS and our VCDIFF.
    Crc32 {
        /// The file's length in bytes.
        size: u64,
        /// Its checksum.
        crc: u32,
    },
    /// In Archipelago's containers.
    Md5([u8; 16]),
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Crc32 { size, crc } => write!(formatter, "CRC32 {crc:08x} ({size} bytes)"),
            Self::Md5(digest) => write!(formatter, "MD5 {:032x}", u128::from_be_bytes(*digest)),
        }
    }
}

/// A patch's description. It displays as a table for people.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Info {
    /// Its format.
    pub format: Format,
    /// The files that it applies to; none if it does not say.
    pub bases: Vec<Fingerprint>,
    /// The length of the patched file, if the patch says.
    pub result_size: Option<u64>,
    /// The CRC32 of the patched file, if the patch says.
    pub result_crc: Option<u32>,
    /// Whether the result is checked as it is written, which also shows up a wrong base.
    pub(crate) checks_result: bool,
    details: Vec<(&'static str, String)>,
}

impl Info {
    pub(crate) fn new(format: Format) -> Self {
        Self { format, bases: vec![], result_size: None, result_crc: None, checks_result: false, details: vec![] }
    }

    /// Adds a row to the table, unless it would be empty.
    pub(crate) fn detail(&mut self, label: &'static str, value: impl fmt::Display) {
        const LONGEST: usize = 500;
        let mut text = tombolo_protocol::printable(&value.to_string());
        if let Some((cut, _)) = text.char_indices().nth(LONGEST) {
            text.replace_range(cut.., "…");
        }
        if !text.is_empty() {
            self.details.push((label, text));
        }
    }

    pub(crate) fn result(&self) -> Option<Fingerprint> {
        Some(Fingerprint::Crc32 { size: self.result_size?, crc: self.result_crc? })
    }
}

impl fmt::Display for Info {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut row = |label: &str, value: &dyn fmt::Display| writeln!(formatter, "{label:<13}{value}");
        row("Format", &self.format)?;
        if self.bases.is_empty() {
            row("Base", &if self.checks_result { "checked through the result" } else { "no checksum" })?;
        }
        self.bases.iter().try_for_each(|base| row("Base", base))?;
        match (self.result(), self.result_size) {
            (Some(result), _) => row("Result", &result)?,
            (None, Some(size)) => row("Result", &format_args!("{size} bytes"))?,
            (None, None) => {}
        }
        self.details.iter().try_for_each(|(label, value)| row(label, value))
    }
}
