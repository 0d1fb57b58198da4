//! Relocatable ELF objects and archives of them, reduced to what a linker needs.

use std::path::Path;

use object::read::archive::ArchiveFile;
use object::read::elf::{ElfFile32, ElfSection32, SectionHeader};
use object::{
    BigEndian, Object as _, ObjectSection, ObjectSymbol, RelocationFlags, RelocationTarget, SymbolSection, elf,
};

use crate::error::{Error, Result, read};
use crate::relocation::{CALL_THROUGH_TABLE, Kind};

/// No console has more memory in one piece, so a greater size or alignment is damage.
pub(crate) const LARGEST: u32 = 64 << 20;

/// A compiled source file: a relocatable ELF object for the 32-bit PowerPC.
#[derive(Clone, Debug)]
pub struct Object {
    pub(crate) name: String,
    /// By their index in the file, followed by one for each common symbol. `None` is never loaded.
    pub(crate) sections: Vec<Option<Section>>,
    /// By their index in the file.
    pub(crate) symbols: Vec<Symbol>,
}

#[derive(Clone, Debug)]
pub(crate) struct Section {
    pub name: String,
    pub role: Role,
    pub size: u32,
    pub align: u32,
    /// Empty for [`Role::Zeroed`].
    pub bytes: Vec<u8>,
    pub relocations: Vec<Relocation>,
}

/// In the order of a REL's sections.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Code,
    Constructors,
    Destructors,
    Constant,
    Data,
    Zeroed,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Relocation {
    pub offset: u32,
    pub number: u32,
    /// Always an index of `Object::symbols`.
    pub symbol: usize,
    pub addend: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Symbol {
    pub name: String,
    pub binding: Binding,
    pub place: Place,
}

/// From the weakest claim to a name to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Binding {
    Local,
    Weak,
    /// A variable without a value, which several objects may declare. The largest wins.
    Common(u32),
    Global,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Undefined,
    Absolute(u32),
    Section(usize, u32),
}

impl Object {
    /// Reads an object. Messages call it `name`.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self> {
        let file = open(name, bytes)?;
        if file.kind() != object::ObjectKind::Relocatable {
            return Err(Error::invalid(name, "this is a linked program; an object is made with `gcc -c` or `ld -r`"));
        }
        Self::convert(name, &file).map_err(|problem| Error::invalid(name, problem))
    }

    /// Reads an object, or every object of an archive.
    pub fn parse_all(name: &str, bytes: &[u8]) -> Result<Vec<Self>> {
        if !bytes.starts_with(b"!<") {
            return Ok(vec![Self::parse(name, bytes)?]);
        }
        let damaged = |error| Error::invalid(name, error);
        let archive = ArchiveFile::parse(bytes).map_err(damaged)?;
        if archive.is_thin() {
            return Err(Error::invalid(name, "a thin archive only names its objects; make it without `ar T`"));
        }
        let members = archive.members().map(|member| {
            let member = member.map_err(damaged)?;
            let name = format!("{name}({})", String::from_utf8_lossy(member.name()));
            Self::parse(&name, member.data(bytes).map_err(damaged)?)
        });
        members.collect()
    }

    /// Reads a file with [`Object::parse_all`].
    pub fn read_all(path: &Path) -> Result<Vec<Self>> {
        let (name, bytes) = read(path)?;
        Self::parse_all(&name, &bytes)
    }

    fn convert(name: &str, file: &ElfFile32<'_, BigEndian>) -> Converted<Self> {
        // The iterators leave out the null section and the null symbol.
        let mut sections = vec![None];
        let mut symbols = vec![Symbol { name: String::new(), binding: Binding::Local, place: Place::Absolute(0) }];
        let symbol_count = file.symbols().count() + 1;
        for section in file.sections() {
            sections.push(Section::convert(&section, symbol_count)?);
        }
        for symbol in file.symbols() {
            let name = String::from_utf8_lossy(symbol.name_bytes()?).into_owned();
            let (value, size) = (symbol.elf_symbol().st_value.get(BigEndian), symbol.size() as u32);
            let mut binding = match symbol.elf_symbol().st_bind() {
                elf::STB_LOCAL => Binding::Local,
                elf::STB_GLOBAL => Binding::Global,
                _ => Binding::Weak,
            };
            let place = match symbol.section() {
                SymbolSection::Section(index) => Place::Section(index.0, value),
                SymbolSection::Absolute => Place::Absolute(value),
                SymbolSection::Common => {
                    binding = Binding::Common(size);
                    sections.push(Some(Section::empty(format!(".bss.{name}"), Role::Zeroed, size, value)?));
                    Place::Section(sections.len() - 1, 0)
                }
                _ => Place::Undefined,
            };
            symbols.push(Symbol { name, binding, place });
        }
        if symbols.iter().any(|symbol| symbol.name == "__gnu_lto_slim") {
            return Err("this object has no machine code; compile it without -flto".into());
        }
        Ok(Self { name: name.into(), sections, symbols })
    }

    pub(crate) fn section(&self, index: usize) -> Option<&Section> {
        self.sections.get(index)?.as_ref()
    }

    /// The symbols that other objects can use, with their indices.
    pub(crate) fn definitions(&self) -> impl Iterator<Item = (usize, &Symbol)> {
        let symbols = self.symbols.iter().enumerate();
        symbols.filter(|(_, symbol)| symbol.binding != Binding::Local && symbol.place != Place::Undefined)
    }
}

type Converted<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub(crate) fn open<'a>(name: &str, bytes: &'a [u8]) -> Result<ElfFile32<'a, BigEndian>> {
    match bytes {
        [0x7F, b'E', b'L', b'F', 1, 2, _, _, _, _, _, _, _, _, _, _, _, _, 0, 20, ..] => {
            ElfFile32::parse(bytes).map_err(|error| Error::invalid(name, error))
        }
        [0x7F, b'E', b'L', b'F', ..] => Err(Error::invalid(name, "this was not compiled for the 32-bit PowerPC")),
        _ => Err(Error::invalid(name, "this is not an ELF file")),
    }
}

impl Section {
    fn empty(name: String, role: Role, size: u32, align: u32) -> Converted<Self> {
        let align = align.max(if role == Role::Code { 4 } else { 1 });
        if size > LARGEST || align > LARGEST || !align.is_power_of_two() {
            return Err(format!("{name} has an impossible size ({size}) or alignment ({align})").into());
        }
        Ok(Self { name, role, size, align, bytes: Vec::new(), relocations: Vec::new() })
    }

    fn convert(section: &ElfSection32<'_, '_, BigEndian>, symbol_count: usize) -> Converted<Option<Self>> {
        let header = section.elf_section_header();
        let (kind, flags) = (header.sh_type(BigEndian), header.sh_flags(BigEndian));
        let name = String::from_utf8_lossy(section.name_bytes()?).into_owned();
        if !flags.contains(elf::SHF_ALLOC) || kind == elf::SHT_NOTE || name == ".eh_frame" {
            return Ok(None);
        }
        let role = match () {
            () if kind == elf::SHT_NOBITS => Role::Zeroed,
            () if name.starts_with(".ctors") || name.starts_with(".init_array") => Role::Constructors,
            () if name.starts_with(".dtors") || name.starts_with(".fini_array") => Role::Destructors,
            () if flags.contains(elf::SHF_EXECINSTR) => Role::Code,
            () if flags.contains(elf::SHF_WRITE) => Role::Data,
            () => Role::Constant,
        };
        let mut converted = Self::empty(name, role, section.size() as u32, section.align() as u32)?;
        converted.bytes = section.data()?.to_vec();
        for (offset, relocation) in section.relocations() {
            let RelocationFlags::Elf { r_type: elf::RelocationType(number @ 1..) } = relocation.flags() else {
                continue;
            };
            let symbol = match relocation.target() {
                RelocationTarget::Symbol(index) => index.0,
                _ => 0,
            };
            let width = Kind::from_number(number).map_or(0, Kind::width);
            if symbol >= symbol_count || offset + u64::from(width) > converted.bytes.len() as u64 {
                return Err(format!("the relocation at {}+{offset:#x} is damaged", converted.name).into());
            }
            let addend = if number == CALL_THROUGH_TABLE { 0 } else { relocation.addend() as u32 };
            converted.relocations.push(Relocation { offset: offset as u32, number, symbol, addend });
        }
        Ok(Some(converted))
    }

    /// The bytes as they are in memory before relocation.
    pub fn content(&self) -> Vec<u8> {
        let mut bytes = self.bytes.clone();
        bytes.resize(self.size as usize, 0);
        bytes
    }
}
