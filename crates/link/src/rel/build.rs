//! Making a module from ELF objects.

use std::collections::BTreeMap;

use super::{FUNCTIONS, Header, Import, ModuleId, Rel, Relocation, Section, Step, header_size};
use crate::elf::{LARGEST, Object, Role};
use crate::error::{Error, Result};
use crate::program::{Piece, Program, Target};
use crate::relocation::{Field, Kind};
use crate::symbols::{Location, Symbols};

/// Sections 1 to 6, as in Nintendo's modules.
const ROLES: [Role; 6] = [Role::Code, Role::Constructors, Role::Destructors, Role::Constant, Role::Data, Role::Zeroed];
/// The names by which a prolog and an epilog find these lists, each of which ends with zero.
const LISTS: [(&str, Role); 2] = [("_ctors", Role::Constructors), ("_dtors", Role::Destructors)];

/// What kind of module to build.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Its number, which no other module of the game may have.
    pub id: ModuleId,
    /// The version of the format, from 1 to 3.
    pub version: u32,
    /// What it may use of the game and of other modules.
    pub symbols: Symbols,
    /// Members of archives, which are taken only for names that are neither in the objects nor in `symbols`.
    pub libraries: Vec<Object>,
}

impl Options {
    /// Version 3, without symbols or libraries.
    pub fn new(id: ModuleId) -> Self {
        Self { id, version: 3, symbols: Symbols::default(), libraries: Vec::new() }
    }
}

/// Links all of `objects` into one module. Returns it with its own symbols, which other modules can be built against.
pub fn build(objects: Vec<Object>, options: &Options) -> Result<(Rel, Symbols)> {
    let (id, version) = (options.id, options.version);
    let section_table = header_size(version).ok_or(Error::Mismatch(format!("REL has no version {version}")))?;
    if id == ModuleId::GAME {
        return Err(Error::Mismatch("the id 0 stands for the game, so a module needs another".into()));
    }
    let mut program = Program::new(objects)?;
    program.search(options.libraries.clone(), &FUNCTIONS, |name| {
        options.symbols.contains(name) && !FUNCTIONS.contains(&name)
    })?;
    let mut module = Module::gather(&program, id, section_table)?;
    let outside = program.imports(program.pieces(), |name| match LISTS.iter().find(|(list, _)| *list == name) {
        Some(&(_, role)) => Ok(Some(Location::InModule { module: id, section: number(role), offset: 0 })),
        None => options.symbols.location(name),
    })?;
    let functions = FUNCTIONS.map(|name| match program.find(name) {
        Some(Target::Inside(piece, offset)) => module.locate(piece, offset),
        _ => (0, 0),
    });
    let mut references = BTreeMap::new();
    for piece in program.pieces() {
        module.relocate(piece, &outside, functions[2], &mut references)?;
    }

    // The game may discard the lists for the module itself and for the game once it has applied them, so they are last.
    let mut lists: Vec<(ModuleId, Vec<Relocation>)> = references.into_iter().collect();
    lists.sort_by_key(|&(module, _)| (module == ModuleId::GAME, module == id));
    let tables = module.end.next_multiple_of(4);
    let table_size = 8 * lists.len() as u32;
    let relocations = if version < 3 { tables } else { tables + table_size };
    let (mut imports, mut end) = (Vec::new(), relocations);
    for (module, list) in lists {
        let import = Import { module, offset: end, steps: encode(list) };
        end += Step::SIZE * (import.steps.len() as u32 + 1);
        imports.push(import);
    }
    let discardable = imports.iter().find(|import| [id, ModuleId::GAME].contains(&import.module));
    let (code, bss) = module.parts.split_at(ROLES.len() - 1);
    let since = |first: u32, value: u32| if version >= first { value } else { 0 };
    let header = Header {
        id,
        neighbours: [0; 2],
        section_table,
        name: [0; 2],
        version,
        bss_size: bss[0].bytes.len() as u32,
        relocations,
        import_table: if version < 3 { end } else { tables },
        functions,
        bss_section: 0,
        align: since(2, code.iter().map(|part| part.align).fold(4, u32::max)),
        bss_align: since(2, bss[0].align),
        fixed_size: since(3, discardable.map_or(end, |import| import.offset)),
    };
    let length = if version < 3 { end + table_size } else { end };
    let symbols = module.symbols();
    Ok((Rel { header, sections: module.into_sections(), imports, length }, symbols))
}

fn number(role: Role) -> u8 {
    role as u8 + 1
}

/// The sections of a module in the making.
struct Module<'a> {
    program: &'a Program,
    id: ModuleId,
    /// One for each of [`ROLES`].
    parts: Vec<Part>,
    /// Where each piece lies in its part.
    offsets: BTreeMap<Piece, u32>,
    /// Of the last section in the file.
    end: u32,
}

struct Part {
    bytes: Vec<u8>,
    align: u32,
    /// In the file.
    offset: u32,
}

impl<'a> Module<'a> {
    fn gather(program: &'a Program, id: ModuleId, section_table: u32) -> Result<Self> {
        let end = section_table + 8 * (ROLES.len() as u32 + 1);
        let mut module = Self { program, id, parts: Vec::new(), offsets: BTreeMap::new(), end };
        for role in ROLES {
            let mut part = Part { bytes: Vec::new(), align: 4, offset: 0 };
            for piece in program.pieces().filter(|&piece| program.section(piece).role == role) {
                let section = program.section(piece);
                part.align = part.align.max(section.align);
                part.bytes.resize(part.bytes.len().next_multiple_of(section.align as usize), 0);
                module.offsets.insert(piece, part.bytes.len() as u32);
                part.bytes.extend(section.content());
                if module.end as usize + part.bytes.len() > LARGEST as usize {
                    return Err(Error::invalid(program.file(piece), "this makes the module larger than any memory"));
                }
            }
            if LISTS.iter().any(|&(_, list)| list == role) {
                part.bytes.extend([0; 4]);
            }
            if role != Role::Zeroed {
                part.offset = module.end.next_multiple_of(part.align);
                module.end = part.offset + part.bytes.len() as u32;
            }
            module.parts.push(part);
        }
        Ok(module)
    }

    fn locate(&self, piece: Piece, offset: u32) -> (u8, u32) {
        (number(self.program.section(piece).role), self.offsets[&piece].wrapping_add(offset))
    }

    /// The offset in the file, which the zeroed section does not have.
    fn in_file(&self, (section, offset): (u8, u32)) -> Option<u32> {
        let part = self.parts.get(usize::from(section).checked_sub(1)?)?;
        (section != number(Role::Zeroed)).then(|| part.offset.wrapping_add(offset))
    }

    /// Settles the references of `piece` that are the same at any address, and lists the others.
    fn relocate(
        &mut self,
        piece: Piece,
        outside: &BTreeMap<&str, Location>,
        unresolved: (u8, u32),
        references: &mut BTreeMap<ModuleId, Vec<Relocation>>,
    ) -> Result<()> {
        let program = self.program;
        for relocation in &program.section(piece).relocations {
            let kind = program.kind(piece, relocation)?;
            let (section, offset) = self.locate(piece, relocation.offset);
            let (module, target_section, target) = match program.target(piece, relocation)? {
                Target::Inside(other, offset) => (self.id, self.locate(other, offset).0, self.locate(other, offset).1),
                Target::Absolute(address) => (ModuleId::GAME, 0, address),
                Target::Outside { name, .. } => match outside.get(name) {
                    Some(&Location::InModule { module, section, offset }) => (module, section, offset),
                    Some(&Location::Fixed(address)) => (ModuleId::GAME, 0, address),
                    // A weak function that is missing is never called; see `Program::relocate`.
                    None if kind == Kind::CALL => (self.id, section, offset + 4),
                    None => (ModuleId::GAME, 0, 0),
                },
            };
            let target = target.wrapping_add(relocation.addend);
            let settled = self.in_file((target_section, target)).filter(|_| kind.relative && module == self.id);
            // Until the other module is loaded, a call to it goes to `_unresolved`.
            if let Some(target) = settled.or(self.in_file(unresolved).filter(|_| kind == Kind::CALL)) {
                let part = &mut self.parts[usize::from(section) - 1];
                let applied = kind.apply(&mut part.bytes, part.offset, offset, target);
                applied.map_err(|why| program.fault(piece, relocation, why))?;
            }
            if settled.is_none() {
                let problem = || program.fault(piece, relocation, "a REL cannot hold this; compile with -fno-pic");
                let kind = rel_number(kind, relocation.number).ok_or_else(problem)?;
                references.entry(module).or_default().push(Relocation {
                    section,
                    offset,
                    kind,
                    target_section,
                    target,
                });
            }
        }
        Ok(())
    }

    fn symbols(&self) -> Symbols {
        let mut symbols = Symbols::default();
        for name in self.program.global_names().filter(|name| !FUNCTIONS.contains(name)) {
            if let Some(Target::Inside(piece, offset)) = self.program.find(name) {
                let (section, offset) = self.locate(piece, offset);
                symbols.add(name, Location::InModule { module: self.id, section, offset });
            }
        }
        symbols
    }

    fn into_sections(self) -> Vec<Section> {
        let sections = self.parts.into_iter().zip(ROLES).map(|(Part { bytes, offset, .. }, role)| match role {
            Role::Zeroed if bytes.is_empty() => Section::Empty,
            Role::Zeroed => Section::Zeroed { size: bytes.len() as u32 },
            role => Section::Stored { offset, executable: role == Role::Code, bytes },
        });
        std::iter::once(Section::Empty).chain(sections).collect()
    }
}

/// The type that a game's loader knows for an ELF relocation.
fn rel_number(kind: Kind, number: u32) -> Option<u8> {
    match (kind.field, kind.relative) {
        _ if number <= Step::LAST_RELOCATION.into() => Some(number as u8),
        (Field::Word, false) => Some(1),
        (Field::Half, false) => Some(3),
        (Field::Branch24, true) => Some(10),
        _ => None,
    }
}

fn encode(mut relocations: Vec<Relocation>) -> Vec<Step> {
    relocations.sort();
    let (mut steps, mut cursor) = (Vec::new(), (0, 0));
    for Relocation { section, offset, kind, target_section, target } in relocations {
        if section != cursor.0 {
            steps.push(Step::control(Step::SECTION, 0, section));
            cursor = (section, 0);
        }
        while offset - cursor.1 > u16::MAX.into() {
            steps.push(Step::control(Step::ADVANCE, u16::MAX, 0));
            cursor.1 += u32::from(u16::MAX);
        }
        steps.push(Step { advance: (offset - cursor.1) as u16, kind, section: target_section, addend: target });
        cursor.1 = offset;
    }
    steps
}
