//! From top to bottom: the tabs, the open tab, the state of the slot, the input line, and help or completions.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Style;
use ratatui::widgets::{Block, Borders, Paragraph};
use tombolo_protocol::printable;
use unicode_width::UnicodeWidthStr;

use super::{Screen, TABS, Tab};
use crate::text::{BAD, FAINT, GOOD, HEADING, Line, PLAIN, player_style};

const CHOSEN: Style = Style::new().reversed();
const PROMPT: &str = "> ";

impl Screen {
    pub(super) fn draw(&mut self, frame: &mut Frame) {
        let (row, rest) = (Constraint::Length(1), Constraint::Fill(1));
        let [tabs, page, status, input, help] = Layout::vertical([row, rest, row, row, row]).areas(frame.area());
        self.page = (page.width.into(), page.height.into());

        let (titles, name) = (self.titles().unwrapped(), self.name().unwrapped().right_aligned());
        if titles.width() + name.width() < tabs.width.into() {
            frame.render_widget(name, tabs);
        }
        frame.render_widget(titles, tabs);
        let rows = if self.tab == Tab::Log { self.log_rows() } else { self.list_rows() };
        frame.render_widget(Paragraph::new(rows), page);
        frame.render_widget(Block::new().borders(Borders::TOP).title(self.status().unwrapped()), status);
        self.draw_input(frame, input);
        frame.render_widget(self.help().unwrapped(), help);
    }

    fn titles(&self) -> Line {
        TABS.iter().zip(1..).fold(Line::default(), |line, (&(tab, title), number): (_, u8)| {
            line.and(format!(" F{number} {title} "), if tab == self.tab { CHOSEN } else { PLAIN })
        })
    }

    fn name(&self) -> Line {
        let room = &self.table.room;
        Line::new(room.player_name(room.slot), player_style(true)).and(format!(": {} ", room.game()), PLAIN)
    }

    /// Wraps only as much of the log's end as is needed.
    fn log_rows(&mut self) -> Vec<ratatui::text::Line<'static>> {
        let (width, height) = self.page;
        let newest_first = self.log.iter().rev().flat_map(|line| line.wrapped(width).into_iter().rev());
        let rows: Vec<_> = newest_first.take(self.scroll + height).collect();
        self.scroll = self.scroll.min(rows.len().saturating_sub(height));
        rows.into_iter().skip(self.scroll).rev().collect()
    }

    fn list_rows(&mut self) -> Vec<ratatui::text::Line<'static>> {
        let ((width, height), list) = (self.page, self.list.take().unwrap_or_else(|| self.list()));
        let mut rows: Vec<_> = list.iter().flat_map(|line| line.wrapped(width)).take(self.scroll + height).collect();
        (self.list, self.scroll) = (Some(list), self.scroll.min(rows.len().saturating_sub(height)));
        rows.split_off(self.scroll)
    }

    fn status(&self) -> Line {
        let (table, room) = (&self.table, &self.table.room);
        let (connection, style) = if table.client.is_connected() { ("online", GOOD) } else { ("OFFLINE", BAD.bold()) };
        let (checked, all) = (room.checked.len(), room.checked.len() + room.missing.len());
        let line = Line::new("─ ", PLAIN).and(connection, style).and(format!(" ─ {checked}/{all} checked ─ "), PLAIN);
        let line = match &table.tracker {
            None => line.and("no logic file", FAINT),
            Some(tracker) => {
                let line = line.and(format!("{} in logic", table.open_locations().count()), PLAIN);
                if tracker.reaches_goal() { line.and(" ─ ", PLAIN).and("goal in logic", GOOD) } else { line }
            }
        };
        let line = line.and(format!(" ─ hint points {}/{} ", room.hint_points, room.hint_price()), PLAIN);
        if self.tab == Tab::Log && self.scroll > 0 { line.and(" more below ", CHOSEN) } else { line }
    }

    /// A line that is too long loses its start, so that the cursor stays in view.
    fn draw_input(&self, frame: &mut Frame, area: Rect) {
        let (before, room) = (printable(&self.editor.before), usize::from(area.width).saturating_sub(PROMPT.len() + 1));
        let tails = before.char_indices().rev().map(|(start, _)| &before[start..]);
        let shown = tails.take_while(|tail| tail.width() <= room).last().unwrap_or_default();
        let line = Line::new(PROMPT, HEADING).and(shown, PLAIN).and(&self.editor.after, PLAIN);
        frame.render_widget(line.unwrapped(), area);
        frame.set_cursor_position((area.x + (PROMPT.len() + shown.width()) as u16, area.y));
    }

    fn help(&self) -> Line {
        let (typed, chosen) =
            self.completing.clone().map_or((self.editor.text(), None), |(typed, at)| (typed, Some(at)));
        if typed.is_empty() {
            return Line::new("Tab: next tab, or complete  Up: history  PgUp/PgDn: scroll  Ctrl+C: leave", FAINT);
        }
        let words = self.table.completions(&typed).1.into_iter().enumerate().skip(chosen.unwrap_or(0)).take(40);
        words.fold(Line::default(), |line, (position, word)| {
            line.and(word, if Some(position) == chosen { CHOSEN } else { FAINT }).and(" │ ", FAINT)
        })
    }
}
