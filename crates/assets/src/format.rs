//! The formats, and the way from each to its JSON and back.

use std::fmt;
use std::path::{Component, Path};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::lights::{Lights, Prime1, Prime3};
use crate::materials::MaterialSet;
use crate::stage::{Game, StageFile};
use crate::{agsc, files, text};

/// A kind of asset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "&str")]
#[non_exhaustive]
pub enum Format {
    /// The lights section of an area of Metroid Prime 1 or 2.
    LightsPrime1,
    /// The lights section of an area of Metroid Prime 3.
    LightsPrime3,
    /// A material set of Metroid Prime 1.
    MaterialsPrime1,
    /// A material set of Metroid Prime 2.
    MaterialsPrime2,
    /// An audio group of Metroid Prime 1 or 2.
    Agsc,
    /// A `.dzr` or `.dzs` file, alone or in an archive.
    Stage(Game),
}

/// The first name of a format is its own.
const NAMES: &[(&str, Format)] = &[
    ("lights-prime1", Format::LightsPrime1),
    ("lights-prime2", Format::LightsPrime1),
    ("lights-prime3", Format::LightsPrime3),
    ("materials-prime1", Format::MaterialsPrime1),
    ("materials-prime2", Format::MaterialsPrime2),
    ("agsc", Format::Agsc),
    ("stage-tp", Format::Stage(Game::TwilightPrincess)),
    ("stage-ww", Format::Stage(Game::WindWaker)),
];

impl Format {
    /// Every name that parses as a format.
    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMES.iter().map(|&(name, _)| name)
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        NAMES.iter().find(|(name, _)| *name == text).map(|&(_, format)| format).ok_or_else(|| {
            let names = Self::names().collect::<Vec<_>>().join(", ");
            Error::mistake("", format!("{text:?} is no format; there are {names}"))
        })
    }
}

impl TryFrom<String> for Format {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Format> for &str {
    fn from(format: Format) -> Self {
        NAMES.iter().find(|(_, known)| *known == format).map_or("", |(name, _)| name)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str((*self).into())
    }
}

/// An asset in the form that people edit.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Exported {
    /// The document.
    pub json: String,
    /// The WAV files that the document names, by their paths from its folder.
    pub sounds: Vec<(String, Vec<u8>)>,
    /// What the user should know, such as a part that stays as bytes.
    pub notes: Vec<String>,
}

/// An asset in the form that the game reads.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Imported {
    /// The file.
    pub bytes: Vec<u8>,
    /// What the user should know, such as the quality of each sample that was encoded.
    pub notes: Vec<String>,
}

/// Turns an asset into JSON. Its sounds, if it has any, are named as files of `sound_folder`.
pub fn export(format: Format, bytes: &[u8], sound_folder: &str) -> Result<Exported> {
    let json = match format {
        Format::LightsPrime1 => text::to_json(&Lights::<Prime1>::read(bytes)?),
        Format::LightsPrime3 => text::to_json(&Lights::<Prime3>::read(bytes)?),
        Format::MaterialsPrime1 | Format::MaterialsPrime2 => text::to_json(&MaterialSet::read(bytes, format)?),
        Format::Agsc => return agsc::export(bytes, sound_folder),
        Format::Stage(game) => StageFile::read(bytes, game)?.to_json(),
    }?;
    Ok(Exported { json, ..Exported::default() })
}

/// Turns JSON back into an asset. The JSON says its format, which must be `expected` if that is given. `load` fetches
/// the WAV files that it names.
pub fn import(
    expected: Option<Format>,
    json: &[u8],
    mut load: impl FnMut(&str) -> Result<Vec<u8>>,
) -> Result<Imported> {
    #[derive(Deserialize)]
    #[serde(expecting = "an exported asset")]
    struct Head {
        format: Format,
    }
    let json = text::decode(json)?;
    let Head { format } = text::from_json(&json)?;
    if let Some(expected) = expected.filter(|&expected| expected != format) {
        return Err(Error::mistake("format", format!("this was exported as {format}, not as {expected}")));
    }
    let bytes = match format {
        Format::LightsPrime1 => text::from_json::<Lights<Prime1>>(&json)?.write(),
        Format::LightsPrime3 => text::from_json::<Lights<Prime3>>(&json)?.write(),
        Format::MaterialsPrime1 | Format::MaterialsPrime2 => text::from_json::<MaterialSet>(&json)?.write(),
        Format::Agsc => return agsc::import(&json, &mut load),
        Format::Stage(game) => StageFile::import(&json, game),
    }?;
    Ok(Imported { bytes, notes: Vec::new() })
}

/// [`export`]s a file, and returns the notes. The sounds of `a.json` go into the folder `a_samples` beside it.
pub fn export_file(format: Format, input: &Path, output: &Path) -> Result<Vec<String>> {
    let folder = format!("{}_samples", output.file_stem().unwrap_or_default().to_string_lossy());
    let Exported { json, sounds, mut notes } = files::parse(input, |bytes| export(format, bytes, &folder))?;
    let beside = |name: &str| tombolo_files::folder_of(output).join(name);
    let mut outputs: Vec<_> = sounds.into_iter().map(|(name, wav)| (beside(&name), wav)).collect();
    // The user named the JSON as an output, but not these.
    if let Some((path, _)) = outputs.iter().find(|(path, wav)| files::read(path).is_ok_and(|old| old != *wav)) {
        let problem = "this holds another sound, which would be lost; move it away or choose another output";
        return Err(Error::mistake(path.to_string_lossy(), problem));
    }
    if !outputs.is_empty() {
        notes.push(format!("{} WAV file(s) are in {}", outputs.len(), beside(&folder).display()));
    }
    outputs.push((output.into(), json.into()));
    files::write(&outputs, &[input.into()])?;
    Ok(notes)
}

/// [`import`]s a file, and returns the notes. Sounds must lie in the JSON's folder or below it.
pub fn import_file(expected: Option<Format>, input: &Path, output: &Path) -> Result<Vec<String>> {
    let mut inputs = vec![input.to_owned()];
    let load = |name: &str| {
        if !Path::new(name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) {
            return Err(Error::mistake("", "expected a path in the JSON's folder or below it"));
        }
        let path = tombolo_files::folder_of(input).join(name);
        inputs.push(path.clone());
        files::read(&path)
    };
    let Imported { bytes, notes } = files::parse(input, |json| import(expected, json, load))?;
    files::write(&[(output.into(), bytes)], &inputs)?;
    Ok(notes)
}
