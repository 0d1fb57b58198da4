//! The bytes of a REL file.

use super::{Header, Import, ModuleId, Rel, Section, Step, header_size};
use crate::elf::LARGEST;
use crate::error::{Error, Result};
use crate::relocation::Kind;

type Parsed<T> = std::result::Result<T, String>;

impl Rel {
    /// Reads a module. Messages call it `name`.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self> {
        parse(bytes).map_err(|problem| Error::invalid(name, problem))
    }

    /// The file. Padding between its parts is zero.
    pub fn to_bytes(&self) -> Vec<u8> {
        let header = &self.header;
        let mut file = vec![0; self.length as usize];
        let mut put = |offset: u32, bytes: &[u8]| file[offset as usize..][..bytes.len()].copy_from_slice(bytes);
        let words = |words: &[u32]| words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<_>>();

        let [prolog, epilog, unresolved] = header.functions;
        let fields: [&[u32]; 5] = [
            &[header.id.0, header.neighbours[0], header.neighbours[1], self.sections.len() as u32],
            &[header.section_table, header.name[0], header.name[1], header.version, header.bss_size],
            &[header.relocations, header.import_table, 8 * self.imports.len() as u32],
            &[u32::from_be_bytes([prolog.0, epilog.0, unresolved.0, header.bss_section])],
            &[prolog.1, epilog.1, unresolved.1, header.align, header.bss_align, header.fixed_size],
        ];
        put(0, &words(&fields.concat())[..header_size(header.version).unwrap_or(0) as usize]);
        for (entry, section) in (header.section_table..).step_by(8).zip(&self.sections) {
            match *section {
                Section::Empty => {}
                Section::Zeroed { size } => put(entry, &words(&[0, size])),
                Section::Stored { offset, executable, ref bytes } => {
                    put(entry, &words(&[offset | u32::from(executable), bytes.len() as u32]));
                    put(offset, bytes);
                }
            }
        }
        for (entry, import) in (header.import_table..).step_by(8).zip(&self.imports) {
            put(entry, &words(&[import.module.0, import.offset]));
            let end = Step::control(Step::END, 0, 0);
            for (offset, step) in (import.offset..).step_by(8).zip(import.steps.iter().chain([&end])) {
                let [high, low] = step.advance.to_be_bytes();
                put(offset, &words(&[u32::from_be_bytes([high, low, step.kind, step.section]), step.addend]));
            }
        }
        file
    }
}

/// Hands out parts of the file. Together they cannot be longer than it, so overlapping ones cannot fill the memory.
struct Parts<'a> {
    file: &'a [u8],
    left: usize,
}

impl<'a> Parts<'a> {
    fn take(&mut self, what: &str, offset: u32, size: u32) -> Parsed<&'a [u8]> {
        let part = self.file.get(offset as usize..).and_then(|rest| rest.get(..size as usize));
        let end = self.file.len();
        let part = part.ok_or_else(|| format!("{what} ({size} bytes at {offset:#x}) runs past the end at {end:#x}"))?;
        self.left = self.left.checked_sub(part.len()).ok_or_else(|| format!("{what} overlaps another part"))?;
        Ok(part)
    }

    fn pairs(&mut self, what: &str, offset: u32, count: u32) -> Parsed<Vec<(u32, u32)>> {
        let entries = self.take(what, offset, count.saturating_mul(8))?.as_chunks().0.iter();
        Ok(entries.map(|&entry| u64::from_be_bytes(entry)).map(|pair| ((pair >> 32) as u32, pair as u32)).collect())
    }
}

fn parse(file: &[u8]) -> Parsed<Rel> {
    if file.starts_with(b"Yaz0") {
        return Err("this file is compressed with Yaz0; unpack it first".into());
    }
    let length = u32::try_from(file.len()).ok().filter(|&it| it <= LARGEST).ok_or("this is too large to be a REL")?;
    let mut parts = Parts { file, left: file.len() };
    let word = |index: usize| file.as_chunks().0.get(index).map(|&word| u32::from_be_bytes(word));
    let version = word(7).ok_or_else(|| format!("the header runs past the end at {length:#x}"))?;
    let size = header_size(version).ok_or_else(|| format!("this is no REL of version 1 to 3: it says {version}"))?;
    parts.take("the header", 0, size)?;
    let field = |index: usize| word(index).filter(|_| 4 * index < size as usize).unwrap_or(0);
    let [prolog, epilog, unresolved, bss_section] = field(12).to_be_bytes();
    let header = Header {
        id: ModuleId(field(0)),
        neighbours: [field(1), field(2)],
        section_table: field(4),
        name: [field(5), field(6)],
        version,
        bss_size: field(8),
        relocations: field(9),
        import_table: field(10),
        functions: [(prolog, field(13)), (epilog, field(14)), (unresolved, field(15))],
        bss_section,
        align: field(16),
        bss_align: field(17),
        fixed_size: field(18),
    };

    let mut sections = Vec::new();
    for (index, entry) in parts.pairs("the section table", header.section_table, field(3))?.into_iter().enumerate() {
        sections.push(match entry {
            (0, 0) => Section::Empty,
            (0, size) => Section::Zeroed { size },
            (place, size) => {
                let bytes = parts.take(&format!("section {index}"), place & !1, size)?.to_vec();
                Section::Stored { offset: place & !1, executable: place & 1 != 0, bytes }
            }
        });
    }
    if field(11) % 8 != 0 {
        return Err(format!("the import table has {} bytes, which is no number of entries", field(11)));
    }
    let table = parts.pairs("the import table", header.import_table, field(11) / 8)?;
    let imports = table.into_iter().map(|(module, offset)| import(&mut parts, ModuleId(module), offset, &sections));
    Ok(Rel { header, imports: imports.collect::<Parsed<_>>()?, sections, length })
}

fn import(parts: &mut Parts<'_>, module: ModuleId, offset: u32, sections: &[Section]) -> Parsed<Import> {
    let what = format!("the relocation list for module {module}");
    let mut import = Import { module, offset, steps: Vec::new() };
    let mut at = offset;
    while let [(first, addend)] = parts.pairs(&what, at, 1)?[..] {
        let [high, low, kind, section] = first.to_be_bytes();
        match kind {
            Step::END => break,
            Step::NONE..=Step::LAST_RELOCATION | Step::ADVANCE | Step::SECTION | Step::MARK => {}
            _ => return Err(format!("{what} has the unknown type {kind} at {at:#x}")),
        }
        import.steps.push(Step { advance: u16::from_be_bytes([high, low]), kind, section, addend });
        at += Step::SIZE;
    }
    for relocation in import.relocations() {
        let (section, offset) = (relocation.section, relocation.offset);
        let end = offset.saturating_add(Kind::from_number(relocation.kind.into()).map_or(0, Kind::width));
        if !matches!(sections.get(usize::from(section)), Some(Section::Stored { bytes, .. }) if end as usize <= bytes.len())
        {
            return Err(format!("{what} changes offset {offset:#x} of section {section}, which is not in the file"));
        }
    }
    Ok(import)
}
