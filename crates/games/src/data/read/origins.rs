//! Notes where each part of a game is written.

use tombolo_options::yaml::Node;

use super::Reader;
use crate::data::definition::{Definition, Label};
use crate::data::formula::boss_rule;
use crate::{Origins, Part};

impl Reader {
    pub(super) fn origins(&self, game: &Definition, main: &Node) -> Origins {
        let mut origins = Origins::default();
        origins.files = self.paths.iter().cloned().collect();
        origins.note(Part::Game, main.get("name").unwrap_or(main).span());
        origins.note(Part::Goal, &game.goal.span);
        if let Some((key, _)) = self.documents.iter().find_map(|document| document.entry("items")) {
            origins.note(Part::Pool, key.span());
        }
        game.bosses.iter().for_each(|boss| origins.note(Part::Rule(boss_rule(&boss.arena)), &boss.label.span));

        let mut note = |part: fn(_) -> Part, label: &Label| origins.note(part(label.name.clone()), &label.span);
        game.items.iter().for_each(|item| note(Part::Item, &item.label));
        game.regions.iter().for_each(|region| note(Part::Region, &region.label));
        game.entrances.iter().for_each(|entrance| note(Part::Entrance, &entrance.place.label));
        game.locations.iter().for_each(|location| note(Part::Location, &location.place.label));
        game.events.iter().for_each(|event| note(Part::Location, &event.place.label));
        game.rules.iter().for_each(|(label, _)| note(Part::Rule, label));
        origins
    }
}
