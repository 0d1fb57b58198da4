//! The one way in which changes to a disc leave the program.

use std::fs::File;
use std::path::Path;

use tombolo_patch::Format;

use super::changes::{Changes, Content};
use super::image::Image;
use super::{Disc, riivolution};
use crate::{Error, output};

impl Disc {
    /// Writes the disc with these changes. The extension of `to` says in what form:
    ///
    /// | Extension | Gives | For |
    /// |---|---|---|
    /// | `.iso`, `.gcm` | A whole image, in which unchanged files stay where they are if they can | GameCube |
    /// | `.bps`, `.xdelta` or another of `tombolo-patch` | A patch from the disc's plain image to that one | GameCube |
    /// | `.xml` | A Riivolution patch, with its files in a new folder of the same name | Both |
    /// | `.dol` | The executable, if nothing else is changed | Both |
    ///
    /// No input is changed, and a failure leaves no output.
    pub fn write(&mut self, changes: &Changes, to: impl AsRef<Path>) -> Result<(), Error> {
        let to = to.as_ref();
        output::keep_input(&self.source.path, to)?;
        for (_, content) in changes.files.values() {
            if let Content::File { path, .. } = content {
                output::keep_input(path, to)?;
            }
        }
        let extension = to.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        match extension.as_str() {
            "xml" => riivolution::write(self, changes, to),
            "dol" if !changes.files.is_empty() => Err(Error::bad_output(to, "a DOL cannot hold the changed files")),
            "dol" => match &changes.executable {
                Some(bytes) => output::write_file(to, bytes),
                None => output::write_file(to, &self.executable()?.to_bytes()),
            },
            _ if self.is_wii() => {
                Err(Error::bad_output(to, "changes to a Wii disc are written as a Riivolution patch; end it in .xml"))
            }
            "iso" | "gcm" => output::publish(self.draft_image(changes, to)?, to),
            _ => self.write_patch(changes, to),
        }
    }

    fn draft_image(&mut self, changes: &Changes, to: &Path) -> Result<tempfile::NamedTempFile, Error> {
        let image = Image::from_changes(self, changes)?;
        output::draft(to, |file| image.write(Some(&mut self.source), file, to))
    }

    fn write_patch(&mut self, changes: &Changes, to: &Path) -> Result<(), Error> {
        let unknown = |_| Error::bad_output(to, "end its name in .iso, .xml, .dol, or a patch's .xdelta or .bps");
        let format = Format::from_path(to).map_err(unknown)?;
        let new = self.draft_image(changes, to)?;
        let whole = 0..self.source.size;
        let unpacked = (!self.is_plain).then(|| output::draft(to, |file| self.source.copy(whole, file, to)));
        let unpacked = unpacked.transpose()?;
        let old = unpacked.as_ref().map_or(self.source.path.as_path(), |unpacked| unpacked.path());
        let open = |path| File::open(path).map_err(Error::reading(path));
        let created = tombolo_patch::create_file(format, open(old)?, open(new.path())?, to);
        created.map(drop).map_err(|error| Error::bad_output(to, error))
    }
}
