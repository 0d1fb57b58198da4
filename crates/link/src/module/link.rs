//! Joining modules to each other and to a game.

use std::collections::btree_map::Entry as Slot;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use tombolo_gekko::{Address, Disc, Dol, ppc};

use super::boot;
use super::file::{Action, Entry, Module};
use super::signatures::{Found, Signatures};
use crate::code::{Code, RESUME_SIZE};
use crate::error::{Error, Result};
use crate::program::{Layout, Target};
use crate::symbols::Symbols;

/// `trap`, which stands for a function that a module would replace and the game does not have.
const ABSENT: u32 = 0x7FE0_0008;

/// A game, and how its functions are found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Game<'a> {
    /// Its executable.
    pub executable: &'a Dol,
    /// The disc's id, such as `RMCP01`.
    pub id: String,
    /// Whether it runs on a Wii.
    pub is_wii: bool,
    /// The bytes that the apploader keeps for the file table at the top of memory.
    pub file_table_capacity: u32,
    /// Addresses that are known. These are asked first.
    pub symbols: Symbols,
    /// Patterns by which to find the others.
    pub signatures: Signatures,
}

/// A game with modules, and what was done to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Linked {
    /// The game's new executable.
    pub executable: Dol,
    /// Where the modules run. The game's arena ends where this starts.
    pub memory: Range<Address>,
    /// Every replacement that a module asks for, in the order in which they are called.
    pub replacements: Vec<Replacement>,
    /// The addresses of the modules' functions and variables.
    pub symbols: Symbols,
}

/// One module's wish to replace one function.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Replacement {
    /// The module's name.
    pub module: String,
    /// The function's name.
    pub function: String,
    /// Where the function is. Unless it was found, it was not replaced.
    pub found: Found,
}

impl<'a> Game<'a> {
    /// A GameCube game with an empty file table, none of whose symbols are known.
    pub fn new(executable: &'a Dol, id: &str) -> Self {
        let (symbols, signatures) = Default::default();
        Self { executable, id: id.into(), is_wii: false, file_table_capacity: 0, symbols, signatures }
    }

    /// The game on `disc`, whose `executable` has been read.
    pub fn on(disc: &Disc, executable: &'a Dol) -> Self {
        let (is_wii, file_table_capacity) = (disc.is_wii(), disc.file_table_capacity());
        Self { is_wii, file_table_capacity, ..Self::new(executable, disc.id()) }
    }

    fn find(&self, name: &str) -> Result<Found> {
        let built_in = match name {
            "_start" => Some(self.executable.entry()),
            "bslug_game_start" => self.executable.sections().map(|section| section.address()).min(),
            "bslug_game_end" => self.executable.sections().map(|section| section.end()).max(),
            _ => self.symbols.address(name)?.map(Address),
        };
        Ok(built_in.map_or_else(|| self.signatures.find(name, self.executable), Found::At))
    }
}

/// Links `modules` into a copy of `game`. Of several that replace one function the first is called first, and when it
/// calls that function it reaches the next.
pub fn link(game: &Game<'_>, modules: &[Module]) -> Result<Linked> {
    check(game, modules)?;
    let mut placed = modules.iter().map(Placed::new).collect::<Result<Vec<_>>>()?;
    let (memory, stubs) = place(game, &mut placed)?;
    let names = Names::new(game, &placed)?;
    let mut image = Image { executable: game.executable.clone(), start: memory.start, bytes: vec![0; memory.len()] };
    let (absent, first_stub) = (stubs, stubs + 4);
    image.write(absent, &ABSENT.to_be_bytes())?;

    let (chains, replacements) = chain(&names, &placed)?;
    let originals: Vec<u32> = (first_stub..).step_by(RESUME_SIZE as usize).take(chains.len()).collect();
    let mut symbols = Symbols::default();
    for (index, Placed { module, layout }) in placed.iter().enumerate() {
        // What this module reaches when it calls a function that it replaces, by that function's address.
        let onward = chains.iter().zip(&originals).filter_map(|((&function, chain), &original)| {
            let own = chain.iter().position(|link| link.module == index)?;
            Some((function, chain.get(own + 1).map_or(original, |next| next.address)))
        });
        let onward: BTreeMap<u32, u32> = onward.collect();
        let imports = module.program.imports(layout.keys().copied(), |name| match names.find(name)? {
            Found::At(Address(address)) => Ok(Some(onward.get(&address).copied().unwrap_or(address))),
            _ if module.actions().any(|action| action == (Action::Replace, name)) => Ok(Some(absent)),
            Found::Nowhere => Ok(None),
            found => Err(not_found(module, name, &found)),
        })?;
        for (&piece, &address) in layout {
            image.write(address, &module.program.relocate(piece, layout, &imports)?)?;
        }
        module.program.placed_symbols(layout).for_each(|(name, address)| symbols.insert(name, Address(address)));
    }
    for ((&function, chain), original) in chains.iter().zip(originals) {
        image.write(original, &Code::at(original).resume(image.word(function)?, function)?.bytes())?;
        image.write(function, &ppc::branch(Address(function), Address(chain[0].address))?.to_be_bytes())?;
    }

    let Image { mut executable, bytes, .. } = image;
    boot::install(&mut executable, game.is_wii, &memory, &bytes)?;
    Ok(Linked { executable, memory: Address(memory.start)..Address(memory.end), replacements, symbols })
}

fn check(game: &Game<'_>, modules: &[Module]) -> Result<()> {
    let mut names = BTreeSet::new();
    let problem = if boot::has_modules(game.executable) {
        "this game has modules already; link all of them into the original at once".into()
    } else if modules.is_empty() {
        format!("there is no module for the game {}", game.id)
    } else if let Some(other) = modules.iter().find(|module| !module.suits(&game.id)).map(Module::metadata) {
        format!("`{}` is for the game {}, and this is {}", other.name, other.game, game.id)
    } else if let Some(twin) = modules.iter().map(Module::metadata).find(|it| !names.insert((&it.name, &it.author))) {
        format!("the module `{}` is given twice", twin.name)
    } else {
        return Ok(());
    };
    Err(Error::Mismatch(problem))
}

struct Placed<'a> {
    module: &'a Module,
    layout: Layout,
}

impl<'a> Placed<'a> {
    fn new(module: &'a Module) -> Result<Self> {
        let roots = module.entries.iter().map(|entry| entry.target(&module.program));
        let used = module.program.used(roots.collect::<Result<Vec<_>>>()?)?;
        Ok(Self { module, layout: used.into_iter().map(|piece| (piece, 0)).collect() })
    }

    /// What an entry points to, which may be something of the game or of another module.
    fn address_of(&self, entry: &Entry, find: impl Fn(&str) -> Result<Found>) -> Result<u32> {
        let base = match entry.target(&self.module.program)? {
            Target::Inside(piece, offset) => self.layout[&piece].wrapping_add(offset),
            Target::Absolute(address) => address,
            Target::Outside { name, .. } => match find(name)? {
                Found::At(address) => address.0,
                found => return Err(not_found(self.module, name, &found)),
            },
        };
        Ok(base.wrapping_add(entry.pointer.addend))
    }
}

/// Gives every section its address. Returns the memory taken, and where in it there is room for the stubs.
fn place(game: &Game<'_>, placed: &mut [Placed<'_>]) -> Result<(Range<u32>, u32)> {
    let (mut size, mut align) = (0_u64, 4);
    for Placed { module, layout } in placed.iter_mut() {
        for (&piece, offset) in layout {
            let section = module.program.section(piece);
            size = size.next_multiple_of(section.align.into());
            // `reserve` refuses a size for which this loses bits.
            *offset = size as u32;
            (size, align) = (size + u64::from(section.size), align.max(section.align));
        }
    }
    let stubs = size.next_multiple_of(4);
    let replaced = placed.iter().flat_map(|it| it.module.actions()).filter(|&(action, _)| action != Action::Export);
    let memory = boot::reserve(game, stubs + 4 + replaced.count() as u64 * u64::from(RESUME_SIZE), align)?;
    placed.iter_mut().flat_map(|it| it.layout.values_mut()).for_each(|offset| *offset += memory.start);
    Ok((memory.clone(), memory.start + stubs as u32))
}

/// Everything that a module can name.
struct Names<'a> {
    game: &'a Game<'a>,
    exports: BTreeMap<&'a str, (u32, &'a Module)>,
}

impl<'a> Names<'a> {
    fn new(game: &'a Game<'a>, placed: &[Placed<'a>]) -> Result<Self> {
        let mut exports = BTreeMap::new();
        for owner in placed {
            for entry in owner.module.entries.iter().filter(|entry| entry.action == Action::Export) {
                match exports.entry(entry.name.as_str()) {
                    Slot::Vacant(slot) => slot.insert((owner.address_of(entry, |name| game.find(name))?, owner.module)),
                    Slot::Occupied(slot) => {
                        let [first, second] = [slot.get().1, owner.module].map(|it| it.metadata().name.clone());
                        return Err(Error::Duplicate { symbol: entry.name.clone(), first, second });
                    }
                };
            }
        }
        Ok(Self { game, exports })
    }

    fn find(&self, name: &str) -> Result<Found> {
        self.exports.get(name).map_or_else(|| self.game.find(name), |&(address, _)| Ok(Found::At(Address(address))))
    }
}

/// A replacement in a chain.
struct Link {
    module: usize,
    address: u32,
}

/// By the address of the replaced function, which may have several names. No chain is empty.
type Chains = BTreeMap<u32, Vec<Link>>;

fn chain(names: &Names<'_>, placed: &[Placed<'_>]) -> Result<(Chains, Vec<Replacement>)> {
    let (mut chains, mut replacements) = (Chains::new(), Vec::new());
    for (index, owner) in placed.iter().enumerate() {
        for entry in owner.module.entries.iter().filter(|entry| entry.action != Action::Export) {
            let (module, function) = (owner.module.metadata().name.clone(), entry.name.clone());
            let found = names.find(&function)?;
            if let Found::At(Address(at)) = found {
                let (chain, address) = (chains.entry(at).or_default(), owner.address_of(entry, |it| names.find(it))?);
                let refuse = |why| Err(Error::Mismatch(format!("`{module}` replaces `{function}` at {at:08x}, {why}")));
                if at % 4 != 0 {
                    return refuse("which is not a multiple of 4");
                } else if address == at {
                    return refuse("with itself");
                } else if chain.iter().any(|link| link.module == index) {
                    return refuse("which it also replaces under another name");
                }
                chain.push(Link { module: index, address });
            } else if entry.action == Action::MustReplace {
                return Err(not_found(owner.module, &function, &found));
            }
            replacements.push(Replacement { module, function, found });
        }
    }
    Ok((chains, replacements))
}

fn not_found(module: &Module, name: &str, found: &Found) -> Error {
    Error::Mismatch(format!("`{}` needs `{name}`, which is {found}", module.metadata().name))
}

/// The game's memory once the modules have been moved into place.
struct Image {
    executable: Dol,
    start: u32,
    bytes: Vec<u8>,
}

impl Image {
    fn word(&self, address: u32) -> Result<u32> {
        match self.bytes.get(address.wrapping_sub(self.start) as usize..).and_then(<[u8]>::first_chunk) {
            Some(&word) => Ok(u32::from_be_bytes(word)),
            None => Ok(self.executable.read_u32(Address(address))?),
        }
    }

    fn write(&mut self, address: u32, bytes: &[u8]) -> Result<()> {
        let rest = self.bytes.get_mut(address.wrapping_sub(self.start) as usize..);
        match rest.and_then(|rest| rest.get_mut(..bytes.len())) {
            Some(place) => place.copy_from_slice(bytes),
            None => self.executable.write(Address(address), bytes)?,
        }
        Ok(())
    }
}
