//! The linker's core: which object defines each name, which sections are used, and their bytes once placed.

use std::collections::{BTreeMap, BTreeSet};

use crate::elf::{Binding, Object, Place, Relocation, Role, Section};
use crate::error::{Error, Result};
use crate::relocation::Kind;

/// A loaded section of one of a program's objects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Piece {
    object: usize,
    section: usize,
}

/// What a symbol stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target<'a> {
    Inside(Piece, u32),
    Absolute(u32),
    /// No object defines it. A weak one may stay undefined, and is then zero.
    Outside {
        name: &'a str,
        weak: bool,
    },
}

/// Where each used piece is loaded.
pub(crate) type Layout = BTreeMap<Piece, u32>;

/// Objects whose names have been joined.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    objects: Vec<Object>,
    /// The index of the object, and of its symbol.
    globals: BTreeMap<String, (usize, usize)>,
}

impl Program {
    pub fn new(objects: impl IntoIterator<Item = Object>) -> Result<Self> {
        let mut program = Self::default();
        objects.into_iter().try_for_each(|object| program.add(object))?;
        Ok(program)
    }

    fn add(&mut self, object: Object) -> Result<()> {
        let own = self.objects.len();
        self.objects.push(object);
        for (index, symbol) in self.objects[own].definitions() {
            if let Some(&(other, rival)) = self.globals.get(&symbol.name) {
                let rival = self.objects[other].symbols[rival].binding;
                if rival == Binding::Global && symbol.binding == Binding::Global {
                    let [first, second] = [other, own].map(|object| self.objects[object].name.clone());
                    return Err(Error::Duplicate { symbol: symbol.name.clone(), first, second });
                } else if rival >= symbol.binding {
                    continue;
                }
            }
            self.globals.insert(symbol.name.clone(), (own, index));
        }
        Ok(())
    }

    /// Takes the members that define one of `wanted` or a name in use, except for names that are `known` elsewhere.
    /// Members may need each other in any order; of two that define a name, the earlier is taken.
    pub fn search(&mut self, members: Vec<Object>, wanted: &[&str], known: impl Fn(&str) -> bool) -> Result<()> {
        let mut offers = BTreeMap::new();
        for (index, member) in members.iter().enumerate().rev() {
            offers.extend(member.definitions().map(|(_, symbol)| (symbol.name.clone(), index)));
        }
        let mut members: Vec<_> = members.into_iter().map(Some).collect();
        let mut needs: Vec<String> = self.objects.iter().flat_map(needs_of).collect();
        needs.extend(wanted.iter().map(|&name| name.into()));
        while let Some(name) = needs.pop() {
            if !self.globals.contains_key(&name)
                && !known(&name)
                && let Some(member) = offers.get(&name).and_then(|&index| members[index].take())
            {
                needs.extend(needs_of(&member));
                self.add(member)?;
            }
        }
        Ok(())
    }

    /// Whether an object uses a name that is neither defined nor `known`.
    pub fn lacks_any(&self, known: impl Fn(&str) -> bool) -> bool {
        self.objects.iter().flat_map(needs_of).any(|name| !self.globals.contains_key(&name) && !known(&name))
    }

    /// Makes `name` come from outside, if its definition here is only a weak one.
    pub fn forget_weak(&mut self, name: &str) {
        if let Some(&(object, symbol)) = self.globals.get(name)
            && self.objects[object].symbols[symbol].binding == Binding::Weak
        {
            self.globals.remove(name);
        }
    }

    pub fn global_names(&self) -> impl Iterator<Item = &str> {
        self.globals.keys().map(String::as_str)
    }

    pub fn find(&self, name: &str) -> Option<Target<'_>> {
        let &(object, symbol) = self.globals.get(name)?;
        self.resolve(object, symbol).ok()
    }

    /// What a relocation of `piece` refers to, without its addend.
    pub fn target(&self, piece: Piece, relocation: &Relocation) -> Result<Target<'_>> {
        self.resolve(piece.object, relocation.symbol)
    }

    fn resolve(&self, object: usize, index: usize) -> Result<Target<'_>> {
        let used = &self.objects[object].symbols[index];
        let outside = Target::Outside { name: &used.name, weak: used.binding == Binding::Weak };
        let (object, index) = match self.globals.get(&used.name) {
            _ if used.binding == Binding::Local => (object, index),
            Some(&definition) => definition,
            None => return Ok(outside),
        };
        let owner = &self.objects[object];
        match owner.symbols[index].place {
            Place::Undefined => Ok(outside),
            Place::Absolute(value) => Ok(Target::Absolute(value)),
            Place::Section(section, offset) if owner.section(section).is_some() => {
                Ok(Target::Inside(Piece { object, section }, offset))
            }
            Place::Section(..) => {
                Err(Error::invalid(&owner.name, format!("`{}` is in a section that is not loaded", used.name)))
            }
        }
    }

    pub fn pieces(&self) -> impl Iterator<Item = Piece> {
        self.objects.iter().enumerate().flat_map(|(object, owner)| {
            let loaded = (0..owner.sections.len()).filter(|&section| owner.section(section).is_some());
            loaded.map(move |section| Piece { object, section })
        })
    }

    pub fn section(&self, piece: Piece) -> &Section {
        self.objects[piece.object].section(piece.section).expect("pieces are made of loaded sections only")
    }

    pub fn file(&self, piece: Piece) -> &str {
        &self.objects[piece.object].name
    }

    /// Such as `.text.jump of moves.c`.
    pub fn describe(&self, piece: Piece) -> String {
        format!("{} of {}", self.section(piece).name, self.file(piece))
    }

    /// Injected code has no start-up in which constructors could run.
    pub fn refuse_constructors(&self) -> Result<()> {
        let mut pieces = self.pieces().map(|piece| (piece, self.section(piece)));
        match pieces.find(|(_, section)| section.role == Role::Constructors && section.size > 0) {
            Some((piece, _)) => Err(Error::invalid(self.file(piece), "nothing would run its static constructors")),
            None => Ok(()),
        }
    }

    /// The pieces that can be reached from `roots`.
    pub fn used<'a>(&'a self, roots: impl IntoIterator<Item = Target<'a>>) -> Result<BTreeSet<Piece>> {
        let (mut used, mut pending) = (BTreeSet::new(), Vec::from_iter(roots));
        while let Some(target) = pending.pop() {
            if let Target::Inside(piece, _) = target
                && used.insert(piece)
            {
                for relocation in &self.section(piece).relocations {
                    pending.push(self.target(piece, relocation)?);
                }
            }
        }
        Ok(used)
    }

    /// The addresses of the names that `pieces` take from outside. Fails with all that `lookup` does not know.
    pub fn imports<T>(
        &self,
        pieces: impl IntoIterator<Item = Piece>,
        mut lookup: impl FnMut(&str) -> Result<Option<T>>,
    ) -> Result<BTreeMap<&str, T>> {
        let (mut found, mut missing) = (BTreeMap::new(), BTreeMap::new());
        for piece in pieces {
            for relocation in &self.section(piece).relocations {
                let Target::Outside { name, weak } = self.target(piece, relocation)? else { continue };
                if found.contains_key(name) || missing.contains_key(name) {
                    continue;
                }
                match lookup(name)? {
                    Some(value) => _ = found.insert(name, value),
                    None if weak => {}
                    None => _ = missing.insert(name.to_owned(), self.file(piece).to_owned()),
                }
            }
        }
        if missing.is_empty() { Ok(found) } else { Err(Error::Undefined(missing.into_iter().collect())) }
    }

    /// The final bytes of a piece of `layout`, which must hold every piece that this one uses.
    pub fn relocate(&self, piece: Piece, layout: &Layout, imports: &BTreeMap<&str, u32>) -> Result<Vec<u8>> {
        let (section, base) = (self.section(piece), layout[&piece]);
        let mut bytes = section.content();
        for relocation in &section.relocations {
            let kind = self.kind(piece, relocation)?;
            let target = match self.target(piece, relocation)?.address(layout, imports) {
                Some(address) => address.wrapping_add(relocation.addend),
                // Zero is out of a branch's reach. The code tests the address first, so this one is never taken.
                None if kind == Kind::CALL => base.wrapping_add(relocation.offset).wrapping_add(4),
                None => relocation.addend,
            };
            kind.apply(&mut bytes, base, relocation.offset, target)
                .map_err(|why| self.fault(piece, relocation, why))?;
        }
        Ok(bytes)
    }

    pub fn kind(&self, piece: Piece, relocation: &Relocation) -> Result<Kind> {
        Kind::from_number(relocation.number).ok_or_else(|| {
            let problem = match relocation.number {
                32 | 106..=109 | 116 => "the small data areas are the game's; compile with -msdata=none -G0".into(),
                14..=17 => "there is no global offset table; compile with -fno-pic".into(),
                number => format!("relocation type {number} is not supported"),
            };
            self.fault(piece, relocation, problem)
        })
    }

    pub fn fault(&self, piece: Piece, relocation: &Relocation, problem: impl std::fmt::Display) -> Error {
        let name = &self.objects[piece.object].symbols[relocation.symbol].name;
        let using = if name.is_empty() { String::new() } else { format!(", which uses `{name}`") };
        let section = &self.section(piece).name;
        Error::invalid(self.file(piece), format!("at {section}+{:#x}{using}: {problem}", relocation.offset))
    }

    /// Every named symbol that `layout` places, static ones too.
    pub fn placed_symbols(&self, layout: &Layout) -> impl Iterator<Item = (&str, u32)> {
        let symbols = self.objects.iter().enumerate().flat_map(|(object, owner)| {
            owner.symbols.iter().filter(|symbol| !symbol.name.is_empty()).map(move |symbol| (object, symbol))
        });
        symbols.filter_map(|(object, symbol)| match symbol.place {
            Place::Section(section, offset) if !symbol.name.starts_with('.') => {
                Some((symbol.name.as_str(), layout.get(&Piece { object, section })?.wrapping_add(offset)))
            }
            _ => None,
        })
    }
}

impl Target<'_> {
    pub fn address(self, layout: &Layout, imports: &BTreeMap<&str, u32>) -> Option<u32> {
        match self {
            Self::Inside(piece, offset) => layout.get(&piece).map(|base| base.wrapping_add(offset)),
            Self::Absolute(address) => Some(address),
            Self::Outside { name, .. } => imports.get(name).copied(),
        }
    }
}

fn needs_of(object: &Object) -> impl Iterator<Item = String> {
    let needed = object.symbols.iter().filter(|it| it.place == Place::Undefined && it.binding == Binding::Global);
    needed.map(|symbol| symbol.name.clone())
}
