//! What cannot be reached even with every item, and what it lacks.

use std::fmt::Write;

use tombolo_logic::{Accessibility, Explainer, Item, Name, Need, Needed, Spot, Sweep, WorldIdx, Worlds};

use crate::error::listed;
use crate::verify::is_promised;

const MAX_NEEDS: usize = 3;
/// How far to follow items that are locked behind other items.
const MAX_DEPTH: usize = 3;

pub(super) fn is_blocked(worlds: &Worlds, world: WorldIdx, sweep: &Sweep) -> bool {
    !sweep.state(world).is_finished() || unreached(worlds, world, sweep).next().is_some()
}

fn unreached(worlds: &Worlds, world: WorldIdx, sweep: &Sweep) -> impl Iterator<Item = Spot> {
    worlds.spots_of(world).filter(|&spot| !sweep.reaches(spot) && is_promised(worlds, spot))
}

pub(super) fn out_of_reach(worlds: &Worlds, world: WorldIdx, sweep: &Sweep) -> Option<String> {
    let (name, state) = (&worlds[world].name, sweep.state(world));
    if !state.is_finished() {
        let mut text = format!("{name} cannot finish, even with every item");
        explain(&mut text, worlds, world, sweep, "the goal", Explainer::new(state).goal().as_deref(), &mut Vec::new());
        return Some(text);
    }
    let spots: Vec<Spot> = unreached(worlds, world, sweep).collect();
    let first = *spots.first()?;
    let names: Vec<Name> = spots.iter().map(|&spot| worlds.spot_name(spot).clone()).collect();
    let mut text = format!("{name} cannot reach {}, even with every item", listed("location", &names));
    explain_spot(&mut text, worlds, first, sweep, &mut Vec::new());
    if worlds[world].accessibility != Accessibility::Minimal && !worlds[world].is_group() {
        text.push_str("\n  the goal can be reached, so `accessibility: minimal` would allow this");
    }
    Some(text)
}

fn explain_spot(text: &mut String, worlds: &Worlds, spot: Spot, sweep: &Sweep, followed: &mut Vec<Spot>) {
    followed.push(spot);
    let explainer = Explainer::new(sweep.state(spot.world));
    let subject = format!("{:?}", worlds.spot_name(spot));
    explain(text, worlds, spot.world, sweep, &subject, explainer.location(spot.location), followed);
}

/// Adds a line for each thing that `subject` lacks, and follows the first that is locked away.
fn explain(
    text: &mut String,
    worlds: &Worlds,
    world: WorldIdx,
    sweep: &Sweep,
    subject: &str,
    needs: Option<&[Need]>,
    followed: &mut Vec<Spot>,
) {
    let Some(needs) = needs else {
        let _ = write!(text, "\n  no items would do: with these options, no way leads to {subject}");
        return;
    };
    let mut next = None;
    for need in needs.iter().take(MAX_NEEDS) {
        let helps = |item: &Item| {
            item.owner == world
                && match &need.what {
                    Needed::Counter(counter) => {
                        counter.terms().iter().any(|term| term.item == *worlds.item_name(*item))
                    }
                    Needed::Item(name) => name == worlds.item_name(*item),
                    _ => false,
                }
        };
        let locked_away =
            worlds.spots().find(|&spot| !sweep.reaches(spot) && worlds[spot].progression().as_ref().is_some_and(helps));
        let uncounted = worlds[world].pool.iter().find(|item| !item.is_progression() && helps(item));
        let _ = write!(text, "\n  {subject} needs {need}, and ");
        let _ = match (locked_away, uncounted) {
            (Some(spot), _) => {
                next = next.or(Some(spot).filter(|spot| !followed.contains(spot)));
                let holder =
                    if spot.world == world { String::new() } else { format!("{}'s ", worlds[spot.world].name) };
                write!(text, "one is fixed at {holder}{:?}, which is out of reach", worlds.spot_name(spot))
            }
            (None, Some(&item)) => write!(text, "{:?} is not classified as progression", worlds.item_name(item)),
            (None, None) if need.held == 0 => write!(text, "the multiworld has none"),
            (None, None) => write!(text, "the multiworld has only {}", need.held),
        };
    }
    if let Some(spot) = next.filter(|_| followed.len() < MAX_DEPTH) {
        explain_spot(text, worlds, spot, sweep, followed);
    }
}
