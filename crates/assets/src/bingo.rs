//! Bingo cards.
//!
//! ```
//! use tombolo_assets::bingo::Goals;
//!
//! let goals = Goals::parse(b"Pet a dog\nCatch a fish\nRing the bell\nFind the key\nSleep")?;
//! let card = goals.card("Link".parse()?, 2)?;
//! assert_eq!(card.rows().count(), 2);
//! # Ok::<(), tombolo_assets::Error>(())
//! ```

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::json;
use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, Result};
use crate::{Seed, files, text};

/// What a card may ask for.
#[derive(Clone, Debug)]
pub struct Goals(Vec<String>);

impl Goals {
    /// Reads text with one goal on each line. Empty lines, those that start with `#`, and the order do not count.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let mut goals = BTreeMap::new();
        for (number, line) in (1..).zip(text::decode(bytes)?.replace("\r\n", "\n").split(['\n', '\r'])) {
            // Files that were joined keep their marks, and DOS its end of file.
            let line: String = line.nfc().filter(|c| !matches!(c, '\u{FEFF}' | '\u{200B}' | '\u{1A}')).collect();
            let goal = line.split_whitespace().collect::<Vec<_>>().join(" ");
            if !goal.is_empty()
                && !goal.starts_with('#')
                && let Some(first) = goals.insert(goal, number)
            {
                return Err(Error::mistake(format!("line {number}"), format!("line {first} has this goal too")));
            }
        }
        Ok(Self(goals.into_keys().collect()))
    }

    /// [`parse`](Self::parse)s the file at `path`.
    pub fn open(path: &Path) -> Result<Self> {
        files::parse(path, Self::parse)
    }

    /// A card of `size` by `size` different goals.
    pub fn card(&self, seed: Seed, size: u8) -> Result<Card> {
        let (size, mut goals) = (usize::from(size), self.0.clone());
        if size == 0 {
            return Err(Error::mistake("", "a card needs at least one square"));
        } else if goals.len() < size * size {
            let problem =
                format!("a card of {size} by {size} needs {} goals, and there are {}", size * size, goals.len());
            return Err(Error::mistake("", problem));
        }
        seed.numbers("bingo").shuffle(&mut goals);
        goals.truncate(size * size);
        Ok(Card { size, goals })
    }
}

/// A square of goals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Card {
    size: usize,
    goals: Vec<String>,
}

impl Card {
    /// From the top.
    pub fn rows(&self) -> impl Iterator<Item = &[String]> {
        self.goals.chunks(self.size)
    }

    /// The squares row by row as `[{"name": …}, …]`, which is how Bingosync takes a custom board.
    pub fn to_json(&self) -> String {
        format!("{:#}\n", self.goals.iter().map(|goal| json!({ "name": goal })).collect::<serde_json::Value>())
    }

    /// A grid that is safe for a terminal.
    pub fn to_grid(&self) -> String {
        let rule = format!("+{}\n", format!("{}+", "-".repeat(CELL + 2)).repeat(self.size));
        let mut grid = rule.clone();
        for row in self.rows() {
            let cells: Vec<_> = row.iter().map(|goal| wrap(&tombolo_protocol::printable(goal))).collect();
            for line in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
                grid.extend(cells.iter().map(|cell| format!("| {:CELL$} ", cell.get(line).map_or("", String::as_str))));
                grid.push_str("|\n");
            }
            grid.push_str(&rule);
        }
        grid
    }
}

/// The width of a square's text.
const CELL: usize = 16;

fn wrap(goal: &str) -> Vec<String> {
    let mut lines = Vec::<String>::new();
    for word in goal.split(' ') {
        for piece in word.chars().collect::<Vec<_>>().chunks(CELL) {
            match lines.last_mut() {
                Some(line) if line.chars().count() + piece.len() < CELL => line.extend([' '].iter().chain(piece)),
                _ => lines.push(piece.iter().collect()),
            }
        }
    }
    lines
}
