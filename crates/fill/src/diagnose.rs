//! Says in a few lines why a fill cannot work.

use std::fmt::Write;

use tombolo_logic::{
    Accessibility, Explainer, Item, Locality, Name, Need, Needed, Spot, Sweep, Weight, WorldIdx, Worlds,
};

use crate::FillError;
use crate::error::listed;
use crate::verify::is_promised;

const MAX_SLOTS: usize = 5;
const MAX_NEEDS: usize = 3;
/// How far to follow items that are locked behind other items.
const MAX_DEPTH: usize = 3;

/// Finds what no shuffle could mend, before any is tried.
pub(crate) fn check_feasible(worlds: &Worlds) -> Result<(), FillError> {
    let sweep = with_everything(worlds, &[]);
    let mut faults =
        worlds.indices().filter_map(|world| out_of_reach(worlds, world, &sweep).or_else(|| too_crowded(worlds, world)));
    let mut lines: Vec<String> = faults.by_ref().take(MAX_SLOTS).collect();
    let blocked =
        |world: &WorldIdx| !sweep.state(*world).is_finished() || unreached(worlds, *world, &sweep).next().is_some();
    match worlds.indices().filter(blocked).count().saturating_sub(MAX_SLOTS) {
        0 => {}
        more => lines.push(format!("{more} more slots have such problems")),
    }
    if lines.is_empty() {
        lines.extend(wrong_totals(worlds));
    }
    if lines.is_empty() { Ok(()) } else { Err(FillError::Impossible(lines.join("\n"))) }
}

fn with_everything(worlds: &Worlds, more: &[Item]) -> Sweep {
    let mut sweep = Sweep::new(worlds);
    worlds.iter().flat_map(|world| &world.pool).chain(more).for_each(|&item| sweep.collect(item));
    sweep.run(worlds);
    sweep
}

fn unreached(worlds: &Worlds, world: WorldIdx, sweep: &Sweep) -> impl Iterator<Item = Spot> {
    worlds.spots_of(world).filter(|&spot| !sweep.reaches(spot) && is_promised(worlds, spot))
}

fn out_of_reach(worlds: &Worlds, world: WorldIdx, sweep: &Sweep) -> Option<String> {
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

fn vacancies(worlds: &Worlds, world: WorldIdx) -> impl Iterator<Item = Weight> {
    worlds[world].sites.iter().filter(|site| site.item.is_none()).map(|site| site.weight)
}

fn too_crowded(worlds: &Worlds, index: WorldIdx) -> Option<String> {
    let world = Some(&worlds[index]).filter(|world| !world.is_group())?;
    let with = |locality| world.pool.iter().filter(move |item| world.locality[item.kind.get()] == locality);
    let (name, local, room) = (&world.name, with(Locality::Local).count(), vacancies(worlds, index).count());
    if local > room {
        return Some(format!(
            "{name} has {local} local items and only {room} locations for them; shorten `local_items`"
        ));
    }
    let important = with(Locality::Local).filter(|item| !item.is_excludable()).count();
    let room = vacancies(worlds, index).filter(|&weight| weight != Weight::Excluded).count();
    if important > room {
        return Some(format!(
            "{name} has {important} important local items and only {room} locations that are not excluded; \
             shorten `local_items` or `exclude_locations`"
        ));
    }
    let non_local = with(Locality::NonLocal).count();
    let others = worlds.indices().filter(|&other| other != index);
    let room = others.flat_map(|other| vacancies(worlds, other)).take(non_local).count();
    (non_local > room).then(|| {
        format!("{name} has {non_local} non-local items and the other worlds have only {room} locations; shorten `non_local_items`")
    })
}

fn wrong_totals(worlds: &Worlds) -> Option<String> {
    let items = |counts: fn(&&Item) -> bool| worlds.iter().flat_map(|world| &world.pool).filter(counts).count();
    let spots = |counts: fn(&Weight) -> bool| {
        worlds.indices().flat_map(|world| vacancies(worlds, world)).filter(counts).count()
    };
    // Names the slots where `excess` is highest.
    let blame = |excess: &dyn Fn(WorldIdx) -> usize| {
        let mut slots: Vec<_> = worlds.indices().filter(|&world| excess(world) > 0).collect();
        slots.sort_by_cached_key(|&world| std::cmp::Reverse(excess(world)));
        listed("slot", &slots.into_iter().map(|world| worlds[world].name.clone()).collect::<Vec<_>>())
    };
    let (all_items, all_spots) = (items(|_| true), spots(|_| true));
    let (filler, excluded) = (items(|item| item.is_excludable()), spots(|&weight| weight == Weight::Excluded));
    let progression = items(|item| item.is_progression());
    if all_items < all_spots {
        let slots = blame(&|world| vacancies(worlds, world).count().saturating_sub(worlds[world].pool.len()));
        Some(format!("there are {all_spots} locations and only {all_items} items: the pool is too small for {slots}"))
    } else if filler < excluded {
        let slots = blame(&|world| vacancies(worlds, world).filter(|&weight| weight == Weight::Excluded).count());
        Some(format!(
            "{excluded} locations are excluded and there are only {filler} filler items and traps for them; \
             shorten `exclude_locations` of {slots}"
        ))
    } else if progression > all_spots - excluded {
        let slots = blame(&|world| worlds[world].pool.len().saturating_sub(vacancies(worlds, world).count()));
        Some(format!(
            "there are {progression} progression items and only {} locations for them: see {slots}",
            all_spots - excluded
        ))
    } else {
        None
    }
}

/// Why the first `stuck` item can lie at none of `spots`. The others count as held.
pub(crate) fn stuck_progression(worlds: &Worlds, stuck: &[Item], spots: impl Iterator<Item = Spot>) -> FillError {
    let (item, sweep) = (stuck[0], with_everything(worlds, &stuck[1..]));
    let open: Vec<Spot> = spots.filter(|&spot| sweep.reaches(spot) && !worlds.is_event(spot)).collect();
    let (owner, name) = (&worlds[item.owner].name, worlds.item_name(item));
    let text = match open.len() {
        0 => format!("{owner}'s {name:?} has nowhere to go: no location that it may lie at can be reached without it"),
        count => format!(
            "{owner}'s {name:?} has nowhere to go. Of the {count} locations that can be reached without it:{}\n  \
             a start inventory, or fewer limits on where items may lie, would make room",
            refusals(worlds, item, &open)
        ),
    };
    FillError::Stuck(text)
}

/// Why an item on which nothing depends fits none of the last `vacancies`.
pub(crate) fn stuck_filler(worlds: &Worlds, item: Item, vacancies: &[Spot]) -> FillError {
    let (owner, name) = (&worlds[item.owner].name, worlds.item_name(item));
    let reasons = refusals(worlds, item, vacancies);
    FillError::Stuck(format!(
        "{owner}'s {name:?} has nowhere to go. Of the {} locations that are left:{reasons}",
        vacancies.len()
    ))
}

/// A line for each reason why some of `spots` do not take `item`.
fn refusals(worlds: &Worlds, item: Item, spots: &[Spot]) -> String {
    let reason = |spot: Spot| {
        let site = &worlds[spot];
        if site.weight == Weight::Excluded && !item.is_excludable() {
            "excluded (`exclude_locations`)"
        } else if site.rule.as_ref().is_some_and(|rule| !rule.admits(spot.world, item))
            || site.filter.as_ref().is_some_and(|filter| !filter.admits(worlds, spot, item))
        {
            "barred to it by the game's item rules"
        } else if !worlds.admits(spot, item) {
            match worlds[item.owner].locality[item.kind.get()] {
                Locality::Local => "in other worlds, and it is local (`local_items`)",
                _ => "in its own world, and it is non-local (`non_local_items`)",
            }
        } else if site.locked {
            "holding fixed items (the game's own, plando, early or priority)"
        } else if site.item.is_some() {
            "holding progression that is needed as much"
        } else {
            "kept for local or non-local items that can go nowhere else"
        }
    };
    let mut groups: Vec<(&str, Spot, usize)> = Vec::new();
    for &spot in spots {
        let reason = reason(spot);
        match groups.iter_mut().find(|group| group.0 == reason) {
            Some(group) => group.2 += 1,
            None => groups.push((reason, spot, 1)),
        }
    }
    let line = |(reason, spot, count): (&str, Spot, usize)| {
        let (verb, example) = if count == 1 { ("is", ":") } else { ("are", ", such as") };
        format!("\n  {count} {verb} {reason}{example} {}'s {:?}", worlds[spot.world].name, worlds.spot_name(spot))
    };
    groups.into_iter().map(line).collect()
}
