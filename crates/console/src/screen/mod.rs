//! The full-screen client: what keys and events do.

mod draw;
mod editor;

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use ratatui::DefaultTerminal;
use ratatui::crossterm::event::{self, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use tombolo_client::{Event, Reply, Room};

use self::editor::Editor;
use crate::commands::Outcome;
use crate::plain::take_failures;
use crate::text::{FAINT, Line, PLAIN};
use crate::{ConsoleError, Table};

const LOG_LINES: usize = 10_000;
/// The most events between two drawings, so that a release shows progress and keys stay alive.
const BATCH: usize = 2000;
const LAST_WAIT: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tab {
    Log,
    Locations,
    Items,
    Hints,
}

const TABS: [(Tab, &str); 4] =
    [(Tab::Log, "Log"), (Tab::Locations, "Locations"), (Tab::Items, "Items"), (Tab::Hints, "Hints")];

struct Screen {
    table: Table,
    tab: Tab,
    log: VecDeque<Line>,
    /// The lines of any other tab; `None` when they are out of date.
    list: Option<Vec<Line>>,
    /// Rows from the log's end, or from a list's start.
    scroll: usize,
    /// The width and height of the tab, as last drawn.
    page: (usize, usize),
    editor: Editor,
    /// While Tab is cycling: the line as it was typed, and the completion that is shown.
    completing: Option<(String, usize)>,
    sent: Vec<Reply<()>>,
    /// Comes when the server has the last check or the goal.
    confirmation: Option<Reply<Arc<Room>>>,
    is_leaving: bool,
}

/// Takes over the terminal until the player leaves.
pub fn screen(table: Table) -> Result<(), ConsoleError> {
    let mut screen = Screen {
        log: table.greeting().into(),
        table,
        tab: Tab::Log,
        list: None,
        scroll: 0,
        page: (80, 20),
        editor: Editor::default(),
        completing: None,
        sent: Vec::new(),
        confirmation: None,
        is_leaving: false,
    };
    let outcome = crate::block_on(screen.run(ratatui::try_init()?));
    ratatui::try_restore()?;
    outcome?;
    match screen.confirmation.map(|mut reply| reply.wait_for(LAST_WAIT)) {
        None | Some(Some(Ok(_))) => Ok(()),
        _ => Err(ConsoleError::Unconfirmed),
    }
}

impl Screen {
    async fn run(&mut self, mut terminal: DefaultTerminal) -> Result<(), ConsoleError> {
        let mut inputs = crate::from_thread(std::iter::repeat_with(event::read));
        while !self.is_leaving {
            let failures = take_failures(&mut self.sent);
            self.show(failures);
            if inputs.is_empty() {
                terminal.draw(|frame| self.draw(frame))?;
            }
            tokio::select! {
                event = self.table.client.next_event() => {
                    let waiting: Vec<_> = std::iter::from_fn(|| self.table.client.poll()).take(BATCH).collect();
                    [event].iter().chain(&waiting).for_each(|event| self.hear(event));
                }
                Some(input) = inputs.recv() => {
                    if let Some(key) = input?.as_key_event().filter(|key| key.kind != KeyEventKind::Release) {
                        self.press(key);
                    }
                }
                () = tokio::time::sleep(Duration::from_millis(100)), if !self.sent.is_empty() => {}
            }
        }
        Ok(())
    }

    fn hear(&mut self, event: &Event) {
        let lines = self.table.hear(event);
        self.show(lines);
        if *event == Event::Connected && self.confirmation.is_some() {
            // The earlier one has failed if the client had stopped.
            self.confirmation = Some(self.table.client.confirm());
        }
        if !matches!(event, Event::Message(_)) {
            self.list = None;
        }
    }

    fn show(&mut self, lines: Vec<Line>) {
        if self.tab == Tab::Log && self.scroll > 0 {
            // What is being read stays where it is.
            self.scroll += lines.iter().map(|line| line.wrapped(self.page.0).len()).sum::<usize>();
        }
        self.log.extend(lines);
        self.log.drain(..self.log.len().saturating_sub(LOG_LINES));
    }

    fn press(&mut self, key: KeyEvent) {
        let (completing, control) = (self.completing.take(), key.modifiers == KeyModifiers::CONTROL);
        let (next_tab, page) = (self.tab as usize + 1, self.page.1.saturating_sub(1).max(1));
        match key.code {
            KeyCode::Char('c') if control => self.is_leaving = true,
            KeyCode::Char('d') if control => self.is_leaving = self.editor.text().is_empty(),
            KeyCode::F(number @ 1..=4) => self.turn_to(usize::from(number - 1)),
            KeyCode::Tab if self.editor.text().is_empty() => self.turn_to(next_tab),
            KeyCode::BackTab if self.editor.text().is_empty() => self.turn_to(next_tab + TABS.len() - 2),
            KeyCode::Tab | KeyCode::BackTab => self.complete(completing, key.code == KeyCode::Tab),
            KeyCode::PageUp | KeyCode::PageDown => {
                let is_away = (key.code == KeyCode::PageUp) == (self.tab == Tab::Log);
                self.scroll = if is_away { self.scroll + page } else { self.scroll.saturating_sub(page) };
            }
            KeyCode::Enter => self.submit(),
            _ => self.editor.press(key),
        }
    }

    fn turn_to(&mut self, position: usize) {
        (self.tab, self.list, self.scroll) = (TABS[position % TABS.len()].0, None, 0);
    }

    fn complete(&mut self, completing: Option<(String, usize)>, forwards: bool) {
        let (typed, shown) = completing.map_or_else(|| (self.editor.text(), None), |(typed, at)| (typed, Some(at)));
        let (start, words) = self.table.completions(&typed);
        let Some(last) = words.len().checked_sub(1) else { return };
        let position = match (shown, forwards) {
            (Some(shown), true) if shown < last => shown + 1,
            (_, true) => 0,
            (shown, false) => shown.and_then(|shown| shown.checked_sub(1)).unwrap_or(last).min(last),
        };
        // A command that is complete gets its space, so that the next Tab works on its argument.
        let space = if start.is_empty() && last == 0 { " " } else { "" };
        self.editor.set(format!("{start}{}{space}", words[position]));
        self.completing = (last > 0).then_some((typed, position));
    }

    fn submit(&mut self) {
        let line = self.editor.submit();
        let command = line.split_whitespace().next().unwrap_or_default().to_lowercase();
        let mut lines = match self.table.run(&line) {
            Outcome::Shown(lines) => {
                if matches!(&*command, "/check" | "/goal") {
                    self.confirmation = Some(self.table.client.confirm());
                }
                lines
            }
            Outcome::Failed(line) => vec![line],
            Outcome::Sent(reply) => {
                self.sent.push(reply);
                Vec::new()
            }
            Outcome::Exit => return self.is_leaving = true,
        };
        // A check leaves its list open, for the next.
        if !(command == "/check" && lines.is_empty() && self.tab != Tab::Log) {
            self.turn_to(Tab::Log as usize);
        }
        // The address of /connect may hold a password.
        if command.starts_with('/') && command != "/connect" {
            lines.insert(0, Line::new(format!("> {line}"), FAINT));
        }
        lines.extend(self.table.catch_up());
        self.show(lines);
        self.list = None;
    }

    fn list(&self) -> Vec<Line> {
        let (table, gap) = (&self.table, || vec![Line::new("", PLAIN)]);
        match self.tab {
            Tab::Log => Vec::new(),
            Tab::Locations => [vec![table.logic_summary()], gap(), table.missing(), gap(), table.checked()].concat(),
            Tab::Items => [table.items(), gap(), table.received()].concat(),
            Tab::Hints => table.hints(),
        }
    }
}
