//! The lists that commands print and tabs show.

use std::collections::BTreeMap;

use tombolo_protocol::{HintStatus, ItemFlags, LocationId, SlotId};
use tombolo_tracking::Reach;

use crate::Table;
use crate::text::{FAINT, GOOD, HEADING, LOCATION, Line, PLAIN, hint_status, item_style, player_style};

pub(crate) const NO_LOGIC: &str = "No logic file is loaded, so what is in logic is not known. Give --logic with the \
    slot's .tlogic file or the multiworld's zip. There is none in a race, for a game whose rules did not all compile, \
    or from Archipelago's generator.";

impl Table {
    pub(crate) fn logic_summary(&self) -> Line {
        let Some(tracker) = &self.tracker else { return Line::new(NO_LOGIC, FAINT) };
        let (open, missing) = (self.open_locations().count(), self.room.missing.len());
        let goal = tracker.explain().goal();
        let summary = Line::new(format!("{open} of {missing} unchecked locations are in logic. Goal: "), PLAIN);
        summary.and(format!("{goal}."), if goal == Reach::Open { GOOD } else { PLAIN })
    }

    pub(crate) fn in_logic(&self) -> Vec<Line> {
        let open = self.open_locations().map(|id| Line::new(format!("  {}", self.location_name(id)), LOCATION));
        [self.logic_summary()].into_iter().chain(open).collect()
    }

    /// The unchecked locations, the nearest to logic first.
    pub(crate) fn missing(&self) -> Vec<Line> {
        let name = |id| format!("  {}", self.location_name(id));
        let heading = Line::new(format!("Unchecked locations: {}", self.room.missing.len()), HEADING);
        let Some(tracker) = &self.tracker else {
            let listed = self.room.missing.iter().map(|&id| Line::new(name(id), PLAIN));
            return [heading].into_iter().chain(listed).collect();
        };
        let explanation = tracker.explain();
        let mut listed: Vec<_> = self.room.missing.iter().map(|&id| (id, explanation.location(id))).collect();
        listed.sort_by_key(|(_, reach)| match reach {
            Reach::Open => 0,
            Reach::Needs(needs) => needs.iter().map(|need| u64::from(need.wanted.saturating_sub(need.held))).sum(),
            _ => u64::MAX,
        });
        let line = |(id, reach): (_, Reach)| {
            Line::new(name(id), if reach == Reach::Open { GOOD } else { PLAIN }).and(format!(": {reach}"), FAINT)
        };
        [heading].into_iter().chain(listed.into_iter().map(line)).collect()
    }

    pub(crate) fn checked(&self) -> Vec<Line> {
        let heading = Line::new(format!("Checked locations: {}", self.room.checked.len()), HEADING);
        let listed = self.room.checked.iter().map(|&id| Line::new(format!("  {}", self.location_name(id)), FAINT));
        [heading].into_iter().chain(listed).collect()
    }

    /// What the slot holds, counted; progression first.
    pub(crate) fn items(&self) -> Vec<Line> {
        let room = &self.room;
        let mut held: BTreeMap<_, (usize, ItemFlags)> = BTreeMap::new();
        for item in &room.received {
            let (count, flags) = held.entry(room.item_name(room.slot, item.item)).or_default();
            (*count, *flags) = (*count + 1, *flags | item.flags);
        }
        let mut held: Vec<_> = held.into_iter().collect();
        held.sort_by_key(|(_, (_, flags))| {
            [ItemFlags::PROGRESSION, ItemFlags::USEFUL].map(|flag| !flags.contains(flag))
        });
        let line = |(name, (count, flags))| Line::new(format!("{count:>4} "), PLAIN).and(name, item_style(flags));
        [Line::new(format!("Items: {}", room.received.len()), HEADING)]
            .into_iter()
            .chain(held.into_iter().map(line))
            .collect()
    }

    /// Every item with its origin, in order.
    pub(crate) fn received(&self) -> Vec<Line> {
        let room = &self.room;
        let listed = room.received.iter().zip(1..).map(|(&item, number): (_, usize)| {
            let item = room.describe(item, room.slot);
            let line = Line::new(format!("{number:>4} "), FAINT).and(item.name, item_style(item.flags));
            self.place(line.and(" from ", PLAIN), item.finder, item.location)
        });
        [Line::new(format!("In order of arrival: {}", room.received.len()), HEADING)]
            .into_iter()
            .chain(listed)
            .collect()
    }

    pub(crate) fn hints(&self) -> Vec<Line> {
        let room = &self.room;
        let (count, points, price) = (room.hints.len(), room.hint_points, room.hint_price());
        let heading = Line::new(format!("Hints: {count}"), HEADING)
            .and(format!("  !hint ITEM costs {price} of your {points} points."), FAINT);
        let mut hints: Vec<_> = room.hints.iter().collect();
        hints.sort_by_key(|hint| (hint.found, std::cmp::Reverse(hint.status), hint.finding_player, hint.location));
        let listed = hints.into_iter().map(|hint| {
            let (receiver, finder) = (hint.receiving_player, hint.finding_player);
            let line = Line::new("  ", PLAIN)
                .and(room.item_name(receiver, hint.item), item_style(hint.item_flags))
                .and(" for ", PLAIN)
                .and(room.player_name(receiver), player_style(room.concerns_me(receiver)));
            let mut line = self.place(line.and(" is with ", PLAIN), finder, hint.location);
            if !hint.entrance.is_empty() {
                line = line.and(format!(", through {}", hint.entrance), PLAIN);
            }
            let (status, style) = hint_status(if hint.found { HintStatus::Found } else { hint.status });
            let line = line.and(format!(" ({status})"), style);
            match self.tracker.as_ref().filter(|_| finder == room.slot && !hint.found) {
                Some(tracker) if tracker.reaches(hint.location) => line.and(" in logic", GOOD),
                Some(_) => line.and(" not in logic", FAINT),
                None => line,
            }
        });
        [heading].into_iter().chain(listed).collect()
    }

    pub(crate) fn players(&self) -> Vec<Line> {
        let listed = self.room.players().map(|player| {
            let number = Line::new(format!("{:>4} ", player.slot), FAINT);
            number
                .and(&player.alias, player_style(player.slot == self.room.slot))
                .and(format!(": {}", player.game), PLAIN)
        });
        listed.collect()
    }

    fn place(&self, line: Line, finder: SlotId, location: LocationId) -> Line {
        line.and(self.room.player_name(finder), player_style(finder == self.room.slot))
            .and(" at ", PLAIN)
            .and(self.room.location_name(finder, location), LOCATION)
    }
}
