//! Keeping the game's code as the mods want it, and knowing the way back.

use std::collections::BTreeMap;

use crate::{Address, Error, Memory};

/// An instruction of ours in the game.
#[derive(Clone, Copy)]
struct Patch {
    address: Address,
    original: u32,
    ours: u32,
}

/// What has been written, in order.
#[derive(Default)]
pub(super) struct Patches(Vec<Patch>);

/// Runs of neighbouring words. Each is read or written at once, so that the game never runs half of one.
fn runs<T>(words: &[T], address: fn(&T) -> Address) -> impl DoubleEndedIterator<Item = &[T]> {
    words.chunk_by(move |a, b| address(a).checked_add(4) == Some(address(b)))
}

fn read(memory: &mut dyn Memory, addresses: &[Address]) -> Result<Vec<u32>, Error> {
    let mut words = Vec::new();
    for run in runs(addresses, |address| *address) {
        let mut bytes = vec![0; 4 * run.len()];
        memory.read(run[0], &mut bytes)?;
        words.extend(bytes.as_chunks().0.iter().map(|word| u32::from_be_bytes(*word)));
    }
    Ok(words)
}

fn write(memory: &mut dyn Memory, run: &[(Address, u32)]) -> Result<(), Error> {
    memory.write_code(run[0].0, &run.iter().flat_map(|(_, word)| word.to_be_bytes()).collect::<Vec<_>>())
}

impl Patches {
    /// Makes these words, and no others, differ from the game's own. Of two for one address, the later counts.
    ///
    /// Words go in in order and come out in reverse, so a branch that is added after its target never leads nowhere.
    pub fn make(&mut self, memory: &mut dyn Memory, wanted: &[(Address, u32)]) -> Result<(), Error> {
        let mut missing: BTreeMap<Address, u32> = wanted.iter().copied().collect();
        let (mut kept, mut put_in, mut taken_out) = (Vec::new(), Vec::new(), Vec::new());

        let present = read(memory, &self.0.iter().map(|patch| patch.address).collect::<Vec<_>>())?;
        for (patch, now) in self.0.iter().zip(present) {
            // The original comes back when a state is loaded. Anything else is other code that the game has loaded there.
            let is_same_code = now == patch.ours || now == patch.original;
            match missing.remove(&patch.address) {
                Some(ours) if is_same_code => {
                    put_in.extend((now != ours).then_some((patch.address, ours)));
                    kept.push(Patch { ours, ..*patch });
                }
                Some(_) => kept.push(*patch),
                None if is_same_code && now != patch.original => taken_out.push((patch.address, patch.original)),
                None => {}
            }
        }
        let new: Vec<_> = wanted.iter().filter_map(|(address, _)| missing.remove_entry(address)).collect();
        let originals = read(memory, &new.iter().map(|(address, _)| *address).collect::<Vec<_>>())?;
        kept.extend(new.iter().zip(originals).map(|(&(address, ours), original)| Patch { address, original, ours }));
        put_in.extend(new);

        runs(&taken_out, |word| word.0).rev().try_for_each(|run| write(memory, run))?;
        // Recorded first, so that a failure halfway can still be undone.
        self.0 = kept;
        runs(&put_in, |word| word.0).try_for_each(|run| write(memory, run))
    }
}
