//! Finding every problem that some roll could meet.

use std::collections::HashSet;

use indexmap::IndexSet;

use super::explore::Explorer;
use super::meta::Meta;
use super::names::{self, Roster};
use super::{Run, Settings};
use crate::dice::Weights;
use crate::read::Reader;
use crate::yaml::Node;
use crate::{Dice, Games, OptionValue, PlayerFiles, Problems};

impl PlayerFiles {
    /// Every error that any roll could meet and every warning, by file and line. The seed plays no part.
    pub fn check(&self, games: &dyn Games, settings: &Settings) -> Problems {
        let mut run = Run::new(self, games, settings);
        // A weights or meta file can be checked before there are players.
        if settings.multi > 0 || !self.players.is_empty() || (self.weights.is_empty() && self.meta.is_none()) {
            run.problems.keep(self.slot_count(settings));
        }
        let meta = Meta::read(self.meta.as_ref(), &mut run);
        meta.roll(None, &mut Explorer::new(), &mut run.problems);

        let mut roster = Roster::default();
        for (document, slot) in self.players.iter().chain(&self.weights).zip(1..) {
            let is_from_weights = slot > self.players.len();
            let written = run.explore(document, slot, &meta, &mut roster).into_iter();
            let names: Vec<_> = written.map(|name| names::or_default(name, document, is_from_weights)).collect();
            if let ([name], false) = (names.as_slice(), is_from_weights) {
                roster.admit(name, slot, &mut run.problems);
                continue;
            }
            for written in &names {
                let name = roster.preview(written, slot, &mut run.problems);
                let clash = name.and_then(|name| roster.clash(&name, written)).filter(|_| !is_from_weights);
                run.problems.extend(clash.map(|problem| problem.about("in some rolls").into_warning()));
            }
        }
        roster.check_links(&mut run.problems);
        run.problems.sort();
        run.problems
    }
}

impl Run<'_> {
    /// Reads every value that the document can come to, and returns the names that it can have.
    fn explore(&mut self, document: &Node, slot: usize, meta: &Meta, roster: &mut Roster) -> IndexSet<Option<Node>> {
        let mut explorer = Explorer::new();
        let dice = &mut Dice::new(0, 0);
        dice.is_thorough = true;
        let (mut names, mut already_read) = (IndexSet::new(), HashSet::new());
        loop {
            let mut root = document.clone();
            meta.apply(&meta.roll(Some(document), &mut explorer, &mut self.problems), &mut root);
            if let Some((schema, section)) = self.resolve(&mut root, &mut explorer) {
                for (key, written) in section.as_map().unwrap_or_default() {
                    let Some(option) = key.as_name().and_then(|name| schema.option(&name)) else { continue };
                    if !already_read.insert((std::ptr::from_ref(option), written.span().id(), written.clone())) {
                        continue;
                    }
                    let mut reader =
                        Reader { schema: &schema, plando: self.plando, dice, problems: &mut self.problems };
                    if let Some(OptionValue::ItemLinks(links)) = reader.option(option, Some(written)) {
                        roster.note_links(&links, slot, &schema, &section);
                    }
                }
            }
            match root.get("name").map(Weights::of) {
                Some(Ok(weights)) if weights.values().len() > 0 => names.extend(weights.values().cloned().map(Some)),
                Some(Err(problem)) => self.problems.push(problem.about("name")),
                _ => names.extend([None]),
            }
            if !explorer.advance() {
                break;
            }
        }
        self.problems.extend(explorer.idle_triggers(document));
        names
    }
}
