//! `!hint`, `!hint_location` and their free forms for the host.

use std::collections::BTreeSet;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use tombolo_protocol::{GamePackage, Hint, HintStatus, ItemId, LocationId, SlotId};

use super::{Reply, said, silent};
use crate::hints::Keep;
use crate::{Room, fuzzy};

/// The most hints that one command reveals when they are free.
const FREE_HINTS: usize = 1000;

/// What Archipelago's own games keep players from hinting. A multiworld file does not carry this.
const UNHINTABLE: [(&str, &str); 2] =
    [("A Link to the Past", "Triforce"), ("Castlevania - Circle of the Moon", "Battle Arena: End reward")];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Subject {
    Item,
    Location,
}

/// An id typed in place of a name. One too large to be an id names nothing.
pub(super) fn typed_id(text: &str) -> Option<i64> {
    (!text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())).then(|| text.parse().unwrap_or(i64::MAX))
}

impl Room {
    pub(super) fn package(&self, slot: SlotId) -> Result<&GamePackage, String> {
        let game = &self.world(slot).info.game;
        self.multiworld.games.get(game).ok_or_else(|| format!("The multiworld has no names for {game}; use an id."))
    }

    /// The name that `query` stands for, and the hints for it: an id, a name or a group, spelled roughly.
    pub(super) fn look_up(&self, slot: SlotId, subject: Subject, query: &str) -> Result<(String, Vec<Hint>), String> {
        let (name, ids) = match (typed_id(query), subject) {
            (Some(id), Subject::Item) => (self.catalog.item_name(slot, ItemId(id)).into(), [id].into()),
            (Some(id), Subject::Location) => (self.catalog.location_name(slot, LocationId(id)).into(), [id].into()),
            (None, _) => expand(self.package(slot)?, subject, query)?,
        };
        let hint_at = |id| self.hint_at(slot, LocationId(id), HintStatus::Unspecified);
        let hints = match subject {
            Subject::Item => self.hints_for_items(slot, &ids.into_iter().map(ItemId).collect()),
            Subject::Location => ids.into_iter().filter_map(hint_at).collect(),
        };
        Ok((name, hints))
    }

    pub(super) fn buy_hint(&mut self, slot: SlotId, subject: Subject, query: &str) -> Reply {
        let (cost, points) = (self.hint_cost(slot), self.hint_points(slot));
        if query.is_empty() {
            let hints: Vec<_> = self.hints_of(slot).cloned().collect();
            self.show_hints(slot, hints.iter().collect());
            return said(format!("A hint costs {cost} points. You have {points} points."));
        }
        let (name, hints) = self.look_up(slot, subject, query)?;
        if UNHINTABLE.contains(&(&self.world(slot).info.game, &name)) {
            return said(format!("This game does not allow hints for \"{name}\"."));
        }
        let too_poor =
            |points| format!("You can't afford the hint. You have {points} points and need at least {cost}.");
        if hints.is_empty() {
            // Whether something exists is itself a hint, so it is told only to those who could pay.
            return said(if points < cost {
                too_poor(points)
            } else {
                format!("\"{name}\" is not in this multiworld.")
            });
        }
        if hints.iter().all(|hint| self.is_kept(hint)) {
            self.share_hints(&hints, Keep::Unfound);
            return said("You had that hint already, so it cost nothing.");
        }

        let (mut shown, mut unknown): (Vec<_>, Vec<_>) =
            hints.into_iter().partition(|hint| hint.found || self.is_kept(hint));
        unknown.sort_by_cached_key(|hint| self.hint_rank(hint));
        let bought = unknown.len().min(if cost == 0 { FREE_HINTS } else { usize::from(points >= cost) });
        shown.extend(unknown.drain(..bought));
        if bought > 0 {
            let profile = self.edit_profile(slot);
            profile.hints_used = profile.hints_used.saturating_add(bought as u32);
        }
        self.share_hints(&shown, Keep::Unfound);

        match self.hint_points(slot) {
            _ if unknown.is_empty() => silent(),
            points if shown.is_empty() => said(too_poor(points)),
            points if points < cost => {
                said(format!("There may be more, but you have {points} points and need {cost}."))
            }
            _ => said("There may be more. Ask again for the next."),
        }
    }

    /// Earlier spheres come first, then other players' worlds. The rest is chance, fixed by the seed.
    fn hint_rank(&self, hint: &Hint) -> (u32, bool, u64) {
        let (finder, location) = (hint.finding_player, hint.location);
        let sphere = self.multiworld.placement(finder, location).and_then(|placement| placement.sphere);
        let lot = FxBuildHasher.hash_one((finder, location, &self.multiworld.seed_name));
        (sphere.unwrap_or(u32::MAX), finder == hint.receiving_player, lot)
    }
}

/// The closest name or group, and the ids that it stands for. A group wins over an item or location of its name.
fn expand(package: &GamePackage, subject: Subject, query: &str) -> Result<(String, BTreeSet<i64>), String> {
    let (groups, mut names): (_, Vec<_>) = match subject {
        Subject::Item => (&package.item_name_groups, package.item_name_to_id.keys().collect()),
        Subject::Location => (&package.location_name_groups, package.location_name_to_id.keys().collect()),
    };
    let id = |name: &str| match subject {
        Subject::Item => package.item_name_to_id.get(name).map(|id| id.0),
        Subject::Location => package.location_name_to_id.get(name).map(|id| id.0),
    };
    names.extend(groups.keys().filter(|group| id(group).is_none()));
    let name = fuzzy::intended(query, names.into_iter().map(String::as_str))?;
    let ids = match groups.get(name) {
        Some(members) => members.iter().filter_map(|member| id(member)).collect(),
        None => id(name).into_iter().collect(),
    };
    Ok((name.to_owned(), ids))
}
