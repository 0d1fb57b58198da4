//! Says in a few lines why a fill cannot work.

mod counts;
mod dead_end;
mod reach;

use tombolo_logic::{Sweep, Worlds};

pub(crate) use self::dead_end::{stuck_filler, stuck_progression};
use crate::FillError;

const MAX_SLOTS: usize = 5;

/// Finds what no shuffle could mend, before any is tried.
pub(crate) fn check_feasible(worlds: &Worlds) -> Result<(), FillError> {
    let sweep = Sweep::with_everything(worlds, &[]);
    let free = worlds.indices().map(|world| counts::free(worlds, world)).sum();
    let fault = |world| reach::out_of_reach(worlds, world, &sweep).or_else(|| counts::too_crowded(worlds, world, free));
    let mut lines: Vec<String> = worlds.indices().filter_map(fault).take(MAX_SLOTS).collect();
    match worlds.indices().filter(|&world| reach::is_blocked(worlds, world, &sweep)).count().saturating_sub(MAX_SLOTS) {
        0 => {}
        1 => lines.push("one more slot has such a problem".to_owned()),
        more => lines.push(format!("{more} more slots have such problems")),
    }
    if lines.is_empty() {
        lines.extend(counts::wrong_totals(worlds));
    }
    if lines.is_empty() { Ok(()) } else { Err(FillError::Impossible(lines.join("\n"))) }
}

/// Finds local or non-local items that cannot all have room, which makes dead ends for items that are not to blame.
pub(crate) fn check_room(worlds: &Worlds) -> Result<(), FillError> {
    let free = worlds.indices().map(|world| counts::free(worlds, world)).sum();
    let fault = worlds.indices().find_map(|world| counts::too_crowded(worlds, world, free));
    fault.map_or(Ok(()), |fault| Err(FillError::Impossible(fault)))
}
