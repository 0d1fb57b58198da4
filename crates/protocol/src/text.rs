//! Showing text that someone else wrote.

/// The text, with a replacement mark for each character that a terminal would act on.
///
/// ```
/// assert_eq!(tombolo_protocol::printable("Ada\x1b[2J"), "Ada\u{fffd}[2J");
/// ```
pub fn printable(text: &str) -> String {
    // The ranges hold the line separators, the marks that turn text around, and what XML forbids.
    let steers = |c: char| matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}');
    text.replace(|c: char| c.is_control() || steers(c), "\u{fffd}")
}
