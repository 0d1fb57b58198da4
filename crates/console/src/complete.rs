//! What a half-typed line could become.

use crate::Table;
use crate::commands::COMMANDS;

const ROOM_COMMANDS: &[&str] = &[
    "!admin",
    "!alias",
    "!checked",
    "!collect",
    "!countdown",
    "!getitem",
    "!help",
    "!hint",
    "!hint_location",
    "!missing",
    "!options",
    "!players",
    "!release",
    "!remaining",
    "!status",
];

impl Table {
    /// The line's fixed start, and the words that could follow it. Those that begin with what is typed come before
    /// those that contain it, and locations in logic before the others.
    pub(crate) fn completions<'a>(&self, line: &'a str) -> (&'a str, Vec<String>) {
        let (start, typed) = line.split_at(line.find(' ').map_or(0, |space| space + 1));
        let mut words: Vec<String> = match &*start.trim_end().to_lowercase() {
            "" if typed.starts_with('/') => COMMANDS.iter().map(|(name, ..)| (*name).into()).collect(),
            "" if typed.starts_with('!') => ROOM_COMMANDS.iter().map(|&name| name.into()).collect(),
            "/check" | "/why" | "!hint_location" => {
                let mut missing: Vec<_> = self.room.missing.iter().copied().collect();
                missing.sort_by_key(|&id| !self.tracker.as_ref().is_some_and(|tracker| tracker.reaches(id)));
                missing.into_iter().map(|id| self.location_name(id)).collect()
            }
            "!hint" | "!getitem" => {
                let names = self.room.names(self.room.game());
                names.into_iter().flat_map(|names| names.items()).map(|(name, _)| name.into()).collect()
            }
            "/deathlink" => vec!["on".into(), "off".into()],
            _ => Vec::new(),
        };
        let typed = typed.trim_start().to_lowercase();
        words.retain(|word| word.to_lowercase().contains(&typed));
        words.sort_by_cached_key(|word| !word.to_lowercase().starts_with(&typed));
        (start, words)
    }
}
