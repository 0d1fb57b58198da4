//! Where a game's files define each of its parts.

use rustc_hash::FxHashMap;
use tombolo_logic::Name;
use tombolo_options::yaml::Span;

/// A part of a game that a message can be about.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Part {
    /// The game as a whole.
    Game,
    /// The rule that wins.
    Goal,
    /// The items as a whole.
    Pool,
    /// An item.
    Item(Name),
    /// A region.
    Region(Name),
    /// An entrance.
    Entrance(Name),
    /// A location, or the place of an event.
    Location(Name),
    /// A named rule.
    Rule(Name),
}

/// Where a game's files define its parts. Empty for a game that is code.
#[derive(Clone, Debug, Default)]
pub struct Origins {
    spans: FxHashMap<Part, Span>,
    pub(crate) files: Vec<String>,
}

impl Origins {
    /// Notes where a part is defined, unless that is known already.
    pub fn note(&mut self, part: Part, span: &Span) {
        self.spans.entry(part).or_insert_with(|| span.clone());
    }

    /// Where a part is defined.
    pub fn of(&self, part: &Part) -> Option<&Span> {
        self.spans.get(part)
    }

    /// The paths of the files that a data game was read from, within its folder.
    pub fn files(&self) -> &[String] {
        &self.files
    }
}
