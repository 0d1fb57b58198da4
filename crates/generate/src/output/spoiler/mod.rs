//! The spoiler: everything about a multiworld that its players are meant to find out.

mod json;
mod text;

use tombolo_apworld::{PythonError, SlotSpoiler, SpoilerSections};
use tombolo_fill::Playthrough;
use tombolo_logic::{Spot, World, WorldIdx, Worlds};

use crate::slot::Slot;
use crate::{Generated, Settings, SpoilerLevel};

/// What the games themselves write.
pub(super) struct Sections {
    /// By player.
    pub own: Vec<Option<String>>,
    pub python: SpoilerSections,
}

/// Displays in Archipelago's layout.
pub(super) struct Spoiler<'a> {
    generated: &'a Generated,
    worlds: &'a Worlds,
    settings: &'a Settings,
    /// By player: its game's own section.
    sections: &'a [Option<String>],
    python: &'a SpoilerSections,
    playthrough: Option<Playthrough>,
}

impl<'a> Spoiler<'a> {
    pub fn new(generated: &'a Generated, settings: &'a Settings, sections: &'a Sections) -> Result<Self, PythonError> {
        let worlds = &generated.worlds;
        let mut playthrough = (settings.spoiler >= SpoilerLevel::Playthrough).then(|| Playthrough::new(worlds));
        generated.python.vouch()?;
        if let Some((ours, session)) = playthrough.as_mut().zip(generated.python.0.as_ref())
            && let Some(theirs) = session.playthrough(worlds)?
        {
            (ours.start, ours.spheres, ours.unreachable) = (theirs.start, theirs.spheres, theirs.unreachable);
        }
        Ok(Self { generated, worlds, settings, sections: &sections.own, python: &sections.python, playthrough })
    }

    fn python_slot(&self, world: WorldIdx) -> Option<&'a SlotSpoiler> {
        self.python.slots.get(world.get())?.as_ref()
    }

    fn players(&self) -> impl Iterator<Item = (&'a World, &'a Slot)> + use<'a> {
        self.worlds.iter().zip(&self.generated.slots).take(self.sections.len())
    }

    fn has_path(&self, spot: Spot) -> bool {
        self.settings.spoiler == SpoilerLevel::Paths
            && !self.worlds[spot.world].is_group()
            && self.generated.fallback.is_none()
            && match self.python_slot(spot.world) {
                Some(slot) => slot.has_paths,
                None => self.generated.slots[spot.world.get()].context.game().info().has_paths,
            }
    }
}
