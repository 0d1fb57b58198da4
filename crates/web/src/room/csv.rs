//! Comma-separated values that a spreadsheet takes for text and numbers, and never for a formula.

use std::fmt::Display;

/// Without it, Excel reads UTF-8 as the system's code page.
const BYTE_ORDER_MARK: char = '\u{feff}';

pub(super) struct Csv {
    text: String,
    is_line_start: bool,
}

impl Csv {
    pub fn new() -> Self {
        Self { text: BYTE_ORDER_MARK.into(), is_line_start: true }
    }

    /// A value of our own making, such as a number.
    pub fn plain(&mut self, value: impl Display) {
        if !std::mem::take(&mut self.is_line_start) {
            self.text.push(',');
        }
        self.text += &value.to_string();
    }

    /// Anyone's text. An apostrophe goes before a formula's sign wherever a cell could begin: at the start, and
    /// after a semicolon, at which spreadsheets in much of Europe split whatever the quotes say.
    pub fn text(&mut self, text: &str) {
        self.plain('"');
        let mut could_begin = true;
        for letter in text.chars().map(|letter| if letter.is_control() { ' ' } else { letter }) {
            match letter {
                '=' | '+' | '-' | '@' | '＝' | '＋' | '－' | '＠' if could_begin => self.text.push('\''),
                '"' => self.text.push('"'),
                _ => {}
            }
            self.text.push(letter);
            could_begin = letter == ';' || (could_begin && (letter.is_whitespace() || letter == '"'));
        }
        self.text.push('"');
    }

    pub fn end_line(&mut self) {
        self.text += "\r\n";
        self.is_line_start = true;
    }

    pub fn finish(self) -> String {
        self.text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_cell_can_begin_with_the_sign_of_a_formula() {
        let cases = [
            ("=1+1", r#""'=1+1""#),
            ("\t\r@SUM(A1)", r#""  '@SUM(A1)""#),
            ("a;-2", r#""a;'-2""#),
            ("a;\"+2", r#""a;""'+2""#),
            ("a\n=2", r#""a =2""#),
            ("Half-way, \"there\"", r#""Half-way, ""there""""#),
        ];
        for (text, expected) in cases {
            let mut csv = Csv::new();
            csv.text(text);
            assert_eq!(csv.finish().trim_start_matches(BYTE_ORDER_MARK), expected);
        }
    }
}
