//! The input line, with its history.

use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

#[derive(Default)]
pub(super) struct Editor {
    /// The text before and after the cursor.
    pub before: String,
    pub after: String,
    history: Vec<String>,
    /// While an earlier line is shown: which, and the line that was being typed.
    recalled: Option<(usize, String)>,
}

impl Editor {
    pub fn text(&self) -> String {
        format!("{}{}", self.before, self.after)
    }

    pub fn set(&mut self, text: String) {
        (self.before, self.after) = (text, String::new());
    }

    pub fn submit(&mut self) -> String {
        let line = self.text();
        if !line.trim().is_empty() && self.history.last() != Some(&line) {
            self.history.push(line.clone());
        }
        self.set(String::new());
        self.recalled = None;
        line
    }

    pub fn press(&mut self, key: KeyEvent) {
        // Windows reports AltGr as Ctrl with Alt.
        let control = key.modifiers & (KeyModifiers::CONTROL | KeyModifiers::ALT) == KeyModifiers::CONTROL;
        match (key.code, control) {
            (KeyCode::Char(character), false) => self.before.push(character),
            (KeyCode::Backspace, _) | (KeyCode::Char('h'), true) => _ = self.before.pop(),
            (KeyCode::Delete, _) if !self.after.is_empty() => _ = self.after.remove(0),
            (KeyCode::Left, _) => self.before.pop().into_iter().for_each(|character| self.after.insert(0, character)),
            (KeyCode::Right, _) if !self.after.is_empty() => self.before.push(self.after.remove(0)),
            (KeyCode::Home, _) | (KeyCode::Char('a'), true) => (self.after, self.before) = (self.text(), String::new()),
            (KeyCode::End, _) | (KeyCode::Char('e'), true) => self.set(self.text()),
            (KeyCode::Esc, _) => self.set(String::new()),
            (KeyCode::Char('u'), true) => self.before.clear(),
            (KeyCode::Char('k'), true) => self.after.clear(),
            (KeyCode::Char('w'), true) => {
                self.before.truncate(self.before.trim_end().rfind(' ').map_or(0, |at| at + 1))
            }
            (KeyCode::Up, _) => self.recall(|position| position.saturating_sub(1)),
            (KeyCode::Down, _) => self.recall(|position| position + 1),
            _ => {}
        }
    }

    fn recall(&mut self, step: impl Fn(usize) -> usize) {
        let (position, draft) = self.recalled.take().unwrap_or_else(|| (self.history.len(), self.text()));
        match self.history.get(step(position)) {
            Some(line) => {
                self.set(line.clone());
                self.recalled = Some((step(position), draft));
            }
            None => self.set(draft),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn press(editor: &mut Editor, keys: &[KeyCode]) -> String {
        keys.iter().for_each(|&key| editor.press(key.into()));
        editor.text()
    }

    #[test]
    fn editing_works_by_characters() {
        use KeyCode::{Backspace, Char, Delete, Home, Left, Right};
        let keys = [Char('é'), Char('漢'), Char('c'), Left, Backspace, Home, Left, Delete, Right, Right, Char('!')];
        assert_eq!(press(&mut Editor::default(), &keys), "c!");
    }

    #[test]
    fn history_keeps_the_line_that_was_being_typed() {
        let mut editor = Editor::default();
        for line in ["one", "two", "two"] {
            editor.set(line.into());
            editor.submit();
        }
        editor.set("draft".into());
        assert_eq!(press(&mut editor, &[KeyCode::Up; 3]), "one");
        assert_eq!(press(&mut editor, &[KeyCode::Down]), "two");
        assert_eq!(press(&mut editor, &[KeyCode::Down; 2]), "draft");
    }
}
