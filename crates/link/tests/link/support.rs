use object::write::{Object, Relocation, SectionId, Symbol, SymbolId, SymbolSection};
use object::{
    Architecture, BinaryFormat, Endianness, RelocationFlags, SectionKind, SymbolFlags, SymbolKind, SymbolScope,
};
use tombolo_gekko::ppc::{BLR, NOP, branch_target};
use tombolo_gekko::{Address, Dol};

pub const BL: u32 = 0x4800_0001;
pub const ADDR32: u32 = 1;
pub const LOW: u32 = 4;
pub const HIGH_ADJUSTED: u32 = 6;
pub const REL24: u32 = 10;

pub fn bytes(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

/// `nop` from 80003100 to 80013100.
pub fn game() -> Dol {
    let mut game = Dol::new(Address(0x8000_3100));
    game.add_section(tombolo_gekko::SectionKind::Text, Address(0x8000_3100), &bytes(&[NOP; 0x4000])).unwrap();
    game
}

/// Where the branch at `address` goes.
pub fn follow(word: impl Fn(u32) -> u32, address: u32) -> u32 {
    branch_target(Address(address), word(address)).expect("a branch").0
}

#[track_caller]
pub fn assert_says<T>(result: tombolo_link::Result<T>, words: &str) {
    let message = result.err().expect("an error").to_string();
    assert!(message.contains(words), "`{message}` lacks `{words}`");
}

/// An object with a section for each symbol.
pub struct Source(Object<'static>);

impl Source {
    pub fn new() -> Self {
        Self(Object::new(BinaryFormat::Elf, Architecture::PowerPc, Endianness::Big))
    }

    fn symbol(&mut self, name: &str) -> SymbolId {
        self.0.symbol_id(name.as_bytes()).unwrap_or_else(|| {
            self.0.add_symbol(Symbol {
                name: name.into(),
                value: 0,
                size: 0,
                kind: SymbolKind::Data,
                scope: SymbolScope::Dynamic,
                weak: false,
                section: SymbolSection::Undefined,
                flags: SymbolFlags::None,
            })
        })
    }

    fn add_section(&mut self, section: &str, name: &str, kind: SectionKind) -> SectionId {
        let (section, symbol) = (self.0.add_section(Vec::new(), section.into(), kind), self.symbol(name));
        self.0.symbol_mut(symbol).section = SymbolSection::Section(section);
        section
    }

    /// `uses` has the offset, type and symbol of each relocation.
    pub fn section(mut self, section: &str, name: &str, data: &[u8], uses: &[(u64, u32, &str)]) -> Self {
        let kind = if section.starts_with(".text") { SectionKind::Text } else { SectionKind::Data };
        let section = self.add_section(section, name, kind);
        self.0.append_section_data(section, data, 4);
        for &(offset, number, name) in uses {
            let flags = RelocationFlags::Elf { r_type: object::elf::RelocationType(number) };
            let symbol = self.symbol(name);
            self.0.add_relocation(section, Relocation { offset, symbol, addend: 0, flags }).unwrap();
        }
        self
    }

    pub fn code(self, name: &str, words: &[u32], uses: &[(u64, u32, &str)]) -> Self {
        self.section(&format!(".text.{name}"), name, &bytes(words), uses)
    }

    /// A function that calls each of `callees` and returns.
    pub fn function(self, name: &str, callees: &[&str]) -> Self {
        let uses: Vec<_> = (0..).step_by(4).zip(callees).map(|(offset, &callee)| (offset, REL24, callee)).collect();
        self.code(name, &[vec![BL; callees.len()], vec![BLR]].concat(), &uses)
    }

    pub fn zeroed(mut self, name: &str, size: u64, align: u64) -> Self {
        let section = self.add_section(&format!(".bss.{name}"), name, SectionKind::UninitializedData);
        self.0.append_section_bss(section, size, align);
        self
    }

    pub fn common(mut self, name: &str, size: u64) -> Self {
        let symbol = self.symbol(name);
        let symbol = self.0.symbol_mut(symbol);
        (symbol.section, symbol.size, symbol.value) = (SymbolSection::Common, size, 4);
        self
    }

    pub fn weak(mut self, name: &str) -> Self {
        let symbol = self.symbol(name);
        self.0.symbol_mut(symbol).weak = true;
        self
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.0.write().unwrap()
    }

    pub fn object(&self) -> tombolo_link::Object {
        tombolo_link::Object::parse("test.o", &self.bytes()).unwrap()
    }
}

pub fn archive(members: &[Source]) -> Vec<u8> {
    let mut archive = b"!<arch>\n".to_vec();
    for (index, member) in members.iter().map(Source::bytes).enumerate() {
        archive.extend(format!("{:<48}{:<10}`\n", format!("m{index}.o/"), member.len()).bytes());
        archive.extend(member);
        archive.resize(archive.len().next_multiple_of(2), b'\n');
    }
    archive
}

/// The file cut at every length, and with each byte changed in a few ways.
pub fn damaged(file: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let changed = (0..file.len())
        .flat_map(move |at| [0, 1, 0x7F, 0xFF].map(|byte| [&file[..at], &[byte], &file[at + 1..]].concat()));
    (0..file.len()).map(|length| file[..length].to_vec()).chain(changed)
}
