//! The executable of a GameCube or Wii game.

use std::ops::Range;
use std::path::Path;

use object::elf::{EM_PPC, ET_EXEC, FileHeader32, SHF_ALLOC, SHF_EXECINSTR, SHT_NOBITS};
use object::read::elf::{FileHeader, SectionHeader};

use crate::{Address, Error, output, set_word, word_at};

pub(crate) const HEADER_SIZE: usize = 0x100;
const TEXT_SLOTS: usize = 7;
const SLOTS: usize = 18;
// Where the header's columns and fields begin.
const OFFSETS: usize = 0;
const ADDRESSES: usize = 0x48;
const SIZES: usize = 0x90;
const BSS_ADDRESS: usize = 0xd8;
const BSS_SIZE: usize = 0xdc;
const ENTRY: usize = 0xe0;
/// The disc drive moves whole blocks of this size, to addresses that are multiples of it.
const BLOCK: u32 = 32;
/// More than any console's memory.
const MAX_SIZE: usize = 128 << 20;

/// Whether a section holds code. The loader clears the instruction cache only for those that do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SectionKind {
    /// Code. A DOL has room for 7 of these.
    Text,
    /// Data. A DOL has room for 11 of these.
    Data,
}

/// Bytes that are loaded at an address.
#[derive(Clone, Copy, Debug)]
pub struct Section<'a> {
    kind: SectionKind,
    address: Address,
    offset: usize,
    data: &'a [u8],
}

impl<'a> Section<'a> {
    /// Code or data.
    pub fn kind(&self) -> SectionKind {
        self.kind
    }

    /// Where its first byte is loaded.
    pub fn address(&self) -> Address {
        self.address
    }

    /// The address after its last byte.
    pub fn end(&self) -> Address {
        Address(self.address.0 + self.data.len() as u32)
    }

    /// Its bytes.
    pub fn data(&self) -> &'a [u8] {
        self.data
    }
}

/// An executable. What is not changed is written back byte for byte.
#[derive(Clone, PartialEq, Eq)]
pub struct Dol {
    /// Holds a header, and every section that the header lists. No section, nor the bss, passes the last address.
    bytes: Vec<u8>,
}

impl std::fmt::Debug for Dol {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.sections().map(|section| section.address..section.end())).finish()
    }
}

/// How long the file with this header is.
pub(crate) fn size_from_header(header: &[u8]) -> Result<usize, Error> {
    let short = || Error::BadDol(format!("it has {} bytes, and the header alone has {HEADER_SIZE}", header.len()));
    let header = header.get(..HEADER_SIZE).ok_or_else(short)?;
    let field = |offset| u64::from(word_at(header, offset).unwrap_or(0));
    let mut end = HEADER_SIZE as u64;
    for slot in (0..SLOTS).filter(|slot| field(SIZES + 4 * slot) != 0) {
        let [offset, address, size] = [OFFSETS, ADDRESSES, SIZES].map(|column| field(column + 4 * slot));
        if offset < HEADER_SIZE as u64 || offset + size > MAX_SIZE as u64 || address + size > u32::MAX.into() {
            return Err(Error::BadDol(format!(
                "section {slot} has offset {offset:#x}, size {size:#x} and address {address:08x}"
            )));
        }
        end = end.max(offset + size);
    }
    if field(BSS_ADDRESS) + field(BSS_SIZE) > u32::MAX.into() {
        return Err(Error::BadDol("its bss runs past the end of memory".into()));
    }
    Ok(end as usize)
}

impl Dol {
    /// An executable with no sections yet.
    pub fn new(entry: Address) -> Self {
        let mut dol = Self { bytes: vec![0; HEADER_SIZE] };
        dol.set_entry(entry);
        dol
    }

    /// Reads the bytes of a `.dol` file.
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        let size = size_from_header(bytes)?;
        if bytes.len() < size {
            return Err(Error::BadDol(format!("its sections take {size} bytes, and it has {}", bytes.len())));
        }
        Ok(Self { bytes: bytes.into() })
    }

    /// Reads a `.dol` file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::parse(&std::fs::read(&path).map_err(Error::reading(path.as_ref()))?)
    }

    /// Converts a linked ELF executable. Sections that follow each other within a block of 32 bytes are joined.
    pub fn from_elf(elf: &[u8]) -> Result<Self, Error> {
        let bad = |error: object::Error| Error::BadElf(error.to_string());
        let header = FileHeader32::<object::BigEndian>::parse(elf).map_err(bad)?;
        let endian = header.endian().map_err(bad)?;
        if header.e_machine(endian) != EM_PPC || header.e_type(endian) != ET_EXEC {
            return Err(Error::BadElf("it is an object file, or is for another processor".into()));
        }
        let mut loaded: Vec<_> = header.section_headers(endian, elf).map_err(bad)?.iter().collect();
        loaded.retain(|section| section.sh_flags(endian).contains(SHF_ALLOC) && section.sh_size(endian) != 0);
        loaded.sort_by_key(|section| section.sh_addr(endian));

        let mut runs: Vec<(SectionKind, u32, Vec<u8>)> = Vec::new();
        let mut bss: Option<Range<u32>> = None;
        let mut previous_end = 0;
        for section in loaded {
            let address = section.sh_addr(endian);
            let end = address.checked_add(section.sh_size(endian)).filter(|_| address >= previous_end);
            previous_end =
                end.ok_or_else(|| Error::BadElf(format!("the section at {address:08x} overlaps another")))?;
            if section.sh_type(endian) == SHT_NOBITS {
                bss = Some(bss.map_or(address, |bss| bss.start)..previous_end);
                continue;
            }
            let block = address - address % BLOCK;
            if runs.last().is_none_or(|(_, start, bytes)| ((block - start) as usize) > bytes.len()) {
                runs.push((SectionKind::Data, block, Vec::new()));
            }
            if let Some((kind, start, bytes)) = runs.last_mut() {
                bytes.resize((address - *start) as usize, 0);
                bytes.extend(section.data(endian, elf).map_err(bad)?);
                if section.sh_flags(endian).contains(SHF_EXECINSTR) {
                    *kind = SectionKind::Text;
                }
            }
        }

        let mut dol = Self::new(Address(header.e_entry(endian)));
        for (kind, start, bytes) in runs {
            dol.add_section(kind, Address(start), &bytes)?;
        }
        let bss = bss.unwrap_or(0..0);
        set_word(&mut dol.bytes, BSS_ADDRESS, bss.start);
        set_word(&mut dol.bytes, BSS_SIZE, bss.end - bss.start);
        Ok(dol)
    }

    /// The bytes of its file.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.bytes.clone()
    }

    /// Writes its file, whole or not at all. `made_from` is the input, which is refused as the output.
    pub fn save(&self, path: &Path, made_from: &Path) -> Result<(), Error> {
        output::keep_input(made_from, path)?;
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("dol")) {
            return Err(Error::bad_output(path, "without a disc, only the executable can be written; end it in .dol"));
        }
        output::write_file(path, &self.bytes)
    }

    fn field(&self, offset: usize) -> u32 {
        word_at(&self.bytes, offset).unwrap_or(0)
    }

    /// The first instruction to run.
    pub fn entry(&self) -> Address {
        Address(self.field(ENTRY))
    }

    /// Makes the game start elsewhere.
    pub fn set_entry(&mut self, entry: Address) {
        set_word(&mut self.bytes, ENTRY, entry.0);
    }

    /// The memory that starts as zeros. In retail games, some small data sections lie inside it.
    pub fn bss(&self) -> Range<Address> {
        let start = self.field(BSS_ADDRESS);
        Address(start)..Address(start + self.field(BSS_SIZE))
    }

    /// The address above every section and the bss.
    pub fn end(&self) -> Address {
        self.sections().map(|section| section.end()).fold(self.bss().end, Address::max)
    }

    /// The sections, in the order of the header.
    pub fn sections(&self) -> impl Iterator<Item = Section<'_>> {
        (0..SLOTS).filter_map(|slot| {
            let [offset, address, size] = [OFFSETS, ADDRESSES, SIZES].map(|column| self.field(column + 4 * slot));
            let data = self.bytes.get(offset as usize..)?.get(..size as usize).filter(|data| !data.is_empty())?;
            let kind = if slot < TEXT_SLOTS { SectionKind::Text } else { SectionKind::Data };
            Some(Section { kind, address: Address(address), offset: offset as usize, data })
        })
    }

    /// The parts of the file that are loaded at these addresses, in order.
    fn locate(&self, mut address: Address, mut length: usize) -> Result<Vec<Range<usize>>, Error> {
        let mut parts = Vec::new();
        while length > 0 {
            let holder = self.sections().find(|section| (section.address..section.end()).contains(&address));
            let section = holder.ok_or(Error::Unmapped(address))?;
            let skipped = (address.0 - section.address.0) as usize;
            let taken = length.min(section.data.len() - skipped);
            parts.push(section.offset + skipped..section.offset + skipped + taken);
            (address, length) = (section.end(), length - taken);
        }
        Ok(parts)
    }

    /// The bytes that are loaded at an address. They may span sections that touch.
    pub fn read(&self, address: Address, length: usize) -> Result<Vec<u8>, Error> {
        Ok(self.locate(address, length)?.into_iter().flat_map(|part| &self.bytes[part]).copied().collect())
    }

    /// The word that is loaded at an address.
    pub fn read_u32(&self, address: Address) -> Result<u32, Error> {
        word_at(&self.read(address, 4)?, 0).ok_or(Error::Unmapped(address))
    }

    /// Changes the bytes that are loaded at an address: all of them, or after an error none.
    pub fn write(&mut self, address: Address, mut bytes: &[u8]) -> Result<(), Error> {
        for part in self.locate(address, bytes.len())? {
            let (here, rest) = bytes.split_at(part.len());
            self.bytes[part].copy_from_slice(here);
            bytes = rest;
        }
        Ok(())
    }

    /// Changes the word that is loaded at an address.
    pub fn write_u32(&mut self, address: Address, word: u32) -> Result<(), Error> {
        self.write(address, &word.to_be_bytes())
    }

    /// Loads more bytes, at a multiple of 32 that nothing else uses. They are padded with zeros to a multiple of 32.
    pub fn add_section(&mut self, kind: SectionKind, address: Address, data: &[u8]) -> Result<(), Error> {
        let refuse = |reason: &str| Error::BadSection { address, reason: reason.into() };
        let offset = self.bytes.len().next_multiple_of(BLOCK as usize);
        let size = data.len().next_multiple_of(BLOCK as usize);
        if data.is_empty() {
            return Err(refuse("it is empty"));
        }
        if !address.0.is_multiple_of(BLOCK) {
            return Err(refuse("the address must be a multiple of 32"));
        }
        let end = address.checked_add(size as u32).filter(|_| offset + size <= MAX_SIZE);
        let end = end.ok_or_else(|| refuse("it is too large"))?;
        let mut used = self.sections().map(|section| section.address..section.end()).chain([self.bss()]);
        if let Some(other) = used.find(|other| !other.is_empty() && other.start < end && address < other.end) {
            return Err(refuse(&format!("the executable already uses {}-{}", other.start, other.end)));
        }
        drop(used);
        let mut slots = if kind == SectionKind::Text { 0..TEXT_SLOTS } else { TEXT_SLOTS..SLOTS };
        let slot = slots.find(|slot| self.field(SIZES + 4 * slot) == 0);
        let slot = slot.ok_or_else(|| refuse("the header has no room for another of its kind"))?;

        for (column, value) in [(OFFSETS, offset as u32), (ADDRESSES, address.0), (SIZES, size as u32)] {
            set_word(&mut self.bytes, column + 4 * slot, value);
        }
        self.bytes.resize(offset, 0);
        self.bytes.extend(data);
        self.bytes.resize(offset + size, 0);
        Ok(())
    }
}
