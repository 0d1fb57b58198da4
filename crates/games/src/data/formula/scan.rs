//! Cuts an expression into signs, words and names.

use std::ops::Range;

use tombolo_options::Problem;
use tombolo_options::yaml::Span;

const KEYWORDS: [&str; 6] = ["and", "or", "not", "if", "then", "else"];
const SIGNS: [char; 12] = ['(', ')', ',', '"', '<', '>', '=', '+', '*', '/', '$', '&'];

#[derive(Clone)]
pub(super) struct Scanner<'a> {
    text: &'a str,
    span: &'a Span,
    position: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, span: &'a Span) -> Self {
        Self { text, span, position: 0 }
    }

    /// Where the next piece starts.
    pub fn here(&mut self) -> usize {
        self.position = self.text.len() - self.text[self.position..].trim_start().len();
        self.position
    }

    pub fn rest(&mut self) -> &'a str {
        &self.text[self.here()..]
    }

    /// What has been taken since `start`.
    pub fn since(&self, start: usize) -> &'a str {
        self.text[start..self.position].trim_end()
    }

    pub fn has_at(&self, start: usize, text: &str) -> bool {
        self.text[start..].starts_with(text)
    }

    /// Takes a sign, if it is next.
    pub fn sign(&mut self, sign: &str) -> bool {
        let is_next = self.rest().starts_with(sign);
        self.position += if is_next { sign.len() } else { 0 };
        is_next
    }

    pub fn expect(&mut self, sign: &str) -> Result<(), Problem> {
        if self.sign(sign) { Ok(()) } else { Err(self.unexpected(&format!("`{sign}`"))) }
    }

    /// Takes a whole word, if it is next.
    pub fn keyword(&mut self, keyword: &str) -> bool {
        word(self.rest()) == keyword && self.sign(keyword)
    }

    /// Takes the letters, digits and underscores of an option's name.
    pub fn identifier(&mut self) -> &'a str {
        let rest = &self.text[self.position..];
        let length = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    /// Takes text in double quotes, if it is next.
    pub fn quoted(&mut self) -> Result<Option<&'a str>, Problem> {
        let start = self.here();
        let Some(rest) = self.rest().strip_prefix('"') else { return Ok(None) };
        let (name, _) = rest.split_once('"').ok_or_else(|| self.error(start, "this quote is never closed"))?;
        self.position += name.len() + 2;
        Ok(Some(name))
    }

    /// Takes words up to the next sign or keyword. `of` and `in` are keywords only before `(` and `$`.
    pub fn words(&mut self) -> &'a str {
        let start = self.here();
        loop {
            let rest = self.rest();
            let next = word(rest);
            let after = rest[next.len()..].trim_start();
            let is_keyword = KEYWORDS.contains(&next)
                || (next == "of" && after.starts_with('('))
                || (next == "in" && after.starts_with('$'));
            if next.is_empty() || is_keyword {
                return self.since(start);
            }
            self.position += next.len();
        }
    }

    /// Takes a name, in quotes or not.
    pub fn name(&mut self) -> Result<&'a str, Problem> {
        match self.quoted()? {
            Some(name) => Ok(name),
            None => Some(self.words()).filter(|name| !name.is_empty()).ok_or_else(|| self.unexpected("a name")),
        }
    }

    /// After `(`, takes everything up to its `)` as one name.
    pub fn enclosed(&mut self) -> Result<&'a str, Problem> {
        if let Some(name) = self.quoted()? {
            return self.expect(")").map(|()| name);
        }
        let (start, rest, mut depth) = (self.here(), self.rest(), 1);
        let length = rest.find(|c| {
            depth += i64::from(c == '(') - i64::from(c == ')');
            depth == 0
        });
        let length = length.ok_or_else(|| self.error(start, "this bracket is never closed"))?;
        self.position += length + 1;
        Ok(rest[..length].trim_end())
    }

    pub fn unexpected(&mut self, wanted: &str) -> Problem {
        let (start, rest) = (self.here(), self.rest());
        let Some(sign) = rest.chars().next() else {
            return Problem::error(format!("expected {wanted}, but the expression ends")).at(self.span);
        };
        let found = if word(rest).is_empty() { &rest[..sign.len_utf8()] } else { word(rest) };
        let problem = Problem::error(format!("expected {wanted}, found `{found}`"));
        let problem = problem.at(&self.place(start..start + found.len()));
        match sign {
            '&' | '|' | '!' => problem.with_help("write `and`, `or` and `not`"),
            '=' => problem.with_help("compare with `==` or `>=`"),
            _ => problem.with_help("a name that holds signs or keywords goes in double quotes, or in `has(...)`"),
        }
    }

    /// An error about what has been taken since `start`.
    pub fn error(&self, start: usize, message: impl AsRef<str>) -> Problem {
        Problem::error(message).at(&self.place(start..start + self.since(start).len().max(1)))
    }

    /// Finds a part in the file. YAML may have folded the lines, so this counts its earlier occurrences.
    fn place(&self, range: Range<usize>) -> Span {
        let found = || {
            let part = self.text.get(range.clone())?;
            let (offset, _) =
                self.span.text().match_indices(part).nth(self.text[..range.start].matches(part).count())?;
            let start = self.span.range().start + offset;
            Some(self.span.source()?.span(start..start + part.len()))
        };
        found().unwrap_or_else(|| self.span.clone())
    }
}

/// The word at the start of `text`. A hyphen belongs to a word unless it comes first or stands in a sum.
fn word(text: &str) -> &str {
    let ends_word = |&(at, c): &(usize, char)| match c {
        '-' => at == 0 || (is_number(&text[..at]) && !text[at + 1..].starts_with(char::is_alphabetic)),
        '!' => at == 0 || text[at..].starts_with("!="),
        _ => c.is_whitespace() || c == '|' || SIGNS.contains(&c),
    };
    &text[..text.char_indices().find(ends_word).map_or(text.len(), |(at, _)| at)]
}

pub(super) fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
