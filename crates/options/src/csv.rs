//! The rolled options as a table for spreadsheets.

use std::borrow::Cow;

use indexmap::IndexSet;

use crate::{OptionDef, Player};

/// One row for each slot, ordered by game, and one column for each option that is not hidden.
///
/// Text that a spreadsheet would run as a formula starts with `'`. If the table is not ASCII, it starts with a
/// byte-order mark, without which Excel misreads UTF-8.
pub fn csv(players: &[Player]) -> String {
    let mut slots: Vec<(usize, &Player)> = (1..).zip(players).collect();
    slots.sort_by_key(|(_, player)| player.game());
    let is_shown = |option: &OptionDef| !option.visibility.is_empty();
    let options = slots.iter().flat_map(|(_, player)| player.options.schema().options());
    let columns: IndexSet<&str> =
        options.filter(|option| is_shown(option)).map(|option| &*option.display_name).collect();

    let mut table = row(["ID", "Game", "Name"].into_iter().chain(columns.iter().copied()));
    for (slot, player) in slots {
        let mut cells = vec![String::new(); columns.len()];
        for (option, value) in player.options.iter().filter(|(option, _)| is_shown(option)) {
            if let Some(column) = columns.get_index_of(&*option.display_name) {
                cells[column] = value.to_string();
            }
        }
        table +=
            &row([&*slot.to_string(), player.game(), &player.name].into_iter().chain(cells.iter().map(|cell| &**cell)));
    }
    if table.is_ascii() { table } else { format!("\u{FEFF}{table}") }
}

fn row<'a>(cells: impl Iterator<Item = &'a str>) -> String {
    cells.map(cell).collect::<Vec<_>>().join(",") + "\r\n"
}

fn cell(text: &str) -> Cow<'_, str> {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<i64>().is_err();
    // Some locales split cells at `;`. Excel takes a file that starts with a bare `ID` for another format.
    if !is_formula && text != "ID" && !text.contains([',', ';', '"', '\t', '\r', '\n']) {
        return text.into();
    }
    format!("\"{}{}\"", if is_formula { "'" } else { "" }, text.replace('"', "\"\"")).into()
}
