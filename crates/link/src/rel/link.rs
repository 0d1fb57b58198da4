//! Relocating a module as the game does when it loads one.

use tombolo_gekko::Address;

use super::{ModuleId, Rel, Section};
use crate::error::{Error, Result};
use crate::relocation::Kind;

/// A module at an address.
#[derive(Clone, Copy, Debug)]
pub struct Placement<'a> {
    rel: &'a Rel,
    address: u32,
    bss: u32,
}

/// A module as it is in memory.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loaded {
    /// The file with its sections relocated. The header and the tables are as they were.
    pub image: Vec<u8>,
    /// The imported modules that were not given. References to them are left as they were.
    pub missing: Vec<ModuleId>,
}

impl Rel {
    /// Puts the file at `address`, and its zeroed variables at `bss` or else behind it.
    pub fn at(&self, address: Address, bss: Option<Address>) -> Result<Placement<'_>> {
        let refuse = |problem: String| Error::Mismatch(format!("module {} {problem}", self.id()));
        let (align, bss_align) = (self.header.align.max(4), self.header.bss_align.max(1));
        let too_high = || refuse(format!("does not fit at {address}"));
        let end = address.0.checked_add(self.length).ok_or_else(too_high)?;
        let behind = end.checked_next_multiple_of(bss_align.max(32));
        let bss = bss.map(|bss| bss.0).or(behind).ok_or_else(too_high)?;
        let bss_end = bss.checked_add(self.header.bss_size).ok_or_else(too_high)?;
        if !address.0.is_multiple_of(align) {
            Err(refuse(format!("needs an address that is a multiple of {align}")))
        } else if !bss.is_multiple_of(bss_align) {
            Err(refuse(format!("needs its bss at a multiple of {bss_align}")))
        } else if self.stored().any(|(start, size)| bss.max(address.0 + start) < bss_end.min(address.0 + start + size))
        {
            Err(refuse(format!("would have its bss at {bss:08x}, on top of one of its sections")))
        } else {
            Ok(Placement { rel: self, address: address.0, bss })
        }
    }

    fn stored(&self) -> impl Iterator<Item = (u32, u32)> {
        self.sections.iter().filter_map(|section| match section {
            Section::Stored { offset, bytes, .. } => Some((*offset, bytes.len() as u32)),
            _ => None,
        })
    }
}

impl Placement<'_> {
    /// Where a section starts, unless it is empty.
    pub fn section(&self, index: u8) -> Option<Address> {
        match self.rel.sections.get(usize::from(index))? {
            Section::Empty => None,
            Section::Stored { offset, .. } => Some(Address(self.address + offset)),
            Section::Zeroed { .. } => Some(Address(self.bss)),
        }
    }

    /// Applies the relocations to the game, to the module itself, and to the `others` that are loaded.
    pub fn link(&self, others: &[Placement<'_>]) -> Result<Loaded> {
        let mut loaded = Loaded { image: self.rel.to_bytes(), missing: Vec::new() };
        for import in &self.rel.imports {
            let module = import.module;
            let source = std::iter::once(self).chain(others).find(|placement| placement.rel.id() == module);
            if source.is_none() && module != ModuleId::GAME {
                loaded.missing.push(module);
                continue;
            }
            for relocation in import.relocations() {
                let fault = |problem: String| {
                    let place = format!("offset {:#x} of section {}", relocation.offset, relocation.section);
                    Error::Mismatch(format!("module {}, {place}: {problem}", self.rel.id()))
                };
                let base = match source.filter(|_| module != ModuleId::GAME) {
                    None => Address(0),
                    Some(source) => source.section(relocation.target_section).ok_or_else(|| {
                        fault(format!("module {module} has no section {}", relocation.target_section))
                    })?,
                };
                let site = self.section(relocation.section).zip(Kind::from_number(relocation.kind.into()));
                let (section, kind) = site.expect("reading and building check every relocation");
                let (offset, target) =
                    (section.0 - self.address + relocation.offset, base.0.wrapping_add(relocation.target));
                kind.apply(&mut loaded.image, self.address, offset, target).map_err(|why| fault(why.to_string()))?;
            }
        }
        Ok(loaded)
    }
}
