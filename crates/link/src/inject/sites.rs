//! The places where the game is made to call new code.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use tombolo_gekko::{Address, Dol, ppc};

use super::config::{Config, Hook, Word};
use crate::error::Result;
use crate::symbols::Symbols;
use crate::text::hex;

pub(super) struct Site<'a> {
    /// What the game has here.
    pub original: u32,
    /// What runs after the functions.
    pub instruction: u32,
    pub functions: Vec<&'a Word>,
}

/// The hooks by their address, checked against the game.
pub(super) fn find<'a>(game: &Dol, config: &'a Config, symbols: &Symbols) -> Result<BTreeMap<u32, Site<'a>>> {
    let is_free = |address: u32| config.regions.iter().any(|region| region.contains(&address));
    let mut sites = BTreeMap::new();
    for hook in &config.hooks {
        let address = address_of(hook, config, symbols)?;
        let refuse = |why: &str| config.mistake(hook.site.line, format!("the hook at {address:08x} {why}"));
        let original = game.read_u32(Address(address)).map_err(|_| refuse("is not in the game's executable"))?;
        let instruction = hook.instruction.unwrap_or(original);
        if address % 4 != 0 {
            return Err(refuse("is not at a multiple of 4"));
        } else if is_free(address) {
            return Err(refuse("lies in one of the REGIONS"));
        } else if let Some((_, (_, line))) = config.overwrites.range(address.saturating_sub(3)..=address + 3).next() {
            return Err(refuse(&format!("is also overwritten by line {line}")));
        } else if ppc::branch_target(Address(address), instruction).is_some_and(|target| is_free(target.0)) {
            return Err(refuse("displaces a branch into the REGIONS; was this game injected before?"));
        }
        let site = match sites.entry(address) {
            Entry::Vacant(entry) => entry.insert(Site { original, instruction, functions: Vec::new() }),
            Entry::Occupied(entry) if entry.get().instruction == instruction => entry.into_mut(),
            Entry::Occupied(_) => return Err(refuse("is listed twice, with different instructions")),
        };
        site.functions.push(&hook.function);
    }
    Ok(sites)
}

fn address_of(hook: &Hook, config: &Config, symbols: &Symbols) -> Result<u32> {
    let text = &hook.site.text;
    let (name, offset) = text.split_once('+').unwrap_or((text, "0"));
    let address = symbols.address(name)?.or_else(|| hex(name)).zip(hex(offset));
    address.and_then(|(base, offset)| base.checked_add(offset)).ok_or_else(|| {
        config.mistake(hook.site.line, format!("`{text}` is neither an address nor a name from the game's SYMBOLS"))
    })
}
