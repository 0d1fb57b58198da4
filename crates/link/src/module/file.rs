//! A `.mod` file: an ELF object with a section of metadata and a table of what to replace and export.

use std::collections::BTreeMap;
use std::path::Path;

use crate::elf::{Object, Relocation};
use crate::error::{Error, Result, read};
use crate::program::{Piece, Program, Target};

const FORMAT: &str = "0.1";
/// An action, the address of a name, and the address of a function or variable.
const ENTRY_SIZE: usize = 12;

/// A compiled module.
#[derive(Clone, Debug)]
pub struct Module {
    pub(super) program: Program,
    pub(super) entries: Vec<Entry>,
    metadata: Metadata,
}

/// What a module says about itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Metadata {
    /// Its name.
    pub name: String,
    /// Its version, in any form.
    pub version: String,
    /// Who wrote it.
    pub author: String,
    /// The short name of its licence.
    pub license: String,
    /// The start of the ids of its games, with `?` for any character. Empty for every game.
    pub game: String,
}

/// What a module does with a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// Takes the place of the function, if the game has it.
    Replace,
    /// Takes the place of the function, which the game must have.
    MustReplace,
    /// Offers its own function or variable to other modules.
    Export,
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub action: Action,
    pub name: String,
    table: Piece,
    pub pointer: Relocation,
}

impl Entry {
    /// What the entry points to, without the pointer's addend.
    pub fn target<'a>(&self, program: &'a Program) -> Result<Target<'a>> {
        program.target(self.table, &self.pointer)
    }
}

impl Module {
    /// Reads a file.
    pub fn read(path: &Path) -> Result<Self> {
        let (name, bytes) = read(path)?;
        Self::parse(&name, &bytes)
    }

    /// Reads a module. Messages call it `file`.
    pub fn parse(file: &str, bytes: &[u8]) -> Result<Self> {
        let mut program = Program::new([Object::parse(file, bytes)?])?;
        program.refuse_constructors()?;
        let metadata = metadata(&program).map_err(|problem| Error::invalid(file, problem))?;
        let mut entries: Vec<Entry> = Vec::new();
        for table in named(&program, ".bslug.load") {
            for offset in (0..program.section(table).size).step_by(ENTRY_SIZE) {
                let damaged = || Error::invalid(file, format!("the entry at .bslug.load+{offset:#x} is damaged"));
                let entry = entry(&program, table, offset).ok_or_else(damaged)?;
                let exports = |entry: &Entry| entry.action == Action::Export;
                if entries.iter().any(|other| other.name == entry.name && exports(other) == exports(&entry)) {
                    return Err(Error::invalid(file, format!("it lists `{}` twice", entry.name)));
                }
                entries.push(entry);
            }
        }
        // A module that replaces `memcpy` means the game's when it calls it, not the library's stand-in.
        entries.iter().filter(|entry| entry.action != Action::Export).for_each(|it| program.forget_weak(&it.name));
        Ok(Self { program, entries, metadata })
    }

    /// Its name, author and so on.
    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// The names that it replaces and exports.
    pub fn actions(&self) -> impl Iterator<Item = (Action, &str)> {
        self.entries.iter().map(|entry| (entry.action, entry.name.as_str()))
    }

    /// Whether it is meant for the disc with this id.
    pub fn suits(&self, game_id: &str) -> bool {
        let mut id = game_id.chars();
        self.metadata.game.chars().all(|wanted| id.next() == Some(wanted) || wanted == '?')
    }
}

fn named(program: &Program, name: &str) -> impl Iterator<Item = Piece> {
    program.pieces().filter(move |&piece| program.section(piece).name.starts_with(name))
}

fn metadata(program: &Program) -> std::result::Result<Metadata, String> {
    let mut values = BTreeMap::new();
    let texts = named(program, ".bslug.meta").flat_map(|piece| program.section(piece).bytes.split(|&byte| byte == 0));
    for text in texts.map(String::from_utf8_lossy) {
        if let Some((key, value)) = text.split_once('=')
            && values.insert(key.to_owned(), value.to_owned()).is_some()
        {
            return Err(format!("it states its {key} twice"));
        }
    }
    match values.remove("bslug").as_deref() {
        Some(FORMAT) => {}
        Some(other) => return Err(format!("it has version {other} of the module format, and only {FORMAT} is known")),
        None => return Err("this is no module: its source lacks TOMBOLO_MODULE or BSLUG_MODULE_NAME".into()),
    }
    let game = values.remove("game").unwrap_or_default();
    let mut take = |key| values.remove(key).ok_or_else(|| format!("it does not state its {key}"));
    Ok(Metadata {
        name: take("name")?,
        version: take("version")?,
        author: take("author")?,
        license: take("license")?,
        game,
    })
}

fn entry(program: &Program, table: Piece, offset: u32) -> Option<Entry> {
    let section = program.section(table);
    let action = match section.bytes.get(offset as usize..)?.first_chunk()? {
        [0, 0, 0, 0] => Action::Replace,
        [0, 0, 0, 1] => Action::MustReplace,
        [0, 0, 0, 2] => Action::Export,
        _ => return None,
    };
    let pointer = |field: u32| section.relocations.iter().find(|relocation| relocation.offset == offset + field);
    let name = pointer(4)?;
    let Target::Inside(strings, start) = program.target(table, name).ok()? else { return None };
    let text = program.section(strings).bytes.get(start.wrapping_add(name.addend) as usize..)?;
    let name = std::ffi::CStr::from_bytes_until_nul(text).ok()?.to_string_lossy().into_owned();
    Some(Entry { action, name, table, pointer: *pointer(8)? })
}
