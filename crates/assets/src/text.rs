//! The files that people edit: their encodings, and JSON laid out for reading.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result};

/// How long a line may grow by taking in a whole object or list.
const WIDTH: usize = 120;

/// Reads UTF-8 or UTF-16. Code pages cannot be told apart, and a wrong guess would end up in a game.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [0, 1..=255, ..] => (UTF_16BE, 0),
        [1..=255, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    let (text, has_errors) = encoding.decode_without_bom_handling(&bytes[mark..]);
    match text.find(|c| c == '\0' || (has_errors && c == char::REPLACEMENT_CHARACTER)) {
        None => Ok(text),
        Some(at) => {
            let line = text[..at].matches('\n').count() + 1;
            Err(Error::mistake(format!("line {line}"), "this is not UTF-8 or UTF-16 text; save the file as UTF-8"))
        }
    }
}

pub(crate) fn from_json<T: DeserializeOwned>(text: &str) -> Result<T> {
    let mut json = serde_json::Deserializer::from_str(text);
    let value = serde_path_to_error::deserialize(&mut json).map_err(|error| {
        let path = error.path().to_string();
        let kind = if error.inner().is_data() { "" } else { "invalid JSON: " };
        Error::mistake(path.trim_end_matches(['.', '?']), format!("{kind}{}", error.inner()))
    })?;
    json.end().map_err(|error| Error::mistake("", error.to_string()))?;
    Ok(value)
}

/// Indented JSON, in which an object or list that fits on one line gets one line.
pub(crate) fn to_json(value: &impl Serialize) -> Result<String> {
    let tall = serde_json::to_string_pretty(value).map_err(|error| Error::mistake("", error.to_string()))?;
    let (mut lines, mut open) = (Vec::<String>::new(), Vec::new());
    for line in tall.lines() {
        if line.ends_with(['{', '[']) {
            open.push(lines.len());
        }
        lines.push(line.into());
        if line.trim_start().starts_with(['}', ']'])
            && let Some(first) = open.pop().filter(|&first| first > 0)
            && lines[first + 1..].iter().fold(lines[first].len(), |sum, line| sum + line.trim_start().len() + 1)
                <= WIDTH
        {
            for part in lines.split_off(first + 1) {
                let (joined, part) = (&mut lines[first], part.trim_start());
                let space = if joined.ends_with('[') || part.starts_with(']') { "" } else { " " };
                joined.extend([space, part]);
            }
        }
    }
    Ok(lines.join("\n") + "\n")
}
