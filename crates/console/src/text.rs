//! Coloured lines. All text passes through here, so none of it can steer a terminal.

use std::fmt;

use ratatui::style::{Color, Style};
use ratatui::text::Span;
use tombolo_client::{Meaning, Message};
use tombolo_protocol::{HintStatus, ItemFlags, printable};
use unicode_width::UnicodeWidthChar;

pub(crate) const PLAIN: Style = Style::new();
pub(crate) const FAINT: Style = Style::new().dim();
pub(crate) const HEADING: Style = Style::new().bold();
pub(crate) const GOOD: Style = Style::new().green();
pub(crate) const BAD: Style = Style::new().light_red();
pub(crate) const LOCATION: Style = Style::new().green();

pub(crate) fn player_style(is_me: bool) -> Style {
    PLAIN.fg(if is_me { Color::Magenta } else { Color::Yellow })
}

pub(crate) fn item_style(flags: ItemFlags) -> Style {
    let colors = [
        (ItemFlags::PROGRESSION, Color::LightMagenta),
        (ItemFlags::USEFUL, Color::LightBlue),
        (ItemFlags::TRAP, Color::LightRed),
    ];
    PLAIN.fg(colors.into_iter().find(|(flag, _)| flags.contains(*flag)).map_or(Color::Cyan, |(_, color)| color))
}

pub(crate) fn hint_status(status: HintStatus) -> (&'static str, Style) {
    match status {
        HintStatus::Found => ("found", GOOD),
        HintStatus::Priority => ("priority", item_style(ItemFlags::PROGRESSION)),
        HintStatus::NoPriority => ("no priority", item_style(ItemFlags::USEFUL)),
        HintStatus::Avoid => ("avoid", BAD),
        _ => ("unspecified", PLAIN),
    }
}

fn with_color(style: Style, name: &str) -> Style {
    match (name, name.strip_suffix("_bg")) {
        ("bold", _) => style.bold(),
        ("underline", _) => style.underlined(),
        (_, Some(name)) => name.parse().map_or(style, |color| style.bg(color)),
        _ => name.parse().map_or(style, |color| style.fg(color)),
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Line(Vec<Span<'static>>);

impl Line {
    pub fn new(text: impl AsRef<str>, style: Style) -> Self {
        Self::default().and(text, style)
    }

    pub fn and(mut self, text: impl AsRef<str>, style: Style) -> Self {
        self.0.push(Span::styled(printable(text.as_ref()), style));
        self
    }

    /// The server's own replies have several lines. Those after the first are indented, so that none can pass for a
    /// message of its own.
    pub fn of_message(message: &Message) -> Vec<Self> {
        let (mut lines, mut line) = (Vec::new(), Self::default());
        for part in &message.parts {
            let style = match &part.meaning {
                Meaning::Player { is_me, .. } => player_style(*is_me),
                Meaning::Item { flags, .. } => item_style(*flags),
                Meaning::Location { .. } => LOCATION,
                Meaning::Entrance => PLAIN.light_blue(),
                Meaning::HintStatus(status) => hint_status(*status).1,
                Meaning::Colored(names) => names.iter().fold(PLAIN, |style, name| with_color(style, name)),
                _ => PLAIN,
            };
            for (position, piece) in part.text.split('\n').enumerate() {
                if position > 0 {
                    lines.push(std::mem::replace(&mut line, Self::new("  ", PLAIN)));
                }
                line = line.and(piece, style);
            }
        }
        lines.push(line);
        lines
    }

    pub fn unwrapped(self) -> ratatui::text::Line<'static> {
        self.0.into()
    }

    /// Breaks at spaces where it can, and indents the later rows.
    pub fn wrapped(&self, width: usize) -> Vec<ratatui::text::Line<'static>> {
        const INDENT: &str = "    ";
        let width = width.max(2 * INDENT.len());
        let cells: Vec<_> = self.0.iter().flat_map(|span| span.content.chars().map(|c| (c, span.style))).collect();
        let (mut rows, mut rest) = (Vec::new(), &cells[..]);
        while rows.is_empty() || !rest.is_empty() {
            let indent = if rows.is_empty() { "" } else { INDENT };
            let mut used = indent.len();
            let overflow = rest.iter().position(|(c, _)| {
                used += c.width().unwrap_or(0);
                used > width
            });
            let space = overflow.and_then(|end| rest[..=end].iter().rposition(|(c, _)| *c == ' ')).filter(|&at| at > 0);
            let (row, after) = rest.split_at(space.or(overflow).unwrap_or(rest.len()));
            rest = &after[usize::from(space.is_some())..];
            let runs = row.chunk_by(|a, b| a.1 == b.1);
            let spans = runs.map(|run| Span::styled(run.iter().map(|(c, _)| c).collect::<String>(), run[0].1));
            rows.push([Span::raw(indent)].into_iter().chain(spans).collect());
        }
        rows
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|span| f.write_str(&span.content))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_and_direction_marks_are_replaced() {
        assert_eq!(Line::new("a\x1b[2J\u{9b}b\r\u{202e}", PLAIN).to_string(), "a�[2J�b��");
    }

    #[test]
    fn rows_fit_the_width_and_lose_no_character() {
        let line = Line::new("short words, 漢字漢字漢字漢字漢字 ", GOOD).and("and-one-very-long-word", BAD);
        for width in 8..70 {
            let rows = line.wrapped(width);
            assert!(rows.iter().all(|row| row.width() <= width));
            let joined: String = rows.iter().map(ToString::to_string).collect();
            assert_eq!(joined.replace(' ', ""), line.to_string().replace(' ', ""));
        }
    }
}
