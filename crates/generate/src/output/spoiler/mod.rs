//! The spoiler: everything about a multiworld that its players are meant to find out.

mod json;
mod text;

use tombolo_fill::Playthrough;
use tombolo_logic::{Spot, World, Worlds};

use crate::slot::Slot;
use crate::{Generated, Settings, SpoilerLevel};

/// Displays in Archipelago's layout.
pub(super) struct Spoiler<'a> {
    generated: &'a Generated,
    worlds: &'a Worlds,
    settings: &'a Settings,
    /// By player: its game's own section.
    sections: &'a [Option<String>],
    playthrough: Option<Playthrough>,
}

impl<'a> Spoiler<'a> {
    pub fn new(generated: &'a Generated, settings: &'a Settings, sections: &'a [Option<String>]) -> Self {
        let worlds = &generated.worlds;
        let playthrough = (settings.spoiler >= SpoilerLevel::Playthrough).then(|| Playthrough::new(worlds));
        Self { generated, worlds, settings, sections, playthrough }
    }

    fn players(&self) -> impl Iterator<Item = (&'a World, &'a Slot)> + use<'a> {
        self.worlds.iter().zip(&self.generated.slots).take(self.sections.len())
    }

    fn has_path(&self, spot: Spot) -> bool {
        self.settings.spoiler == SpoilerLevel::Paths
            && !self.worlds[spot.world].is_group()
            && self.generated.slots[spot.world.get()].context.game().info().has_paths
    }
}
