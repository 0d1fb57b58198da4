//! From bytes as editors save them to text with plain line ends.

use std::borrow::Cow;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text, and the first line (from 1) that had to be taken for Windows-1252.
pub(super) fn decode(bytes: &[u8]) -> (Cow<'_, str>, Option<usize>) {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => UTF_16LE.decode_without_bom_handling(bytes).0,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => UTF_16BE.decode_without_bom_handling(bytes).0,
        _ => return eight_bit(bytes),
    };
    (text, None)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Cow<'_, str> {
    let units = bytes.as_chunks().0.iter();
    units.map(|&four| char::from_u32(unit(four)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Decides line by line, because hosts join files that were saved by different people.
fn eight_bit(bytes: &[u8]) -> (Cow<'_, str>, Option<usize>) {
    if let Ok(text) = str::from_utf8(bytes) {
        return (text.into(), None);
    }
    let (mut text, mut first) = (String::new(), None);
    for (index, line) in bytes.split_inclusive(|&byte| byte == b'\n').enumerate() {
        let line = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line);
        if let Ok(line) = str::from_utf8(line) {
            text.push_str(line);
        } else {
            first.get_or_insert(index + 1);
            text.push_str(&WINDOWS_1252.decode_without_bom_handling(line).0);
        }
    }
    (text.into(), first)
}

/// Removes what people cannot see: byte-order marks, foreign line ends, no-break spaces where YAML needs a space, and
/// tabs on lines that hold nothing else. Every line keeps its number and ends with `\n`.
pub(super) fn tidy(text: &str) -> String {
    let text = text.trim_end_matches(['\0', '\u{1A}']).replace('\u{FEFF}', "");
    let is_json = text.trim_start().starts_with('{');
    let mut tidied = String::with_capacity(text.len() + 1);
    for line in text.split_terminator('\n').flat_map(|line| line.trim_end_matches('\r').split('\r')) {
        let content = line.trim_start_matches([' ', '\t', '\u{A0}']);
        let tabs_matter = !(is_json || content.is_empty() || content.starts_with('#'));
        let indentation = line[..line.len() - content.len()].chars();
        tidied.extend(indentation.map(|c| if c == '\t' && tabs_matter { c } else { ' ' }));
        match content.split_once('\u{A0}') {
            Some((lead, rest)) if lead == "-" || is_bare_key(lead) => tidied.extend([lead, " ", rest]),
            _ => tidied.push_str(content),
        }
        tidied.push('\n');
    }
    if is_json { join_surrogates(&tidied) } else { tidied }
}

fn is_bare_key(text: &str) -> bool {
    text.strip_suffix(':').is_some_and(|key| !key.starts_with(['-', '"', '\'']) && !key.contains([':', '[', '{']))
}

/// JSON writes an emoji as two `\u` escapes, which YAML does not allow.
fn join_surrogates(mut text: &str) -> String {
    let unit = |text: &str, at: usize| u16::from_str_radix(text.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    let mut joined = String::with_capacity(text.len());
    while let Some(at) = text.find('\\') {
        joined.push_str(&text[..at]);
        text = &text[at..];
        let pair = unit(text, 0).zip(unit(text, 6)).and_then(|(high, low)| char::decode_utf16([high, low]).next());
        let taken = if let Some(Ok(wide @ '\u{10000}'..)) = pair {
            joined.push_str(&format!("\\U{:08X}", u32::from(wide)));
            12
        } else {
            let length = if text.starts_with("\\\\") { 2 } else { 1 };
            joined.push_str(&text[..length]);
            length
        };
        text = &text[taken..];
    }
    joined + text
}
