//! wiimake's INI files.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result, read};
use crate::text::{decode, hex};

/// What to build, where it may go, and where the game calls it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Config {
    pub(super) path: PathBuf,
    /// In order, neither touching nor overlapping.
    pub(super) regions: Vec<Range<u32>>,
    /// The word for each address, and its line.
    pub(super) overwrites: BTreeMap<u32, (u32, usize)>,
    pub(super) hooks: Vec<Hook>,
    pub(super) sources: Vec<Word>,
    pub(super) libraries: Vec<Word>,
    pub(super) include_paths: Vec<Word>,
    pub(super) symbols: Vec<Word>,
    pub(super) compiler_flags: Vec<Word>,
    pub(super) linker_flags: Vec<Word>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Word {
    pub text: String,
    pub line: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Hook {
    pub function: Word,
    /// An address, or a symbol of the game with an optional `+offset`.
    pub site: Word,
    /// Without one, the game's own is run.
    pub instruction: Option<u32>,
}

impl Config {
    /// Reads a file.
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(path, &read(path)?.1)
    }

    /// Reads the content of the file at `path`, beside which the files that it names are looked for.
    pub fn parse(path: &Path, bytes: &[u8]) -> Result<Self> {
        let mut config = Self { path: path.into(), ..Self::default() };
        for (key, values) in config.settings(&decode(bytes))? {
            match key.text.to_ascii_uppercase().as_str() {
                "REGIONS" => values.iter().try_for_each(|value| config.add_region(value))?,
                "FIXED_SYMBOLS" | "ENTRY_POINTS" => config.add_hooks(values)?,
                "SOURCES" => config.sources.extend(values),
                "LIBRARIES" => config.libraries.extend(values),
                "INCLUDE_PATHS" => config.include_paths.extend(values),
                "SYMBOLS" => config.symbols.extend(values),
                "COMPILER_FLAGS" => config.compiler_flags.extend(values),
                "LINKER_FLAGS" => config.linker_flags.extend(values),
                _ => config.add_overwrite(&key, &values)?,
            }
        }
        if config.hooks.is_empty() && config.overwrites.is_empty() {
            let problem = "this changes nothing: it has no FIXED_SYMBOLS and no static overwrites";
            return Err(Error::invalid(&path.display().to_string(), problem));
        }
        config.regions = merge(std::mem::take(&mut config.regions));
        Ok(config)
    }

    pub(super) fn mistake(&self, line: usize, problem: impl ToString) -> Error {
        Error::syntax(&self.path.display().to_string(), line, problem)
    }

    /// The path beside this file or, where only that exists, in the current folder: files of both kinds are in use.
    pub(super) fn locate(&self, name: &str) -> PathBuf {
        let written = PathBuf::from(name.replace('\\', "/"));
        let beside = self.path.parent().unwrap_or(Path::new("")).join(&written);
        if !beside.exists() && written.exists() { written } else { beside }
    }

    /// Each key with the words up to the next key.
    fn settings(&self, text: &str) -> Result<Vec<(Word, Vec<Word>)>> {
        let mut settings: Vec<(Word, Vec<Word>)> = Vec::new();
        for (line, content) in (1..).zip(text.lines()) {
            let mut rest = content.trim();
            if let Some((key, values)) = rest.split_once('=')
                && let key = key.trim_end()
                && !key.is_empty()
                && key.chars().all(|c| c.is_alphanumeric() || c == '_')
            {
                settings.push((Word { text: key.into(), line }, Vec::new()));
                rest = values;
            }
            for text in split(rest).ok_or_else(|| self.mistake(line, "a quotation mark is not closed"))? {
                match settings.last_mut() {
                    _ if text == "=" => return Err(self.mistake(line, "write one `NAME = values` a line")),
                    Some((_, values)) => values.push(Word { text: text.into(), line }),
                    None => return Err(self.mistake(line, format!("`{text}` stands before any `NAME =`"))),
                }
            }
        }
        Ok(settings)
    }

    fn add_region(&mut self, word: &Word) -> Result<()> {
        let text = &word.text;
        match text.split_once('-').and_then(|(start, end)| hex(start).zip(hex(end))) {
            Some((start, end)) if start < end => self.regions.push(start..end),
            Some(_) => return Err(self.mistake(word.line, format!("the region {text} does not end after its start"))),
            None => return Err(self.mistake(word.line, format!("`{text}` is not a region like 80393a5c-80393c0c"))),
        }
        Ok(())
    }

    fn add_hooks(&mut self, words: Vec<Word>) -> Result<()> {
        let mut words = words.into_iter().peekable();
        while let Some(function) = words.next() {
            let problem = format!("`{}` needs an address and the instruction that stands there", function.text);
            let site = words.next().ok_or_else(|| self.mistake(function.line, problem))?;
            let word = words.next_if(|word| word.line == site.line || word.text.starts_with(|c: char| c.is_numeric()));
            let instruction = word.map(|word| self.word(&word)).transpose()?;
            self.hooks.push(Hook { function, site, instruction });
        }
        Ok(())
    }

    fn add_overwrite(&mut self, key: &Word, values: &[Word]) -> Result<()> {
        let Some(address) = hex(&key.text) else {
            let known =
                "REGIONS, SOURCES, LIBRARIES, INCLUDE_PATHS, SYMBOLS, COMPILER_FLAGS, LINKER_FLAGS, FIXED_SYMBOLS";
            return Err(self.mistake(key.line, format!("`{}` is neither an address nor one of {known}", key.text)));
        };
        let [value] = values else {
            let line = values.get(1).map_or(key.line, |extra| extra.line);
            return Err(self.mistake(line, format!("{address:08x} takes one value, and has {}", values.len())));
        };
        let value = self.word(value)?;
        match self.overwrites.insert(address, (value, key.line)) {
            Some((other, line)) if other != value => {
                Err(self.mistake(key.line, format!("line {line} gives {address:08x} another value")))
            }
            _ => Ok(()),
        }
    }

    fn word(&self, word: &Word) -> Result<u32> {
        let problem =
            || self.mistake(word.line, format!("`{}` is not a word of up to 8 hexadecimal digits", word.text));
        hex(&word.text).ok_or_else(problem)
    }
}

/// The words before any comment. One that starts with a quotation mark runs to the next.
fn split(mut rest: &str) -> Option<Vec<&str>> {
    let mut words = Vec::new();
    loop {
        rest = rest.trim_start();
        if rest.is_empty() || rest.starts_with([';', '#', '[']) {
            return Some(words);
        }
        let (word, after) = match rest.strip_prefix('"') {
            Some(quoted) => quoted.split_once('"')?,
            None => rest.split_at(rest.find(|c: char| c.is_whitespace() || c == ';').unwrap_or(rest.len())),
        };
        words.push(word);
        rest = after;
    }
}

fn merge(mut regions: Vec<Range<u32>>) -> Vec<Range<u32>> {
    regions.sort_by_key(|region| region.start);
    regions.dedup_by(|next, kept| {
        let joins = next.start <= kept.end;
        if joins {
            kept.end = kept.end.max(next.end);
        }
        joins
    });
    regions
}
