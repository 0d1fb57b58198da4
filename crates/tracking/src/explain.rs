//! What is missing, in terms of items that can be received.

use std::fmt;

use tombolo_logic::{Explainer, LocationIdx, Need, Needed};
use tombolo_protocol::LocationId;

use crate::Tracker;

/// How a location or the goal stands.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reach {
    /// It is in logic.
    Open,
    /// These would bring it into logic. Of several ways, it is a short one.
    Needs(Vec<Need>),
    /// No items would.
    Never,
    /// The logic has no such location.
    Unknown,
}

impl Reach {
    /// How many items are lacking. `None` if no number of them would do.
    pub fn distance(&self) -> Option<u64> {
        match self {
            Self::Open => Some(0),
            Self::Needs(needs) => Some(shortfall(needs)),
            Self::Never | Self::Unknown => None,
        }
    }
}

fn shortfall(needs: &[Need]) -> u64 {
    needs.iter().map(|need| u64::from(need.wanted.saturating_sub(need.held))).sum()
}

impl fmt::Display for Reach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Open => f.write_str("in logic"),
            Self::Never => f.write_str("never in logic"),
            Self::Unknown => f.write_str("not in the logic file"),
            Self::Needs(needs) => needs.iter().enumerate().try_for_each(|(position, need)| {
                write!(f, "{}{need}", if position == 0 { "needs " } else { ", " })?;
                if need.held > 0 { write!(f, " (has {})", need.held) } else { Ok(()) }
            }),
        }
    }
}

/// What each place needs, for the items that a [`Tracker`] has now.
#[derive(Debug)]
pub struct Explanation<'a> {
    tracker: &'a Tracker,
    explainer: Explainer<'a>,
}

impl<'a> Explanation<'a> {
    pub(crate) fn new(tracker: &'a Tracker) -> Self {
        Self { tracker, explainer: Explainer::new(&tracker.state) }
    }

    /// How a location stands.
    pub fn location(&self, location: LocationId) -> Reach {
        match self.tracker.logic().rules.locations.get(&location) {
            Some(&location) => self.reach(self.explainer.location(location).map(<[Need]>::to_vec)),
            None => Reach::Unknown,
        }
    }

    /// How the goal stands.
    pub fn goal(&self) -> Reach {
        self.reach(self.explainer.goal())
    }

    fn reach(&self, needs: Option<Vec<Need>>) -> Reach {
        match needs {
            None => Reach::Never,
            Some(needs) if needs.is_empty() => Reach::Open,
            Some(needs) => Reach::Needs(self.behind_events(needs)),
        }
    }

    /// Replaces each event by what its places need, since "Victory" tells a player nothing. Events that wait for
    /// each other in a circle keep their names.
    fn behind_events(&self, needs: Vec<Need>) -> Vec<Need> {
        let mut found: Vec<Need> = Vec::new();
        let mut opened = Vec::new();
        let mut waiting: Vec<Need> = needs.iter().rev().cloned().collect();
        while let Some(need) = waiting.pop() {
            if let Some(places) = self.nearest_places(&need) {
                for place in places {
                    if !opened.contains(&place) {
                        opened.push(place);
                        waiting.extend(self.explainer.location(place).into_iter().flatten().rev().cloned());
                    }
                }
            } else if let Some(known) = found.iter_mut().find(|known| known.what == need.what) {
                known.wanted = known.wanted.max(need.wanted);
            } else {
                found.push(need);
            }
        }
        if found.is_empty() { needs } else { found }
    }

    /// The cheapest places whose events meet a need, if events alone can.
    fn nearest_places(&self, need: &Need) -> Option<Vec<LocationIdx>> {
        let (state, mut lacking) = (&self.tracker.state, need.wanted.saturating_sub(need.held));
        let graph = state.logic().graph();
        let worth = |event| match &need.what {
            Needed::Item(name) => (name == graph.item_name(event)).then_some((1, u32::MAX)),
            Needed::Counter(counter) => {
                let term = counter.terms().iter().find(|term| &term.item == graph.item_name(event));
                term.map(|term| (term.weight, term.cap))
            }
            _ => None,
        };
        let candidates = self.tracker.events_ahead.iter().filter_map(|&(place, event)| {
            let (worth, way) = (worth(event)?, self.explainer.location(place)?);
            Some((shortfall(way), place, event, worth))
        });
        let mut candidates: Vec<_> = candidates.collect();
        candidates.sort_unstable();
        let mut chosen = Vec::new();
        for (_, place, event, (weight, cap)) in candidates {
            let copies = chosen.iter().filter(|&&(_, other)| other == event).count() as u32;
            if lacking > 0 && state.count(event).saturating_add(copies) < cap {
                lacking = lacking.saturating_sub(weight);
                chosen.push((place, event));
            }
        }
        (lacking == 0).then(|| chosen.into_iter().map(|(place, _)| place).collect())
    }
}
