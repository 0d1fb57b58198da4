//! Files whose errors name them, and outputs that appear whole or not at all.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::target::Store;
use crate::{PatchError, Result};

/// Opens a file for [`create`](crate::create). Every error in reading it names it.
pub fn open_input(path: &Path) -> Result<impl Read + Seek + use<>> {
    let open = || if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { File::open(path) };
    Ok(Named { file: open().map_err(naming("read", path))?, path: path.into() })
}

/// Refuses an output that is one of the inputs, under whatever name.
pub fn ensure_distinct(output: &Path, inputs: &[&Path]) -> Result<()> {
    if tombolo_files::is_one_of(output, inputs) { Err(PatchError::OutputIsInput(output.into())) } else { Ok(()) }
}

fn naming(action: &str, path: &Path) -> impl FnOnce(io::Error) -> io::Error {
    move |cause| io::Error::new(cause.kind(), format!("cannot {action} {}: {cause}", path.display()))
}

/// A draft beside the final path. Dropping it deletes it.
pub struct Output {
    // Declared first, so that it is closed before the draft is deleted.
    file: Named,
    draft: TempPath,
}

impl Output {
    pub fn create(path: &Path) -> io::Result<Self> {
        let (file, draft) = tombolo_files::draft_for(path).map_err(naming("write", path))?.into_parts();
        Ok(Self { file: Named { file, path: path.into() }, draft })
    }

    pub fn file(&mut self) -> &mut impl Store {
        &mut self.file
    }

    /// Gives the draft its name, and returns its size.
    pub fn commit(mut self) -> Result<u64> {
        let size = self.file.seek(SeekFrom::End(0))?;
        let Named { file, path } = self.file;
        drop(file);
        self.draft.persist(&path).map_err(|failure| naming("write", &path)(failure.error))?;
        Ok(size)
    }
}

struct Named {
    file: File,
    path: PathBuf,
}

impl Read for Named {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read(buffer).map_err(naming("read", &self.path))
    }
}

impl Seek for Named {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to).map_err(naming("seek in", &self.path))
    }
}

impl Write for Named {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).map_err(naming("write", &self.path))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Store for Named {
    fn clear(&mut self) -> io::Result<()> {
        // Truncating a file, even an empty one, makes ext4 wait for the disk when it is closed.
        if self.seek(SeekFrom::End(0))? > 0 {
            self.file.set_len(0).map_err(naming("write", &self.path))?;
        }
        self.rewind()
    }
}
