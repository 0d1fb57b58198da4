//! The last word on a placement. It reads the rules as they are written, and trusts nothing that the fill worked out.

use rayon::prelude::*;
use tombolo_logic::{Accessibility, ItemIdx, LocationIdx, PlainState, Spot, WorldIdx, Worlds};

use crate::{FillError, Spheres};

/// One world's part in one sphere.
#[derive(Clone, Default)]
struct Turn {
    sphere: usize,
    checks: Vec<LocationIdx>,
    receives: Vec<ItemIdx>,
}

/// Checks that every slot can finish and gets the accessibility that it asked for, and that every location holds an
/// item that it may. `spheres` is taken as a claim, and each of its steps is checked.
pub fn verify(worlds: &Worlds, spheres: &Spheres) -> Result<(), FillError> {
    let mut turns = vec![Vec::<Turn>::new(); worlds.len()];
    for (sphere, spots) in spheres.iter().enumerate() {
        for &spot in spots {
            turn(&mut turns[spot.world.get()], sphere).checks.push(spot.location);
            if let Some(item) = worlds[spot].progression() {
                turn(&mut turns[item.owner.get()], sphere).receives.push(item.kind);
            }
        }
    }
    let fault = turns.into_par_iter().enumerate().find_map_first(|(world, turns)| {
        let world = WorldIdx::new(world);
        replay(worlds, world, turns).err().map(|fault| format!("{} {fault}", worlds[world].name))
    });
    fault.map_or(Ok(()), |fault| Err(FillError::Unsound(fault)))
}

fn turn(turns: &mut Vec<Turn>, sphere: usize) -> &mut Turn {
    if turns.last().is_none_or(|turn| turn.sphere != sphere) {
        turns.push(Turn { sphere, ..Turn::default() });
    }
    let last = turns.len() - 1;
    &mut turns[last]
}

fn replay(worlds: &Worlds, index: WorldIdx, turns: Vec<Turn>) -> Result<(), String> {
    let world = &worlds[index];
    let name = |location| worlds.spot_name(Spot { world: index, location });
    let mut state = PlainState::new(world.graph());
    state.collect(world.start.iter().filter(|item| item.is_progression()).map(|item| item.kind));
    let mut checked = vec![false; world.sites.len()];
    for turn in turns {
        for location in turn.checks {
            if !state.reaches(location) || std::mem::replace(&mut checked[location.get()], true) {
                return Err(format!("cannot check {:?} in sphere {}", name(location), turn.sphere + 1));
            }
        }
        if !turn.receives.is_empty() {
            state.collect(turn.receives);
        }
    }
    if !state.is_finished() {
        return Err("cannot finish".to_owned());
    }
    for (spot, checked) in worlds.spots_of(index).zip(checked) {
        let site = &worlds[spot];
        let item = site.item.ok_or_else(|| format!("has nothing at {:?}", name(spot.location)))?;
        if !site.locked && !worlds.admits(spot, item) {
            return Err(format!("may not have {:?} at {:?}", worlds.item_name(item), name(spot.location)));
        }
        if !checked && is_promised(worlds, spot) {
            return Err(format!("cannot reach {:?}", name(spot.location)));
        }
    }
    Ok(())
}

/// Whether some slot's accessibility needs this location to be reachable.
pub(crate) fn is_promised(worlds: &Worlds, spot: Spot) -> bool {
    worlds[spot.world].accessibility == Accessibility::Full
        || worlds[spot].progression().is_some_and(|item| worlds[item.owner].accessibility != Accessibility::Minimal)
}
