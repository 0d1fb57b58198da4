//! A data game as its files describe it, before any options are known. Parts refer to each other by position.

use tombolo_logic::{Classification, ItemIdx, ItemRule, Name};
use tombolo_options::yaml::Span;
use tombolo_protocol::LocationId;

use super::formula::{Facts, Formula};
use super::slot_data::SlotData;
use crate::GameInfo;

pub(super) struct Definition {
    pub info: GameInfo,
    pub numbers: Vec<(Label, Formula)>,
    pub counters: Vec<(Label, Formula)>,
    pub rules: Vec<(Label, Formula)>,
    /// Options that cannot go together, with what to tell the player.
    pub conflicts: Vec<(Formula, String)>,
    /// By [`ItemIdx`].
    pub items: Vec<ItemDef>,
    /// With their weights. Never empty.
    pub filler: Vec<(ItemIdx, Formula)>,
    pub traps: Vec<(ItemIdx, Formula)>,
    pub trap_percent: Formula,
    pub regions: Vec<RegionDef>,
    pub origin: usize,
    pub entrances: Vec<EntranceDef>,
    pub locations: Vec<LocationDef>,
    pub events: Vec<EventDef>,
    pub shuffle: ShuffleDef,
    pub bosses: Vec<BossDef>,
    /// The option that moves the bosses.
    pub boss_option: Option<String>,
    /// Each place with its usual text.
    pub texts: Vec<(Label, String)>,
    pub goal: Formula,
    pub slot_data: Vec<(String, SlotData)>,
}

/// A name, and where it is defined.
#[derive(Clone)]
pub(super) struct Label {
    pub name: Name,
    pub span: Span,
}

/// A value that depends on options: the first whose condition holds, if any does.
pub(super) struct Cases<T>(pub Vec<(Formula, T)>);

impl<T> Cases<T> {
    pub fn pick(&self, facts: &Facts) -> Option<&T> {
        self.0.iter().find(|(condition, _)| facts.holds(condition)).map(|(_, value)| value)
    }
}

pub(super) struct ItemDef {
    pub label: Label,
    pub class: Cases<Classification>,
    pub count: Formula,
    pub start: Formula,
    pub early: Formula,
    pub local: Formula,
    pub non_local: Formula,
    /// The locations that it is confined to.
    pub within: Cases<Vec<usize>>,
}

pub(super) struct RegionDef {
    pub label: Label,
    pub exists: Formula,
}

/// What entrances, locations and events have in common.
pub(super) struct Place {
    pub label: Label,
    pub region: usize,
    pub exists: Formula,
    pub requires: Formula,
}

pub(super) struct EntranceDef {
    pub place: Place,
    pub to: usize,
    /// Its group in the shuffle.
    pub group: Option<usize>,
    pub way: Way,
}

pub(super) enum Way {
    /// With the name of the place where it ends.
    OneWay(Name),
    /// With the entrance that leads back.
    TwoWay(usize),
}

pub(super) struct LocationDef {
    pub place: Place,
    pub id: LocationId,
    pub holds: Cases<ItemIdx>,
    pub excluded: Formula,
    pub priority: Formula,
    pub accepts: Cases<ItemRule>,
    pub refuses: Cases<ItemRule>,
}

pub(super) struct EventDef {
    pub place: Place,
    pub gives: Name,
}

pub(super) struct ShuffleDef {
    pub coupled: Formula,
    pub open_at_start: Option<Formula>,
    pub groups: Vec<GroupDef>,
}

pub(super) struct GroupDef {
    pub label: Label,
    pub is_shuffled: Formula,
    pub to: Cases<Vec<Name>>,
}

/// A boss and its usual arena, which share a position.
pub(super) struct BossDef {
    pub label: Label,
    pub arena: Name,
    pub requires: Formula,
    pub never_at: Vec<usize>,
}
