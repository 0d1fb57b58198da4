//! What keeps one item from the locations that are left.

use tombolo_logic::{Item, Locality, Spot, Sweep, Weight, Worlds};

use crate::FillError;
use crate::error::counted;

/// Why the first `stuck` item can lie at none of `spots`. The others count as held.
pub(crate) fn stuck_progression(worlds: &Worlds, stuck: &[Item], spots: impl Iterator<Item = Spot>) -> FillError {
    let (item, sweep) = (stuck[0], Sweep::with_everything(worlds, &stuck[1..]));
    let open: Vec<Spot> = spots.filter(|&spot| sweep.reaches(spot) && !worlds.is_event(spot)).collect();
    let (owner, name) = (&worlds[item.owner].name, worlds.item_name(item));
    let text = match open.len() {
        0 => format!("{owner}'s {name:?} has nowhere to go: no location that it may lie at can be reached without it"),
        count => format!(
            "{owner}'s {name:?} has nowhere to go. Of {} that it could use and that can be reached without it:{}\n  \
             a start inventory, or fewer limits on where items may lie, would make room",
            counted(count, "location"),
            refusals(worlds, item, &open)
        ),
    };
    FillError::Stuck(text)
}

/// Why an item on which nothing depends fits none of the last `vacancies`.
pub(crate) fn stuck_filler(worlds: &Worlds, item: Item, vacancies: &[Spot]) -> FillError {
    let (owner, name) = (&worlds[item.owner].name, worlds.item_name(item));
    if let Some(&spot) =
        vacancies.iter().find(|&&spot| worlds[spot].weight == Weight::Excluded && !item.is_excludable())
    {
        return FillError::Stuck(format!(
            "no filler or trap is left that may lie at {}'s excluded location {:?}; shorten `exclude_locations`, or the \
             `local_items` and `non_local_items` that keep filler from it",
            worlds[spot.world].name,
            worlds.spot_name(spot)
        ));
    }
    let reasons = refusals(worlds, item, vacancies);
    FillError::Stuck(format!(
        "{owner}'s {name:?} has nowhere to go. Of the last {}:{reasons}",
        counted(vacancies.len(), "empty location")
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
