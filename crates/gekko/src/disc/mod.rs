//! Reading a disc. `nod` undoes the container and a Wii's encryption; the layout inside is read here, because writing
//! needs it too, and because a damaged one must be an error and not a panic.

mod changes;
mod folder;
mod image;
mod riivolution;
mod space;
mod table;
mod write;

use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use nod::common::{Format, PartitionKind};
use nod::read::{DiscOptions, DiscReader, PartitionOptions, PartitionReader};

pub use changes::Changes;
pub use table::DiscFile;
use table::Table;

use crate::{Dol, Error, dol, word_at};

// A disc begins with boot.bin, bi2.bin and the apploader.
const BOOT_SIZE: usize = 0x440;
const APPLOADER_OFFSET: u64 = 0x2440;
// Fields of boot.bin.
const EXECUTABLE_OFFSET: usize = 0x420;
const TABLE_OFFSET: usize = 0x424;
const TABLE_SIZE: usize = 0x428;
const TABLE_CAPACITY: usize = 0x42c;
/// The apploader and the file table are each loaded whole into 24 MiB of memory, beside the game.
const MAX_SYSTEM_FILE: u64 = 8 << 20;

/// A GameCube disc, or the game's partition of a Wii disc, from an ISO, RVZ, WBFS or CISO file.
pub struct Disc {
    source: Source,
    /// Whether the file is the plain image that a patch applies to.
    is_plain: bool,
    id: String,
    title: String,
    boot: Vec<u8>,
    apploader_end: u64,
    executable: Range<u64>,
    table: Table,
}

/// The bytes of the disc or partition.
struct Source {
    path: PathBuf,
    reader: Box<dyn PartitionReader>,
    size: u64,
}

impl Source {
    fn damaged(&self, reason: impl ToString) -> Error {
        Error::BadDisc { path: self.path.clone(), reason: reason.to_string() }
    }

    /// Hands over the bytes of a range, piece by piece.
    fn stream(&mut self, range: Range<u64>, mut take: impl FnMut(&[u8]) -> Result<(), Error>) -> Result<(), Error> {
        let mut at = range.start;
        self.reader.seek(SeekFrom::Start(at)).map_err(Error::reading(&self.path))?;
        while at < range.end {
            let piece = if at < self.size { self.reader.fill_buf().map_err(Error::reading(&self.path))? } else { &[] };
            let length = (piece.len() as u64).min(range.end - at) as usize;
            if length == 0 {
                return Err(self.damaged(format!("it is cut short, and has nothing at {at:#x}")));
            }
            take(&piece[..length])?;
            self.reader.consume(length);
            at += length as u64;
        }
        Ok(())
    }

    fn copy(&mut self, range: Range<u64>, to: &mut dyn Write, named: &Path) -> Result<(), Error> {
        self.stream(range, |piece| to.write_all(piece).map_err(Error::writing(named)))
    }

    fn read(&mut self, range: Range<u64>) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.stream(range, |piece| {
            bytes.extend_from_slice(piece);
            Ok(())
        })?;
        Ok(bytes)
    }
}

fn open_source(path: &Path) -> Result<(Source, Format), Error> {
    // A file that is missing or unreadable is reported as that.
    std::fs::File::open(path).and_then(|mut file| file.read(&mut [0])).map_err(Error::reading(path))?;
    let bad = |error: nod::Error| {
        let reason = match error {
            nod::Error::Io(_, cause) if cause.kind() == io::ErrorKind::UnexpectedEof => "it is cut short".into(),
            nod::Error::Io(doing, cause) => format!("{doing}: {cause}"),
            nod::Error::DiscFormat(reason) | nod::Error::Other(reason) => reason,
        };
        Error::BadDisc { path: path.into(), reason }
    };
    let disc = DiscReader::new(path, &DiscOptions::default()).map_err(bad)?;
    let reader = disc.open_partition_kind(PartitionKind::Data, &PartitionOptions::default()).map_err(bad)?;
    Ok((Source { path: path.into(), reader, size: disc.disc_size() }, disc.meta().format))
}

/// An offset or size in boot.bin. A Wii counts them in words.
fn boot_field(boot: &[u8], field: usize, is_wii: bool) -> u64 {
    u64::from(word_at(boot, field).unwrap_or(0)) << if is_wii { 2 } else { 0 }
}

impl Disc {
    /// Opens an image for reading.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (mut source, format) = open_source(path.as_ref())?;
        let is_wii = source.reader.is_wii();
        let boot = source.read(0..BOOT_SIZE as u64)?;
        let [executable, table, table_size] =
            [EXECUTABLE_OFFSET, TABLE_OFFSET, TABLE_SIZE].map(|field| boot_field(&boot, field, is_wii));

        let apploader = source.read(APPLOADER_OFFSET..APPLOADER_OFFSET + 32)?;
        let apploader_size: u64 = [0x14, 0x18].iter().filter_map(|&at| word_at(&apploader, at)).map(u64::from).sum();
        if apploader_size.max(table_size) > MAX_SYSTEM_FILE {
            return Err(source.damaged("its apploader or file table is too large for the console's memory"));
        }
        let header = source.read(executable..executable + dol::HEADER_SIZE as u64)?;
        let executable_size = dol::size_from_header(&header).map_err(|error| source.damaged(error))?;
        let table = source.read(table..table + table_size)?;
        let table =
            Table::parse(&table, is_wii).map_err(|reason| source.damaged(format!("its file table {reason}")))?;

        let title = boot[0x20..0x60].split(|&byte| byte == 0).next().unwrap_or_default();
        let encoding = if boot[3] == b'J' { encoding_rs::SHIFT_JIS } else { encoding_rs::WINDOWS_1252 };
        Ok(Self {
            is_plain: format == Format::Iso,
            id: boot[..6].iter().map(|&byte| if byte.is_ascii_graphic() { byte.into() } else { '?' }).collect(),
            title: encoding.decode_without_bom_handling(title).0.into(),
            apploader_end: APPLOADER_OFFSET + 32 + apploader_size,
            executable: executable..executable + executable_size as u64,
            source,
            boot,
            table,
        })
    }

    /// Six ASCII characters: the game, its region and its maker, such as `GALE01`.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The title in the header, which may hold any character.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// Which disc of the game this is, from 0.
    pub fn number(&self) -> u8 {
        self.boot[6]
    }

    /// The game's revision, from 0.
    pub fn revision(&self) -> u8 {
        self.boot[7]
    }

    /// Whether it is a Wii disc.
    pub fn is_wii(&self) -> bool {
        self.source.reader.is_wii()
    }

    /// The room that the apploader keeps for the file table, at the top of memory.
    pub fn file_table_capacity(&self) -> u32 {
        u32::try_from(boot_field(&self.boot, TABLE_CAPACITY, self.is_wii())).unwrap_or(u32::MAX)
    }

    /// The game's executable.
    pub fn executable(&mut self) -> Result<Dol, Error> {
        Dol::parse(&self.source.read(self.executable.clone())?)
    }

    /// The files, in the order of the disc's table.
    pub fn files(&self) -> impl Iterator<Item = DiscFile<'_>> {
        self.table.files()
    }

    /// The file with this path. As on the console, case does not matter.
    pub fn file(&self, path: &str) -> Option<DiscFile<'_>> {
        self.table.file(path)
    }

    /// The contents of a file.
    pub fn read(&mut self, path: &str) -> Result<Vec<u8>, Error> {
        let range = self.file(path).ok_or_else(|| Error::NoSuchFile(path.into()))?.range();
        self.source.read(range)
    }
}
