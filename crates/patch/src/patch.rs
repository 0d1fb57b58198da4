//! Applying a patch of any format: the checks before and after, and copier headers.

use std::fmt;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use crate::error::damaged;
use crate::files::{Output, ensure_distinct, open_input};
use crate::source::{Source, has_copier_header};
use crate::target::{Store, Target};
use crate::{Fingerprint, Format, Info, PatchError, Result, bps, bsdiff, container, ips, ups, vcdiff};

/// By how much a result may exceed twice its base, unless the caller sets a limit.
const GROWTH_IN_MEMORY: u64 = 256 << 20;
const GROWTH_ON_DISK: u64 = 2 << 30;

/// A patch that has been recognised, and checked as far as is possible without its base.
pub struct Patch {
    bytes: Vec<u8>,
    path: Option<PathBuf>,
    info: Info,
    limit: Option<u64>,
    strip_header: bool,
}

/// Something that the user should know about a patch that was applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// The base's copier header was left out.
    HeaderRemoved,
    /// The base has a copier header, and the patch does not say whether it expects one.
    HeaderKept,
    /// The patch has no checksum that would show up a wrong base.
    Unchecked,
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::HeaderRemoved => "the base has a 512-byte copier header, which was left out",
            Self::HeaderKept => "the base seems to have a 512-byte copier header, which the patch may not expect",
            Self::Unchecked => "the patch has no checksum, so nothing shows whether this was the right base",
        })
    }
}

impl Patch {
    /// Reads a patch file. Its content tells the format.
    pub fn open(path: &Path) -> Result<Self> {
        let (mut file, mut bytes) = (open_input(path)?, Vec::new());
        // A disc image that is given in the patch's place is refused before it is read.
        file.by_ref().take(8).read_to_end(&mut bytes)?;
        Format::of_content(&bytes)?;
        file.read_to_end(&mut bytes)?;
        Ok(Self { path: Some(path.into()), ..Self::parse(bytes)? })
    }

    /// Reads a patch from its bytes.
    pub fn parse(bytes: impl Into<Vec<u8>>) -> Result<Self> {
        let bytes = bytes.into();
        let info = match Format::of_content(&bytes)? {
            Format::Ips => ips::info(&bytes),
            Format::Ups => ups::info(&bytes),
            Format::Bps => bps::info(&bytes),
            Format::Vcdiff => vcdiff::info(&bytes),
            Format::Bsdiff => bsdiff::info(&bytes),
            Format::Container => container::info(&bytes),
        }?;
        Ok(Self { bytes, path: None, info, limit: None, strip_header: false })
    }

    /// What the patch says about itself.
    pub fn info(&self) -> &Info {
        &self.info
    }

    /// Sets the largest result, in bytes. The default is twice the base plus 2 GiB, or plus 256 MiB for a result that
    /// is built in memory.
    #[must_use]
    pub fn with_limit(self, bytes: u64) -> Self {
        Self { limit: Some(bytes), ..self }
    }

    /// Leaves out the base's copier header. Only a patch without checksums needs to be told.
    #[must_use]
    pub fn stripping_header(self) -> Self {
        Self { strip_header: true, ..self }
    }

    /// The patched bytes.
    pub fn apply(&self, base: &[u8]) -> Result<Vec<u8>> {
        let mut result = Cursor::default();
        self.run(Source::new(Cursor::new(base))?, &mut result, GROWTH_IN_MEMORY)?;
        Ok(result.into_inner())
    }

    /// Writes the patched file, whole or not at all. It may replace a file, but not the base or the patch.
    pub fn apply_file(&self, base: &Path, result: &Path) -> Result<Vec<Note>> {
        ensure_distinct(result, &[base, self.path.as_deref().unwrap_or(base)])?;
        let source = Source::new(open_input(base)?)?;
        let mut output = Output::create(result)?;
        let growth = if self.info.format == Format::Container { GROWTH_IN_MEMORY } else { GROWTH_ON_DISK };
        let notes = self.run(source, output.file(), growth)?;
        output.commit()?;
        Ok(notes)
    }

    fn run(&self, mut base: Source, store: &mut dyn Store, growth: u64) -> Result<Vec<Note>> {
        use PatchError::{WrongBase, WrongWindow};

        let limit = self.limit.unwrap_or(base.len().saturating_mul(2).saturating_add(growth));
        let mut notes = Vec::new();
        if self.strip_header {
            base.skip_copier_header()?;
            notes.push(Note::HeaderRemoved);
        }
        let has_header = has_copier_header(base.len());
        match self.attempt(&mut base, store, limit) {
            Err(refusal @ (WrongBase { .. } | WrongWindow { .. })) if has_header => {
                base.skip_copier_header()?;
                notes.push(Note::HeaderRemoved);
                // The user knows the checksum of the file as it is, so that is the refusal to show.
                let first =
                    |second| if matches!(second, WrongBase { .. } | WrongWindow { .. }) { refusal } else { second };
                self.attempt(&mut base, store, limit).map_err(first)?;
            }
            outcome => outcome?,
        }
        if self.info.bases.is_empty() && !self.info.checks_result {
            notes.push(if has_header { Note::HeaderKept } else { Note::Unchecked });
        }
        Ok(notes)
    }

    fn attempt(&self, base: &mut Source, store: &mut dyn Store, limit: u64) -> Result<()> {
        if self.info.format == Format::Container {
            container::ensure_known_steps(&self.bytes)?;
        }
        self.check(base)?;
        let mut target = Target::new(store, limit)?;
        target.allow(self.info.result_size.unwrap_or(0))?;
        match self.info.format {
            Format::Ips => ips::apply(&self.bytes, base, &mut target),
            Format::Ups => ups::apply(&self.bytes, base, &mut target),
            Format::Bps => bps::apply(&self.bytes, base, &mut target),
            Format::Vcdiff => vcdiff::apply(&self.bytes, base, &mut target),
            Format::Bsdiff => bsdiff::apply(&self.bytes, base, &mut target),
            Format::Container => container::apply(&self.bytes, base, &mut target, limit),
        }?;
        let actual = target.finish()?;
        match self.info.result() {
            Some(expected) if expected != actual => {
                Err(damaged(format!("the result should have {expected}, and has {actual}")))
            }
            _ => Ok(()),
        }
    }

    fn check(&self, base: &mut Source) -> Result<()> {
        let Some(&expected) = self.info.bases.first() else { return Ok(()) };
        let actual = match expected {
            Fingerprint::Crc32 { .. } => base.crc()?,
            Fingerprint::Md5(_) => container::md5(base)?,
        };
        if self.info.bases.contains(&actual) {
            Ok(())
        } else if self.info.result() == Some(actual) {
            Err(PatchError::AlreadyPatched { expected, actual })
        } else {
            Err(PatchError::WrongBase { expected: self.info.bases.clone(), actual })
        }
    }
}

impl fmt::Debug for Patch {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Patch").field("info", &self.info).finish_non_exhaustive()
    }
}
