//! What a generation leaves behind: the multiworld for the server, each player's files and the spoiler.

mod multiworld;
mod spoiler;

use rayon::prelude::*;
use tombolo_apworld::Session;
use tombolo_games::{Connection, OutputFile};
use tombolo_multiworld::Archive;
use tombolo_protocol::Map;
use tombolo_tracking::SharedRules;

use self::spoiler::{Sections, Spoiler};
use crate::{GenerateError, Generated, Progress, Settings, SpoilerLevel, Stage};

/// A file's name and bytes.
type File = (String, Vec<u8>);

impl Generated {
    /// What the output files' names begin with: `AP_<seed name>`.
    pub fn stem(&self) -> String {
        format!("AP_{}", self.seed_name)
    }

    /// The bytes of `AP_<seed name>.zip`: the multiworld, the players' files and the spoiler.
    pub fn zip(&mut self, settings: &Settings, progress: &dyn Progress) -> Result<Vec<u8>, GenerateError> {
        progress.enter(Stage::Output);
        let python_files = self.python_files()?;
        let outputs = self.each_player(settings, |game, world| {
            let files =
                game.generate_output(world).map_err(|cause| GenerateError::game(world, "generate_output", cause))?;
            let data =
                game.fill_slot_data(world).map_err(|cause| GenerateError::game(world, "fill_slot_data", cause))?;
            Ok((files, data))
        })?;
        let (player_files, slot_data): (Vec<Vec<OutputFile>>, Vec<Map>) = outputs.into_iter().unzip();
        let sections = self.sections(settings)?;

        let mut archive = Archive::packed(settings.packing);
        let (packed, multiworld) = rayon::join(
            || -> Result<(), GenerateError> {
                let (spoilers, logic) = (self.spoiler_files(settings, &sections)?, self.logic_files(settings)?);
                // Archipelago's web host offers the last of a slot's files as its download.
                let mut files = logic.iter().chain(&spoilers).chain(&python_files);
                Ok(files.try_for_each(|(name, content)| archive.add(name, content))?)
            },
            || {
                let multiworld = multiworld::assemble(self, settings, slot_data).to_bytes_packed(settings.packing);
                match &self.python.0 {
                    Some(session) => session.complete_multidata(&multiworld),
                    None => Ok(multiworld),
                }
            },
        );
        let multiworld = multiworld?;
        packed?;
        self.python.vouch()?;
        self.warnings.extend(self.python.take_warnings());
        archive.add(&format!("{}.archipelago", self.stem()), &multiworld)?;
        for (slot, files) in self.slots.iter().zip(player_files) {
            let (number, name) = (slot.context.index.slot(), file_safe(&slot.context.name));
            for file in files {
                archive.add(&format!("{}_P{number}_{name}.{}", self.stem(), file.extension), &file.content)?;
            }
        }
        Ok(archive.finish()?)
    }

    /// The spoiler alone: the name and bytes of its text file, and of its JSON file if that is asked for.
    pub fn spoiler(&mut self, settings: &Settings, progress: &dyn Progress) -> Result<Vec<File>, GenerateError> {
        progress.enter(Stage::Output);
        let sections = self.sections(settings)?;
        self.spoiler_files(settings, &sections)
    }

    /// Runs the Python worlds' output stages, which also settle their hints.
    fn python_files(&mut self) -> Result<Vec<File>, GenerateError> {
        let Some(session) = &mut self.python.0 else { return Ok(Vec::new()) };
        let files = session.files(&mut self.worlds)?;
        for (world, hints) in session.hints(&self.worlds)? {
            let (slot, graph) = (&mut self.slots[world.get()], self.worlds[world].graph());
            (slot.hinted_items, slot.hinted_locations) = (hints.items, hints.locations);
            let entrances = hints.entrances.into_iter();
            slot.hint_entrances = entrances
                .filter_map(|(location, entrance)| Some((graph.location(&location).ok()?, entrance)))
                .collect();
        }
        Ok(files)
    }

    /// Each slot's logic, for trackers. A race has none, and Archipelago's fill leaves no rules to write.
    fn logic_files(&self, settings: &Settings) -> std::io::Result<Vec<File>> {
        if settings.is_race() || self.fallback.is_some() {
            return Ok(Vec::new());
        }
        let rules = SharedRules::new(&self.worlds);
        let files = self.slots.par_iter().filter_map(|slot| {
            let (index, name) = (slot.context.index, file_safe(&slot.context.name));
            let content = rules.file_for(&self.worlds[index], index.slot(), &self.seed_name).transpose()?;
            let name = format!("{}_P{}_{name}.{}", self.stem(), index.slot(), tombolo_tracking::EXTENSION);
            Some(content.map(|content| (name, content)))
        });
        files.collect()
    }

    fn sections(&mut self, settings: &Settings) -> Result<Sections, GenerateError> {
        let session = self.python.0.as_ref().filter(|_| settings.spoiler != SpoilerLevel::None);
        let python = session.map(Session::spoiler).transpose()?.unwrap_or_default();
        for (slot, part) in self.slots.iter_mut().zip(&python.slots) {
            let Some(part) = part else { continue };
            let joined = part.entrances.iter().cloned();
            slot.connections = joined.map(|(entrance, exit, two_way)| Connection { entrance, exit, two_way }).collect();
        }
        Ok(Sections { own: self.each_player(settings, |game, world| Ok(game.write_spoiler(world)))?, python })
    }

    fn spoiler_files(&self, settings: &Settings, sections: &Sections) -> Result<Vec<File>, GenerateError> {
        if settings.spoiler == SpoilerLevel::None {
            return Ok(Vec::new());
        }
        let spoiler = Spoiler::new(self, settings, sections)?;
        let mut files = vec![(format!("{}_Spoiler.txt", self.stem()), spoiler.to_string().into_bytes())];
        if settings.json_spoiler {
            // Archipelago's web host expects a slot's number in every name that does not end in `.txt`.
            files.push((format!("{}_P0_Spoiler.json", self.stem()), spoiler.to_json().to_string().into_bytes()));
        }
        Ok(files)
    }
}

/// A slot's name as Archipelago puts it in a file's name.
fn file_safe(name: &str) -> String {
    name.replace(|c: char| c.is_control() || r#"<>:"/\|?*"#.contains(c), "").replace(' ', "_")
}
