//! Compiles C, packs it into the memory that a game does not use, and has the game call it.

mod config;
mod inputs;
mod sites;
mod space;
mod trampoline;

use std::collections::BTreeMap;
use std::ops::Range;

use tombolo_gekko::{Address, Dol, ppc};

pub use self::config::Config;
use self::config::Word;
use self::inputs::Inputs;
use self::sites::Site;
pub(crate) use self::space::add_code_section;
use self::trampoline::Trampoline;
use crate::compiler::Compiler;
use crate::elf::Role;
use crate::error::{Error, Result};
use crate::pack::{Block, pack};
use crate::program::{Layout, Piece, Target};
use crate::symbols::Symbols;

/// A changed game, and what was done to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Injected {
    /// The game's new executable.
    pub executable: Dol,
    /// Each region, with the bytes that were put into it.
    pub regions: Vec<(Range<Address>, u32)>,
    /// The bytes that were left out because nothing uses them.
    pub dropped: u64,
    /// The hooks, in the order of their addresses.
    pub hooks: Vec<Hooked>,
    /// The addresses of the new functions and variables.
    pub symbols: Symbols,
}

/// A place where the game now calls new code.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hooked {
    /// Where the branch was put.
    pub site: Address,
    /// What is called there, in order.
    pub functions: Vec<String>,
    /// The instruction that the game had there.
    pub original: u32,
    /// The instruction that runs after the functions.
    pub instruction: u32,
}

/// Builds what `config` describes into a copy of `game`.
pub fn inject(game: &Dol, config: &Config, compiler: &mut Compiler) -> Result<Injected> {
    let free = space::free(game, config)?;
    let mut executable = game.clone();
    for (&address, &(word, line)) in &config.overwrites {
        let outside = |_| config.mistake(line, format!("{address:08x} is not in the game's executable"));
        executable.write_u32(Address(address), word).map_err(outside)?;
    }
    let inputs = Inputs::gather(config, compiler)?;
    let sites = sites::find(game, config, &inputs.game_symbols)?;
    let linked = link(config, &inputs, &sites, &free)?;

    let mut regions = Vec::new();
    for region in &config.regions {
        let inside = linked.blocks.iter().filter(|(address, bytes)| region.contains(address) && !bytes.is_empty());
        let inside: Vec<_> = inside.collect();
        space::fill(&mut executable, region, &inside)?;
        let used = inside.iter().map(|(_, bytes)| bytes.len() as u32).sum();
        regions.push((Address(region.start)..Address(region.end), used));
    }
    let mut hooks = Vec::new();
    for ((site, Site { original, instruction, functions }), trampoline) in sites.into_iter().zip(linked.trampolines) {
        let site = Address(site);
        executable.write_u32(site, ppc::branch(site, Address(trampoline))?)?;
        let functions = functions.into_iter().map(|word| word.text.clone()).collect();
        hooks.push(Hooked { site, functions, original, instruction });
    }
    Ok(Injected { executable, regions, dropped: linked.dropped, hooks, symbols: linked.symbols })
}

struct Linked {
    blocks: Vec<(u32, Vec<u8>)>,
    /// One address for each site.
    trampolines: Vec<u32>,
    dropped: u64,
    symbols: Symbols,
}

fn link(config: &Config, inputs: &Inputs, sites: &BTreeMap<u32, Site<'_>>, free: &[Range<u32>]) -> Result<Linked> {
    let program = &inputs.program;
    let root = |word: &Word| {
        let target = match program.find(&word.text) {
            None => inputs.game_symbols.address(&word.text)?.map(Target::Absolute),
            defined => defined,
        };
        let problem = || format!("no source or library defines `{}`; it must not be static", word.text);
        target.ok_or_else(|| config.mistake(word.line, problem()))
    };
    let function = |word: &Word| match root(word)? {
        Target::Inside(piece, _) if program.section(piece).role != Role::Code => {
            Err(config.mistake(word.line, format!("`{}` is a variable, and a hook needs a function", word.text)))
        }
        target => Ok(target),
    };
    let roots = config.hooks.iter().map(|hook| function(&hook.function)).chain(inputs.kept.iter().map(root));
    let mut roots = roots.collect::<Result<Vec<_>>>()?;
    roots.extend(program.pieces().filter(|_| inputs.keep_all).map(|piece| Target::Inside(piece, 0)));
    let used = program.used(roots)?;
    let imports = program.imports(used.iter().copied(), |name| inputs.game_symbols.address(name))?;

    let shared = [("save_registers", trampoline::save()), ("restore_registers", trampoline::restore())];
    let shared = if sites.is_empty() { &[] } else { &shared[..] };
    let describe = |&piece: &Piece| {
        let section = program.section(piece);
        Block { name: program.describe(piece), size: section.size, align: section.align }
    };
    let mut wanted: Vec<Block> = used.iter().map(describe).collect();
    wanted.extend(shared.iter().map(|(name, code)| Block { name: (*name).into(), size: code.size(), align: 4 }));
    for (address, site) in sites {
        let size = Trampoline::size(site.instruction, site.functions.len())?;
        wanted.push(Block { name: format!("trampoline_{address:08x}"), size, align: 4 });
    }
    let addresses = pack(&wanted, free).map_err(Error::NoRoom)?;

    let layout: Layout = used.iter().copied().zip(addresses.iter().copied()).collect();
    let (helpers, trampolines) = addresses[used.len()..].split_at(shared.len());
    let mut blocks: Vec<_> = helpers.iter().zip(shared).map(|(&address, (_, code))| (address, code.bytes())).collect();
    for (&piece, &address) in &layout {
        blocks.push((address, program.relocate(piece, &layout, &imports)?));
    }
    for ((&site, hooked), &address) in sites.iter().zip(trampolines) {
        let targets = hooked.functions.iter().copied().map(root).collect::<Result<Vec<_>>>()?;
        let functions: &Vec<_> = &targets.iter().filter_map(|target| target.address(&layout, &imports)).collect();
        let (instruction, save, restore) = (hooked.instruction, helpers[0], helpers[1]);
        blocks.push((address, Trampoline { site, instruction, functions, save, restore }.at(address)?.bytes()));
    }

    let mut symbols = Symbols::default();
    let own = wanted.iter().zip(&addresses).skip(used.len()).map(|(block, &address)| (block.name.as_str(), address));
    program.placed_symbols(&layout).chain(own).for_each(|(name, address)| symbols.insert(name, Address(address)));
    let unused = program.pieces().filter(|piece| !used.contains(piece));
    let dropped = unused.map(|piece| u64::from(program.section(piece).size)).sum();
    Ok(Linked { blocks, trampolines: trampolines.to_vec(), dropped, symbols })
}
