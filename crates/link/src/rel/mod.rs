//! REL files, versions 1 to 3: code that a game loads and relocates while it runs.

mod build;
mod file;
mod link;

use std::fmt;
use std::path::Path;

pub use self::build::{Options, build};
pub use self::link::{Loaded, Placement};
use crate::error::{Result, read};

/// The number by which modules name each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ModuleId(pub u32);

impl ModuleId {
    /// The game's executable.
    pub const GAME: Self = Self(0);
}

impl fmt::Display for ModuleId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A module. It remembers where its parts lie in the file, so it is written as it was read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rel {
    header: Header,
    sections: Vec<Section>,
    imports: Vec<Import>,
    length: u32,
}

/// The fields of the header that follow from nothing else.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Header {
    id: ModuleId,
    /// The game's list of loaded modules; zero on a disc.
    neighbours: [u32; 2],
    section_table: u32,
    /// The offset and size of the name, in a separate file.
    name: [u32; 2],
    version: u32,
    bss_size: u32,
    relocations: u32,
    import_table: u32,
    /// The section and offset of the prolog, the epilog, and the function for unresolved calls. Section 0 is none.
    functions: [(u8, u32); 3],
    /// Set by the game; zero on a disc.
    bss_section: u8,
    /// From version 2.
    align: u32,
    bss_align: u32,
    /// From version 3: what the game must keep of the file once the module is linked for good.
    fixed_size: u32,
}

/// One entry of the section table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Section {
    /// An unused entry.
    Empty,
    /// Code or data in the file.
    Stored {
        /// Where it lies in the file, and so in the loaded module.
        offset: u32,
        /// Whether it is code.
        executable: bool,
        /// Its bytes before relocation.
        bytes: Vec<u8>,
    },
    /// Variables that start as zero, in memory that the game provides.
    Zeroed {
        /// The size in bytes.
        size: u32,
    },
}

/// A module's references to one module, which may be itself or the game.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    module: ModuleId,
    offset: u32,
    /// Without the one that ends the list.
    steps: Vec<Step>,
}

/// An entry of a relocation list, which moves a cursor and may then relocate there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Step {
    advance: u16,
    kind: u8,
    section: u8,
    addend: u32,
}

impl Step {
    const SIZE: u32 = 8;
    const NONE: u8 = 0;
    const LAST_RELOCATION: u8 = 13;
    const ADVANCE: u8 = 201;
    const SECTION: u8 = 202;
    const END: u8 = 203;
    /// A note for debuggers.
    const MARK: u8 = 204;

    fn control(kind: u8, advance: u16, section: u8) -> Self {
        Self { advance, kind, section, addend: 0 }
    }
}

/// A place in a module that refers to something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Relocation {
    /// The section that is changed.
    pub section: u8,
    /// Where in that section.
    pub offset: u32,
    /// The type's number in the PowerPC ABI, from 1 to 13.
    pub kind: u8,
    /// The section referred to, in the imported module. It means nothing for the game.
    pub target_section: u8,
    /// The offset in that section, or the address in the game.
    pub target: u32,
}

impl Import {
    /// The module referred to.
    pub fn module(&self) -> ModuleId {
        self.module
    }

    /// The references, in the file's order.
    pub fn relocations(&self) -> impl Iterator<Item = Relocation> {
        let (mut section, mut offset) = (0, 0_u32);
        self.steps.iter().filter_map(move |&Step { advance, kind, section: named, addend }| {
            offset = offset.saturating_add(advance.into());
            if kind == Step::SECTION {
                (section, offset) = (named, 0);
            }
            let relocation = Relocation { section, offset, kind, target_section: named, target: addend };
            (1..=Step::LAST_RELOCATION).contains(&kind).then_some(relocation)
        })
    }
}

impl Rel {
    /// Reads a file.
    pub fn read(path: &Path) -> Result<Self> {
        let (name, bytes) = read(path)?;
        Self::parse(&name, &bytes)
    }

    /// Its number.
    pub fn id(&self) -> ModuleId {
        self.header.id
    }

    /// The version of the format.
    pub fn version(&self) -> u32 {
        self.header.version
    }

    /// The section table.
    pub fn sections(&self) -> &[Section] {
        &self.sections
    }

    /// Its references, by the module that they go to.
    pub fn imports(&self) -> &[Import] {
        &self.imports
    }

    /// The name, section and offset of those of `_prolog`, `_epilog` and `_unresolved` that it has.
    pub fn functions(&self) -> impl Iterator<Item = (&'static str, u8, u32)> {
        let all = FUNCTIONS.into_iter().zip(self.header.functions);
        all.filter(|(_, (section, _))| *section != 0).map(|(name, (section, offset))| (name, section, offset))
    }
}

const FUNCTIONS: [&str; 3] = ["_prolog", "_epilog", "_unresolved"];

fn header_size(version: u32) -> Option<u32> {
    match version {
        1 => Some(0x40),
        2 => Some(0x48),
        3 => Some(0x4C),
        _ => None,
    }
}
