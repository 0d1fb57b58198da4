//! Rules for text that people type and read.

use unicode_general_category::{GeneralCategory as Category, get_general_category};

/// Stands for a password, whatever its length.
pub(crate) const MASK: &str = "********";

/// Python's `str.isprintable`, which Archipelago demands of chat.
pub(crate) fn is_printable(character: char) -> bool {
    matches!(character, ' '..='~')
        || !matches!(
            get_general_category(character),
            Category::Control
                | Category::Format
                | Category::Surrogate
                | Category::PrivateUse
                | Category::Unassigned
                | Category::LineSeparator
                | Category::ParagraphSeparator
                | Category::SpaceSeparator
        )
}

/// One line that can neither steer a terminal nor forge a line of the log.
pub(crate) fn for_terminal(line: &str) -> String {
    let steers = |character: char| {
        character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    line.replace(steers, "\u{fffd}")
}

/// The first `count` characters.
pub(crate) fn truncate(text: &str, count: usize) -> &str {
    text.char_indices().nth(count).map_or(text, |(end, _)| &text[..end])
}

/// Tags as Python prints a list, which is the form that chat bridges look for.
pub(crate) fn tag_list(tags: &[String]) -> String {
    let quoted: Vec<_> = tags.iter().map(|tag| format!("'{}'", for_terminal(tag))).collect();
    format!("[{}]", quoted.join(", "))
}
