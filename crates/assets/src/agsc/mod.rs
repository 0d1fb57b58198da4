//! An audio group of Metroid Prime 1 or 2: the four files of the MusyX sound engine behind a short header.

mod commands;
mod pool;
mod project;
mod samples;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::values::{Hex, Original, Padding, Terminated};
use crate::wire::{Reader, Wire, write_size};
use crate::{Exported, Format, Imported, text};
use pool::Pool;
use project::Project;
use samples::{Bank, Sample};

/// Prime 2's files start with this, and Prime 1's with the name of a folder.
const VERSION: [u8; 4] = [0, 0, 0, 1];

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    format: Format,
    game: Game,
    name: Terminated,
    project: Chunk<Project>,
    pool: Chunk<Pool>,
    samples: Vec<Sample>,
    padding: Padding,
    original_directory: Original,
    original_samples: Original,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "snake_case")]
enum Game {
    Prime1 { folder: Terminated },
    Prime2 { group_id: u16 },
}

/// A chunk that can do without being understood.
trait Part: Sized {
    fn read(reader: Reader) -> Result<Self>;
    fn write(&self) -> Result<Vec<u8>>;
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Chunk<T> {
    Fields(T),
    /// For a layout that the fields would not give back.
    Raw(Hex),
}

impl<T: Part> Chunk<T> {
    fn read(name: &str, bytes: &[u8], notes: &mut Vec<String>) -> Self {
        let reason = match T::read(Reader::new(bytes)) {
            Ok(part) if part.write().is_ok_and(|again| again == bytes) => return Self::Fields(part),
            Ok(_) => "its parts are laid out in an unusual way".into(),
            Err(error) => format!("counting from its start, {error}"),
        };
        notes.extend((!bytes.is_empty()).then(|| format!("the {name} is kept as bytes: {reason}")));
        Self::Raw(Hex(bytes.into()))
    }

    fn write(&self, name: &str) -> Result<Vec<u8>> {
        match self {
            Self::Fields(part) => part.write().map_err(|error| error.under("fields").under(name)),
            Self::Raw(Hex(bytes)) => Ok(bytes.clone()),
        }
    }
}

pub(crate) fn export(bytes: &[u8], sound_folder: &str) -> Result<Exported> {
    let mut reader = Reader::new(bytes);
    let (game, name, pool, project, directory, data);
    if bytes.starts_with(&VERSION) {
        reader.take("version", 4)?;
        name = reader.field("name")?;
        game = Game::Prime2 { group_id: reader.field("group_id")? };
        let mut sizes = reader.part("chunk sizes", 16)?;
        let mut chunk = |name| reader.part(name, sizes.size(name)?);
        (pool, project) = (chunk("pool")?, chunk("project")?);
        (directory, data) = (chunk("sample directory")?, chunk("sample data")?);
    } else {
        game = Game::Prime1 { folder: reader.field("folder")? };
        name = reader.field("name")?;
        let mut chunk = |name| reader.size(&format!("{name} size")).and_then(|size| reader.part(name, size));
        (pool, project) = (chunk("pool")?, chunk("project")?);
        (data, directory) = (chunk("sample data")?, chunk("sample directory")?);
    }
    let mut exported = Exported::default();
    let document = Document {
        format: Format::Agsc,
        game,
        name,
        project: Chunk::read("project", project.rest(), &mut exported.notes),
        pool: Chunk::read("pool", pool.rest(), &mut exported.notes),
        samples: Bank::read(&directory, &data)?.export(sound_folder, &mut exported),
        padding: Padding::read(&reader, 32, 0xFF),
        original_directory: Original(directory.rest().into()),
        original_samples: Original(data.rest().into()),
    };
    Ok(Exported { json: text::to_json(&document)?, ..exported })
}

pub(crate) fn import(json: &str, load: &mut dyn FnMut(&str) -> Result<Vec<u8>>) -> Result<Imported> {
    let document: Document = text::from_json(json)?;
    let (pool, project) = (document.pool.write("pool")?, document.project.write("project")?);
    let bank = Bank::read(&Reader::new(&document.original_directory.0), &Reader::new(&document.original_samples.0));
    let bank = bank.map_err(|error: Error| error.inside("original_directory"))?;
    let Imported { bytes: mut out, mut notes } = Imported::default();
    let (directory, data) = bank.import(&document.samples, load, &mut notes)?;
    match &document.game {
        Game::Prime1 { folder } => {
            folder.write(&mut out);
            document.name.write(&mut out);
            for chunk in [pool, project, data, directory] {
                write_size(chunk.len(), &mut out);
                out.extend(chunk);
            }
        }
        Game::Prime2 { group_id } => {
            out.extend(VERSION);
            document.name.write(&mut out);
            group_id.write(&mut out);
            let chunks = [pool, project, directory, data];
            chunks.iter().for_each(|chunk| write_size(chunk.len(), &mut out));
            out.extend(chunks.concat());
        }
    }
    document.padding.write(&mut out)?;
    Ok(Imported { bytes: out, notes })
}
