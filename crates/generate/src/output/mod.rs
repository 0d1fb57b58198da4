//! What a generation leaves behind: the multiworld for the server, each player's files and the spoiler.

mod multiworld;
mod spoiler;

use tombolo_games::OutputFile;
use tombolo_multiworld::Archive;
use tombolo_protocol::Map;

use self::spoiler::Spoiler;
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
        let outputs = self.each_player(settings, |game, world| {
            let files =
                game.generate_output(world).map_err(|cause| GenerateError::game(world, "generate_output", cause))?;
            let data =
                game.fill_slot_data(world).map_err(|cause| GenerateError::game(world, "fill_slot_data", cause))?;
            Ok((files, data))
        })?;
        let (player_files, slot_data): (Vec<Vec<OutputFile>>, Vec<Map>) = outputs.into_iter().unzip();
        let sections = self.each_player(settings, |game, world| Ok(game.write_spoiler(world)))?;

        let mut archive = Archive::new();
        let (packed, multiworld) = rayon::join(
            || {
                self.spoiler_files(settings, &sections)
                    .iter()
                    .try_for_each(|(name, content)| archive.add(name, content))
            },
            || multiworld::assemble(self, settings, slot_data).to_bytes(),
        );
        packed?;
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
        let sections = self.each_player(settings, |game, world| Ok(game.write_spoiler(world)))?;
        Ok(self.spoiler_files(settings, &sections))
    }

    fn spoiler_files(&self, settings: &Settings, sections: &[Option<String>]) -> Vec<File> {
        if settings.spoiler == SpoilerLevel::None {
            return Vec::new();
        }
        let spoiler = Spoiler::new(self, settings, sections);
        let mut files = vec![(format!("{}_Spoiler.txt", self.stem()), spoiler.to_string().into_bytes())];
        if settings.json_spoiler {
            files.push((format!("{}_Spoiler.json", self.stem()), spoiler.to_json().to_string().into_bytes()));
        }
        files
    }
}

/// A slot's name as Archipelago puts it in a file's name.
fn file_safe(name: &str) -> String {
    name.replace(|c: char| c.is_control() || r#"<>:"/\|?*"#.contains(c), "").replace(' ', "_")
}
