//! A disc as a folder, in Dolphin's layout: `sys/` has the header, apploader and executable, and `files/` the rest.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::Path;

use super::changes::Content;
use super::image::Image;
use super::table::{Table, key};
use super::{APPLOADER_OFFSET, BOOT_SIZE, Disc, TABLE_OFFSET, TABLE_SIZE, boot_field};
use crate::{Dol, Error, output, word_at};

/// Also ends a walk through links that lead in a circle.
const MAX_DEPTH: usize = 32;

/// Refuses a name that some system would take for anything but one entry of the folder that it is in.
pub(super) fn check_name(name: &str, path: &str) -> Result<(), Error> {
    let stem = name.split('.').next().unwrap_or(name).trim_end().to_ascii_uppercase();
    let is_port = matches!(stem.as_bytes(), [b'C', b'O', b'M', b'0'..=b'9'] | [b'L', b'P', b'T', b'0'..=b'9']);
    let is_device = is_port || ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&stem.as_str());
    let reason = if name.trim_matches(['.', ' ']).is_empty() {
        "a name in it is empty, or has only dots"
    } else if name.contains(['/', '\\', ':']) || name.contains(char::is_control) {
        "a name in it has a slash, a colon or a control character"
    } else if cfg!(windows) && is_device {
        "Windows keeps a name in it for a device"
    } else {
        return Ok(());
    };
    Err(Error::BadPath { path: path.into(), reason })
}

/// Everything below a folder, in the order of a disc's table: each path, and the contents unless it is a folder.
pub(super) fn walk(root: &Path) -> Result<Vec<(String, Option<Content>)>, Error> {
    fn visit(folder: &Path, prefix: &str, found: &mut Vec<(String, Option<Content>)>) -> Result<(), Error> {
        if prefix.matches('/').count() > MAX_DEPTH {
            return Err(Error::BadPath { path: prefix.into(), reason: "it is too deep" });
        }
        let names = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
        let mut names: Vec<_> = names.map_err(Error::reading(folder))?;
        names.sort_by_key(|name| (name.to_ascii_uppercase(), name.clone()));
        let mut seen = HashSet::new();
        for name in names {
            let path = format!("{prefix}{}", name.to_string_lossy());
            check_name(&name.to_string_lossy(), &path)?;
            if !seen.insert(key(&path)) {
                return Err(Error::BadPath { path, reason: "another differs from it only in case" });
            }
            let source = folder.join(name);
            if source.is_dir() {
                found.push((path.clone(), None));
                visit(&source, &format!("{path}/"), found)?;
            } else {
                found.push((path, Some(Content::of_file(&source)?)));
            }
        }
        Ok(())
    }
    let mut found = Vec::new();
    visit(root, "", &mut found)?;
    Ok(found)
}

impl Disc {
    /// Writes the disc into a folder that is missing or empty. A disc with a name that could lead out of it is refused.
    pub fn extract(&mut self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let folder = folder.as_ref();
        let entries = &self.table.entries[1..];
        entries.iter().try_for_each(|entry| check_name(&entry.name(), &entry.path))?;

        let [table, table_size] = [TABLE_OFFSET, TABLE_SIZE].map(|field| boot_field(&self.boot, field, self.is_wii()));
        let system = [
            ("sys", None),
            ("sys/boot.bin", Some(0..BOOT_SIZE as u64)),
            ("sys/bi2.bin", Some(BOOT_SIZE as u64..APPLOADER_OFFSET)),
            ("sys/apploader.img", Some(APPLOADER_OFFSET..self.apploader_end)),
            ("sys/main.dol", Some(self.executable.clone())),
            ("sys/fst.bin", Some(table..table + table_size)),
            ("files", None),
        ];
        let system = system.map(|(path, range)| (path.to_owned(), range));
        let files = entries.iter().map(|entry| {
            (format!("files/{}", entry.path), entry.file.map(|(offset, size)| offset..offset + u64::from(size)))
        });
        let parts: Vec<(String, Option<Range<u64>>)> = system.into_iter().chain(files).collect();

        output::write_folder(folder, |draft| {
            for (path, range) in parts {
                let (target, named) = (draft.join(&path), folder.join(&path));
                let Some(range) = range else {
                    fs::create_dir_all(target).map_err(Error::writing(&named))?;
                    continue;
                };
                let mut file = BufWriter::new(File::create_new(target).map_err(Error::writing(&named))?);
                self.source.copy(range, &mut file, &named)?;
                file.flush().map_err(Error::writing(&named))?;
            }
            Ok(())
        })
    }

    /// Writes one file of the disc.
    pub fn extract_file(&mut self, path: &str, to: impl AsRef<Path>) -> Result<(), Error> {
        let to = to.as_ref();
        output::keep_input(&self.source.path, to)?;
        let range = self.file(path).ok_or_else(|| Error::NoSuchFile(path.into()))?.range();
        output::publish(output::draft(to, |file| self.source.copy(range, file, to))?, to)
    }

    /// Makes a GameCube image from a folder such as [`extract`](Self::extract) writes. `sys/fst.bin` is not read.
    pub fn build(folder: impl AsRef<Path>, image: impl AsRef<Path>) -> Result<(), Error> {
        let (folder, image) = (folder.as_ref(), image.as_ref());
        if let (Ok(folder), Ok(beside)) = (folder.canonicalize(), tombolo_files::folder_of(image).canonicalize())
            && ["sys", "files"].iter().any(|input| beside.starts_with(folder.join(input)))
        {
            return Err(Error::bad_output(image, "it is among the disc's own files"));
        }
        let read = |name: &str, size: Option<usize>| {
            let path = folder.join("sys").join(name);
            let bytes = fs::read(&path).map_err(Error::reading(&path))?;
            match size.filter(|&size| size != bytes.len()) {
                Some(size) => Err(Error::reading(&path)(io::Error::other(format!("it should have {size} bytes")))),
                None => Ok(bytes),
            }
        };
        let boot = read("boot.bin", Some(BOOT_SIZE))?;
        if word_at(&boot, 0x1c) != Some(u32::from_be_bytes(nod::disc::GCN_MAGIC)) {
            let reason =
                "sys/boot.bin is not a GameCube disc's; changes to a Wii disc are written as a Riivolution patch";
            return Err(Error::bad_output(image, reason));
        }
        let system = [read("bi2.bin", Some(APPLOADER_OFFSET as usize - BOOT_SIZE))?, read("apploader.img", None)?];
        let executable = Dol::parse(&read("main.dol", None)?)?.to_bytes();

        let found = walk(&folder.join("files"))?;
        let mut table = Table::empty();
        let mut files = Vec::new();
        for (path, content) in &found {
            let index = table.find_or_add(path, content.is_some())?;
            files.extend(content.as_ref().map(|content| (index, content)));
        }
        let plan = Image::from_nothing(boot, system.concat(), executable, table, &files)?;
        output::publish(output::draft(image, |file| plan.write(None, file, image))?, image)
    }
}
